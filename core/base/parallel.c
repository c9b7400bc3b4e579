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
    cpu_set_t allowed; /* the caller's processors */
} Loop;

static void *take_indices(void *argument) {
    Loop *loop = argument;
    int thread = atomic_fetch_add(&loop->started, 1);
    for (size_t index; (index = atomic_fetch_add(&loop->next, 1)) < loop->count;)
        loop->body(loop->context, index, thread);
    return NULL;
}

static void *help(void *argument) {
    const Loop *loop = argument;
    sched_setaffinity(0, sizeof loop->allowed, &loop->allowed);
    return take_indices(argument);
}

/* Linux may leave a new thread behind its busy creator for milliseconds, which is as long as many
 * loops take. So helpers start on the other processors, and are then free to move. */
static void start_elsewhere(pthread_attr_t *attributes, cpu_set_t *allowed) {
    int own = sched_getcpu();
    if (own < 0 || sched_getaffinity(0, sizeof *allowed, allowed) != 0 || CPU_COUNT(allowed) < 2)
        return;
    cpu_set_t others = *allowed;
    CPU_CLR(own, &others);
    pthread_attr_setaffinity_np(attributes, sizeof others, &others);
}

void parallel_for(int threads, size_t count, void (*body)(void *context, size_t index, int thread),
                  void *context) {
    Loop loop = {.body = body, .context = context, .count = count};
    pthread_t helpers[MAX_THREADS];
    size_t started = 0;
    pthread_attr_t attributes;
    if (threads > 1 && count > 1 && pthread_attr_init(&attributes) == 0) {
        pthread_attr_setstacksize(&attributes, STACK_BYTES);
        start_elsewhere(&attributes, &loop.allowed);
        while (started + 1 < (size_t)threads && started + 1 < count && started < MAX_THREADS &&
               pthread_create(&helpers[started], &attributes, help, &loop) == 0)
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
