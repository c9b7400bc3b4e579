/* /v1/meshes */
#include <stdlib.h>

#include "base/utf8.h"
#include "http/turns.h"
#include "job/documents.h"

static void reply_no_mesh(Request *request) {
    reply_problem(request, MHD_HTTP_NOT_FOUND, "There is no mesh %s.", request->id);
}

/* False if there is no such mesh, and so no reply. */
static bool reply_with_report(Request *request) {
    CasimirBytes report;
    CasimirError error;
    if (store_read_mesh_report(request->http->settings.store, request->id, &report, &error))
        reply_error(request, &error);
    else if (report.data)
        reply_with(request, MHD_HTTP_OK, JSON_TYPE, report);
    return request->reply.status != 0;
}

/* *name is NULL if there is none; replies and returns false if it is no short text. */
static bool read_name(Request *request, const char **name) {
    const char *rest = *name = request_argument(request, "name");
    unsigned code;
    for (size_t length; rest && *rest && (length = utf8_decode(rest, &code));)
        rest += length;
    if (!rest || (!*rest && rest - *name <= JOB_MAX_NAME_BYTES))
        return true;
    reply_problem(request, MHD_HTTP_BAD_REQUEST,
                  "`name` must be UTF-8 text of at most %d bytes, percent-encoded.",
                  JOB_MAX_NAME_BYTES);
    return false;
}

static void add_mesh(Request *request, const char *name) {
    CasimirBytes file = request_body(request), report = {0};
    CasimirMesh *mesh = NULL;
    CasimirError error;
    if (turn_charge(request, file.size, &error) ||
        casimir_mesh_read(file.data, file.size, &mesh, &error) ||
        mesh_report_json(mesh, request->id, &report, &error)) {
        reply_error(request, &error);
    } else if (store_add_mesh(request->http->settings.store, request->id, name, file, report,
                              &error)) {
        reply_unstored(request, &error);
    } else {
        handle_mesh(request);
    }
    if (request->reply.status == MHD_HTTP_OK) {
        request->reply.status = MHD_HTTP_CREATED;
        reply_header(request, MHD_HTTP_HEADER_LOCATION, "/v1/meshes/%s", request->id);
    }
    free(report.data);
    casimir_mesh_destroy(mesh);
}

void handle_upload(Request *request) {
    CasimirBytes file = request_body(request);
    const char *name;
    CasimirError error;
    if (!read_name(request, &name))
        return;
    mesh_id_of(file.data, file.size, request->id);
    if (name && store_name_mesh(request->http->settings.store, request->id, name, &error))
        reply_unstored(request, &error);
    else if (!reply_with_report(request))
        add_mesh(request, name);
}

void handle_mesh(Request *request) {
    if (!reply_with_report(request))
        reply_no_mesh(request);
}

void handle_list_meshes(Request *request) {
    CasimirBytes reports;
    CasimirError error;
    if (store_list_meshes(request->http->settings.store, &reports, &error)) {
        reply_error(request, &error);
        return;
    }
    Text text = {0};
    json_open(&text, NULL, '{');
    json_raw(&text, "meshes", reports.data);
    json_close(&text, '}');
    free(reports.data);
    reply_text(request, MHD_HTTP_OK, JSON_TYPE, &text);
}

void handle_delete_mesh(Request *request) {
    MeshDeletion deletion;
    CasimirError error;
    if (store_delete_mesh(request->http->settings.store, request->id, &deletion, &error))
        reply_unstored(request, &error);
    else if (deletion == MESH_ABSENT)
        reply_no_mesh(request);
    else if (deletion == MESH_IN_USE)
        reply_problem(request, MHD_HTTP_CONFLICT,
                      "An unfinished job uses this mesh. Wait for it to end, or cancel it.");
    else
        reply_with(request, MHD_HTTP_NO_CONTENT, NULL, (CasimirBytes){0});
}
