/* The files and uploads that a job names. Each is fetched once, and kept for the workers. */
#include <string.h>

#include "base/memory.h"
#include "job/read/reader.h"

JobMeshFile *fetch_named_file(Reader *reader, const Field *field, JobMeshKind kind) {
    Job *job = reader->job;
    const char *name = field->json->valuestring;
    for (size_t i = 0; i < job->mesh_file_count; i++)
        if (job->mesh_files[i].kind == kind && !strcmp(job->mesh_files[i].name, name))
            return &job->mesh_files[i];
    const JobEnvironment *environment = reader->environment;
    if (!environment->load_mesh) {
        field_refuse(field, "No files or uploads are available here.");
        return NULL;
    }
    CasimirError failure = {0};
    CasimirBytes content = {0};
    if (array_reserve(&job->mesh_files, &job->storage->file_capacity, job->mesh_file_count + 1,
                      sizeof *job->mesh_files)
            ? environment->load_mesh(environment->context, kind, name, &content, &failure)
            : fail_no_memory(&failure)) {
        field_fail(field, failure.status, "%s", failure.message);
        return NULL;
    }
    JobMeshFile *file = &job->mesh_files[job->mesh_file_count++];
    *file = (JobMeshFile){.kind = kind, .name = name, .content = content};
    return file;
}
