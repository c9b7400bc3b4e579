/* The estimate and the mesh report. */
#include <math.h>

#include "base/texts.h"
#include "job/documents.h"
#include "job/time_limit.h"
#include "job/vocabulary.h"
#include "job/write/job_parts.h"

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
    json_number(&text, "seconds", ceil(1000 * estimate.seconds) / 1000);
    json_number(&text, "threads", threads);
    json_number(&text, "points", (double)job->point_count);
    write_estimate_warnings(&text, job, &estimate, core_seconds);
    json_close(&text, '}');
    return text_finish(&text, document, error);
}

CasimirStatus mesh_report_json(const CasimirMesh *mesh, const char *id, CasimirBytes *document,
                               CasimirError *error) {
    const CasimirMeshReport *report = casimir_mesh_report(mesh);
    Text text = {.line_depth = 2};
    json_open(&text, NULL, '{');
    if (id)
        json_string(&text, "id", id);
    json_string(&text, "format", report->format);
    json_number(&text, "triangles", (double)report->triangles);
    json_number(&text, "vertices", (double)report->vertices);
    json_number(&text, "area", report->area);
    json_number(&text, "components", (double)report->components);
    json_bool(&text, "closed", report->closed);
    json_bool(&text, "second_order", report->second_order);
    json_open(&text, "bounds", '[');
    json_numbers(&text, NULL, report->bounds[0], 3);
    json_numbers(&text, NULL, report->bounds[1], 3);
    json_close(&text, ']');
    json_strings(&text, "groups", report->groups, report->group_count);
    json_strings(&text, "repairs", report->repairs, report->repair_count);
    json_strings(&text, "warnings", report->warnings, report->warning_count);
    json_close(&text, '}');
    return text_finish(&text, document, error);
}
