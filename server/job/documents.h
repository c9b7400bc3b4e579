/* The documents that go out (docs/results.md, schema/result.schema.json).
 *
 * Each comes as UTF-8 that ends in a newline, with a NUL after it that size leaves out. The caller
 * frees document->data. */
#ifndef CASIMIR_JOB_DOCUMENTS_H
#define CASIMIR_JOB_DOCUMENTS_H

#include "job/job.h"

/* One entry of a result's `stats`; the schema lists them. */
typedef struct ResultStat {
    const char *name;
    double value;
} ResultStat;

/* The result, final or provisional as its points say. */
CasimirStatus result_json(const Job *job, const CasimirResult *result, const ResultStat *stats,
                          size_t stat_count, CasimirBytes *document, CasimirError *error);

/* These two need only what result_json wrote, so a store need keep nothing else. */
CasimirStatus result_csv(CasimirBytes json, CasimirBytes *document, CasimirError *error);
CasimirStatus result_table(CasimirBytes json, CasimirBytes *document, CasimirError *error);

/* The surfaces and their placements at one sweep point; CASIMIR_INVALID past the last. */
CasimirStatus geometry_json(Job *job, size_t point, CasimirBytes *document, CasimirError *error);
/* The same with the computation's meshes at a level; a negative one is the finest predicted. */
CasimirStatus meshed_geometry_json(Job *job, size_t point, int level, CasimirBytes *document,
                                   CasimirError *error);

/* Validates the job fully, and predicts its cost on that many threads. */
CasimirStatus estimate_json(Job *job, int threads, CasimirBytes *document, CasimirError *error);

/* id may be NULL. */
CasimirStatus mesh_report_json(const CasimirMesh *mesh, const char *id, CasimirBytes *document,
                               CasimirError *error);

/* Every preset with its parameters and source. */
CasimirStatus presets_json(CasimirBytes *document, CasimirError *error);

/* A material as a job would give it, with its source, eps(i xi) and warnings; or those as CSV. */
CasimirStatus material_json(const JobMaterial *material, CasimirBytes *document,
                            CasimirError *error);
CasimirStatus material_csv(const JobMaterial *material, CasimirBytes *document,
                           CasimirError *error);

#endif
