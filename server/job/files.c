#include "job/files.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "job/text.h"

static CasimirStatus fail_to_read(const char *path, CasimirError *error) {
    int cause = errno;
    return casimir_fail(error, cause == EIO || cause == EMFILE ? CASIMIR_SYSTEM : CASIMIR_INVALID,
                        NULL, "Cannot read \"%.400s\": %s.", path, strerror(cause));
}

static CasimirStatus fail_too_long(const char *path, size_t max_bytes, CasimirError *error) {
    return casimir_fail(error, CASIMIR_TOO_LARGE, NULL,
                        "\"%.400s\" is longer than the limit of %zu bytes.", path, max_bytes);
}

static CasimirStatus read_stream(FILE *stream, const char *path, size_t max_bytes, Text *text,
                                 CasimirError *error) {
    struct stat facts;
    if (!fstat(fileno(stream), &facts) && S_ISREG(facts.st_mode) &&
        (size_t)facts.st_size > max_bytes)
        return fail_too_long(path, max_bytes, error);
    char chunk[1 << 16];
    do {
        size_t size = fread(chunk, 1, sizeof chunk, stream);
        if (ferror(stream))
            return fail_to_read(path, error);
        if (size > max_bytes - text->size)
            return fail_too_long(path, max_bytes, error);
        text_append(text, chunk, size);
    } while (!feof(stream) && !text->failed);
    return text->failed ? fail_no_memory(error) : CASIMIR_OK;
}

CasimirStatus file_read(const char *path, size_t max_bytes, CasimirBytes *content,
                        CasimirError *error) {
    *content = (CasimirBytes){0};
    bool is_input = !strcmp(path, "-");
    FILE *stream = is_input ? stdin : fopen(path, "rbe");
    if (!stream)
        return fail_to_read(path, error);
    Text text = {0};
    CasimirStatus status = read_stream(stream, path, max_bytes, &text, error);
    if (!is_input)
        fclose(stream);
    if (status)
        free(text.data);
    else
        *content = (CasimirBytes){text.data, text.size};
    return status;
}

typedef struct JobFile {
    const char *path;
    const JobEnvironment *environment;
} JobFile;

char *path_beside(const char *path, const char *name) {
    Text joined = {0};
    const char *slash = strrchr(path, '/');
    if (name[0] != '/' && slash)
        text_append(&joined, path, (size_t)(slash + 1 - path));
    else if (!strcmp(name, "-"))
        text_add(&joined, "./");
    text_add(&joined, name);
    if (joined.failed)
        free(joined.data);
    return joined.failed ? NULL : joined.data;
}

static CasimirStatus load_beside_job(void *context, JobMeshKind kind, const char *name,
                                     CasimirBytes *content, CasimirError *error) {
    const JobFile *job = context;
    if (kind == JOB_MESH_ID && job->environment->load_mesh)
        return job->environment->load_mesh(job->environment->context, kind, name, content, error);
    if (kind == JOB_MESH_ID)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "An \"id\" names an upload to the service. Here, give the mesh's "
                            "\"file\" instead.");
    char *path = path_beside(job->path, name);
    CasimirStatus status =
        path ? file_read(path, MESH_FILE_MAX_BYTES, content, error) : fail_no_memory(error);
    free(path);
    return status;
}

CasimirStatus job_read_file(const char *path, const JobEnvironment *environment, Job **job,
                            CasimirError *error) {
    JobFile file = {path, environment};
    JobEnvironment with_files = {&file, load_beside_job, true, environment->memory_bytes};
    CasimirBytes text;
    *job = NULL;
    CasimirStatus status = file_read(path, JOB_MAX_BYTES, &text, error);
    if (!status)
        status = job_parse(text.data, text.size, &with_files, job, error);
    free(text.data);
    return status;
}

CasimirStatus shape_parse_beside(const char *path, const char *text, Job **job,
                                 CasimirError *error) {
    JobFile file = {path, &(JobEnvironment){0}};
    JobEnvironment with_files = {&file, load_beside_job, true, 0};
    return job_parse_shape(text, strlen(text), &with_files, job, error);
}

CasimirStatus material_parse_beside(const char *path, CasimirBytes content, const char *columns,
                                    Job **job, CasimirError *error) {
    JobFile file = {path, &(JobEnvironment){0}};
    JobEnvironment with_files = {&file, load_beside_job, true, 0};
    return job_parse_material(strcmp(path, "-") ? path : "standard input", content, columns,
                              &with_files, job, error);
}
