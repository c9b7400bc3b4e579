#include "formats/precision.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>

#include "base/numbers.h"

/* Numbers with fewer digits were typed, and are exact. With more, the rounding does no harm. */
enum { FEWEST_DIGITS = 4, MOST_DIGITS = 9 };
/* Rounded numbers use all their digits nine times in ten. So many must, of those in the top decade.
 */
static const double LEAST_SHARE_FULL = 0.25;
/* And they end in any digit, while those of an even grid end in a few, as sixteenths do in 5. */
enum { FEWEST_ENDINGS = 6 };
/* A rounding above this share of the model would be seen, so the numbers are round by design. */
static const double GREATEST_ROUNDING = 2e-4;
/* The vertex and the plane each move by up to sqrt(3) times a coordinate's rounding. */
static const double OFF_PLANE = 3.5;

/* Of a number from 1 to 10; MOST_DIGITS + 1 if it has more. */
static int digits_of(double number, int *last) {
    int digits = 1;
    for (; digits <= MOST_DIGITS && fabs(number - round(number)) > 1e-13 * number; digits++)
        number *= 10;
    *last = (int)(llround(number) % 10);
    return digits;
}

/* The largest numbers have the coarsest steps, be the digits or the decimals fixed. Each sign is
 * judged apart, since in a field of fixed width a minus takes the place of a digit. */
static double decimal_rounding(const double *coordinates, size_t count, double sign) {
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = max(largest, sign * coordinates[i]);
    if (!(largest > 1e-200))
        return 0;
    double decade = pow(10, floor(log10(largest * (1 - 1e-12))));
    size_t counts[MOST_DIGITS + 2] = {0}, total = 0;
    unsigned endings[MOST_DIGITS + 2] = {0}; /* a bit for each last digit seen */
    int most = 0;
    for (size_t i = 0; i < count && most <= MOST_DIGITS; i++) {
        if (sign * coordinates[i] < decade)
            continue;
        int last, digits = digits_of(sign * coordinates[i] / decade, &last);
        endings[digits] |= 1U << last;
        counts[digits]++;
        total++;
        most = digits > most ? digits : most;
    }
    bool is_rounded = most >= FEWEST_DIGITS && most <= MOST_DIGITS &&
                      __builtin_popcount(endings[most]) >= FEWEST_ENDINGS &&
                      (double)counts[most] >= LEAST_SHARE_FULL * (double)total;
    return is_rounded ? 0.5 * decade * pow(10, 1 - most) : 0;
}

/* Text may give single precision with only the nine digits that tell it. */
static double single_rounding(const double *coordinates, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        double x = fabs(coordinates[i]);
        if (x > FLT_MAX || fabs(x - (float)x) > 6e-9 * x)
            return 0;
        largest = max(largest, x);
    }
    return largest * FLT_EPSILON / 2;
}

double precision_of(const double *coordinates, size_t count, double size) {
    const double roundings[] = {decimal_rounding(coordinates, count, 1),
                                decimal_rounding(coordinates, count, -1),
                                single_rounding(coordinates, count)};
    double rounding = 0;
    for (int i = 0; i < 3; i++)
        rounding = max(rounding, roundings[i] <= GREATEST_ROUNDING * size ? roundings[i] : 0);
    return OFF_PLANE * rounding;
}
