/* A backup is of one snapshot of the database, and does not hold up its writer. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "store/access.h"

/* The source's own schema and stamps, and the rows of every table but the cache's. */
static CasimirStatus copy_without_cache(Database *source, const char *source_path,
                                        const char *target_path, CasimirError *error) {
    Database target;
    database_open(&target, target_path, SQLITE_OPEN_READWRITE);
    database_script(&target, SET_PAGE_SIZE);
    database_change(&target, database_query(&target, "ATTACH ? AS source", "s", source_path));
    database_script(&target, "BEGIN");
    database_run_found(source,
                       "SELECT sql FROM sqlite_master WHERE sql NOT NULL AND "
                       "name != 'sqlite_sequence' ORDER BY type != 'table', rowid",
                       &target);
    database_run_found(source,
                       "SELECT printf('DELETE FROM main.\"%w\"; INSERT INTO main.\"%w\" SELECT * "
                       "FROM source.\"%w\"', name, name, name) FROM sqlite_master "
                       "WHERE type = 'table' AND name NOT IN " CACHE_TABLES
                       " ORDER BY name = 'sqlite_sequence'",
                       &target);
    database_run_found(source,
                       "SELECT printf('PRAGMA main.user_version = %d; PRAGMA main.application_id "
                       "= %d', user_version, application_id) "
                       "FROM pragma_user_version, pragma_application_id",
                       &target);
    database_script(&target, "INSERT INTO main.cache_size VALUES (0, 0); COMMIT");
    if (!database_settle(source, error))
        error->status = database_settle(&target, error);
    database_close(&target);
    return error->status;
}

static CasimirStatus copy(const char *source_path, const char *target_path, bool *lacks_cache,
                          CasimirError *error) {
    Database source;
    database_open(&source, source_path, SQLITE_OPEN_READONLY);
    database_change(&source, database_query(&source, "VACUUM INTO ?", "s", target_path));
    CasimirStatus status = database_settle(&source, error);
    *lacks_cache = status && source.fault == DATABASE_DAMAGED;
    if (*lacks_cache && truncate(target_path, 0) == 0)
        status = copy_without_cache(&source, source_path, target_path, error);
    database_close(&source);
    return status;
}

CasimirStatus store_backup(const char *folder, const char *path, bool *lacks_cache,
                           CasimirError *error) {
    char source[PATH_MAX], target[PATH_MAX];
    snprintf(source, sizeof source, "%s%s/" DATABASE_NAME, path_prefix(folder), folder);
    snprintf(target, sizeof target, "%s%s", path_prefix(path), path);
    struct stat database;
    if (stat(source, &database) != 0)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "%s holds no " DATABASE_NAME ". Name the service's folder with --data.",
                            folder);
    if (database.st_size == 0)
        return casimir_fail(error, CASIMIR_SYSTEM, NULL,
                            "%s is empty, so there is nothing to copy. Keep your earlier backups.",
                            source);
    int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file < 0 && errno == EEXIST)
        return casimir_fail(error, CASIMIR_INVALID, NULL, "%s exists. Choose a new file.", path);
    if (file < 0)
        return fail_on_path(error, "create", path);
    CasimirStatus status = copy(source, target, lacks_cache, error);
    if (!status && fsync(file) != 0)
        status = fail_on_path(error, "write", path);
    close(file);
    if (status)
        unlink(path);
    return status;
}
