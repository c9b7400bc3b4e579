/* A job's predicted cost. */
#include <math.h>

#include "base/texts.h"
#include "job/documents.h"
#include "job/pace.h"
#include "job/time_limit.h"
#include "job/vocabulary.h"
#include "job/write/job_parts.h"

static double in_whole_milliseconds(double seconds) {
    return ceil(1000 * seconds) / 1000;
}

static void write_estimate_warnings(Text *text, const Job *job, const CasimirEstimate *estimate,
                                    double core_seconds) {
    Texts warnings = {0};
    char overrun[TIME_WARNING_SIZE];
    for (size_t i = 0; i < estimate->warning_count; i++)
        texts_add(&warnings, "%s", estimate->warnings[i]);
    if (time_limit_warning(job, core_seconds, overrun))
        texts_add(&warnings, "%s", overrun);
    text->failed |= warnings.failed;
    write_warnings(text, job, (const char *const *)warnings.items, warnings.count);
    texts_clear(&warnings);
}

CasimirStatus estimate_json(Job *job, int threads, CasimirBytes *document, CasimirError *error) {
    CasimirStudy *study = NULL;
    CasimirEstimate estimate;
    *document = (CasimirBytes){0};
    if (job_study(job, &study, error) || casimir_study_estimate(study, 1, &estimate, error))
        return error->status;
    double core_seconds = estimate.seconds;
    if (threads > 1 && casimir_study_estimate(study, threads, &estimate, error))
        return error->status;
    Text text = {.line_depth = 2};
    json_open(&text, NULL, '{');
    json_string(&text, "method", SCHEME_NAMES[estimate.scheme]);
    json_number(&text, "unknowns", (double)estimate.unknowns);
    json_number(&text, "memory_bytes", ceil(estimate.memory_bytes));
    json_number(&text, "seconds", in_whole_milliseconds(estimate.seconds * machine_pace()));
    json_number(&text, "reference_seconds", in_whole_milliseconds(estimate.seconds));
    json_number(&text, "threads", threads);
    json_number(&text, "points", (double)job->point_count);
    write_estimate_warnings(&text, job, &estimate, core_seconds);
    json_close(&text, '}');
    return text_finish(&text, document, error);
}
