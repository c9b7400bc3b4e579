/* SHA-256 (FIPS 180-4), fed piece by piece. */
#ifndef CASIMIR_BASE_DIGEST_H
#define CASIMIR_BASE_DIGEST_H

#include <stdint.h>

#include "casimir/key.h"

typedef struct Digest {
    uint32_t state[8];
    unsigned char block[64];
    uint64_t length;
} Digest;

Digest digest_begin(void);
void digest_add(Digest *digest, const void *data, size_t size);
/* Adds a number so that -0 and 0 are the same. */
void digest_add_number(Digest *digest, double number);
CasimirKey digest_finish(Digest digest);

#endif
