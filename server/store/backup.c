/* VACUUM INTO copies one snapshot of a database, and does not hold up its writer. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#include "store/access.h"

CasimirStatus store_backup(const char *folder, const char *path, CasimirError *error) {
    char source[PATH_MAX], target[PATH_MAX];
    snprintf(source, sizeof source, "%s%s/" DATABASE_NAME, path_prefix(folder), folder);
    snprintf(target, sizeof target, "%s%s", path_prefix(path), path);
    if (access(source, F_OK) != 0)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "%s holds no " DATABASE_NAME ". Name the service's folder with --data.",
                            folder);
    int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file < 0 && errno == EEXIST)
        return casimir_fail(error, CASIMIR_INVALID, NULL, "%s exists. Choose a new file.", path);
    if (file < 0)
        return store_fail_on_path(error, "create", path);
    Database reader;
    database_open(&reader, source, SQLITE_OPEN_READONLY);
    database_change(&reader, database_query(&reader, "VACUUM INTO ?", "s", target));
    CasimirStatus status = database_settle(&reader, error);
    database_close(&reader);
    if (!status && fsync(file) != 0)
        status = store_fail_on_path(error, "write", path);
    close(file);
    if (status)
        unlink(path);
    return status;
}
