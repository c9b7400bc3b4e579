#include "store/database.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BUSY_MILLISECONDS = 10000 };

/* Our statements break no constraint and name no missing table, unless the file is damaged. A
 * failed commit leaves sqlite3_system_errno unset, so the cause is errno. */
static DatabaseFault fault_of(int code, int cause, const char *message) {
    if (code == SQLITE_CORRUPT || code == SQLITE_CONSTRAINT || strstr(message, "no such table"))
        return DATABASE_DAMAGED;
    bool no_space = cause == ENOSPC || cause == EFBIG || cause == EDQUOT;
    return code == SQLITE_FULL || (no_space && (code == SQLITE_IOERR || code == SQLITE_CANTOPEN))
               ? DATABASE_FULL
               : DATABASE_OTHER;
}

void database_note(Database *database, int code) {
    if (database->code || code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
        return;
    int cause = errno;
    database->code = code;
    bool detailed = database->handle && sqlite3_errcode(database->handle) == code;
    snprintf(database->message, sizeof database->message, "%s",
             detailed ? sqlite3_errmsg(database->handle) : sqlite3_errstr(code));
    database->fault = fault_of(code, cause, database->message);
}

void database_open(Database *database, const char *path, int flags) {
    *database = (Database){0};
    database_note(database,
                  sqlite3_open_v2(path, &database->handle, flags | SQLITE_OPEN_NOMUTEX, NULL));
    if (!database->code)
        sqlite3_busy_timeout(database->handle, BUSY_MILLISECONDS);
}

void database_close(Database *database) {
    while (database->statement_count)
        sqlite3_finalize(database->statements[--database->statement_count].prepared);
    sqlite3_close(database->handle);
    database->handle = NULL;
}

/* Even this needs memory, and until it has worked nothing else may run. */
static int roll_back(Database *database) {
    int code = database->handle && !sqlite3_get_autocommit(database->handle)
                   ? sqlite3_exec(database->handle, "ROLLBACK", NULL, NULL, NULL)
                   : SQLITE_OK;
    database->owes_rollback = code != SQLITE_OK;
    return code;
}

static bool is_usable(Database *database) {
    if (!database->code && !database->handle)
        database_note(database, SQLITE_CANTOPEN);
    if (!database->code && database->owes_rollback)
        database_note(database, roll_back(database));
    return !database->code;
}

void database_script(Database *database, const char *sql) {
    if (is_usable(database))
        database_note(database, sqlite3_exec(database->handle, sql, NULL, NULL, NULL));
}

static sqlite3_stmt *prepare(Database *database, const char *sql) {
    for (size_t i = 0; i < database->statement_count; i++) {
        if (database->statements[i].sql == sql) {
            sqlite3_reset(database->statements[i].prepared);
            return database->statements[i].prepared;
        }
    }
    sqlite3_stmt *prepared = NULL;
    database_note(database, database->statement_count == MAX_STATEMENTS
                                ? SQLITE_INTERNAL
                                : sqlite3_prepare_v2(database->handle, sql, -1, &prepared, NULL));
    if (prepared) {
        database->statements[database->statement_count].sql = sql;
        database->statements[database->statement_count++].prepared = prepared;
    }
    return prepared;
}

static int bind(sqlite3_stmt *query, int index, char type, va_list *arguments) {
    if (type == 's')
        return sqlite3_bind_text(query, index, va_arg(*arguments, const char *), -1, SQLITE_STATIC);
    if (type == 'i')
        return sqlite3_bind_int64(query, index, va_arg(*arguments, int64_t));
    if (type == 'd')
        return sqlite3_bind_double(query, index, va_arg(*arguments, double));
    if (type == 'k')
        return sqlite3_bind_blob(query, index, va_arg(*arguments, const CasimirKey *),
                                 sizeof(CasimirKey), SQLITE_STATIC);
    CasimirBytes bytes = va_arg(*arguments, CasimirBytes);
    const char *data = bytes.size ? bytes.data : "";
    return type == 't'
               ? sqlite3_bind_text64(query, index, data, bytes.size, SQLITE_STATIC, SQLITE_UTF8)
               : sqlite3_bind_blob64(query, index, data, bytes.size, SQLITE_STATIC);
}

sqlite3_stmt *database_query(Database *database, const char *sql, const char *types, ...) {
    sqlite3_stmt *query = is_usable(database) ? prepare(database, sql) : NULL;
    va_list arguments;
    va_start(arguments, types);
    for (int i = 0; !database->code && types[i]; i++)
        database_note(database, bind(query, i + 1, types[i], &arguments));
    va_end(arguments);
    return database->code ? NULL : query;
}

bool database_next(Database *database, sqlite3_stmt *query) {
    if (database->code)
        return false;
    int code = sqlite3_step(query);
    database_note(database, code);
    return code == SQLITE_ROW;
}

void database_run_found(Database *source, const char *sql, Database *target) {
    for (sqlite3_stmt *rows = database_query(source, sql, ""); database_next(source, rows);) {
        const char *script = (const char *)sqlite3_column_text(rows, 0);
        if (script)
            database_script(target, script);
        else
            database_note(source, SQLITE_NOMEM);
    }
}

int database_change(Database *database, sqlite3_stmt *query) {
    while (database_next(database, query))
        ;
    return database->code ? 0 : sqlite3_changes(database->handle);
}

double database_number(Database *database, sqlite3_stmt *query) {
    double number = database_next(database, query) ? sqlite3_column_double(query, 0) : 0;
    sqlite3_reset(query);
    return number;
}

CasimirBytes database_copy(Database *database, sqlite3_stmt *row) {
    const void *data = sqlite3_column_blob(row, 0);
    size_t size = data ? (size_t)sqlite3_column_bytes(row, 0) : 0;
    char *copy = sqlite3_errcode(database->handle) == SQLITE_NOMEM ? NULL : malloc(size + 1);
    if (!copy) {
        database_note(database, SQLITE_NOMEM);
        return (CasimirBytes){0};
    }
    memcpy(copy, data ? data : "", size);
    copy[size] = '\0';
    return (CasimirBytes){copy, size};
}

CasimirStatus database_settle(Database *database, CasimirError *error) {
    for (size_t i = 0; i < database->statement_count; i++)
        if (sqlite3_stmt_busy(database->statements[i].prepared))
            sqlite3_reset(database->statements[i].prepared);
    roll_back(database);
    int code = database->code;
    database->code = SQLITE_OK;
    if (!code)
        return CASIMIR_OK;
    if (database->fault == DATABASE_FULL)
        return casimir_fail(error, CASIMIR_SYSTEM, NULL,
                            "The disk is full. Free some space, or delete jobs or meshes. What was "
                            "stored before is intact.");
    CasimirStatus status = code == SQLITE_NOMEM    ? CASIMIR_NO_MEMORY
                           : code == SQLITE_TOOBIG ? CASIMIR_TOO_LARGE
                                                   : CASIMIR_SYSTEM;
    return casimir_fail(error, status, NULL, "The database failed: %s.", database->message);
}
