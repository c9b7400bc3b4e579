#include "scheduler/board.h"

#include <math.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "support/clock.h"

static int compare_ids(const void *a, const void *b) {
    return strcmp(a, b);
}

static Notice *find(Board *board, const char *id) {
    Notice **found = tfind(id, &board->notices, compare_ids);
    return found ? *found : NULL;
}

void board_init(Board *board) {
    *board = (Board){0};
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&board->job_ended, &attributes);
    pthread_condattr_destroy(&attributes);
    pthread_mutex_init(&board->mutex, NULL);
}

void board_release(Board *board) {
    pthread_cond_destroy(&board->job_ended);
    pthread_mutex_destroy(&board->mutex);
}

bool board_pin(Board *board, Notice *notice) {
    notice->progress.eta_seconds = NAN;
    pthread_mutex_lock(&board->mutex);
    bool pinned = tsearch(notice, &board->notices, compare_ids) != NULL;
    board->count += pinned;
    pthread_mutex_unlock(&board->mutex);
    return pinned;
}

void board_unpin(Board *board, Notice *notice) {
    pthread_mutex_lock(&board->mutex);
    board->count -= tdelete(notice, &board->notices, compare_ids) != NULL;
    pthread_cond_broadcast(&board->job_ended);
    pthread_mutex_unlock(&board->mutex);
    free(notice->result.data);
}

void board_post(Board *board, Notice *notice, const Progress *progress) {
    pthread_mutex_lock(&board->mutex);
    notice->progress = *progress;
    if (progress->failure.status)
        pthread_cond_broadcast(&board->job_ended);
    pthread_mutex_unlock(&board->mutex);
}

void board_post_result(Board *board, Notice *notice, CasimirBytes result) {
    pthread_mutex_lock(&board->mutex);
    void *replaced = notice->result.data;
    notice->result = result;
    pthread_mutex_unlock(&board->mutex);
    free(replaced);
}

void board_post_totals(Board *board, const Totals *totals) {
    pthread_mutex_lock(&board->mutex);
    board->totals = *totals;
    pthread_mutex_unlock(&board->mutex);
}

void board_withdraw(Board *board, const char *id) {
    pthread_mutex_lock(&board->mutex);
    Notice *notice = find(board, id);
    if (notice)
        notice->withdrawn = true;
    pthread_cond_broadcast(&board->job_ended);
    pthread_mutex_unlock(&board->mutex);
}

void board_close(Board *board) {
    pthread_mutex_lock(&board->mutex);
    board->closed = true;
    pthread_cond_broadcast(&board->job_ended);
    pthread_mutex_unlock(&board->mutex);
}

void board_read(Board *board, const char *id, Progress *progress, CasimirBytes *result) {
    pthread_mutex_lock(&board->mutex);
    const Notice *notice = find(board, id);
    *progress = notice ? notice->progress : (Progress){.eta_seconds = NAN};
    if (result) {
        result->data = notice && notice->result.data ? strdup(notice->result.data) : NULL;
        result->size = result->data ? notice->result.size : 0;
    }
    pthread_mutex_unlock(&board->mutex);
}

static bool is_under_way(const Notice *notice) {
    return notice && !notice->withdrawn && !notice->progress.failure.status;
}

bool board_await(Board *board, const char *id, double seconds) {
    double whole, fraction = modf(clock_steady() + seconds, &whole);
    struct timespec deadline = {(time_t)whole, (long)(1e9 * fraction)};
    pthread_mutex_lock(&board->mutex);
    bool in_time = true;
    while (in_time && !board->closed && is_under_way(find(board, id)))
        in_time = pthread_cond_timedwait(&board->job_ended, &board->mutex, &deadline) == 0;
    pthread_mutex_unlock(&board->mutex);
    return in_time;
}

size_t board_count(Board *board) {
    pthread_mutex_lock(&board->mutex);
    size_t count = board->count;
    pthread_mutex_unlock(&board->mutex);
    return count;
}

Totals board_totals(Board *board) {
    pthread_mutex_lock(&board->mutex);
    Totals totals = board->totals;
    pthread_mutex_unlock(&board->mutex);
    return totals;
}
