/* Names for content: SHA-256 digests. */
#ifndef CASIMIR_KEY_H
#define CASIMIR_KEY_H

#include <stddef.h>

typedef struct CasimirKey {
    unsigned char bytes[32];
} CasimirKey;

typedef struct CasimirBytes {
    void *data;
    size_t size;
} CasimirBytes;

CasimirKey casimir_key_of(const void *data, size_t size);

#endif
