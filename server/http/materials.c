/* /v1/materials */
#include "http/turns.h"
#include "job/documents.h"

void handle_list_materials(Request *request) {
    CasimirBytes document;
    CasimirError error;
    if (presets_json(&document, &error))
        reply_error(request, &error);
    else
        reply_with(request, MHD_HTTP_OK, JSON_TYPE, document);
}

void handle_evaluate_material(Request *request) {
    Job *job = NULL;
    CasimirBytes document;
    CasimirError error;
    if (turn_charge(request, request_body(request).size, &error) ||
        job_parse_material("the posted table", request_body(request),
                           request_argument(request, "columns"), &(JobEnvironment){0}, &job,
                           &error) ||
        material_json(job->materials, &document, &error))
        reply_error(request, &error);
    else
        reply_with(request, MHD_HTTP_OK, JSON_TYPE, document);
    job_destroy(job);
}
