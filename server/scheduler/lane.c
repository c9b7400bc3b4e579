#include "scheduler/lane.h"

static void start_errands(Lane *lane);

static void on_thread(uv_work_t *work) {
    Errand *errand = work->data;
    errand->perform(errand->context);
}

static void on_loop(uv_work_t *work, int status) {
    (void)status;
    Errand *errand = work->data;
    errand->lane->free_threads++;
    start_errands(errand->lane);
    errand->finish(errand->context);
}

static void start_errands(Lane *lane) {
    for (; lane->first && lane->free_threads > 0; lane->free_threads--) {
        Errand *errand = lane->first;
        lane->first = errand->next;
        uv_queue_work(lane->loop, &errand->work, on_thread, on_loop);
    }
}

void lane_add(Lane *lane, Errand *errand, void *context, void (*perform)(void *context),
              void (*finish)(void *context)) {
    *errand = (Errand){context, perform, finish, lane, .work.data = errand};
    *(lane->first ? &lane->last->next : &lane->first) = errand;
    lane->last = errand;
    start_errands(lane);
}
