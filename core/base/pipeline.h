/* Counts steps as they finish, so that a later step of a loop can start on the results of the early
 * ones while its neighbours still run. */
#ifndef CASIMIR_BASE_PIPELINE_H
#define CASIMIR_BASE_PIPELINE_H

#include <pthread.h>
#include <stdatomic.h>
#include <stddef.h>

typedef struct Pipeline {
    pthread_mutex_t mutex;
    pthread_cond_t advanced;
    atomic_size_t finished, sleepers;
} Pipeline;

#define PIPELINE_START                                                                             \
    { PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, 0, 0 }

/* Returns once more than `step` steps have finished. */
void pipeline_await(Pipeline *pipeline, size_t step);
void pipeline_advance(Pipeline *pipeline);

#endif
