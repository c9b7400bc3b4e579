/* Loops over threads. If no thread can be started, the caller does all the work. */
#ifndef CASIMIR_BASE_PARALLEL_H
#define CASIMIR_BASE_PARALLEL_H

#include <pthread.h>
#include <stdatomic.h>
#include <stddef.h>

enum { MAX_THREADS = 256 };

/* Calls body for each index below count, handing the indices out in order. `thread` is below
 * `threads`, and no two calls under way have the same. */
void parallel_for(int threads, size_t count, void (*body)(void *context, size_t index, int thread),
                  void *context);

/* Counts the steps of a loop that finish in order, so that a later step can start on the results
 * of the early ones while its neighbours still run. */
typedef struct Pipeline {
    pthread_mutex_t mutex;
    pthread_cond_t advanced;
    atomic_size_t finished;
} Pipeline;

#define PIPELINE_START                                                                             \
    { PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, 0 }

void pipeline_await(Pipeline *pipeline, size_t step);
void pipeline_finish(Pipeline *pipeline, size_t step);

#endif
