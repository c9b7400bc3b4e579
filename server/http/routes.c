#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "http/request.h"

static const Route ROUTES[] = {
    {"POST", "/v1/jobs", handle_submit, BODY_JOB},
    {"GET", "/v1/jobs", handle_list_jobs, BODY_NONE},
    {"GET", "/v1/jobs/*", handle_job, BODY_NONE},
    {"DELETE", "/v1/jobs/*", handle_delete_job, BODY_NONE},
    {"GET", "/v1/jobs/*/result", handle_result, BODY_NONE},
    {"GET", "/v1/jobs/*/result.csv", handle_result_csv, BODY_NONE},
    {"GET", "/v1/jobs/*/geometry", handle_geometry, BODY_NONE},
    {"POST", "/v1/jobs/*/cancel", handle_cancel, BODY_NONE},
    {"POST", "/v1/estimate", handle_estimate, BODY_JOB},
    {"POST", "/v1/preview", handle_preview, BODY_JOB},
    {"POST", "/v1/meshes", handle_upload, BODY_MESH},
    {"GET", "/v1/meshes", handle_list_meshes, BODY_NONE},
    {"GET", "/v1/meshes/*", handle_mesh, BODY_NONE},
    {"DELETE", "/v1/meshes/*", handle_delete_mesh, BODY_NONE},
    {"GET", "/v1/materials", handle_list_materials, BODY_NONE},
    {"POST", "/v1/materials/evaluate", handle_evaluate_material, BODY_JOB},
    {"GET", "/v1/examples", handle_examples, BODY_NONE},
    {"GET", "/healthz", handle_health, BODY_NONE},
    {"GET", "/metrics", handle_metrics, BODY_NONE},
};

/* Ids are hexadecimal, so nothing that a user chose reaches a header or a log through one. */
static bool matches(const char *pattern, const char *path, char id[MESH_ID_SIZE]) {
    size_t fixed = strcspn(pattern, "*");
    if (strncmp(pattern, path, fixed) != 0)
        return false;
    if (!pattern[fixed])
        return !path[fixed];
    size_t length = strspn(path + fixed, "0123456789abcdef");
    snprintf(id, MESH_ID_SIZE, "%.*s", (int)length, path + fixed);
    return length > 0 && length < MESH_ID_SIZE &&
           strcmp(pattern + fixed + 1, path + fixed + length) == 0;
}

/* RFC 9112, section 3.2.2: the authority then takes the place of Host. */
void routes_read_target(Request *request) {
    const char *target = request->path;
    if (strncasecmp(target, "http://", 7) != 0 && strncasecmp(target, "https://", 8) != 0)
        return;
    const char *authority = strstr(target, "//") + 2;
    size_t length = strcspn(authority, "/");
    if (length == 0 || length >= AUTHORITY_SIZE)
        return;
    memcpy(request->authority, authority, length);
    request->path = authority[length] ? authority + length : "/";
}

void routes_find(Request *request) {
    const char *method = strcmp(request->method, "HEAD") == 0 ? "GET" : request->method;
    char allowed[40] = "";
    for (const Route *route = ROUTES; route < ROUTES + sizeof ROUTES / sizeof *ROUTES; route++) {
        if (!matches(route->pattern, request->path, request->id))
            continue;
        if (strcmp(route->method, method) == 0) {
            request->route = route;
            return;
        }
        size_t length = strlen(allowed);
        snprintf(allowed + length, sizeof allowed - length, "%s%s%s", length ? ", " : "",
                 route->method, strcmp(route->method, "GET") == 0 ? ", HEAD" : "");
    }
    if (!*allowed && files_reply(request)) {
        if (strcmp(method, "GET") == 0)
            return;
        snprintf(allowed, sizeof allowed, "GET, HEAD");
    }
    if (*allowed) {
        reply_problem(request, MHD_HTTP_METHOD_NOT_ALLOWED, "This address takes only %s.", allowed);
        reply_header(request, MHD_HTTP_HEADER_ALLOW, "%s", allowed);
    } else {
        reply_problem(request, MHD_HTTP_NOT_FOUND,
                      "There is nothing at this address. /openapi.json lists the routes.");
    }
}
