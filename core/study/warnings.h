/* A growing list of sentences for the user. */
#ifndef CASIMIR_STUDY_WARNINGS_H
#define CASIMIR_STUDY_WARNINGS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct Warnings {
    char **texts;
    size_t count, capacity;
    bool failed; /* memory ran out, and a warning is missing */
} Warnings;

void warnings_add(Warnings *warnings, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void warnings_add_all(Warnings *warnings, const Warnings *others);
void warnings_clear(Warnings *warnings);

#endif
