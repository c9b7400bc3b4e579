/* Node values and subspaces, evicted least recently used first. A value takes as long to compute as
 * a subspace, in a thousandth of the space, so subspaces go first until values fill half of the
 * limit. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "store/access.h"
#include "support/clock.h"
#include "support/log.h"

#define IS_INTACT "(checksum IS checksum(key, bytes))"

enum { PART_BYTES = 4 << 20 };

/* Never before the job's creation, so a clock that is set back cannot get its values evicted. */
static double use_time(double since) {
    return fmax(clock_now(), since);
}

/* Gives a reader of the cache back, and has the cache rebuilt if that met damage. `rebuilds` is
 * their count from before the reading, since another thread may have met the same damage. */
static CasimirStatus end_reading(Store *store, Database *reader, size_t rebuilds,
                                 CasimirError *error) {
    bool damaged = reader->code && reader->fault == DATABASE_DAMAGED;
    CasimirStatus status = store_return(store, reader, error);
    if (damaged) {
        pthread_mutex_lock(&store->writing);
        if (store->cache_rebuilds == rebuilds)
            store_rebuild_cache(store);
        pthread_mutex_unlock(&store->writing);
    }
    return status;
}

static void note_damaged_entries(Store *store, const char *kind, size_t count) {
    store->damaged_entries += count;
    log_event("warning", "What failed its checksum is computed again. Check the disk.",
              "cache state=damaged %s=%zu", kind, count);
}

typedef struct Reading {
    Store *store;
    double since;
    CasimirBytes lent;
    CasimirKey *to_mark; /* not used since then, or damaged */
    size_t count, capacity, discarded;
    bool has_damage;
    CasimirError error; /* after which nothing more is read */
} Reading;

static bool find_value(void *context, const CasimirKey *key, CasimirBytes *value) {
    Reading *reading = context;
    free(reading->lent.data);
    *value = reading->lent = (CasimirBytes){0};
    if (reading->error.status)
        return false;
    size_t rebuilds = reading->store->cache_rebuilds;
    Database *reader = store_borrow(reading->store);
    sqlite3_stmt *row = database_query(
        reader, "SELECT bytes, used_at, " IS_INTACT " FROM node_values WHERE key = ?", "k", key);
    bool found = database_next(reader, row), intact = found && sqlite3_column_int(row, 2);
    bool to_mark = found && (!intact || sqlite3_column_double(row, 1) < reading->since);
    if (intact)
        reading->lent = database_copy(reader, row);
    end_reading(reading->store, reader, rebuilds, &reading->error);
    reading->has_damage |= found && !intact;
    if (to_mark &&
        array_reserve(&reading->to_mark, &reading->capacity, reading->count + 1, sizeof *key))
        reading->to_mark[reading->count++] = *key;
    *value = reading->lent;
    return value->data != NULL;
}

static bool has_subspace(void *context, const CasimirKey *key) {
    Reading *reading = context;
    CasimirError ignored;
    size_t rebuilds = reading->store->cache_rebuilds;
    Database *reader = store_borrow(reading->store);
    bool found = database_next(
        reader, database_query(reader, "SELECT 1 FROM subspaces WHERE key = ?", "k", key));
    end_reading(reading->store, reader, rebuilds, &ignored);
    return found;
}

static int discard_if_damaged(Database *database, const CasimirKey *key) {
    return database_change(
        database,
        database_query(database, "DELETE FROM node_values WHERE key = ? AND NOT " IS_INTACT, "k",
                       key));
}

static void mark_values(Database *database, void *context) {
    Reading *reading = context;
    double now = use_time(reading->since);
    reading->discarded = 0;
    for (size_t i = 0; i < reading->count; i++) {
        if (reading->has_damage)
            reading->discarded += (size_t)discard_if_damaged(database, &reading->to_mark[i]);
        database_change(database,
                        database_query(database, "UPDATE node_values SET used_at = ? WHERE key = ?",
                                       "dk", now, &reading->to_mark[i]));
    }
}

