/* One SQLite connection. Its first failure sticks and makes later calls do nothing, so a sequence
 * of statements needs one check, at its end. */
#ifndef CASIMIR_STORE_DATABASE_H
#define CASIMIR_STORE_DATABASE_H

#include <sqlite3.h>
#include <stdbool.h>

#include "casimir/key.h"
#include "casimir/status.h"

enum { MAX_STATEMENTS = 64 };

typedef enum DatabaseFault { DATABASE_OTHER, DATABASE_FULL, DATABASE_DAMAGED } DatabaseFault;

typedef struct Database {
    sqlite3 *handle;
    int code;            /* SQLITE_OK, or the first failure */
    DatabaseFault fault; /* the kind of the latest failure, even once it is settled */
    char message[200];
    bool owes_rollback;
    size_t statement_count;
    struct {
        const char *sql;
        sqlite3_stmt *prepared;
    } statements[MAX_STATEMENTS];
    struct Database *next;
} Database;

void database_open(Database *database, const char *path, int flags);
void database_close(Database *database);

/* Records a failure, unless code is a success or there already is one. */
void database_note(Database *database, int code);

/* Several statements with no parameters. */
void database_script(Database *database, const char *sql);

/* sql is a literal, prepared once. Each letter of types binds one argument, which is borrowed:
 * s a string or NULL, i an int64_t, d a double, k a key's address, b CasimirBytes, t the same as
 * text. NULL after a failure, which database_next accepts. */
sqlite3_stmt *database_query(Database *database, const char *sql, const char *types, ...);

/* Runs on the target each script that a query with no parameters finds in the source. */
void database_run_found(Database *source, const char *sql, Database *target);

/* Steps to the next row, if there is one. */
bool database_next(Database *database, sqlite3_stmt *query);

/* Runs a query to its end, and gives the number of rows that it changed. */
int database_change(Database *database, sqlite3_stmt *query);

/* The first column of the first row, or 0. */
double database_number(Database *database, sqlite3_stmt *query);

/* The first column of the current row, with a NUL after it. The caller frees its data. */
CasimirBytes database_copy(Database *database, sqlite3_stmt *row);

/* Ends all queries, rolls back what is not committed, and reports and forgets any failure. */
CasimirStatus database_settle(Database *database, CasimirError *error);

#endif
