/* A job's scene and study, with the core's refusals pointing at what the job wrote. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "casimir/task.h"
#include "job/material_warnings.h"
#include "job/read/reader.h"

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
