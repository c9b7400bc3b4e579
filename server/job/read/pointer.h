/* JSON Pointers (RFC 6901) that fit a CasimirError. */
#ifndef CASIMIR_JOB_READ_POINTER_H
#define CASIMIR_JOB_READ_POINTER_H

#include <stdbool.h>
#include <stddef.h>

#include "casimir/status.h"

typedef struct Pointer {
    char text[sizeof((CasimirError){0}).pointer];
    bool is_full; /* a step did not fit, so it stays at the last ancestor that did */
} Pointer;

void pointer_add_key(Pointer *pointer, const char *key, size_t length);
void pointer_add_index(Pointer *pointer, size_t index);

#endif
