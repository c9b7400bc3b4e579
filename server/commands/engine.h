/* What `run` and `serve` share: a loop, a store and a scheduler, set up from the options. */
#ifndef CASIMIR_COMMANDS_ENGINE_H
#define CASIMIR_COMMANDS_ENGINE_H

#include "commands/options.h"
#include "scheduler/scheduler.h"

/* Start from {0}, with settings.deliver and its context if wanted. */
typedef struct Engine {
    SchedulerSettings settings;
    Store *store;
    uv_loop_t loop;
    bool has_loop;
    Scheduler *scheduler;
} Engine;

/* Close the engine even after a failure. */
CasimirStatus engine_open(Engine *engine, const Options *options, CasimirError *error);
void engine_close(Engine *engine);

#endif