/* A value that cannot be read, or goes unmarked and is evicted, is merely computed again. */
CasimirStatus store_plan(Store *store, CasimirStudy *study, double since, CasimirPlan **plan,
                         CasimirError *error) {
    Reading reading = {.store = store, .since = since};
    CasimirStore readable = {.context = &reading,
                             .find_value = find_value,
                             .has_subspace = has_subspace,
                             .ends_with_study = store->ends_with_job};
    CasimirStatus status = casimir_study_plan(study, &readable, plan, error);
    if (!status && reading.error.status == CASIMIR_NO_MEMORY) {
        casimir_plan_destroy(*plan);
        *plan = NULL;
        status = fail_no_memory(error);
    }
    if (reading.count && !store_write(store, WRITE_CACHE, mark_values, &reading, &reading.error) &&
        reading.discarded)
        note_damaged_entries(store, "values", reading.discarded);
    free(reading.lent.data);
    free(reading.to_mark);
    return status;
}

static CasimirBytes read_subspace(Database *reader, const CasimirKey *key, bool *damaged) {
    sqlite3_stmt *parts =
        database_query(reader,
                       "SELECT size, bytes, " IS_INTACT " FROM subspace_parts JOIN subspaces "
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
        *damaged = !sqlite3_column_int(parts, 2);
        if (*damaged || !whole || !part || length > size - filled)
            break;
        memcpy(whole + filled, part, length);
        filled += length;
    }
    if (whole && filled == size && !*damaged)
        return (CasimirBytes){whole, size};
    free(whole);
    return (CasimirBytes){0};
}

static void delete_subspace(Database *database, void *key) {
    database_change(database,
                    database_query(database, "DELETE FROM subspaces WHERE key = ?", "k", key));
}

CasimirEntry store_find_start(Store *store, const CasimirTask *task) {
    CasimirEntry start = {0};
    CasimirError ignored;
    for (size_t i = 0; !start.bytes.data && i < task->start_count; i++) {
        size_t rebuilds = store->cache_rebuilds;
        bool damaged = false;
        Database *reader = store_borrow(store);
        start = (CasimirEntry){task->starts[i], read_subspace(reader, &task->starts[i], &damaged)};
        end_reading(store, reader, rebuilds, &ignored);
        if (damaged && !store_write(store, WRITE_CACHE, delete_subspace, &start.key, &ignored))
            note_damaged_entries(store, "subspaces", 1);
    }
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
    delete_subspace(database, (void *)key);
    database_change(database, database_query(database, "INSERT INTO subspaces VALUES (?, ?, ?)",
                                             "kdi", key, now, (int64_t)size));
    for (size_t start = 0; start < size; start += PART_BYTES) {
        CasimirBytes part = {(char *)subspace->bytes.data + start,
                             size - start < PART_BYTES ? size - start : PART_BYTES};
        database_change(
            database,
            database_query(database,
                           "INSERT INTO subspace_parts VALUES (?1, ?2, ?3, checksum(?1, ?3))",
                           "kib", key, (int64_t)start, part));
    }
}

static void save(Database *database, void *context) {
    const Saving *saving = context;
    const CasimirOutcome *outcome = saving->outcome;
    double now = use_time(saving->since);
    for (size_t i = 0; i < outcome->value_count; i++) {
        discard_if_damaged(database, &outcome->values[i].key);
        database_change(
            database,
            database_query(database,
                           "INSERT INTO node_values VALUES (?1, ?2, ?3, checksum(?1, ?3)) "
                           "ON CONFLICT (key) DO UPDATE SET used_at = excluded.used_at",
                           "kdb", &outcome->values[i].key, now, outcome->values[i].bytes));
    }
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
    if (saving.with_subspace && !store_write(store, WRITE_CACHE, save, &saving, &first))
        return CASIMIR_OK;
    saving.with_subspace = false;
    return store_write(store, WRITE_CACHE, save, &saving, error);
}

void store_end_with_job(Store *store) {
    store->ends_with_job = true;
}

void store_trim_cache(Store *store) {
    CasimirError ignored;
    store_write(store, WRITE_CACHE, evict,
                &(Saving){.since = INFINITY, .limit = store->cache_bytes}, &ignored);
}

double store_cache_bytes(Store *store) {
    CasimirError ignored;
    size_t rebuilds = store->cache_rebuilds;
    Database *reader = store_borrow(store);
    double bytes = cache_bytes(reader);
    end_reading(store, reader, rebuilds, &ignored);
    return bytes;
}
