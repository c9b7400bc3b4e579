#include "job/job.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "casimir/task.h"
#include "job/material_warnings.h"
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

/* The core sees lists where the job may have written a range or one number: ends the pointer
 * before an index into anything but a list. */
static void end_at_written_value(const cJSON *json, char *pointer) {
    while (json && *pointer == '/') {
        char token[sizeof(Pointer)], *end = NULL;
        int length = (int)strcspn(pointer + 1, "/");
        snprintf(token, sizeof token, "%.*s", length, pointer + 1);
        long index = strtol(token, &end, 10);
        json = cJSON_IsArray(json) ? cJSON_GetArrayItem(json, (int)index)
                                   : cJSON_GetObjectItemCaseSensitive(json, token);
        if (!json && !*end)
            *pointer = '\0';
        pointer += 1 + length;
    }
}

/* Makes the core's pointer name what this job wrote. */
static CasimirStatus point_into_job(const Job *job, CasimirError *error) {
    static const char SWEEP[] = "/sweep/";
    const cJSON *document = job->storage->document;
    bool is_list_of_one = job->scene_spec.sweep_count == 1 &&
                          cJSON_IsArray(cJSON_GetObjectItemCaseSensitive(document, "sweep"));
    if (is_list_of_one && !strncmp(error->pointer, SWEEP, strlen(SWEEP))) {
        const char *rest = error->pointer + strlen(SWEEP);
        memmove(error->pointer, rest, strlen(rest) + 1);
        casimir_error_nest(error, "%s0/", SWEEP);
    }
    if (!isnan(job->temperature_kelvin) && !strcmp(error->pointer, "/temperature"))
        snprintf(error->pointer, sizeof error->pointer, "/temperature_kelvin");
    end_at_written_value(document, error->pointer);
    return error->status;
}

CasimirStatus job_scene(Job *job, const CasimirScene **scene, CasimirError *error) {
    JobStorage *storage = job->storage;
    *scene = NULL;
    if (!storage->scene) {
        if (casimir_scene_create(&job->scene_spec, &storage->scene, error))
            return point_into_job(job, error);
        job_warn_of_materials(job, storage->scene, &storage->warnings);
    }
    if (storage->warnings.failed)
        return fail_no_memory(error);
    *scene = storage->scene;
    return CASIMIR_OK;
}

const char *const *job_warnings(const Job *job, size_t *count) {
    *count = job->storage->warnings.count;
    return (const char *const *)job->storage->warnings.items;
}

typedef CasimirStatus StudyMaker(const CasimirScene *scene, const CasimirSettings *settings,
                                 CasimirStudy **study, CasimirError *error);

static CasimirStatus find_study(Job *job, StudyMaker *make, CasimirStudy **study,
                                CasimirError *error) {
    JobStorage *storage = job->storage;
    const CasimirScene *scene = NULL;
    *study = NULL;
    if (job_scene(job, &scene, error))
        return error->status;
    if (!storage->study && make(scene, &job->settings, &storage->study, error))
        return point_into_job(job, error);
    *study = storage->study;
    return CASIMIR_OK;
}

CasimirStatus job_study(Job *job, CasimirStudy **study, CasimirError *error) {
    return find_study(job, casimir_study_create, study, error);
}

CasimirStatus job_study_for_tasks(Job *job, CasimirStudy **study, CasimirError *error) {
    return find_study(job, casimir_study_create_for_tasks, study, error);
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
