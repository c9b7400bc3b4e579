/* A result's JSON laid out in rows and columns, which the CSV and the table share.
 *
 * There is a row for each point or, where the job lists wavenumbers or eigenvalues, for each of a
 * point's nodes. Every row has the same columns. */
#ifndef CASIMIR_JOB_WRITE_SHEET_H
#define CASIMIR_JOB_WRITE_SHEET_H

#include <cJSON.h>

#include "casimir/key.h"
#include "casimir/status.h"

typedef enum ColumnRole {
    COLUMN_KEY, /* tells the rows apart; these come first */
    COLUMN_VALUE,
    COLUMN_COMPONENT, /* continues the vector that a value began */
    COLUMN_ERROR,     /* of the value before it */
    COLUMN_DETAIL
} ColumnRole;

typedef struct SheetCell {
    ColumnRole role;
    const char *text;   /* a title or a label; otherwise NULL */
    const cJSON *value; /* a number, true or false; anything else, NULL too, is an empty cell */
} SheetCell;

typedef struct SheetWriter {
    void *context;
    void (*cell)(void *context, SheetCell cell);
    void (*begin_row)(void *context);
} SheetWriter;

/* The caller releases *result with cJSON_Delete. */
CasimirStatus sheet_parse(CasimirBytes json, cJSON **result, CasimirError *error);

/* Writes the row of titles, and then the others. */
void sheet_write(const cJSON *result, const SheetWriter *writer);

static inline const cJSON *member(const cJSON *object, const char *key) {
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

static inline const cJSON *first_item(const cJSON *list) {
    return list ? list->child : NULL;
}

#endif
