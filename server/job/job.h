/* A job: the JSON of docs/jobs.md, read into the core's scene and settings.
 *
 * Any thread may parse; one thread at a time may use a Job. */
#ifndef CASIMIR_JOB_JOB_H
#define CASIMIR_JOB_JOB_H

#include "casimir/study.h"
#include "job/material.h"

enum {
    JOB_MAX_BYTES = 16 << 20,
    JOB_MAX_DEPTH = 16,
    JOB_MAX_VALUES = 1000000, /* JSON values of any kind */
    JOB_MAX_BODIES = 1000,
    JOB_MAX_POINTS = 10000, /* of a sweep, or of a whole grid */
    JOB_MAX_WAVENUMBERS = 10000,
    JOB_MAX_CORNERS = 10000,   /* of a polygon */
    JOB_MAX_PRODUCT = 1000000, /* points times bodies, and points times listed values */
    JOB_MAX_NAME_BYTES = 1000, /* of a name, a label or a path */
    JOB_MAX_DESCRIPTION_BYTES = 10000,
    MESH_ID_SIZE = 65 /* 64 hex digits and a NUL */
};

typedef enum JobMeshKind { JOB_MESH_ID, JOB_MESH_FILE } JobMeshKind;

/* Where a job's meshes come from, and what the machine allows. */
typedef struct JobEnvironment {
    void *context;
    /* Gives the content of an upload (name is 64 lower-case hex digits) or of a file (name is as
     * the job wrote it). The job takes content->data and frees it. Called once for each distinct
     * name. A failure needs only a message: the parser adds the pointer. */
    CasimirStatus (*load_mesh)(void *context, JobMeshKind kind, const char *name,
                               CasimirBytes *content, CasimirError *error);
    bool allow_files;    /* false over HTTP: `file` is then refused, and load_mesh never sees it */
    double memory_bytes; /* default and ceiling of limits.memory_bytes; 0 keeps the core's default.
                            A worker must be given the figure that the planner had. */
} JobEnvironment;

/* What load_mesh gave. A worker needs these and the job's text. */
typedef struct JobMeshFile {
    JobMeshKind kind;
    const char *name; /* of an upload, its id */
    CasimirBytes content;
    CasimirMesh *mesh; /* NULL for a table of optical data */
} JobMeshFile;

/* Read-only for callers. All of it lasts until job_destroy. */
typedef struct Job {
    CasimirBytes text; /* as submitted, but in UTF-8 with a NUL after it; valid JSON */
    const char *name;  /* "" if it has none */
    CasimirSceneSpec scene_spec;
    CasimirSettings settings;
    size_t point_count;
    JobMeshFile *mesh_files;
    size_t mesh_file_count;
    const char **pose_labels[2]; /* for each sweep axis of poses; an entry may be NULL */
    const char *length_unit;     /* NULL if it has none */
    double metres;               /* in one length unit */
    double temperature_kelvin;   /* NaN unless the job gives it */
    JobMaterial *materials;      /* those that it defines or uses */
    size_t material_count;
    struct JobStorage *storage;
} Job;

/* Checks syntax, structure and limits, and reads the meshes. */
CasimirStatus job_parse(const void *data, size_t size, const JobEnvironment *environment, Job **job,
                        CasimirError *error);

/* Parses a lone shape, as a job of one body that is good for nothing but scene_spec.bodies[0]. */
CasimirStatus job_parse_shape(const void *data, size_t size, const JobEnvironment *environment,
                              Job **job, CasimirError *error);

/* Parses a lone material in JSON, or else a file of optical data, as a job that is good for nothing
 * but materials[0]. Such a file is called `name`, which the job borrows; `columns` is NULL, or
 * names its columns between commas. */
CasimirStatus job_parse_material(const char *name, CasimirBytes content, const char *columns,
                                 const JobEnvironment *environment, Job **job, CasimirError *error);

/* Both are made at the first call, and belong to the job. Making the scene searches for distances
 * and refuses overlaps; making the study (and so the scene) completes a job's validation. */
CasimirStatus job_scene(Job *job, const CasimirScene **scene, CasimirError *error);
CasimirStatus job_study(Job *job, CasimirStudy **study, CasimirError *error);
/* In place of job_study, for a process that only computes tasks. */
CasimirStatus job_study_for_tasks(Job *job, CasimirStudy **study, CasimirError *error);

/* What the job's own data give cause to doubt, once its scene is made. The study has more. */
const char *const *job_warnings(const Job *job, size_t *count);

void job_destroy(Job *job);

/* The hex SHA-256 of a mesh file's content. */
void mesh_id_of(const void *data, size_t size, char id[MESH_ID_SIZE]);

#endif
