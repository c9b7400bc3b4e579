#include "http/request.h"

#include <stdlib.h>
#include <string.h>

const char *request_header(const Request *request, const char *name) {
    return mhd.lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

const char *request_argument(const Request *request, const char *name) {
    const char *value =
        mhd.lookup_connection_value(request->connection, MHD_GET_ARGUMENT_KIND, name);
    return value && *value ? value : NULL;
}

CasimirBytes request_body(const Request *request) {
    return (CasimirBytes){request->body.data ? request->body.data : "", request->body.size};
}

bool request_whole_number(Request *request, const char *name, double least, double most,
                          double *number) {
    const char *text = request_argument(request, name);
    if (!text)
        return true;
    *number = strtod(text, NULL);
    if (!text[strspn(text, "0123456789")] && *number >= least && *number <= most)
        return true;
    reply_problem(request, MHD_HTTP_BAD_REQUEST, "`%s` must be a whole number from %.0f to %.0f.",
                  name, least, most);
    return false;
}

bool request_flag(Request *request, const char *name, bool *flag) {
    const char *text = request_argument(request, name);
    if (!text)
        return true;
    *flag = strcasecmp(text, "true") == 0 || strcmp(text, "1") == 0;
    if (*flag || strcasecmp(text, "false") == 0 || strcmp(text, "0") == 0)
        return true;
    reply_problem(request, MHD_HTTP_BAD_REQUEST, "`%s` must be true or false.", name);
    return false;
}
