/* Work that must not run on the loop, in order of arrival, on a share of libuv's threads. */
#ifndef CASIMIR_SCHEDULER_WORK_QUEUE_H
#define CASIMIR_SCHEDULER_WORK_QUEUE_H

#include <uv.h>

typedef struct WorkItem WorkItem;

typedef struct WorkQueue {
    uv_loop_t *loop;
    int free_threads;
    WorkItem *first, *last;
} WorkQueue;

/* Part of its context, so that queuing cannot fail. */
struct WorkItem {
    void *context;
    void (*perform)(void *context); /* on another thread */
    void (*finish)(void *context);  /* then on the loop */
    WorkQueue *queue;
    WorkItem *next;
    uv_work_t work;
};

void work_queue_add(WorkQueue *queue, WorkItem *item, void *context, void (*perform)(void *context),
                    void (*finish)(void *context));

#endif
