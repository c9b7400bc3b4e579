/* The data folder: its lock, and its space on the disk.
 *
 * Deleting a job is a write too, and takes space in the write-ahead log. Two things keep that
 * possible on a full disk. Space in the database is claimed before each commit, so the log can
 * always be moved there and then be written again. And a reserve is held, to be given up when the
 * log is still too short. */
#ifndef CASIMIR_STORE_FOLDER_H
#define CASIMIR_STORE_FOLDER_H

#include <stdbool.h>
#include <sys/types.h>

#include "casimir/status.h"

#define DATABASE_NAME "casimir.db"

typedef struct DataFolder {
    char *database_path;
    int directory, lock, reserve, database; /* descriptors */
    bool was_emptied;                       /* the database was there, with no content */
} DataFolder;

#define NO_DATA_FOLDER ((DataFolder){NULL, -1, -1, -1, -1, false})

/* Goes before a user's path, which SQLite would take for a URI if it began with "file:". */
static inline const char *path_prefix(const char *path) {
    return *path == '/' ? "" : "./";
}

/* "Cannot ACTION PATH", and the reason in errno. */
CasimirStatus fail_on_path(CasimirError *error, const char *action, const char *path);

/* Creates and locks it. Close it even after a failure, and only after SQLite's connections: closing
 * any descriptor of the database drops their locks. */
CasimirStatus folder_open(DataFolder *folder, const char *path, CasimirError *error);
void folder_close(DataFolder *folder);

/* Infinite if it is not known, or if there is no folder. */
double folder_free_bytes(const DataFolder *folder);

/* Claims that range of the database file. False if the disk has no room for it. */
bool folder_claim(const DataFolder *folder, off_t start, off_t end);

/* False if there was none. */
bool folder_release_reserve(const DataFolder *folder);
/* Takes as much of it back as the disk allows. */
void folder_renew_reserve(const DataFolder *folder);

#endif
