/* Node values and subspaces, evicted least recently used first. A value takes as long to compute as
 * a subspace, in a thousandth of the space, so subspaces go first until values fill half of the
 * limit. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "store/access.h"
#include "support/clock.h"

enum { PART_BYTES = 4 << 20 };

/* The time of a use. Even if the clock is set back, it protects the value while its job lasts. */
static double use_time(double since) {
    return fmax(clock_now(), since);
}

typedef struct Reading {
    Store *store;
    double since;
    CasimirBytes lent;
    CasimirKey *unmarked;
    size_t count, capacity;
    CasimirError error;
} Reading;

static bool find_value(void *context, const CasimirKey *key, CasimirBytes *value) {
    Reading *reading = context;
    Database *reader = store_borrow(reading->store);
    sqlite3_stmt *row =
        database_query(reader, "SELECT bytes, used_at FROM node_values WHERE key = ?", "k", key);
    free(reading->lent.data);
    reading->lent = (CasimirBytes){0};
    bool unmarked = false;
    if (database_next(reader, row)) {
        reading->lent = database_copy(reader, row);
        unmarked = sqlite3_column_double(row, 1) < reading->since;
    }
    store_return(reading->store, reader, &reading->error);
    if (unmarked &&
        array_reserve(&reading->unmarked, &reading->capacity, reading->count + 1, sizeof *key))
        reading->unmarked[reading->count++] = *key;
    *value = reading->lent;
    return value->data != NULL;
}

static void mark_values(Database *database, void *context) {
    const Reading *reading = context;
    double now = use_time(reading->since);
    for (size_t i = 0; i < reading->count; i++)
        database_change(database,
                        database_query(database, "UPDATE node_values SET used_at = ? WHERE key = ?",
                                       "dk", now, &reading->unmarked[i]));
}

CasimirStatus store_plan(Store *store, CasimirStudy *study, double since, CasimirPlan **plan,
                         CasimirError *error) {
    Reading reading = {.store = store, .since = since};
    CasimirStatus status =
        casimir_study_plan(study, &(CasimirStore){&reading, find_value}, plan, error);
    if (!status && reading.error.status) {
        casimir_plan_destroy(*plan);
        *plan = NULL;
        *error = reading.error;
        status = error->status;
    }
    /* A value that goes unmarked and is evicted is merely computed again. */
    if (reading.count)
        store_write(store, WRITE_BUFFERED, mark_values, &reading, &reading.error);
    free(reading.lent.data);
    free(reading.unmarked);
    return status;
}

static CasimirBytes read_subspace(Database *reader, const CasimirKey *key) {
    sqlite3_stmt *parts = database_query(reader,
                                         "SELECT size, bytes FROM subspace_parts JOIN subspaces "
                                         "USING (key) WHERE key = ? ORDER BY start",
                                         "k", key);
    char *whole = NULL;
    size_t size = 0, filled = 0;
    while (database_next(reader, parts)) {
        if (!whole) {
            size = (size_t)sqlite3_column_int64(parts, 0);
            whole = malloc(size);
        }
        const void *part = sqlite3_column_blob(parts, 1);
        size_t length = (size_t)sqlite3_column_bytes(parts, 1);
        if (!whole || !part || length > size - filled)
            break;
        memcpy(whole + filled, part, length);
        filled += length;
    }
    if (whole && filled == size)
        return (CasimirBytes){whole, size};
    free(whole);
    return (CasimirBytes){0};
}

CasimirEntry store_find_start(Store *store, const CasimirTask *task) {
    CasimirEntry start = {0};
    CasimirError ignored;
    Database *reader = store_borrow(store);
    for (size_t i = 0; !start.bytes.data && i < task->start_count; i++)
        start = (CasimirEntry){task->starts[i], read_subspace(reader, &task->starts[i])};
    store_return(store, reader, &ignored);
    return start;
}

typedef struct Saving {
    const CasimirOutcome *outcome; /* NULL when only evicting */
    const CasimirKey *start;
    double since, limit;
    bool with_subspace;
} Saving;

