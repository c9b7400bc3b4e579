#include "assembly/backend/backend.h"

#include "base/isa.h"

static const Backend *const BACKENDS[ISA_COUNT] = {
#if defined(__x86_64__)
    [ISA_AVX512] = &BACKEND_AVX512,
    [ISA_AVX2] = &BACKEND_AVX2,
#elif defined(__aarch64__)
    [ISA_NEON] = &BACKEND_NEON,
#endif
    [ISA_REFERENCE] = &BACKEND_REFERENCE};

const Backend *backend_supported(size_t index) {
    for (Isa isa = 0; isa < ISA_COUNT; isa++)
        if (isa_is_supported(isa) && index-- == 0)
            return BACKENDS[isa];
    return NULL;
}

const Backend *backend_chosen(void) {
    return BACKENDS[isa_chosen()];
}
