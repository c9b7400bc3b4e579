/* The data folder, and the connections to its database. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/memory.h"
#include "store/access.h"

enum { MAX_IDLE_READERS = 16, LOCK_ATTEMPTS = 25, LOCK_PAUSE_MICROSECONDS = 20000 };

/* Twice what the log holds between checkpoints. */
static const double RESERVE_BYTES = 64 << 20;

CasimirStatus store_fail_on_path(CasimirError *error, const char *action, const char *path) {
    return casimir_fail(error, CASIMIR_SYSTEM, NULL, "Cannot %s %s: %s.", action, path,
                        strerror(errno));
}

static void make_folders(const char *folder) {
    char path[PATH_MAX];
    for (size_t end = 1, length = strlen(folder); end <= length && end < sizeof path; end++) {
        if (end == length || folder[end] == '/') {
            snprintf(path, end + 1, "%s", folder);
            mkdir(path, 0777);
        }
    }
}

/* The lock is on the folder itself, and ends with the process. A process that was just killed may
 * hold it a moment longer. */
static CasimirStatus lock_folder(Store *store, const char *folder, CasimirError *error) {
    make_folders(folder);
    store->lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (store->lock < 0 || access(folder, W_OK) != 0)
        return store_fail_on_path(error, "use the data folder", folder);
    for (int attempt = 0; flock(store->lock, LOCK_EX | LOCK_NB) != 0; attempt++) {
        if (errno != EWOULDBLOCK)
            return store_fail_on_path(error, "lock the data folder", folder);
        if (attempt == LOCK_ATTEMPTS)
            return casimir_fail(error, CASIMIR_SYSTEM, NULL,
                                "The data folder %s is in use by another casimir process. Stop "
                                "that one, or choose another folder with --data.",
                                folder);
        usleep(LOCK_PAUSE_MICROSECONDS);
    }
    if (asprintf(&store->path, "%s%s/" DATABASE_NAME, path_prefix(folder), folder) >= 0)
        return CASIMIR_OK;
    store->path = NULL;
    return fail_no_memory(error);
}

static CasimirStatus open_writer(Store *store, CasimirError *error) {
    Database *writer = &store->writer;
    database_open(
        writer, store->path ? store->path : ":memory:", SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
    /* Large pages suit subspaces. Each checkpoint syncs twice, so they come only every 32 MB. */
    database_script(writer, "PRAGMA page_size = 16384; PRAGMA secure_delete = OFF;"
                            "PRAGMA temp_store = MEMORY; PRAGMA foreign_keys = ON;");
    if (store_migrate(writer, error))
        return error->status;
    database_script(writer, "PRAGMA journal_mode = WAL; PRAGMA wal_autocheckpoint = 2048;"
                            "PRAGMA journal_size_limit = 67108864;");
    return database_settle(writer, error);
}

CasimirStatus store_open(const char *folder, double cache_bytes, Store **opened,
                         CasimirError *error) {
    Store *store = *opened = calloc(1, sizeof *store);
    if (!store)
        return fail_no_memory(error);
    store->lock = -1;
    store->cache_bytes = cache_bytes;
    pthread_mutex_init(&store->writing, NULL);
    pthread_mutex_init(&store->lending, NULL);
    if ((folder && lock_folder(store, folder, error)) || open_writer(store, error)) {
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
    if (store->lock >= 0)
        close(store->lock);
    pthread_mutex_destroy(&store->writing);
    pthread_mutex_destroy(&store->lending);
    free(store->path);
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
    if (!reader && store->path) {
        reader = malloc(sizeof *reader);
        if (reader)
            database_open(reader, store->path, SQLITE_OPEN_READONLY);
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

bool store_has_room(const Store *store, size_t bytes) {
    struct statvfs disk;
    return !store->path || fstatvfs(store->lock, &disk) != 0 || disk.f_blocks == 0 ||
           (double)disk.f_bavail * (double)disk.f_frsize >= RESERVE_BYTES + 2 * (double)bytes;
}

CasimirStatus store_write(Store *store, Durability durability,
                          void (*change)(Database *database, void *context), void *context,
                          CasimirError *error) {
    Database *writer = &store->writer;
    CasimirStatus status = CASIMIR_OK;
    CasimirError failure;
    pthread_mutex_lock(&store->writing);
    for (int attempt = 0; attempt == 0 || (attempt == 1 && status && writer->full); attempt++) {
        /* Once the log's pages are in the database, the log's space can be written again. */
        if (attempt)
            sqlite3_wal_checkpoint_v2(writer->handle, NULL, SQLITE_CHECKPOINT_RESTART, NULL, NULL);
        database_script(writer, durability == WRITE_SYNCED
                                    ? "PRAGMA synchronous = FULL; BEGIN IMMEDIATE"
                                    : "PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE");
        change(writer, context);
        database_script(writer, "COMMIT");
        status = database_settle(writer, &failure);
    }
    /* A log that took the last of the disk could never be moved into the database. */
    if (!store_has_room(store, 0))
        sqlite3_wal_checkpoint(writer->handle, NULL);
    pthread_mutex_unlock(&store->writing);
    if (status)
        *error = failure;
    return status;
}
