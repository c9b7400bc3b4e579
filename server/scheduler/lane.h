/* Work that must not run on the loop, in order of arrival, on a share of libuv's threads. */
#ifndef CASIMIR_SCHEDULER_LANE_H
#define CASIMIR_SCHEDULER_LANE_H

#include <uv.h>

typedef struct Errand Errand;

typedef struct Lane {
    uv_loop_t *loop;
    int free_threads;
    Errand *first, *last;
} Lane;

/* Part of its context, so that queuing cannot fail. */
struct Errand {
    void *context;
    void (*perform)(void *context); /* on another thread */
    void (*finish)(void *context);  /* then on the loop */
    Lane *lane;
    Errand *next;
    uv_work_t work;
};

void lane_add(Lane *lane, Errand *errand, void *context, void (*perform)(void *context),
              void (*finish)(void *context));

#endif
