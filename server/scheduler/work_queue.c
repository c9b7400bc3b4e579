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

static void on_own_thread(void *context) {
    WorkItem *item = context;
    item->perform(item->context);
    uv_async_send(&item->performed);
}

static void finish_item(uv_handle_t *performed) {
    WorkItem *item = performed->data;
    item->finish(item->context);
}

static void on_performed(uv_async_t *performed) {
    WorkItem *item = performed->data;
    uv_thread_join(&item->thread);
    uv_close((uv_handle_t *)performed, finish_item);
}

static void queue_instead(uv_handle_t *performed) {
    WorkItem *item = performed->data;
    work_queue_add(item->queue, item, item->context, item->perform, item->finish);
}

void work_start_apart(WorkQueue *queue, WorkItem *item, void *context,
                      void (*perform)(void *context), void (*finish)(void *context)) {
    *item = (WorkItem){context, perform, finish, queue, .performed.data = item};
    if (uv_async_init(queue->loop, &item->performed, on_performed) != 0)
        work_queue_add(queue, item, context, perform, finish);
    else if (uv_thread_create(&item->thread, on_own_thread, item) != 0)
        uv_close((uv_handle_t *)&item->performed, queue_instead);
}
