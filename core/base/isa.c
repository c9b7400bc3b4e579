#include "base/isa.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* The tests also ask whether the operating system saves the registers. */
bool isa_is_supported(Isa isa) {
#if defined(__x86_64__)
    if (isa == ISA_AVX512)
        return __builtin_cpu_supports("avx512f");
    if (isa == ISA_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#elif defined(__aarch64__)
    if (isa == ISA_NEON)
        return true;
#endif
    return isa == ISA_REFERENCE;
}

static Isa chosen;

static void choose(void) {
    static const char *const NAMES[ISA_COUNT] = {"avx512", "avx2", "neon", "reference"};
    const char *name = getenv("CASIMIR_KERNEL");
    while (!isa_is_supported(chosen))
        chosen++;
    for (Isa isa = 0; name && isa < ISA_COUNT; isa++)
        if (strcmp(name, NAMES[isa]) == 0 && isa_is_supported(isa))
            chosen = isa;
}

Isa isa_chosen(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, choose);
    return chosen;
}
