/* Feeds the job parser. Every mesh that a job names is one triangle. */
#include <string.h>

#include "fuzz.h"
#include "job/job.h"

static CasimirStatus load_triangle(void *context, JobMeshKind kind, const char *name,
                                   CasimirBytes *content, CasimirError *error) {
    static const char TRIANGLE[] = "g a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    (void)context, (void)kind, (void)name, (void)error;
    *content = (CasimirBytes){strdup(TRIANGLE), strlen(TRIANGLE)};
    require(content->data != NULL, "there is memory");
    return CASIMIR_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const JobEnvironment environment = {.load_mesh = load_triangle, .allow_files = true};
    Job *job = NULL;
    CasimirError error = {0};
    CasimirStatus status = job_parse(data, size, &environment, &job, &error);
    if (status == CASIMIR_OK) {
        require(job->point_count > 0 && job->point_count <= JOB_MAX_POINTS, "points are bounded");
        job_destroy(job);
    } else {
        require(casimir_status_blames_input(status) && error.message[0], "a refusal says why");
        require(!error.pointer[0] || error.pointer[0] == '/', "the pointer is a JSON Pointer");
    }
    return 0;
}
