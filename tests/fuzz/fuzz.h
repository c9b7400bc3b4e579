/* What libFuzzer calls. */
#ifndef CASIMIR_TESTS_FUZZ_H
#define CASIMIR_TESTS_FUZZ_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A broken promise ends the run, so that libFuzzer keeps the input. */
static inline void require(int holds, const char *promise) {
    if (!holds) {
        fprintf(stderr, "broken: %s\n", promise);
        abort();
    }
}

#endif
