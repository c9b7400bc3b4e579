/* The store's connections. One writes; in write-ahead mode the others read beside it, so a long
 * write delays no status request. */
#ifndef CASIMIR_STORE_ACCESS_H
#define CASIMIR_STORE_ACCESS_H

#include <pthread.h>

#include "store/database.h"
#include "store/store.h"

#define DATABASE_NAME "casimir.db"
#define UNFINISHED "status IN ('queued', 'running')"

struct Store {
    char *path; /* NULL in memory, where the writer also reads */
    int lock;
    double cache_bytes;
    pthread_mutex_t writing;
    Database writer;
    pthread_mutex_t lending;
    Database *idle_readers;
    size_t idle_count;
};

/* Goes before a user's path, which SQLite would take for a URI if it began with "file:". */
static inline const char *path_prefix(const char *path) {
    return *path == '/' ? "" : "./";
}

/* "Cannot ACTION PATH", and the reason in errno. */
CasimirStatus store_fail_on_path(CasimirError *error, const char *action, const char *path);

/* Never fails: if no reader can be opened, it lends the writer. */
Database *store_borrow(Store *store);
CasimirStatus store_return(Store *store, Database *reader, CasimirError *error);

/* The one column of the one row that sql finds with its one parameter. */
CasimirStatus store_read_content(Store *store, const char *sql, const char *parameter,
                                 CasimirBytes *content, CasimirError *error);

/* Whether the disk takes this much more, in the log and in the database, and keeps a reserve. */
bool store_has_room(const Store *store, size_t bytes);

typedef enum Durability { WRITE_BUFFERED, WRITE_SYNCED } Durability;

/* Calls change in a transaction; twice, if the disk is full and some room can be made. */
CasimirStatus store_write(Store *store, Durability durability,
                          void (*change)(Database *database, void *context), void *context,
                          CasimirError *error);

/* Brings the schema up to this program's version, and refuses any other program's file. */
CasimirStatus store_migrate(Database *database, CasimirError *error);

#endif
