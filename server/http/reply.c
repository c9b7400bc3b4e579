/* Replies, and problems as RFC 9457 has them. */
#include <stdarg.h>
#include <stdio.h>

#include "http/request.h"

#define PROBLEM_TYPE "application/problem+json"

void reply_with(Request *request, unsigned status, const char *type, CasimirBytes body) {
    request->reply.status = status;
    request->reply.type = type;
    request->reply.body = body;
}

void reply_text(Request *request, unsigned status, const char *type, Text *text) {
    static const char NO_MEMORY[] =
        "{\"type\":\"about:blank\",\"title\":\"Service Unavailable\",\"status\":503,"
        "\"detail\":\"The service is out of memory.\"}\n";
    CasimirBytes body;
    CasimirError error;
    request->reply.body_is_static = text_finish(text, &body, &error) != CASIMIR_OK;
    if (request->reply.body_is_static)
        reply_with(request, MHD_HTTP_SERVICE_UNAVAILABLE, PROBLEM_TYPE,
                   (CasimirBytes){(void *)NO_MEMORY, sizeof NO_MEMORY - 1});
    else
        reply_with(request, status, type, body);
}

void reply_header(Request *request, const char *name, const char *format, ...) {
    size_t slot = 0;
    while (slot + 1 < MAX_REPLY_HEADERS && request->reply.headers[slot].name)
        slot++;
    request->reply.headers[slot].name = name;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(request->reply.headers[slot].value, sizeof request->reply.headers[slot].value, format,
              arguments);
    va_end(arguments);
}

static unsigned http_status_of(CasimirStatus status) {
    if (status == CASIMIR_TOO_LARGE)
        return MHD_HTTP_CONTENT_TOO_LARGE;
    if (status == CASIMIR_NO_MEMORY)
        return MHD_HTTP_SERVICE_UNAVAILABLE;
    return casimir_status_blames_input(status) ? MHD_HTTP_BAD_REQUEST
                                               : MHD_HTTP_INTERNAL_SERVER_ERROR;
}

/* A title other than the status code's own needs a type (RFC 9457, section 4.2.1). */
static const char *problem_type(CasimirStatus status) {
    static const char *const TYPES[] = {[CASIMIR_OK] = "about:blank",
                                        [CASIMIR_INVALID] = "/openapi.json#invalid-input",
                                        [CASIMIR_TOO_LARGE] = "/openapi.json#too-large",
                                        [CASIMIR_NO_MEMORY] = "/openapi.json#out-of-memory",
                                        [CASIMIR_NUMERICAL] = "/openapi.json#numerical-failure",
                                        [CASIMIR_SYSTEM] = "/openapi.json#system-failure"};
    return TYPES[status < CASIMIR_SYSTEM ? status : CASIMIR_SYSTEM];
}

static void write_problem(Text *text, const char *key, unsigned status, const CasimirError *error) {
    json_open(text, key, '{');
    json_string(text, "type", problem_type(error->status));
    json_string(text, "title",
                error->status ? casimir_status_title(error->status)
                              : mhd.get_reason_phrase_for(status));
    json_number(text, "status", status);
    json_string(text, "detail", error->message);
    if (*error->pointer)
        json_string(text, "pointer", error->pointer);
    json_close(text, '}');
}

void json_problem(Text *text, const char *key, const CasimirError *error) {
    write_problem(text, key, http_status_of(error->status), error);
}

void reply_problem(Request *request, unsigned status, const char *format, ...) {
    CasimirError error = {0};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error.message, sizeof error.message, format, arguments);
    va_end(arguments);
    Text text = {0};
    write_problem(&text, NULL, status, &error);
    reply_text(request, status, PROBLEM_TYPE, &text);
}

void reply_error(Request *request, const CasimirError *error) {
    Text text = {0};
    json_problem(&text, NULL, error);
    reply_text(request, http_status_of(error->status), PROBLEM_TYPE, &text);
}

void reply_unstored(Request *request, const CasimirError *error) {
    if (error->status == CASIMIR_SYSTEM)
        reply_problem(request, MHD_HTTP_INSUFFICIENT_STORAGE, "%s", error->message);
    else
        reply_error(request, error);
}
