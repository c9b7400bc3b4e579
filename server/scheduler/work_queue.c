#include "scheduler/work_queue.h"

static void start_items(WorkQueue *queue);

static void on_thread(uv_work_t *work) {
    WorkItem *item = work->data;
    item->perform(item->context);
}

static void on_loop(uv_work_t *work, int status) {
    (void)status;
    WorkItem *item = work->data;
    item->queue->free_threads++;
    start_items(item->queue);
    item->finish(item->context);
}

static void start_items(WorkQueue *queue) {
    for (; queue->first && queue->free_threads > 0; queue->free_threads--) {
        WorkItem *item = queue->first;
        queue->first = item->next;
        uv_queue_work(queue->loop, &item->work, on_thread, on_loop);
    }
}

void work_queue_add(WorkQueue *queue, WorkItem *item, void *context, void (*perform)(void *context),
                    void (*finish)(void *context)) {
    *item = (WorkItem){context, perform, finish, queue, .work.data = item};
    *(queue->first ? &queue->last->next : &queue->first) = item;
    queue->last = item;
    start_items(queue);
}
