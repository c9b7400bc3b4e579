/* libmicrohttpd, loaded when the service starts. With its TLS libraries it would take half of the
 * start-up of every `run` and every worker, which have no use for it. */
#ifndef CASIMIR_HTTP_LIBRARY_H
#define CASIMIR_HTTP_LIBRARY_H

#include <microhttpd.h>

#include "casimir/status.h"

/* Before 0.9.74, these two had the names of RFC 7231. */
#ifndef MHD_HTTP_CONTENT_TOO_LARGE
#define MHD_HTTP_CONTENT_TOO_LARGE 413
#define MHD_HTTP_UNPROCESSABLE_CONTENT 422
#endif

/* Each is the function whose name has MHD_ in front. */
typedef struct HttpLibrary {
    __typeof__(MHD_start_daemon) *start_daemon;
    __typeof__(MHD_stop_daemon) *stop_daemon;
    __typeof__(MHD_get_connection_info) *get_connection_info;
    __typeof__(MHD_lookup_connection_value) *lookup_connection_value;
    __typeof__(MHD_get_reason_phrase_for) *get_reason_phrase_for;
    __typeof__(MHD_create_response_from_buffer) *create_response_from_buffer;
    __typeof__(MHD_add_response_header) *add_response_header;
    __typeof__(MHD_queue_response) *queue_response;
    __typeof__(MHD_destroy_response) *destroy_response;
} HttpLibrary;

extern HttpLibrary mhd;

/* Fills `mhd`. */
CasimirStatus http_library_load(CasimirError *error);

#endif
