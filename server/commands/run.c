/* `casimir run`: one job through the service's scheduler, with no HTTP. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "commands/commands.h"
#include "commands/engine.h"
#include "job/documents.h"
#include "job/files.h"
#include "support/clock.h"

#define RUN_ID "run"
#define CLEAR_LINE "\r\033[K"

enum { BAR_WIDTH = 30, BAR_MILLISECONDS = 200 };

typedef struct Run {
    Engine engine;
    uv_timer_t bar;
    bool bar_drawn;
    JobEnding ending;
} Run;

static void draw_bar(uv_timer_t *bar) {
    Run *run = bar->data;
    Progress progress;
    status_table_read(scheduler_statuses(run->engine.scheduler), RUN_ID, &progress, NULL);
    char cells[BAR_WIDTH + 1] = "", left[40] = "", waiting[60] = "";
    for (size_t i = 0; i < BAR_WIDTH; i++)
        cells[i] = i * progress.total < progress.done * BAR_WIDTH ? '#' : '-';
    double seconds = ceil(progress.eta_seconds);
    if (isfinite(seconds))
        snprintf(left, sizeof left, ", %.0f:%02.0f left", floor(seconds / 60), fmod(seconds, 60));
    if (progress.waiting_workers)
        snprintf(waiting, sizeof waiting, ", %zu waiting for Slurm", progress.waiting_workers);
    fprintf(stderr, CLEAR_LINE "[%s] %zu/%zu%s%s", cells, progress.done, progress.total, left,
            waiting);
    run->bar_drawn = true;
}

static void take_ending(void *context, JobEnding *ending) {
    Run *run = context;
    run->ending = *ending;
    ending->result = (CasimirBytes){0};
    uv_close((uv_handle_t *)&run->bar, NULL);
    scheduler_stop(run->engine.scheduler);
}

static CasimirStatus compute(Run *run, const char *path, CasimirError *error) {
    Engine *engine = &run->engine;
    JobEnvironment environment =
        store_environment(engine->settings.store, engine->settings.pool.memory_bytes);

    Job *job;
    if (job_read_file(path, &environment, &job, error) ||
        scheduler_submit(engine->scheduler, &(JobRecord){.id = RUN_ID, .created_at = clock_now()},
                         job, error))
        return error->status;
    uv_timer_init(&engine->loop, &run->bar);
    run->bar.data = run;
    if (isatty(STDERR_FILENO))
        uv_timer_start(&run->bar, draw_bar, BAR_MILLISECONDS, BAR_MILLISECONDS);
    uv_run(&engine->loop, UV_RUN_DEFAULT);
    if (run->bar_drawn)
        fputs(CLEAR_LINE, stderr);
    *error = run->ending.error;
    return error->status;
}

/* Frees the result. */
static CasimirStatus print_result(CasimirBytes json, const char *format, CasimirError *error) {
    if (strcmp(format, "json") == 0)
        return document_print(json, error);
    CasimirBytes document;
    CasimirStatus status = strcmp(format, "csv") == 0 ? result_csv(json, &document, error)
                                                      : result_table(json, &document, error);
    free(json.data);
    return status ? status : document_print(document, error);
}

CasimirStatus command_run(const Options *options, CasimirError *error) {
    Run run = {.engine.settings = {.deliver = take_ending, .context = &run}};
    CasimirStatus status = engine_open(&run.engine, options, error);
    if (!status)
        status = compute(&run, options->operand, error);
    if (!status)
        status = print_result(run.ending.result, options->format, error);
    engine_close(&run.engine);
    return status;
}
