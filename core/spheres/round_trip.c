/* Crout's order: row i of the lower factor and column i of the upper one come from those before,
 *
 *   U_ji = M_ji + sum over k < j of L_jk U_ki,   L_ij = (M_ij + sum of L_ik U_kj) / (1 - U_jj),
 *
 * and the determinant is the product of the 1 - U_ii. Without derivatives, a series has one term.
 */
#include "spheres/round_trip.h"

#include <math.h>

#include "base/numbers.h"

/* So many pivots are multiplied for each logarithm. */
enum { PIVOT_RUN = 8 };

/* Only as many rows as the band is wide are needed at a time, so they take turns in a ring. */
static size_t ring_size(const BandShape *shape) {
    size_t size = 1;
    for (size_t i = 0; i < shape->row_count; i++)
        size = max_size(size, i + 1 - shape->rows[i].first);
    return size;
}

size_t round_trip_room(const BandShape *shape, bool with_derivatives) {
    size_t size = ring_size(shape);
    return 2 * size * size * (with_derivatives ? SERIES_TERMS : 1);
}

LANES_INLINE void add_product(int terms, const Lanes *a, const Lanes *b, Lanes *sum) {
    sum[0] += a[0] * b[0];
    if (terms == 1)
        return;
    sum[1] += a[0] * b[1] + a[1] * b[0];
    sum[2] += a[0] * b[2] + a[1] * b[1] + a[2] * b[0];
}

/* M_ij. A and B are symmetric, so both are read along their rows. */
LANES_INLINE void find_entry(int terms, const RoundTrip *trip, size_t i, size_t j, Lanes *entry) {
    if (trip->series) {
#pragma GCC unroll 3
        for (int n = 0; n < terms; n++)
            entry[n] = trip->series[SERIES_TERMS * (i * trip->end + j) + n];
        return;
    }
    const BandedRow *of_a = &trip->reflections[0].rows[i], *of_b = &trip->reflections[1].rows[j];
    const Lanes *a = banded_at(trip->reflections[0], i, 0),
                *b = banded_at(trip->reflections[1], j, 0);
    size_t end = min_size(min_size(of_a->end, of_b->end), trip->end);
    Lanes value = {0}, first = {0}, second = {0};
    for (size_t k = max_size(max_size(of_a->first, of_b->first), trip->first); k < end; k++) {
        Lanes term = a[k] * b[k] * (trip->passed[k] * trip->passed[j]);
        double exponent = trip->exponents[k] + trip->exponents[j];
        value += term;
        first -= term * exponent;
        second += term * (exponent * exponent / 2);
    }
    entry[0] = value;
    if (terms > 1) {
        entry[1] = first;
        entry[2] = second;
    }
}

/* The sums over the pivots 1 - U_ii. */
typedef struct Totals {
    Lanes logarithm, slope, curvature, magnitude;
    Lanes run; /* the product of the last few, less 1 */
} Totals;

LANES_INLINE void end_run(Totals *totals) {
    for (int lane = 0; lane < LANE_COUNT; lane++)
        totals->logarithm[lane] += log1p(totals->run[lane]);
    totals->run = (Lanes){0};
}

/* Gives the series of 1 / (1 - u). */
LANES_INLINE void take_pivot(int terms, const Lanes *u, Totals *totals, Lanes *inverse) {
    inverse[0] = 1 / (1 - u[0]);
    totals->run -= u[0] + u[0] * totals->run;
    for (int lane = 0; lane < LANE_COUNT; lane++)
        totals->magnitude[lane] += u[0][lane] < 1 ? fabs(u[0][lane]) : NAN;
    if (terms == 1)
        return;
    Lanes first = u[1] * inverse[0], second = u[2] * inverse[0];
    inverse[1] = first * inverse[0];
    inverse[2] = (second + first * first) * inverse[0];
    totals->slope -= first;
    totals->curvature -= 2 * second + first * first;
}

/* The slot of the row i holds L_ij from the row's first column on, then 1 / (1 - U_ii), and in its
 * second half the U_ji. */
LANES_INLINE void eliminate(int terms, const RoundTrip *trip, Totals *totals) {
    const BandedRow *rows = trip->shape->rows;
    size_t ring = ring_size(trip->shape), half = ring * terms;
    for (size_t i = trip->first; i < trip->end; i++) {
        size_t first = max_size(rows[i].first, trip->first), slot = first % ring;
        Lanes *lower = trip->room + i % ring * 2 * half, *upper = lower + half;
        for (size_t j = first; j <= i; j++, slot = slot + 1 < ring ? slot + 1 : 0) {
            size_t length = (j - first) * terms;
            const Lanes *its_lower = trip->room + slot * 2 * half +
                                     (first - max_size(rows[j].first, trip->first)) * terms;
            Lanes across[SERIES_TERMS], down[SERIES_TERMS];
            find_entry(terms, trip, i, j, across);
            find_entry(terms, trip, j, i, down);
            for (size_t k = 0; k < length; k += terms) {
                add_product(terms, lower + k, its_lower + half + k, across);
                add_product(terms, its_lower + k, upper + k, down);
            }
            if (j == i) {
                take_pivot(terms, across, totals, lower + length);
                break;
            }
            Lanes scaled[SERIES_TERMS] = {{0}};
            add_product(terms, across, its_lower + length, scaled);
#pragma GCC unroll 3
            for (int n = 0; n < terms; n++) {
                lower[length + n] = scaled[n];
                upper[length + n] = down[n];
            }
        }
        if (i % PIVOT_RUN == 0)
            end_run(totals);
    }
    end_run(totals);
}

LANES_INLINE void find_totals(const RoundTrip *trip, Totals *totals) {
    if (trip->with_derivatives)
        eliminate(SERIES_TERMS, trip, totals);
    else
        eliminate(1, trip, totals);
}

LANES_WIDE void find_totals_wide(const RoundTrip *trip, Totals *totals) {
    find_totals(trip, totals);
}

void round_trip_log_det(const RoundTrip *trip, GapValue values[LANE_COUNT]) {
    Totals totals = {0};
    if (lanes_are_wide())
        find_totals_wide(trip, &totals);
    else
        find_totals(trip, &totals);
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        double xi = isnan(totals.magnitude[lane]) ? NAN : totals.logarithm[lane];
        values[lane] = (GapValue){xi, totals.slope[lane], totals.curvature[lane],
                                  max(totals.magnitude[lane], fabs(xi))};
    }
}
