/* Jobs and meshes in files, for the command line. */
#ifndef CASIMIR_JOB_FILES_H
#define CASIMIR_JOB_FILES_H

#include "job/job.h"

enum { MESH_FILE_MAX_BYTES = 1 << 30 };

/* Reads a whole file, or standard input for "-". The caller frees content->data. */
CasimirStatus file_read(const char *path, size_t max_bytes, CasimirBytes *content,
                        CasimirError *error);

/* The file that the one at path means by this name; never standard input. The caller frees it.
 * NULL without memory. */
char *path_beside(const char *path, const char *name);

/* Parses the job at path ("-" for standard input), reading `file` meshes relative to it.
 * Only `id` meshes reach environment->load_mesh; if that is NULL they are refused. */
CasimirStatus job_read_file(const char *path, const JobEnvironment *environment, Job **job,
                            CasimirError *error);

/* Parses a lone shape, as job_parse_shape does. A mesh `file` in it is relative to path. */
CasimirStatus shape_parse_beside(const char *path, const char *text, Job **job,
                                 CasimirError *error);

/* Parses what was read from path, or "" for none, as job_parse_material does. A table's `file` in
 * it is relative to path. */
CasimirStatus material_parse_beside(const char *path, CasimirBytes content, const char *columns,
                                    Job **job, CasimirError *error);

#endif
