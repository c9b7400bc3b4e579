/* A request's life: its headers are checked, its body is gathered, a handler replies. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "http/connection.h"
#include "http/turns.h"
#include "support/clock.h"
#include "support/log.h"

enum {
    SURPLUS_CONNECTIONS = 64, /* told of the limit; further ones are just closed */
    UNUSED_BODY_BYTES = 1 << 16,
    BODIES_BUFFERED = 4 /* of the largest size */
};

static const char *const FIXED_HEADERS[][2] = {
    {"Content-Security-Policy",
     "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
     "img-src 'self' blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
    {"X-Content-Type-Options", "nosniff"},
    {"Referrer-Policy", "same-origin"},
    {"Cache-Control", "no-store"}};

static BodyKind body_kind(const Request *request) {
    return request->route ? request->route->body : BODY_NONE;
}

static size_t body_limit(const Request *request) {
    if (body_kind(request) == BODY_MESH)
        return request->http->settings.max_upload;
    return body_kind(request) == BODY_JOB ? JOB_MAX_BYTES : UNUSED_BODY_BYTES;
}

static void refuse_size(Request *request, const char *bound, double bytes) {
    reply_problem(request, MHD_HTTP_CONTENT_TOO_LARGE,
                  "The body has %s%.0f bytes, and the limit here is %zu.%s", bound, bytes,
                  body_limit(request),
                  body_kind(request) == BODY_MESH
                      ? " Use a coarser mesh or a binary format, or raise --max-upload."
                      : "");
}

static void drop_body(Request *request) {
    request->http->buffered_bytes -= request->body.size;
    free(request->body.data);
    request->body = (Text){0};
}

static void gather(Request *request, const char *data, size_t size) {
    Http *http = request->http;
    request->received += size;
    connection_allow(request, request->began_at, request->received);
    if (!request->reply.status && request->received > body_limit(request))
        refuse_size(request, "at least ", (double)request->received);
    if (!request->reply.status && body_kind(request) != BODY_NONE) {
        size_t before = request->body.size,
               budget = BODIES_BUFFERED * (http->settings.max_upload + JOB_MAX_BYTES);
        text_append(&request->body, data, size);
        http->buffered_bytes += request->body.size - before;
        size_t buffered = http->buffered_bytes;
        if (request->body.failed || buffered > budget) {
            reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE,
                          "Uploads in progress hold %zu bytes, and there is no room for more. Try "
                          "again shortly.",
                          buffered);
            reply_header(request, MHD_HTTP_HEADER_RETRY_AFTER, "5");
        }
    }
    if (request->reply.status)
        drop_body(request);
}

static void record(Request *request) {
    double seconds = clock_steady() - request->began_at;
    char line[400];
    snprintf(line, sizeof line, "%s %s", request->method, request->path);
    metrics_count(request->http, request->reply.status, seconds);
    log_event("line", line, "request status=%u bytes=%zu ms=%.1f", request->reply.status,
              request->reply.body.size, 1e3 * seconds);
}

static enum MHD_Result send_reply(Request *request) {
    Reply *reply = &request->reply;
    drop_body(request);
    record(request);
    connection_allow(request, clock_steady(), reply->body.size);
    struct MHD_Response *response =
        mhd.create_response_from_buffer(reply->body.size, reply->body.data, MHD_RESPMEM_PERSISTENT);
    if (!response)
        return MHD_NO;
    for (size_t i = 0; i < sizeof FIXED_HEADERS / sizeof *FIXED_HEADERS; i++)
        mhd.add_response_header(response, FIXED_HEADERS[i][0], FIXED_HEADERS[i][1]);
    for (size_t i = 0; i < MAX_REPLY_HEADERS && reply->headers[i].name; i++)
        mhd.add_response_header(response, reply->headers[i].name, reply->headers[i].value);
    if (reply->type)
        mhd.add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, reply->type);
    enum MHD_Result result = mhd.queue_response(request->connection, reply->status, response);
    mhd.destroy_response(response);
    return result;
}

/* A reply at this stage spares the upload, but closes the connection. So a request with no body
 * gets its refusal at the last stage, like any other reply. */
