#include "fixtures.h"

#include <stdlib.h>
#include <string.h>

static char *with_quotes(const char *text) {
    char *copy = strdup(text);
    assert_non_null(copy);
    for (char *mark = copy; mark && (mark = strchr(mark, '`'));)
        *mark = '"';
    return copy;
}

CasimirStatus try_job(const char *text, const JobEnvironment *environment, Job **job,
                      CasimirError *error) {
    static const JobEnvironment PLAIN = {.memory_bytes = 1e9};
    char *json = with_quotes(text);
    CasimirStatus status =
        job_parse(json, strlen(text), environment ? environment : &PLAIN, job, error);
    free(json);
    return status;
}

Job *good_job(const char *text) {
    Job *job = NULL;
    CasimirError error;
    assert_ok(try_job(text, NULL, &job, &error), &error);
    return job;
}

void assert_holds(const char *text, const char *words) {
    char *wanted = with_quotes(words);
    bool is_found = strstr(text, wanted) != NULL;
    free(wanted);
    if (!is_found)
        fail_msg("\"%s\" is not in: %s", words, text);
}

void assert_refusals(const Refusal *refusals, size_t count, CasimirStatus status) {
    for (const Refusal *refusal = refusals; refusal < refusals + count; refusal++) {
        Job *job = NULL;
        CasimirStudy *study = NULL;
        CasimirError error;
        CasimirStatus found = try_job(refusal->text, NULL, &job, &error);
        if (!found)
            found = job_study(job, &study, &error);
        job_destroy(job);
        if (found != status || strcmp(error.pointer, refusal->pointer) != 0)
            fail_msg("%.300s gave status %d at \"%s\": %s", refusal->text, found, error.pointer,
                     error.message);
        assert_holds(error.message, refusal->words);
    }
}
