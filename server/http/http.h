/* The HTTP API (docs/api.md, schema/openapi.json).
 *
 * Each connection has a thread of its own, apart from the scheduler's loop. A handler may therefore
 * parse, mesh or wait for the disk without delaying any other request. */
#ifndef CASIMIR_HTTP_HTTP_H
#define CASIMIR_HTTP_HTTP_H

#include "scheduler/scheduler.h"

typedef struct Http Http;

/* Strings are borrowed until http_stop. */
typedef struct HttpSettings {
    const char *token, *allowed_hosts; /* either may be NULL */
    size_t max_upload, max_jobs, max_connections;
    double request_seconds;
    double max_job_seconds; /* 0 for no limit */
    int cores;              /* for estimates */
    double memory_bytes;
    Store *store;
    Scheduler *scheduler;
} HttpSettings;

enum { URL_SIZE = 128 };

/* Takes the address, so that a bad one is refused before anything else is started. */
CasimirStatus http_listen(const char *host, int port, bool has_token, int *listener,
                          char url[URL_SIZE], CasimirError *error);

/* Takes the listener. */
CasimirStatus http_start(const HttpSettings *settings, int listener, Http **started,
                         CasimirError *error);

/* Ends connections that are too slow. Call it a few times a second. */
void http_enforce_deadlines(Http *http);

/* Waits for the handlers that are running. Accepts NULL. */
void http_stop(Http *http);

#endif
