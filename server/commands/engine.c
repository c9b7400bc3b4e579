#include "commands/engine.h"

#include <math.h>
#include <string.h>

#include "commands/commands.h"
#include "support/heap.h"

enum { DEFAULT_ALLOCATIONS = 8, HEAP_MEGABYTES = 48 };

static const double DEFAULT_ALLOCATION_BYTES = 4.0 * (1 << 30);

/* A task must fit in both --slurm-memory and what --slurm-options asks for. */
static double allocation_bytes(const SlurmSettings *slurm) {
    double asked = slurm_memory_in_options(slurm), given = slurm->memory_bytes;
    if (asked > 0 && given > 0)
        return fmin(asked, given);
    return asked > 0 || given > 0 ? fmax(asked, given) : DEFAULT_ALLOCATION_BYTES;
}

static PoolSettings pool_settings(const Options *options, double local_bytes) {
    PoolSettings pool = {.idle_seconds = options->idle_seconds,
                         .stall_seconds = options->stall_seconds,
                         .remote = strcmp(options->executor, "slurm") == 0,
                         .slurm = {options->slurm_partition, options->slurm_time,
                                   options->slurm_options, options->slurm_program,
                                   options->slurm_cores, options->slurm_memory}};
    pool.slurm.memory_bytes = allocation_bytes(&pool.slurm);
    pool.size = pool.remote && !options->workers ? DEFAULT_ALLOCATIONS : options_cores(options);
    /* Slurm kills at its limit, so leave room for the program and for a prediction's error. */
    pool.memory_bytes = pool.remote ? floor(0.85 * pool.slurm.memory_bytes) : local_bytes;
    return pool;
}

CasimirStatus engine_open(Engine *engine, const Options *options, CasimirError *error) {
    double local_bytes = options_memory(options);
    engine->settings.pool = pool_settings(options, local_bytes);
    engine->settings.pool.fork_first = engine->settings.deliver != NULL;
    int code = uv_loop_init(&engine->loop);
    if (code)
        return casimir_fail(error, CASIMIR_SYSTEM, NULL, "Cannot start the event loop: %s.",
                            uv_strerror(code));
    engine->has_loop = true;
    if (scheduler_create(&engine->loop, &engine->settings, &engine->scheduler, error))
        return error->status;
    heap_renew(HEAP_MEGABYTES); /* after any fork, which would break up its huge pages */
    double cache_bytes =
        options->data ? options->cache_size : fmin(options->cache_size, local_bytes / 8);
    if (store_open(options->data, cache_bytes, &engine->store, error))
        return error->status;
    if (engine->settings.deliver && !options->data)
        store_end_with_job(engine->store);
    scheduler_set_store(engine->scheduler, engine->store);
    return CASIMIR_OK;
}

void engine_close(Engine *engine) {
    if (engine->has_loop) {
        scheduler_stop(engine->scheduler);
        uv_run(&engine->loop, UV_RUN_DEFAULT);
        scheduler_destroy(engine->scheduler);
        uv_loop_close(&engine->loop);
    }
    store_close(engine->store);
}
