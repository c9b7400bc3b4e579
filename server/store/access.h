/* The store's connections. One writes; in write-ahead mode the others read beside it, so a long
 * write delays no status request. */
#ifndef CASIMIR_STORE_ACCESS_H
#define CASIMIR_STORE_ACCESS_H

#include <pthread.h>
#include <stdatomic.h>

#include "store/database.h"
#include "store/folder.h"
#include "store/store.h"

#define UNFINISHED "status IN ('queued', 'running')"
#define CACHE_TABLES "('node_values', 'subspaces', 'subspace_parts', 'cache_size')"

/* Large pages suit subspaces. */
#define SET_PAGE_SIZE "PRAGMA page_size = 16384;"
enum { PAGE_BYTES = 16384 };

struct Store {
    DataFolder folder; /* NO_DATA_FOLDER in memory */
    double cache_bytes;
    bool ends_with_job;
    pthread_mutex_t writing;
    Database writer;
    atomic_bool writer_only; /* in memory, or with no room for what connections share */
    bool was_vacuumed;
    pthread_mutex_t lending;
    Database *idle_readers;
    size_t idle_count;

    _Atomic DiskState last_write;
    _Atomic double last_write_at;
    atomic_size_t damaged_entries, cache_rebuilds;
};

/* store.c */

/* Never fails: if no reader can be opened, it lends the writer. */
Database *store_borrow(Store *store);
CasimirStatus store_return(Store *store, Database *reader, CasimirError *error);

/* The one column of the one row that sql finds with its one parameter. */
CasimirStatus store_read_content(Store *store, const char *sql, const char *parameter,
                                 CasimirBytes *content, CasimirError *error);

/* For the holder of `writing`. If that fails, the writer has no handle, and all its uses fail. */
void store_reopen_writer(Store *store);

/* write.c */

typedef enum WriteKind {
    WRITE_CACHE,    /* buffered; a damaged cache is rebuilt */
    WRITE_BUFFERED, /* survives the process */
    WRITE_SYNCED,   /* survives the machine */
    WRITE_FREEING   /* synced, and may use the folder's reserve */
} WriteKind;

/* Calls change in a transaction; again, if that fails for a cause that can be removed. */
CasimirStatus store_write(Store *store, WriteKind kind,
                          void (*change)(Database *database, void *context), void *context,
                          CasimirError *error);

/* Whether the disk takes this much more, in the log and in the database, with ample room left. */
bool store_has_room(const Store *store, size_t bytes);

/* repair.c. Both are for the holder of `writing`, and say whether they worked. */

/* Replaces the cache's tables by empty ones, without reading them. */
bool store_rebuild_cache(Store *store);
/* Writes the database anew, which drops its free and lost pages. */
bool store_vacuum(Store *store);

/* migrate.c */

/* Brings the schema up to this program's version, and refuses any other program's file. */
CasimirStatus store_migrate(Database *database, CasimirError *error);

/* checksum.c: the SQL function checksum(key, bytes) */

void checksum_register(Database *database);

#endif
