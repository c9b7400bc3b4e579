#include "base/parallel.h"

#include <sched.h>

/* Unoptimised and sanitized kernels keep large frames, and some C libraries start small stacks. */
enum { STACK_BYTES = 8 << 20 };

typedef struct Loop {
    void (*body)(void *context, size_t index, int thread);
    void *context;
    size_t count;
    atomic_size_t next;
    atomic_int started;
} Loop;

static void *take_indices(void *argument) {
    Loop *loop = argument;
    int thread = atomic_fetch_add(&loop->started, 1);
    for (size_t index; (index = atomic_fetch_add(&loop->next, 1)) < loop->count;)
        loop->body(loop->context, index, thread);
    return NULL;
}

void parallel_for(int threads, size_t count, void (*body)(void *context, size_t index, int thread),
                  void *context) {
    Loop loop = {.body = body, .context = context, .count = count};
    pthread_t helpers[MAX_THREADS];
    size_t started = 0;
    pthread_attr_t attributes;
    if (threads > 1 && count > 1 && pthread_attr_init(&attributes) == 0) {
        pthread_attr_setstacksize(&attributes, STACK_BYTES);
        while (started + 1 < (size_t)threads && started + 1 < count && started < MAX_THREADS &&
               pthread_create(&helpers[started], &attributes, take_indices, &loop) == 0)
            started++;
        pthread_attr_destroy(&attributes);
    }
    take_indices(&loop);
    while (started)
        pthread_join(helpers[--started], NULL);
}

void pipeline_await(Pipeline *pipeline, size_t step) {
    /* Most waits are shorter than a sleep and a wake-up. */
    for (int attempt = 0; attempt < 200; attempt++) {
        if (pipeline->finished > step)
            return;
        sched_yield();
    }
    pthread_mutex_lock(&pipeline->mutex);
    while (pipeline->finished <= step)
        pthread_cond_wait(&pipeline->advanced, &pipeline->mutex);
    pthread_mutex_unlock(&pipeline->mutex);
}

void pipeline_finish(Pipeline *pipeline, size_t step) {
    pthread_mutex_lock(&pipeline->mutex);
    pipeline->finished = step + 1;
    pthread_cond_broadcast(&pipeline->advanced);
    pthread_mutex_unlock(&pipeline->mutex);
}
