/* Damage to the cache's own pages. DROP TABLE would have to walk them, so the tables are struck
 * from the schema instead. Each step leaves a database on which all of them can be run again. */
#include <stdio.h>

#include "store/access.h"
#include "support/log.h"

static bool succeeded(Database *database) {
    CasimirError ignored;
    return database_settle(database, &ignored) == CASIMIR_OK;
}

bool store_vacuum(Store *store) {
    Database *writer = &store->writer;
    database_script(writer, "PRAGMA temp_store = FILE; VACUUM");
    bool done = succeeded(writer);
    database_script(writer, "PRAGMA temp_store = MEMORY; PRAGMA wal_checkpoint(TRUNCATE)");
    succeeded(writer);
    return done;
}

/* Whether there were any. The new schema version makes the readers notice. */
static bool strike_cache_tables(Store *store) {
    Database *writer = &store->writer;
    char commit[80];
    database_script(writer, "PRAGMA writable_schema = ON; BEGIN IMMEDIATE");
    snprintf(commit, sizeof commit, "PRAGMA schema_version = %.0f; COMMIT",
             1 + database_number(writer, database_query(writer, "PRAGMA schema_version", "")));
    int struck = database_change(
        writer,
        database_query(writer, "DELETE FROM sqlite_master WHERE tbl_name IN " CACHE_TABLES, ""));
    database_script(writer, commit);
    bool done = succeeded(writer);
    store_reopen_writer(store);
    return done && struck > 0;
}

/* As the migrations make them in a new database. */
static bool create_cache_tables(Database *writer) {
    Database model;
    CasimirError ignored;
    database_open(&model, ":memory:", SQLITE_OPEN_READWRITE);
    bool done = store_migrate(&model, &ignored) == CASIMIR_OK;
    database_script(writer, "BEGIN IMMEDIATE");
    database_run_found(
        &model,
        "SELECT sql FROM sqlite_master WHERE sql NOT NULL AND tbl_name IN " CACHE_TABLES
        " ORDER BY rowid",
        writer);
    done &= succeeded(&model);
    database_close(&model);
    if (done)
        database_script(writer, "INSERT INTO cache_size VALUES (0, 0); COMMIT");
    return succeeded(writer) && done;
}

bool store_rebuild_cache(Store *store) {
    if (!store->folder.database_path)
        return false;
    if (strike_cache_tables(store))
        store_vacuum(store);
    if (!create_cache_tables(&store->writer))
        return false;
    store->cache_rebuilds++;
    log_event("warning", "The cache was damaged, and has been emptied. Check the disk.",
              "cache state=rebuilt");
    return true;
}
