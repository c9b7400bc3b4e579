/* A growing list of strings, such as warnings. */
#ifndef CASIMIR_BASE_TEXTS_H
#define CASIMIR_BASE_TEXTS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct Texts {
    char **items;
    size_t count, capacity;
    bool failed; /* memory ran out, and a text is missing */
} Texts;

void texts_add(Texts *texts, const char *format, ...) __attribute__((format(printf, 2, 3)));
void texts_add_all(Texts *texts, const Texts *others);
void texts_clear(Texts *texts);

#endif
