/* The database's user_version counts the files of schema/migrations that it has been through. */
#include <stdio.h>

#include "store/access.h"
#include "support/embedded.h"

enum { APPLICATION_ID = 0x43534d52 /* "CSMR" */ };

static size_t read_count(Database *database, const char *sql) {
    return (size_t)(int64_t)database_number(database, database_query(database, sql, ""));
}

CasimirStatus store_migrate(Database *database, CasimirError *error) {
    size_t version = read_count(database, "PRAGMA user_version");
    bool foreign = read_count(database, "PRAGMA application_id") != APPLICATION_ID &&
                   read_count(database, "SELECT count(*) FROM sqlite_master") > 0;
    if (database_settle(database, error))
        return error->status;
    if (foreign)
        return casimir_fail(error, CASIMIR_SYSTEM, NULL,
                            "The data folder holds a database of another program. Choose another "
                            "folder with --data.");
    if (version > migration_files.count)
        return casimir_fail(error, CASIMIR_SYSTEM, NULL,
                            "The database has schema version %zu, newer than the %zu of this "
                            "program. Upgrade casimir, or restore an older backup.",
                            version, migration_files.count);
    if (version == migration_files.count)
        return CASIMIR_OK;
    database_script(database, "BEGIN IMMEDIATE");
    for (; version < migration_files.count; version++)
        database_script(database, migration_files.files[version].data);
    char stamp[100];
    snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %zu; COMMIT",
             APPLICATION_ID, version);
    database_script(database, stamp);
    return database_settle(database, error);
}
