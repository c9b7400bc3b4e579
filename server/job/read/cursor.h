/* A place in JSON text, and refusals that give its line, its column and its JSON Pointer. */
#ifndef CASIMIR_JOB_READ_CURSOR_H
#define CASIMIR_JOB_READ_CURSOR_H

#include "job/job.h"

/* An open object or list. */
typedef struct Frame {
    char closer;
    size_t count;    /* of its finished items */
    const char *key; /* of the member being read, inside its quotes; otherwise NULL */
    size_t key_length;
} Frame;

typedef struct Cursor {
    const char *start, *at, *end;
    Frame frames[JOB_MAX_DEPTH];
    size_t depth, value_count;
    CasimirError *error;
} Cursor;

/* Each fills the cursor's error and returns false. A cause starts in lower case. */
bool cursor_refuse(const Cursor *cursor, const char *cause);
bool cursor_refuse_past_limit(const Cursor *cursor, int limit, const char *what);
bool cursor_refuse_encoding(const Cursor *cursor);

/* Names what people type or paste that JSON does not have, and otherwise what was expected. */
bool cursor_refuse_unexpected(const Cursor *cursor, const char *expected);

#endif