static double cache_bytes(Database *database) {
    return database_number(
        database,
        database_query(database, "SELECT value_bytes + subspace_bytes FROM cache_size", ""));
}

static int evict_value(Database *database, const Saving *saving) {
    return database_change(
        database,
        database_query(database,
                       "DELETE FROM node_values WHERE key = (SELECT key FROM node_values WHERE "
                       "used_at < (SELECT min(?1, coalesce(min(created_at), ?1)) FROM jobs "
                       "WHERE " UNFINISHED ") ORDER BY used_at LIMIT 1) "
                       "AND (SELECT value_bytes FROM cache_size) > ?2",
                       "dd", saving->since, saving->limit / 2));
}

/* The subspace just saved stays, however small the limit: the next node of a chain needs it. */
static int evict_subspace(Database *database, const Saving *saving) {
    return database_change(
        database,
        database_query(database,
                       "DELETE FROM subspaces WHERE key = (SELECT key FROM subspaces "
                       "WHERE key IS NOT ? ORDER BY used_at LIMIT 1)",
                       "k", saving->with_subspace ? &saving->outcome->subspace.key : NULL));
}

static void evict(Database *database, void *context) {
    const Saving *saving = context;
    while (cache_bytes(database) > saving->limit &&
           (evict_value(database, saving) || evict_subspace(database, saving)))
        ;
}

static void save_subspace(Database *database, const CasimirEntry *subspace, double now) {
    const CasimirKey *key = &subspace->key;
    size_t size = subspace->bytes.size;
    database_change(database,
                    database_query(database, "DELETE FROM subspaces WHERE key = ?", "k", key));
    database_change(database, database_query(database, "INSERT INTO subspaces VALUES (?, ?, ?)",
                                             "kdi", key, now, (int64_t)size));
    for (size_t start = 0; start < size; start += PART_BYTES) {
        CasimirBytes part = {(char *)subspace->bytes.data + start,
                             size - start < PART_BYTES ? size - start : PART_BYTES};
        database_change(database,
                        database_query(database, "INSERT INTO subspace_parts VALUES (?, ?, ?)",
                                       "kib", key, (int64_t)start, part));
    }
}

static void save(Database *database, void *context) {
    const Saving *saving = context;
    const CasimirOutcome *outcome = saving->outcome;
    double now = use_time(saving->since);
    for (size_t i = 0; i < outcome->value_count; i++)
        database_change(database,
                        database_query(database,
                                       "INSERT INTO node_values VALUES (?, ?, ?) "
                                       "ON CONFLICT (key) DO UPDATE SET used_at = excluded.used_at",
                                       "kdb", &outcome->values[i].key, now,
                                       outcome->values[i].bytes));
    if (outcome->used_start)
        database_change(database,
                        database_query(database, "UPDATE subspaces SET used_at = ? WHERE key = ?",
                                       "dk", now, saving->start));
    if (saving->with_subspace)
        save_subspace(database, &outcome->subspace, now);
    evict(database, context);
}

CasimirStatus store_save_outcome(Store *store, const CasimirOutcome *outcome,
                                 const CasimirKey *start, double since, CasimirError *error) {
    size_t size = outcome->subspace.bytes.size;
    Saving saving = {outcome, start, since, store->cache_bytes,
                     size && store_has_room(store, size)};
    CasimirError first;
    if (saving.with_subspace && !store_write(store, WRITE_BUFFERED, save, &saving, &first))
        return CASIMIR_OK;
    saving.with_subspace = false;
    return store_write(store, WRITE_BUFFERED, save, &saving, error);
}

void store_trim_cache(Store *store) {
    CasimirError ignored;
    store_write(store, WRITE_BUFFERED, evict,
                &(Saving){.since = INFINITY, .limit = store->cache_bytes}, &ignored);
}

CasimirStatus store_cache_bytes(Store *store, double *bytes, CasimirError *error) {
    Database *reader = store_borrow(store);
    *bytes = cache_bytes(reader);
    return store_return(store, reader, error);
}
