/* What a mesh file holds, and what was repaired. */
#include "job/documents.h"
#include "job/json.h"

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
