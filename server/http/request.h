/* A request, its reply, and what handlers share. */
#ifndef CASIMIR_HTTP_REQUEST_H
#define CASIMIR_HTTP_REQUEST_H

#include <netinet/in.h>
#include <semaphore.h>

#include "http/http.h"
#include "http/library.h"
#include "job/json.h"

#define JSON_TYPE "application/json"

enum { STATUS_CODES = 600, LATENCY_BUCKETS = 5, MAX_REPLY_HEADERS = 2, AUTHORITY_SIZE = 272 };

typedef struct Connection Connection;

struct Http {
    HttpSettings settings;
    struct MHD_Daemon *daemon;
    bool on_loopback;
    pthread_mutex_t connections_mutex;
    Connection *connections;
    atomic_size_t connection_count, buffered_bytes;
    sem_t heavy_turns;        /* turns.h */
    pthread_mutex_t ordering; /* the store and the scheduler see changes to jobs in one order */
    atomic_size_t replies[STATUS_CODES], latencies[LATENCY_BUCKETS], microseconds;
};

typedef struct Reply {
    unsigned status; /* 0 until there is a reply */
    const char *type;
    CasimirBytes body;
    bool body_is_static;
    struct {
        const char *name;
        char value[100];
    } headers[MAX_REPLY_HEADERS];
} Reply;

typedef struct Request Request;

typedef enum BodyKind { BODY_NONE, BODY_JOB, BODY_MESH } BodyKind;

typedef struct Route {
    const char *method;
    const char *pattern; /* a * stands for one segment, which becomes the request's id */
    void (*handle)(Request *request);
    BodyKind body;
} Route;

struct Request {
    Http *http;
    struct MHD_Connection *connection;
    const char *method, *path;
    char authority[AUTHORITY_SIZE]; /* of a target in absolute form; otherwise empty */
    const Route *route;
    char id[MESH_ID_SIZE];
    Text body;
    size_t received;
    bool body_unread;
    double began_at, handled_at;
    size_t charged_bytes;
    bool has_turn;
    Reply reply;
};

/* request.c. The first two give NULL for what is absent. */
const char *request_header(const Request *request, const char *name);
const char *request_argument(const Request *request, const char *name);
/* Borrowed. Its data is never NULL. */
CasimirBytes request_body(const Request *request);
/* Leaves *number if the argument is absent; replies and returns false if it is out of range. */
bool request_whole_number(Request *request, const char *name, double least, double most,
                          double *number);
/* The same for true or false. */
bool request_flag(Request *request, const char *name, bool *flag);

/* reply.c. The first two take the body or the text. */
void reply_with(Request *request, unsigned status, const char *type, CasimirBytes body);
void reply_text(Request *request, unsigned status, const char *type, Text *text);
void reply_header(Request *request, const char *name, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void reply_problem(Request *request, unsigned status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void reply_error(Request *request, const CasimirError *error);
/* For a failed write to the store. */
void reply_unstored(Request *request, const CasimirError *error);

/* An RFC 9457 document. */
void json_problem(Text *text, const char *key, const CasimirError *error);

/* guard.c: replies and returns false unless the Host, the Origin and the token are right. */
bool guard_admit(Request *request);

/* listener.c */
bool ipv4_is_loopback(struct in_addr address);
bool socket_is_on_loopback(int socket);

/* routes.c */
/* Splits a target in absolute form into the authority and the path. */
void routes_read_target(Request *request);
/* Sets the route and the id, or replies. */
void routes_find(Request *request);

/* jobs.c */
void handle_list_jobs(Request *request);
void handle_job(Request *request);
void handle_result(Request *request);
void handle_result_csv(Request *request);

/* job_changes.c */
void handle_submit(Request *request);
void handle_cancel(Request *request);
void handle_delete_job(Request *request);

/* previews.c */
void handle_estimate(Request *request);
void handle_preview(Request *request);
void handle_geometry(Request *request);

/* meshes.c */
void handle_upload(Request *request);
void handle_list_meshes(Request *request);
void handle_mesh(Request *request);
void handle_delete_mesh(Request *request);

/* materials.c */
void handle_list_materials(Request *request);
void handle_evaluate_material(Request *request);

/* files.c */
void handle_examples(Request *request);
/* Replies with the built-in file at the request's path, if there is one. */
bool files_reply(Request *request);

/* health.c */
void handle_health(Request *request);

/* metrics.c */
void handle_metrics(Request *request);
void metrics_count(Http *http, unsigned status, double seconds);

#endif
