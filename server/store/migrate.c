/* The database's user_version counts the files of schema/migrations that it has been through. */
#include <stdio.h>

#include "store/access.h"
#include "support/embedded.h"

enum { APPLICATION_ID = 0x43534d52 /* "CSMR" */, LAST_VERSION_WITHOUT_CHECKSUMS = 2 };

static size_t read_count(Database *database, const char *sql) {
    return (size_t)(int64_t)database_number(database, database_query(database, sql, ""));
}

/* Apart from the migration, which neither damage to the cache nor its size may stop. A value that
 * gets no checksum is computed again. Subspaces are not worth rewriting. */
static void add_checksums(Database *database) {
    CasimirError ignored;
    database_script(database, "DELETE FROM subspaces;"
                              "UPDATE node_values SET checksum = checksum(key, bytes)");
    database_settle(database, &ignored);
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
    bool has_unchecked_values = version == LAST_VERSION_WITHOUT_CHECKSUMS;
    database_script(database, "BEGIN IMMEDIATE");
    for (; version < migration_files.count; version++)
        database_script(database, migration_files.files[version].data);
    char stamp[100];
    snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %zu; COMMIT",
             APPLICATION_ID, version);
    database_script(database, stamp);
    if (database_settle(database, error))
        return error->status;
    if (has_unchecked_values)
        add_checksums(database);
    return CASIMIR_OK;
}
