#include "scheduler/status_table.h"

#include <math.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "support/clock.h"

static int compare_ids(const void *a, const void *b) {
    return strcmp(a, b);
}

static StatusRow *find(StatusTable *table, const char *id) {
    StatusRow **found = tfind(id, &table->rows, compare_ids);
    return found ? *found : NULL;
}

void status_table_init(StatusTable *table) {
    *table = (StatusTable){0};
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&table->job_ended, &attributes);
    pthread_condattr_destroy(&attributes);
    pthread_mutex_init(&table->mutex, NULL);
}

void status_table_release(StatusTable *table) {
    pthread_cond_destroy(&table->job_ended);
    pthread_mutex_destroy(&table->mutex);
}

bool status_table_add(StatusTable *table, StatusRow *row) {
    row->progress.eta_seconds = NAN;
    pthread_mutex_lock(&table->mutex);
    bool added = tsearch(row, &table->rows, compare_ids) != NULL;
    table->count += added;
    pthread_mutex_unlock(&table->mutex);
    return added;
}

void status_table_remove(StatusTable *table, StatusRow *row) {
    pthread_mutex_lock(&table->mutex);
    table->count -= tdelete(row, &table->rows, compare_ids) != NULL;
    pthread_cond_broadcast(&table->job_ended);
    pthread_mutex_unlock(&table->mutex);
    free(row->result.data);
}

void status_table_post(StatusTable *table, StatusRow *row, const Progress *progress) {
    pthread_mutex_lock(&table->mutex);
    row->progress = *progress;
    pthread_mutex_unlock(&table->mutex);
}

void status_table_post_result(StatusTable *table, StatusRow *row, CasimirBytes result) {
    pthread_mutex_lock(&table->mutex);
    void *replaced = row->result.data;
    row->result = result;
    pthread_mutex_unlock(&table->mutex);
    free(replaced);
}

void status_table_post_totals(StatusTable *table, const Totals *totals) {
    pthread_mutex_lock(&table->mutex);
    table->totals = *totals;
    pthread_mutex_unlock(&table->mutex);
}

void status_table_withdraw(StatusTable *table, const char *id, Withdrawal withdrawal) {
    pthread_mutex_lock(&table->mutex);
    StatusRow *row = find(table, id);
    if (row)
        row->withdrawal = withdrawal;
    pthread_mutex_unlock(&table->mutex);
}

void status_table_close(StatusTable *table) {
    pthread_mutex_lock(&table->mutex);
    table->closed = true;
    pthread_cond_broadcast(&table->job_ended);
    pthread_mutex_unlock(&table->mutex);
}

void status_table_read(StatusTable *table, const char *id, Progress *progress,
                       CasimirBytes *result) {
    pthread_mutex_lock(&table->mutex);
    const StatusRow *row = find(table, id);
    *progress = row ? row->progress : (Progress){.eta_seconds = NAN};
    if (result) {
        result->data = row && row->result.data ? strdup(row->result.data) : NULL;
        result->size = result->data ? row->result.size : 0;
    }
    pthread_mutex_unlock(&table->mutex);
}

bool status_table_await(StatusTable *table, const char *id, double seconds) {
    double whole, fraction = modf(clock_steady() + seconds, &whole);
    struct timespec deadline = {(time_t)whole, (long)(1e9 * fraction)};
    pthread_mutex_lock(&table->mutex);
    bool in_time = true;
    while (in_time && !table->closed && find(table, id))
        in_time = pthread_cond_timedwait(&table->job_ended, &table->mutex, &deadline) == 0;
    const StatusRow *row = find(table, id);
    bool ended = in_time || !row || row->withdrawal;
    pthread_mutex_unlock(&table->mutex);
    return ended;
}

size_t status_table_count(StatusTable *table) {
    pthread_mutex_lock(&table->mutex);
    size_t count = table->count;
    pthread_mutex_unlock(&table->mutex);
    return count;
}

Totals status_table_totals(StatusTable *table) {
    pthread_mutex_lock(&table->mutex);
    Totals totals = table->totals;
    pthread_mutex_unlock(&table->mutex);
    return totals;
}
