/* Feeds the readers of optical data, and evaluates what they accept. */
#include <math.h>

#include "fuzz.h"
#include "job/job.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    enum { COUNT = 5 };
    static const double FREQUENCIES[COUNT] = {0, 1e-9, 0.3, 7, 1e9};
    Job *job = NULL;
    CasimirError error = {0};
    CasimirStatus status = job_parse_material("table", (CasimirBytes){(void *)data, size}, NULL,
                                              &(JobEnvironment){0}, &job, &error);
    if (status) {
        require(casimir_status_blames_input(status) && error.message[0], "a refusal says why");
        return 0;
    }
    const CasimirMaterial *material = &job->materials->spec;
    double epsilons[COUNT];
    require(!casimir_material_epsilon(material, COUNT, FREQUENCIES, epsilons, &error),
            "the core takes what was read");
    for (int i = 0; i < COUNT; i++)
        require(epsilons[i] >= 1 &&
                    (i == 0 || material->perfect_conductor || isfinite(epsilons[i])),
                "eps is finite, and at least 1");
    job_destroy(job);
    return 0;
}
