#include "base/pipeline.h"

#include <sched.h>

/* About a millisecond. Most waits are shorter than a sleep and a wake-up. */
enum { YIELDS_BEFORE_SLEEP = 1000 };

void pipeline_await(Pipeline *pipeline, size_t step) {
    for (int attempt = 0; attempt < YIELDS_BEFORE_SLEEP; attempt++) {
        if (pipeline->finished > step)
            return;
        sched_yield();
    }
    pthread_mutex_lock(&pipeline->mutex);
    pipeline->sleepers++;
    while (pipeline->finished <= step)
        pthread_cond_wait(&pipeline->advanced, &pipeline->mutex);
    pipeline->sleepers--;
    pthread_mutex_unlock(&pipeline->mutex);
}

void pipeline_advance(Pipeline *pipeline) {
    pipeline->finished++;
    if (pipeline->sleepers == 0)
        return;
    pthread_mutex_lock(&pipeline->mutex);
    pthread_cond_broadcast(&pipeline->advanced);
    pthread_mutex_unlock(&pipeline->mutex);
}
