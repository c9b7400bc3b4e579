/* The connections to the database. */
#include "base/memory.h"
#include "store/access.h"

enum { MAX_IDLE_READERS = 16 };

/* Each checkpoint syncs twice, so they come only every 32 MB. A writer that is alone needs no file
 * to share the log's index in, and so no space to read. */
static CasimirStatus connect_writer(Store *store, bool alone, CasimirError *error) {
    Database *writer = &store->writer;
    const char *path = store->folder.database_path;
    database_close(writer);
    database_open(writer, path ? path : ":memory:", SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
    checksum_register(writer);
    if (alone)
        database_script(writer, "PRAGMA locking_mode = EXCLUSIVE");
    database_script(writer, SET_PAGE_SIZE "PRAGMA secure_delete = OFF;"
                                          "PRAGMA temp_store = MEMORY; PRAGMA foreign_keys = ON;");
    if (store_migrate(writer, error))
        return error->status;
    database_script(writer, "PRAGMA journal_mode = WAL; PRAGMA wal_autocheckpoint = 2048;"
                            "PRAGMA journal_size_limit = 67108864;"
                            "SELECT count(*) FROM sqlite_master");
    store->writer_only = alone || !path;
    return database_settle(writer, error);
}

static CasimirStatus open_writer(Store *store, CasimirError *error) {
    CasimirStatus status = connect_writer(store, false, error);
    if (status && store->writer.fault == DATABASE_FULL && folder_release_reserve(&store->folder))
        status = connect_writer(store, false, error);
    if (status && store->writer.fault == DATABASE_FULL)
        status = connect_writer(store, true, error);
    if (!status)
        folder_renew_reserve(&store->folder);
    return status;
}

void store_reopen_writer(Store *store) {
    CasimirError ignored;
    if (store->folder.database_path && open_writer(store, &ignored))
        database_close(&store->writer);
}

CasimirStatus store_open(const char *folder, double cache_bytes, Store **opened,
                         CasimirError *error) {
    Store *store = *opened = calloc(1, sizeof *store);
    if (!store)
        return fail_no_memory(error);
    store->folder = NO_DATA_FOLDER;
    store->cache_bytes = cache_bytes;
    pthread_mutex_init(&store->writing, NULL);
    pthread_mutex_init(&store->lending, NULL);
    if ((folder && folder_open(&store->folder, folder, error)) || open_writer(store, error)) {
        store_close(store);
        *opened = NULL;
        return error->status;
    }
    return CASIMIR_OK;
}

static void close_reader(Database *reader) {
    if (reader)
        database_close(reader);
    free(reader);
}

void store_close(Store *store) {
    if (!store)
        return;
    while (store->idle_readers) {
        Database *reader = store->idle_readers;
        store->idle_readers = reader->next;
        close_reader(reader);
    }
    database_close(&store->writer);
    folder_renew_reserve(&store->folder);
    folder_close(&store->folder);
    pthread_mutex_destroy(&store->writing);
    pthread_mutex_destroy(&store->lending);
    free(store);
}

Database *store_borrow(Store *store) {
    pthread_mutex_lock(&store->lending);
    Database *reader = store->idle_readers;
    if (reader) {
        store->idle_readers = reader->next;
        store->idle_count--;
    }
    pthread_mutex_unlock(&store->lending);
    if (!reader && !store->writer_only && (reader = malloc(sizeof *reader))) {
        database_open(reader, store->folder.database_path, SQLITE_OPEN_READONLY);
        checksum_register(reader);
    }
    if (reader && !reader->code)
        return reader;
    close_reader(reader);
    pthread_mutex_lock(&store->writing);
    return &store->writer;
}

CasimirStatus store_return(Store *store, Database *reader, CasimirError *error) {
    CasimirStatus status = database_settle(reader, error);
    if (reader == &store->writer) {
        pthread_mutex_unlock(&store->writing);
        return status;
    }
    pthread_mutex_lock(&store->lending);
    if (store->idle_count < MAX_IDLE_READERS) {
        reader->next = store->idle_readers;
        store->idle_readers = reader;
        store->idle_count++;
        reader = NULL;
    }
    pthread_mutex_unlock(&store->lending);
    close_reader(reader);
    return status;
}

CasimirStatus store_read_content(Store *store, const char *sql, const char *parameter,
                                 CasimirBytes *content, CasimirError *error) {
    Database *reader = store_borrow(store);
    sqlite3_stmt *row = database_query(reader, sql, "s", parameter);
    *content = database_next(reader, row) ? database_copy(reader, row) : (CasimirBytes){0};
    return store_return(store, reader, error);
}
