/* /metrics, in Prometheus's text format. */
#include <math.h>

#include "http/request.h"

static const double BUCKET_SECONDS[LATENCY_BUCKETS] = {0.005, 0.05, 0.5, 5, INFINITY};

void metrics_count(Http *http, unsigned status, double seconds) {
    size_t bucket = 0;
    while (bucket + 1 < LATENCY_BUCKETS && seconds > BUCKET_SECONDS[bucket])
        bucket++;
    http->replies[status]++;
    http->latencies[bucket]++;
    http->microseconds += (size_t)(1e6 * seconds);
}

static void declare(Text *text, const char *name, const char *type, const char *help) {
    text_format(text, "%s# HELP casimir_%s %s\n# TYPE casimir_%s %s", text->size ? "\n" : "", name,
                help, name, type);
}

static void add_labelled(Text *text, const char *name, const char *label, const char *value,
                         size_t count) {
    text_format(text, "\ncasimir_%s{%s=\"%s\"} %zu", name, label, value, count);
}

static void write_requests(Text *text, Http *http) {
    char label[NUMBER_SIZE];
    declare(text, "http_requests_total", "counter", "Requests answered, by status code.");
    for (int status = 0; status < STATUS_CODES; status++) {
        if (http->replies[status]) {
            number_format(status, label);
            add_labelled(text, "http_requests_total", "code", label, http->replies[status]);
        }
    }
    declare(text, "http_request_seconds", "histogram", "Time from the headers to the reply.");
    size_t count = 0;
    for (size_t bucket = 0; bucket < LATENCY_BUCKETS; bucket++) {
        bool last = bucket + 1 == LATENCY_BUCKETS;
        if (!last)
            number_format(BUCKET_SECONDS[bucket], label);
        count += http->latencies[bucket];
        add_labelled(text, "http_request_seconds_bucket", "le", last ? "+Inf" : label, count);
    }
    text_format(text, "\ncasimir_http_request_seconds_sum %.6f", 1e-6 * (double)http->microseconds);
    text_format(text, "\ncasimir_http_request_seconds_count %zu", count);
}

static void write_plain(Text *text, Http *http, const Totals *totals) {
    Store *store = http->settings.store;
    double cache_bytes = store_cache_bytes(store);
    StoreHealth health = store_health(store);
    const struct {
        const char *name, *type, *help;
        double value;
    } rows[] = {
        {"nodes_computed_total", "counter", "Tasks computed.", totals->tasks_computed},
        {"nodes_cached_total", "counter", "Tasks that finished jobs found in the cache.",
         totals->nodes_cached},
        {"tasks_lost_total", "counter", "Tasks that lost their worker.", totals->tasks_lost},
        {"subspaces_reused_total", "counter", "Tasks that used a stored subspace.",
         totals->subspaces_reused},
        {"matvecs_total", "counter", "Matrix-vector products.", totals->matvecs},
        {"core_seconds_total", "counter", "Time in computed tasks, times their threads.",
         totals->core_seconds},
        {"reserved_memory_bytes", "gauge", "Predicted memory of the running tasks.",
         totals->reserved_bytes},
        {"cache_bytes", "gauge", "Stored node values and subspaces.", cache_bytes},
        {"cache_damage_total", "counter",
         "Damaged entries discarded, and rebuildings of the cache.",
         (double)(health.damaged_entries + health.cache_rebuilds)},
        {"disk_writable", "gauge", "0 while the disk is full or failing.", health.disk == DISK_OK},
        {"http_connections", "gauge", "Open connections.", (double)http->connection_count}};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        declare(text, rows[i].name, rows[i].type, rows[i].help);
        text_format(text, "\ncasimir_%s %.15g", rows[i].name, rows[i].value);
    }
}

void handle_metrics(Request *request) {
    Http *http = request->http;
    Totals totals = status_table_totals(scheduler_statuses(http->settings.scheduler));
    size_t jobs[JOB_STATUS_COUNT];
    CasimirError error;
    if (store_count_jobs(http->settings.store, jobs, &error)) {
        reply_error(request, &error);
        return;
    }
    Text text = {0};
    declare(&text, "jobs", "gauge", "Stored jobs, by status.");
    for (int status = 0; status < JOB_STATUS_COUNT; status++)
        add_labelled(&text, "jobs", "status", JOB_STATUS_NAMES[status], jobs[status]);
    declare(&text, "workers", "gauge", "Workers, by state. Waiting ones are in Slurm's queue.");
    add_labelled(&text, "workers", "state", "waiting", totals.workers.waiting);
    add_labelled(&text, "workers", "state", "idle", totals.workers.idle);
    add_labelled(&text, "workers", "state", "busy", totals.workers.busy);
    write_plain(&text, http, &totals);
    write_requests(&text, http);
    reply_text(request, MHD_HTTP_OK, "text/plain; version=0.0.4; charset=utf-8", &text);
}
