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
    uv_thread_t thread;
    uv_async_t performed;
};

void work_queue_add(WorkQueue *queue, WorkItem *item, void *context, void (*perform)(void *context),
                    void (*finish)(void *context));

/* For work that may take minutes: it gets a thread of its own, and so holds up no other. Only if
 * there is none to be had does it join the queue. */
void work_start_apart(WorkQueue *queue, WorkItem *item, void *context,
                      void (*perform)(void *context), void (*finish)(void *context));

#endif
