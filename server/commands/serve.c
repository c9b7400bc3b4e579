/* `casimir serve`: the scheduler, with HTTP in front of it. */
#include <ctype.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/team.h"
#include "commands/commands.h"
#include "commands/engine.h"
#include "http/http.h"
#include "support/log.h"

enum { WATCH_MILLISECONDS = 250, STOP_SECONDS = 5, SIGNAL_COUNT = 2 };

typedef struct Service {
    Engine engine;
    Http *http;
    uv_signal_t signals[SIGNAL_COUNT];
    uv_timer_t watch;
    CasimirError resume_error;
} Service;

/* A thread that is deep in a mesh cannot be interrupted, and the store is safe at any moment. */
static void stop_waiting(int signal) {
    (void)signal;
    _exit(0);
}

static void on_signal(uv_signal_t *handle, int number) {
    Service *service = handle->data;
    log_event(NULL, NULL, "service state=stopping signal=%d", number);
    signal(SIGALRM, stop_waiting);
    alarm(STOP_SECONDS);
    for (int i = 0; i < SIGNAL_COUNT; i++)
        uv_unref((uv_handle_t *)&service->signals[i]);
    uv_timer_stop(&service->watch);
    scheduler_stop(service->engine.scheduler);
}

static void on_watch(uv_timer_t *watch) {
    http_enforce_deadlines(((Service *)watch->data)->http);
}

static void serve_until_signalled(Service *service, const char *url) {
    static const int SIGNALS[SIGNAL_COUNT] = {SIGTERM, SIGINT};
    uv_loop_t *loop = &service->engine.loop;
    for (int i = 0; i < SIGNAL_COUNT; i++) {
        uv_signal_init(loop, &service->signals[i]);
        service->signals[i].data = service;
        uv_signal_start(&service->signals[i], on_signal, SIGNALS[i]);
    }
    uv_timer_init(loop, &service->watch);
    service->watch.data = service;
    uv_timer_start(&service->watch, on_watch, WATCH_MILLISECONDS, WATCH_MILLISECONDS);
    printf("listening on %s\n", url);
    fflush(stdout);
    uv_run(loop, UV_RUN_DEFAULT);
    for (int i = 0; i < SIGNAL_COUNT; i++)
        uv_close((uv_handle_t *)&service->signals[i], NULL);
    uv_close((uv_handle_t *)&service->watch, NULL);
}

static void resume(void *context, const JobRecord *record) {
    Service *service = context;
    log_event(NULL, NULL, "job id=%s status=resumed", record->id);
    scheduler_submit(service->engine.scheduler, record, NULL, &service->resume_error);
}

static CasimirStatus resume_jobs(Service *service, CasimirError *error) {
    if (store_list_unfinished(service->engine.store, resume, service, error))
        return error->status;
    *error = service->resume_error;
    return error->status;
}

static HttpSettings http_settings(const Engine *engine, const Options *options, const char *token) {
    const PoolSettings *pool = &engine->settings.pool;
    return (HttpSettings){.token = token,
                          .allowed_hosts = options->allowed_hosts,
                          .max_upload = (size_t)options->max_upload,
                          .max_jobs = (size_t)options->max_jobs,
                          .max_job_seconds = options->max_job_seconds,
                          .max_connections = (size_t)options->max_connections,
                          .request_seconds = options->request_seconds,
                          .cores = pool->size * (pool->remote ? pool->slurm.cores : 1),
                          .memory_bytes = pool->memory_bytes,
                          .store = engine->store,
                          .scheduler = engine->scheduler};
}

static void log_settings(const Engine *engine, const Options *options) {
    const PoolSettings *pool = &engine->settings.pool;
    CasimirPlatform platform = casimir_platform();
    log_event("blas", platform.blas,
              "service state=starting version=%s executor=%s workers=%d memory=%.0f kernel=%s",
              platform.version, options->executor, pool->size, pool->memory_bytes, platform.kernel);
    if (!options->data)
        log_event("warning", "Jobs and results end with this process. Keep them with --data DIR.",
                  "service");
    if (store_health(engine->store).was_emptied)
        log_event("warning", EMPTIED_WARNING, "service");
    if (team_size_limit() == 1)
        log_event("warning",
                  "This OpenBLAS is not thread-safe, so each task runs on one core. Install a "
                  "threaded build, such as Debian's libopenblas0-pthread.",
                  "service");
}

/* Each connection and worker takes descriptors, and the usual soft limit is only 1024. */
static void raise_file_limit(void) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

/* *token is NULL if there is none. One that a header cannot carry would shut out every client. */
static CasimirStatus read_token(const char **token, CasimirError *error) {
    const char *text = getenv("CASIMIR_TOKEN");
    *token = text && *text ? text : NULL;
    for (const char *c = text; c && *c; c++)
        if (iscntrl((unsigned char)*c) || (*c == ' ' && (c == text || !c[1])))
            return casimir_fail(error, CASIMIR_INVALID, NULL,
                                "CASIMIR_TOKEN holds a line end or another control character, or "
                                "has a space at one end, so no client could send it. Remove that.");
    return CASIMIR_OK;
}

CasimirStatus command_serve(const Options *options, CasimirError *error) {
    const char *token;
    int listener;
    char url[URL_SIZE];
    if (read_token(&token, error) ||
        http_listen(options->host, options->port, token != NULL, &listener, url, error))
        return error->status;
    raise_file_limit();
    Service service = {0};
    CasimirStatus status = engine_open(&service.engine, options, error);
    if (!status) {
        log_start();
        log_settings(&service.engine, options);
        status = resume_jobs(&service, error);
    }
    if (status) {
        close(listener);
    } else {
        HttpSettings settings = http_settings(&service.engine, options, token);
        status = http_start(&settings, listener, &service.http, error);
    }
    if (!status)
        serve_until_signalled(&service, url);
    scheduler_stop(service.engine.scheduler);
    http_stop(service.http);
    engine_close(&service.engine);
    return status;
}
