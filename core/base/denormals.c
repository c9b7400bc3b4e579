#include "base/denormals.h"

#if defined(__x86_64__)
#include <xmmintrin.h>

enum { FLUSH_TO_ZERO = _MM_FLUSH_ZERO_ON };

static FloatModes current_modes(void) {
    return _mm_getcsr();
}

void denormals_restore(FloatModes modes) {
    _mm_setcsr((unsigned)modes);
}

#elif defined(__aarch64__)
enum { FLUSH_TO_ZERO = 1 << 24 };

static FloatModes current_modes(void) {
    FloatModes modes;
    __asm__ volatile("mrs %0, fpcr" : "=r"(modes));
    return modes;
}

void denormals_restore(FloatModes modes) {
    __asm__ volatile("msr fpcr, %0" : : "r"(modes));
}

#else
enum { FLUSH_TO_ZERO = 0 };

static FloatModes current_modes(void) {
    return 0;
}

void denormals_restore(FloatModes modes) {
    (void)modes;
}
#endif

FloatModes denormals_flush(void) {
    FloatModes modes = current_modes();
    denormals_restore(modes | FLUSH_TO_ZERO);
    return modes;
}
