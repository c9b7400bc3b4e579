/* Words for messages about a name that is not known. */
#ifndef CASIMIR_JOB_READ_HINT_H
#define CASIMIR_JOB_READ_HINT_H

typedef struct Excerpt {
    char text[84];
} Excerpt;

typedef struct Hint {
    char text[440];
} Hint;

/* The start of a user's UTF-8 text, short enough to quote. */
Excerpt excerpt_of(const char *text);

/* A sentence that offers the nearest known name or, if none is near, lists them. `known` ends in
 * NULL; given may be NULL. */
Hint hint_for(const char *given, const char *const *known);

#endif