static enum MHD_Result examine_headers(Request *request) {
    const char *declared = request_header(request, MHD_HTTP_HEADER_CONTENT_LENGTH);
    double length = declared ? strtod(declared, NULL) : 0;
    bool surplus = connection_is_surplus(request);
    connection_allow(request, request->began_at, 0);
    if (surplus) {
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE,
                      "The service has %zu connections open, which is its limit. Try again "
                      "shortly, or raise --max-connections.",
                      request->http->settings.max_connections);
        reply_header(request, MHD_HTTP_HEADER_RETRY_AFTER, "1");
    } else if (guard_admit(request)) {
        routes_find(request);
    }
    if (!request->reply.status && length > (double)body_limit(request))
        refuse_size(request, "", length);
    request->body_unread =
        request->reply.status &&
        (length > 0 || request_header(request, MHD_HTTP_HEADER_TRANSFER_ENCODING));
    return surplus || request->body_unread ? send_reply(request) : MHD_YES;
}

static enum MHD_Result on_request(void *context, struct MHD_Connection *connection,
                                  const char *path, const char *method, const char *version,
                                  const char *data, size_t *size, void **state) {
    (void)version;
    Request *request = *state;
    if (!request) {
        request = *state = malloc(sizeof *request);
        if (!request)
            return MHD_NO;
        *request = (Request){context, connection, method, path, .began_at = clock_steady()};
        routes_read_target(request);
        return examine_headers(request);
    }
    if (*size) {
        /* No reply can be sent in mid-upload, so a chunked body is read somewhat past its limit. */
        gather(request, data, *size);
        *size = 0;
        if (request->received <= 2 * body_limit(request) + JOB_MAX_BYTES)
            return MHD_YES;
        record(request);
        return MHD_NO;
    }
    connection_allow(request, INFINITY, 0);
    request->handled_at = clock_steady();
    if (!request->reply.status)
        request->route->handle(request);
    turn_end(request);
    return send_reply(request);
}

static void on_request_end(void *context, struct MHD_Connection *connection, void **state,
                           enum MHD_RequestTerminationCode code) {
    (void)context;
    (void)connection;
    Request *request = *state;
    if (!request)
        return;
    if (request->body_unread && code == MHD_REQUEST_TERMINATED_COMPLETED_OK)
        connection_linger(request);
    connection_allow(request, clock_steady(), 0);
    drop_body(request);
    if (!request->reply.body_is_static)
        free(request->reply.body.data);
    free(request);
    *state = NULL;
}

CasimirStatus http_start(const HttpSettings *settings, int listener, Http **started,
                         CasimirError *error) {
    *started = NULL;
    if (http_library_load(error)) {
        close(listener);
        return error->status;
    }
    Http *http = *started = calloc(1, sizeof *http);
    if (!http) {
        close(listener);
        return fail_no_memory(error);
    }
    http->settings = *settings;
    http->on_loopback = socket_is_on_loopback(listener);
    pthread_mutex_init(&http->connections_mutex, NULL);
    pthread_mutex_init(&http->ordering, NULL);
    sem_init(&http->heavy_turns, 0, HEAVY_TURNS);
    http->daemon = mhd.start_daemon(
        MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC, 0, NULL, NULL,
        on_request, http, MHD_OPTION_LISTEN_SOCKET, listener, MHD_OPTION_CONNECTION_LIMIT,
        (unsigned)settings->max_connections + SURPLUS_CONNECTIONS, MHD_OPTION_CONNECTION_TIMEOUT,
        (unsigned)ceil(settings->request_seconds), MHD_OPTION_NOTIFY_CONNECTION, connection_notify,
        http, MHD_OPTION_NOTIFY_COMPLETED, on_request_end, NULL, MHD_OPTION_END);
    return http->daemon
               ? CASIMIR_OK
               : casimir_fail(error, CASIMIR_SYSTEM, NULL, "libmicrohttpd could not be started.");
}

void http_stop(Http *http) {
    if (!http)
        return;
    if (http->daemon)
        mhd.stop_daemon(http->daemon);
    sem_destroy(&http->heavy_turns);
    pthread_mutex_destroy(&http->ordering);
    pthread_mutex_destroy(&http->connections_mutex);
    free(http);
}
