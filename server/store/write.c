/* Transactions, and what is tried before one is given up. */
#include "store/access.h"
#include "support/clock.h"
#include "support/log.h"

/* Twice what the log holds between checkpoints; and about what one transaction takes. */
static const double AMPLE_BYTES = 64 << 20, SCANT_BYTES = 256 << 10;

/* Held writes are tried again more often than this, so an older failure has been overcome. */
static const double FAILURE_SECONDS = 5;

typedef struct Transaction {
    WriteKind kind;
    void (*change)(Database *database, void *context);
    void *context;
    bool has_changes;
    CasimirError error;
} Transaction;

bool store_has_room(const Store *store, size_t bytes) {
    return folder_free_bytes(&store->folder) >= AMPLE_BYTES + 2 * (double)bytes;
}

static off_t database_bytes(Database *writer) {
    return PAGE_BYTES *
           (off_t)database_number(writer, database_query(writer, "PRAGMA page_count", ""));
}

static int count_changes(const Database *writer) {
    return writer->code ? 0 : sqlite3_total_changes(writer->handle);
}

static bool commit(Store *store, Transaction *transaction) {
    Database *writer = &store->writer;
    database_script(writer, transaction->kind >= WRITE_SYNCED
                                ? "PRAGMA synchronous = FULL; BEGIN IMMEDIATE"
                                : "PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE");
    off_t before = database_bytes(writer);
    int changes = count_changes(writer);
    transaction->change(writer, transaction->context);
    transaction->has_changes = count_changes(writer) != changes;
    if (!folder_claim(&store->folder, before, database_bytes(writer)))
        database_note(writer, SQLITE_FULL);
    database_script(writer, "COMMIT");
    return database_settle(writer, &transaction->error) == CASIMIR_OK;
}

static bool lacks_room(const Store *store) {
    return store->writer.fault == DATABASE_FULL;
}

/* Once the log's pages are in the database, the log's space can be written again. */
static bool commit_in_reused_log(Store *store, Transaction *transaction) {
    if (store->writer.handle)
        sqlite3_wal_checkpoint_v2(store->writer.handle, NULL, SQLITE_CHECKPOINT_RESTART, NULL,
                                  NULL);
    bool done = commit(store, transaction);
    if (!done && lacks_room(store) && transaction->kind == WRITE_FREEING &&
        folder_release_reserve(&store->folder)) {
        done = commit(store, transaction);
        folder_renew_reserve(&store->folder);
    }
    return done;
}

static void drop_oldest_subspaces(Database *database, void *count) {
    *(int *)count = database_change(
        database, database_query(database,
                                 "DELETE FROM subspaces WHERE key IN "
                                 "(SELECT key FROM subspaces ORDER BY used_at LIMIT 16)",
                                 ""));
}

/* Subspaces only save a little work, so their pages go to whatever needs them. */
static bool commit_on_full_disk(Store *store, Transaction *transaction) {
    int dropped = 0;
    Transaction dropping = {WRITE_FREEING, drop_oldest_subspaces, .context = &dropped};
    while (!commit_in_reused_log(store, transaction))
        if (!lacks_room(store) || !commit_in_reused_log(store, &dropping) || dropped == 0)
            return false;
    return true;
}

/* Other writes meet the cache only in the list of the pages that it has freed. If one rewriting
 * does not cure them, the damage is to the jobs themselves. */
static bool repair(Store *store, WriteKind kind) {
    if (kind == WRITE_CACHE)
        return store_rebuild_cache(store);
    if (store->was_vacuumed)
        return false;
    store->was_vacuumed = true;
    return store_vacuum(store) || store_rebuild_cache(store);
}

static void note_disk_state(Store *store, DiskState state, const CasimirError *error) {
    if (state != store->last_write)
        log_event(state ? "warning" : NULL, error->message, "disk state=%s",
                  DISK_STATE_NAMES[state]);
    if (state == DISK_OK && store->last_write != DISK_OK)
        folder_renew_reserve(&store->folder);
    store->last_write_at = clock_steady();
    store->last_write = state;
}

CasimirStatus store_write(Store *store, WriteKind kind,
                          void (*change)(Database *database, void *context), void *context,
                          CasimirError *error) {
    Database *writer = &store->writer;
    Transaction transaction = {kind, change, .context = context};
    pthread_mutex_lock(&store->writing);
    if (!writer->handle || (store->writer_only && store_has_room(store, 0)))
        store_reopen_writer(store);
    bool done = commit(store, &transaction);
    if (!done && writer->fault == DATABASE_DAMAGED && repair(store, kind))
        done = commit(store, &transaction);
    bool full = !done && lacks_room(store);
    if (full)
        done = commit_on_full_disk(store, &transaction);
    if (!done && transaction.error.status == CASIMIR_SYSTEM)
        note_disk_state(store, full ? DISK_FULL : DISK_FAILING, &transaction.error);
    else if (done && kind != WRITE_FREEING && transaction.has_changes)
        note_disk_state(store, DISK_OK, &transaction.error);
    /* Where space cannot be claimed, a log that took the last of it could never be moved. */
    if (writer->handle && !store_has_room(store, 0))
        sqlite3_wal_checkpoint(writer->handle, NULL);
    pthread_mutex_unlock(&store->writing);
    if (!done)
        *error = transaction.error;
    return done ? CASIMIR_OK : error->status;
}

const char *const DISK_STATE_NAMES[] = {"ok", "full", "failing"};

StoreHealth store_health(const Store *store) {
    DiskState disk =
        clock_steady() - store->last_write_at < FAILURE_SECONDS ? store->last_write : DISK_OK;
    return (StoreHealth){folder_free_bytes(&store->folder) < SCANT_BYTES ? DISK_FULL : disk,
                         store->damaged_entries, store->cache_rebuilds, store->folder.was_emptied};
}
