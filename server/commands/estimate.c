/* casimir estimate: checks a job, and predicts its cost. */
#include "commands/commands.h"
#include "job/documents.h"
#include "job/files.h"

CasimirStatus command_estimate(const Options *options, CasimirError *error) {
    JobEnvironment environment = {.memory_bytes = options_memory(options)};
    Job *job = NULL;
    CasimirBytes estimate = {0};
    CasimirStatus status = job_read_file(options->operand, &environment, &job, error);
    if (!status)
        status = estimate_json(job, options_cores(options), &estimate, error);
    job_destroy(job);
    return status ? status : document_print(estimate, error);
}
