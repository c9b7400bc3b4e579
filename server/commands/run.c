/* `casimir run`: one job through the service's scheduler, with no HTTP. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "commands/commands.h"
#include "commands/engine.h"
#include "commands/progress.h"
#include "job/documents.h"
#include "job/files.h"
#include "job/time_limit.h"
#include "support/clock.h"
#include "support/interrupt.h"

#define RUN_ID "run"

/* The first plan cannot be stopped, and an interruption waits this many ticks for it. */
enum { TICK_MILLISECONDS = 100, FIRST_PLAN_TICKS = 10 };

typedef struct Run {
    Engine engine;
    const char *format;
    uv_timer_t tick;
    ProgressDisplay display;
    bool is_planned;
    int interrupted_ticks;
    CasimirError error;
} Run;

static void on_tick(uv_timer_t *tick) {
    Run *run = tick->data;
    Progress progress;
    status_table_read(scheduler_statuses(run->engine.scheduler), RUN_ID, &progress, NULL);
    progress_display_update(&run->display, &progress);
    if (interrupt_status() && run->interrupted_ticks++ == 0)
        scheduler_withdraw(run->engine.scheduler, RUN_ID, JOB_IS_CANCELLED);
    if (!run->is_planned && run->interrupted_ticks > FIRST_PLAN_TICKS) {
        progress_display_clear(&run->display);
        _exit(interrupt_status());
    }
}

static void on_first_plan(void *context, const Job *job, double core_seconds) {
    Run *run = context;
    char warning[TIME_WARNING_SIZE];
    run->is_planned = true;
    if (time_limit_warning(job, core_seconds, warning)) {
        progress_display_clear(&run->display);
        warning_print(warning);
    }
}

static CasimirStatus print_result(CasimirBytes json, const char *format, CasimirError *error) {
    if (strcmp(format, "json") == 0)
        return bytes_print(json, error);
    CasimirBytes document;
    CasimirStatus status = strcmp(format, "csv") == 0 ? result_csv(json, &document, error)
                                                      : result_table(json, &document, error);
    return status ? status : document_print(document, error);
}

static void on_ending(void *context, const JobEnding *ending) {
    Run *run = context;
    uv_close((uv_handle_t *)&run->tick, NULL);
    scheduler_stop(run->engine.scheduler);
    progress_display_clear(&run->display);
    if (ending->result.data && (ending->status != JOB_FAILED || ending->nodes_done > 0))
        print_result(ending->result, run->format, &run->error);
    if (ending->status == JOB_FAILED)
        run->error = ending->error;
    if (ending->status == JOB_CANCELLED)
        fprintf(stderr, "casimir: interrupted with %zu/%zu tasks done\n", ending->nodes_done,
                ending->nodes_total);
}

static CasimirStatus compute(Run *run, const char *path, CasimirError *error) {
    Engine *engine = &run->engine;
    JobEnvironment environment =
        store_environment(engine->store, engine->settings.pool.memory_bytes);
    Job *job;
    if (store_health(engine->store).was_emptied)
        warning_print(EMPTIED_WARNING);
    if (job_read_file(path, &environment, &job, error) ||
        scheduler_submit(engine->scheduler, &(JobRecord){.id = RUN_ID, .created_at = clock_now()},
                         job, error))
        return error->status;
    interrupt_defer();
    run->display = progress_display_begin();
    uv_timer_init(&engine->loop, &run->tick);
    run->tick.data = run;
    uv_timer_start(&run->tick, on_tick, TICK_MILLISECONDS, TICK_MILLISECONDS);
    uv_run(&engine->loop, UV_RUN_DEFAULT);
    *error = run->error;
    return error->status;
}

CasimirStatus command_run(const Options *options, CasimirError *error) {
    Run run = {
        .engine.settings = {.deliver = on_ending, .announce = on_first_plan, .context = &run},
        .format = options->format};
    interrupt_handle();
    CasimirStatus status = engine_open(&run.engine, options, error);
    /* One job needs only the store's thread of libuv's four, which all take time to start. */
    setenv("UV_THREADPOOL_SIZE", "1", 0);
    if (!status)
        status = compute(&run, options->operand, error);
    engine_close(&run.engine);
    return status;
}
