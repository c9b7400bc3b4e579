#include "job/job.h"

#include <string.h>

#include "base/memory.h"
#include "job/read/reader.h"
#include "job/read/syntax.h"

static const char *const JOB_FIELDS[] = {"name",
                                         "description",
                                         "dimension",
                                         "field",
                                         "materials",
                                         "medium",
                                         "bodies",
                                         "sweep",
                                         "tolerance",
                                         "discretization",
                                         "quadrature",
                                         "solver",
                                         "wavenumbers",
                                         "real_wavenumbers",
                                         "outputs",
                                         "eigenvalues",
                                         "temperature",
                                         "temperature_kelvin",
                                         "length_unit",
                                         "mass",
                                         "trace_exponent",
                                         "limits",
                                         "matsubara_terms",
                                         "$schema",
                                         NULL};

static const char *read_optional_text(const Field *root, const char *key, size_t max_bytes) {
    return field_has(root, key) ? field_text(root, key, max_bytes) : "";
}

static void read_job(Reader *reader, const Field *root) {
    if (!field_object(root, JOB_FIELDS))
        return;
    read_optional_text(root, "$schema", JOB_MAX_NAME_BYTES);
    reader->job->name = read_optional_text(root, "name", JOB_MAX_NAME_BYTES);
    read_optional_text(root, "description", JOB_MAX_DESCRIPTION_BYTES);
    read_bodies(reader, root);
    read_sweeps(reader, root);
    read_settings(reader, root);
    read_materials(reader, root);
    load_meshes(reader, root);
}

static CasimirStatus read_document(Job *job, const void *data, size_t size, CasimirError *error) {
    CasimirStatus status = casimir_text_decode(data, size, &job->text, error);
    if (!status)
        status = syntax_check(job->text.data, job->text.size, error);
    if (status)
        return status;
    job->storage->document = cJSON_ParseWithLength(job->text.data, job->text.size);
    return job->storage->document ? CASIMIR_OK : fail_no_memory(error);
}

static Job *job_create(CasimirError *error) {
    Job *job = calloc(1, sizeof *job);
    if (job && (job->storage = calloc(1, sizeof *job->storage)))
        return job;
    free(job);
    fail_no_memory(error);
    return NULL;
}

static CasimirStatus hand_over(Job *parsed, Job **job, const CasimirError *error) {
    if (error->status)
        job_destroy(parsed);
    *job = error->status ? NULL : parsed;
    return error->status;
}

static CasimirStatus parse(const void *data, size_t size, const JobEnvironment *environment,
                           void (*read)(Reader *reader, const Field *root), Job **job,
                           CasimirError *error) {
    *job = NULL;
    *error = (CasimirError){.status = CASIMIR_OK};
    if (size > JOB_MAX_BYTES)
        return casimir_fail(error, CASIMIR_TOO_LARGE, NULL,
                            "The job has %zu bytes, and the limit is %d. Split it into several.",
                            size, JOB_MAX_BYTES);
    Job *parsed = job_create(error);
    if (parsed && !read_document(parsed, data, size, error))
        read(&(Reader){.job = parsed, .environment = environment, .error = error},
             &(Field){.json = parsed->storage->document, .error = error});
    return hand_over(parsed, job, error);
}

CasimirStatus job_parse(const void *data, size_t size, const JobEnvironment *environment, Job **job,
                        CasimirError *error) {
    return parse(data, size, environment, read_job, job, error);
}

CasimirStatus job_parse_shape(const void *data, size_t size, const JobEnvironment *environment,
                              Job **job, CasimirError *error) {
    return parse(data, size, environment, read_lone_shape, job, error);
}

/* An object, even one beneath a comment, or a name in quotes. A table may start with a quote too,
 * but has more lines. */
static bool is_json_material(CasimirBytes content) {
    CasimirBytes text;
    if (casimir_text_decode(content.data, content.size, &text, &(CasimirError){0}))
        return false;
    const char *start = (char *)text.data + strspn(text.data, " \t\n");
    const char *rest = start + strcspn(start, "\n");
    bool is_json = *start == '{' || (strchr("/`", *start) && strstr(start, "\n{")) ||
                   (*start == '"' && !rest[strspn(rest, " \t\n")]);
    free(text.data);
    return is_json;
}

CasimirStatus job_parse_material(const char *name, CasimirBytes content, const char *columns,
                                 const JobEnvironment *environment, Job **job,
                                 CasimirError *error) {
    bool is_json = is_json_material(content);
    if (is_json && !columns)
        return parse(content.data, content.size, environment, read_lone_material, job, error);
    *error = (CasimirError){.status = CASIMIR_OK};
    Job *parsed = is_json ? NULL : job_create(error);
    if (is_json)
        casimir_fail(error, CASIMIR_INVALID, NULL,
                     "Columns are named apart only for a file of rows. Remove them, or put them in "
                     "the material's \"table\".");
    if (parsed)
        read_lone_table(&(Reader){.job = parsed, .environment = environment, .error = error}, name,
                        content, columns);
    return hand_over(parsed, job, error);
}

static void storage_destroy(JobStorage *storage) {
    texts_clear(&storage->warnings);
    casimir_study_destroy(storage->study);
    casimir_scene_destroy(storage->scene);
    for (size_t i = 0; i < storage->part_count; i++)
        casimir_mesh_destroy(storage->parts[i].mesh);
    for (size_t i = 0; i < storage->block_count; i++)
        free(storage->blocks[i]);
    free(storage->blocks);
    cJSON_Delete(storage->document);
    free(storage);
}

void job_destroy(Job *job) {
    if (!job)
        return;
    for (size_t i = 0; i < job->mesh_file_count; i++) {
        casimir_mesh_destroy(job->mesh_files[i].mesh);
        free(job->mesh_files[i].content.data);
    }
    free(job->mesh_files);
    storage_destroy(job->storage);
    free(job->text.data);
    free(job);
}
