/* The portable backend: one lane, and the C library's functions. */
#include "assembly/green.h"

#include <math.h>

enum { LANES = 1 };
typedef double Vec;

static inline Vec vec_max(Vec a, Vec b) {
    return a > b ? a : b;
}

static inline double vec_sum(Vec v) {
    return v;
}

static inline Vec vec_inverse_root(Vec x) {
    return 1 / sqrt(x);
}

static inline Vec vec_decay(Vec x) {
    return exp(-x);
}

static inline Vec vec_green(Green green, Vec square) {
    return green_value(&green, sqrt(square));
}

#include "assembly/backend/loops.h"

const Backend BACKEND_REFERENCE = BACKEND_OF_LOOPS("reference", NULL);
