#include "formats/number.h"

#include <stdio.h>
#include <stdlib.h>

enum { INTEGER_DIGITS = 18, KEPT_DIGITS = 40, EXACT_POWER = 22 };

static bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

static const char *skip_sign(const char *at, const char *end) {
    return at + (at < end && (*at == '-') | (*at == '+'));
}

/* Appends the digits to *value, which wraps around after 19 of them, and returns their end. */
static const char *take_digits(const char *at, const char *end, uint64_t *value) {
    uint64_t sum = *value;
    for (; at < end && is_digit(*at); at++)
        sum = 10 * sum + (uint64_t)(*at - '0');
    *value = sum;
    return at;
}

const char *parse_integer(const char *at, const char *end, int64_t *value) {
    uint64_t magnitude = 0;
    const char *first = skip_sign(at, end), *last = take_digits(first, end, &magnitude);
    if (last == first || last - first > INTEGER_DIGITS)
        return NULL;
    *value = *at == '-' ? -(int64_t)magnitude : (int64_t)magnitude;
    return last;
}

/* The digits of a text, taken as one whole number, times 10^exponent. */
static double round_slowly(const char *at, const char *end, int64_t exponent) {
    char digits[KEPT_DIGITS + 24] = "0";
    size_t count = 1;
    for (; at < end; at++) {
        if (!is_digit(*at) || (count == 1 && *at == '0'))
            continue;
        if (count <= KEPT_DIGITS)
            digits[count++] = *at;
        else
            exponent++;
    }
    /* Without a decimal sign, strtod() reads alike in all locales. */
    snprintf(digits + count, sizeof digits - count, "e%lld", (long long)exponent);
    return strtod(digits, NULL);
}

const char *parse_real(const char *at, const char *end, double *value, char *decimal_sign) {
    static const double POWERS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    uint64_t digits = 0;
    const char *first = skip_sign(at, end), *point = take_digits(first, end, &digits);
    bool has_point = point < end && (*point == '.' || *point == ',');
    const char *last = take_digits(point + has_point, end, &digits), *after = last;
    ptrdiff_t count = last - first - has_point;
    int64_t exponent = 0;
    /* Fortran writes D for E. */
    if (last < end && (*last == 'e' || *last == 'E' || *last == 'd' || *last == 'D'))
        after = parse_integer(last + 1, end, &exponent);
    if (!count || !after)
        return NULL;
    exponent -= last - point - has_point;
    double magnitude;
    /* If both operands are exact, the one operation rounds correctly. */
    if (count > 19 || digits >> 53 || llabs(exponent) > EXACT_POWER)
        magnitude = round_slowly(first, last, exponent);
    else if (exponent < 0)
        magnitude = (double)digits / POWERS[-exponent];
    else
        magnitude = (double)digits * POWERS[exponent];
    *value = copysign(magnitude, 0.5 - (*at == '-'));
    *decimal_sign = has_point ? *point : 0;
    return after;
}
