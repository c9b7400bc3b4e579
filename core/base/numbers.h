/* Comparisons that compile to one instruction, which fmin and fmax do not. */
#ifndef CASIMIR_BASE_NUMBERS_H
#define CASIMIR_BASE_NUMBERS_H

#include <stddef.h>

static inline double min(double a, double b) {
    return a < b ? a : b;
}

static inline double max(double a, double b) {
    return a > b ? a : b;
}

static inline double clamp(double value, double least, double most) {
    return min(max(value, least), most);
}

static inline size_t min_size(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t max_size(size_t a, size_t b) {
    return a > b ? a : b;
}

static inline size_t divided_up(size_t count, size_t divisor) {
    return (count + divisor - 1) / divisor;
}

#endif
