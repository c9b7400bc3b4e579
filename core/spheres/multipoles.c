/* Lengths are in radii. With kappa_z = x cosh u, the scalar multipole (l, m) is the wave
 *
 *   y = sqrt((l - m)! / (l + m)! i_l(x) / (x k_l(x))) P_l^m(cosh u) exp(-kappa_z),
 *
 * by the addition theorem of P_l. With pi = m y / sinh u and tau = dy / du, an electric multipole
 * has the TE and TM parts (-pi, tau), and a magnetic one (tau, -pi). All are finite at x = 0. */
#include "spheres/multipoles.h"

#include <math.h>

#include "base/memory.h"
#include "base/numbers.h"

/* The powers of l beside the exponentials below take this many times log depth more e-folds. */
static const double DEGREE_POWER = 1.5;

static double smaller_radius(const Grid *grid) {
    return min(grid->pair->bodies[0].radius, grid->pair->bodies[1].radius);
}

/* A static multipole counts as (radius / (radius + gap))^(2 l). At a large x the degree l is a ray
 * at l / x from the axis, which counts as exp(-l^2 / (x (1 + radius / gap))). */
size_t multipoles_degree_count(const Grid *grid, double gap) {
    double radius = smaller_radius(grid), depth = grid->depth + DEGREE_POWER * log(grid->depth);
    return 3 + (size_t)hypot(depth / (2 * log1p(gap / radius)),
                             sqrt(depth * grid->kappa * radius * (1 + radius / gap)));
}

/* y[l] for l < count, of the order m, from y_m^m. roots has the square roots of the growths. */
static void ascend(const double *roots, double x, double kappa_z, size_t order, size_t count,
                   double first, double *y) {
    double m = (double)order, before = 0;
    for (size_t i = 0; i < count; i++)
        y[i] = i == order ? first : 0;
    for (size_t i = order; i + 1 < count; i++) {
        double l = (double)i, norm = sqrt((l + 1) * (l + 1) - m * m);
        y[i + 1] = roots[i] * ((2 * l + 1) * kappa_z * y[i] - before) / norm;
        before = norm * x * x * roots[i] * y[i];
    }
}

/* One wave's columns of U. room has two numbers for each degree. */
static void fill_wave(Multipoles *multipoles, const double *roots, size_t count, size_t index,
                      double *room) {
    const Grid *grid = multipoles->grid;
    size_t polarizations = pair_polarizations(grid->pair), length = grid->count * polarizations,
           first = multipoles->first_degree;
    Wave wave = grid->waves[index];
    double radius = smaller_radius(grid), x = grid->kappa * radius, *y = room,
           *higher = room + count;
    double sectoral = sqrt(wave.weight * radius * (x > 0 ? -expm1(-2 * x) / (2 * x) : 1)) *
                      exp(-wave.excess * radius);
    for (size_t order = 0; order < first + LANE_COUNT; order++) {
        double m = (double)order, own = sectoral;
        sectoral *=
            order < count ? roots[order] * wave.q * radius * sqrt((2 * m + 1) / (2 * m + 2)) : 0;
        if (order < first)
            continue;
        ascend(roots, x, wave.kappa_z * radius, order, count, own, y);
        ascend(roots, x, wave.kappa_z * radius, order + 1, count, sectoral, higher);
        for (size_t i = first, lane = order - first; i < count; i++) {
            Lanes *entry = multipoles->waves + ((i - first) * length + index) * polarizations;
            double l = (double)i, pi = m * y[i] * grid->kappa / wave.q,
                   tau = m * y[i] * wave.kappa_z / wave.q +
                         sqrt(max(l - m, 0) * (l + m + 1)) * higher[i];
            if (polarizations == 1) {
                entry[0][lane] = y[i];
                continue;
            }
            entry[0][lane] = entry[length + 1][lane] = -pi;
            entry[1][lane] = entry[length][lane] = tau;
        }
    }
}

bool multipoles_prepare(const Grid *grid, const MieOrder *orders, size_t first_order,
                        Multipoles *multipoles) {
    size_t count = multipoles_degree_count(grid, grid->least_gap),
           degrees = count - min_size(first_order, count),
           polarizations = pair_polarizations(grid->pair), rows = degrees * polarizations,
           length = grid->count * polarizations;
    size_t *firsts = array_create(degrees, sizeof *firsts);
    double *roots = array_create(3 * count, sizeof *roots);
    *multipoles =
        (Multipoles){grid,
                     first_order,
                     firsts ? band_shape_create(firsts, degrees, polarizations) : (BandShape){0},
                     array_create(rows, sizeof(double)),
                     lanes_allocate(rows * length),
                     lanes_allocate(SERIES_TERMS * rows * rows),
                     lanes_allocate(2 * SERIES_TERMS * length),
                     NULL};
    if (multipoles->shape.rows)
        multipoles->room = lanes_allocate(round_trip_room(&multipoles->shape, true));
    bool ok = roots && multipoles->factors && multipoles->waves && multipoles->series &&
              multipoles->column && multipoles->room;
    for (size_t l = 0; ok && l < count; l++)
        roots[l] = sqrt(orders[l].growth);
    for (size_t row = 0; ok && row < rows; row++) {
        const MieOrder *order = &orders[first_order + row / polarizations];
        multipoles->factors[row] = polarizations == 1 ? -order->electric
                                   : row % 2          ? -order->magnetic
                                                      : order->electric;
    }
    for (size_t i = 0; ok && i < grid->count; i++)
        fill_wave(multipoles, roots, count, i, roots + count);
    free(firsts);
    free(roots);
    return ok;
}

void multipoles_clear(Multipoles *multipoles) {
    free(multipoles->shape.rows);
    free(multipoles->factors);
    free(multipoles->waves);
    free(multipoles->series);
    free(multipoles->column);
    free(multipoles->room);
}

/* Multiplies a series by that of T. */
LANES_INLINE void cross_gap(const RoundTrip *trip, size_t row, Lanes *series) {
    double passed = trip->passed[row], exponent = trip->exponents[row];
    series[2] = passed * (series[2] - exponent * (series[1] - exponent / 2 * series[0]));
    series[1] = passed * (series[1] - exponent * series[0]);
    series[0] *= passed;
}

/* The sum of factors[k] times the series k, for first <= k < end. */
LANES_INLINE void sum_products(const Lanes *factors, const Lanes *series, size_t first, size_t end,
                               Lanes *sum) {
    Lanes value = {0}, slope = {0}, bend = {0};
    for (size_t k = first; k < end; k++) {
        value += factors[k] * series[SERIES_TERMS * k];
        slope += factors[k] * series[SERIES_TERMS * k + 1];
        bend += factors[k] * series[SERIES_TERMS * k + 2];
    }
    sum[0] = value;
    sum[1] = slope;
    sum[2] = bend;
}

/* C U T A T U^T, a column and its mirror image at a time. */
LANES_INLINE void project(const Multipoles *multipoles, const RoundTrip *trip, size_t rows) {
    size_t length = multipoles->grid->count * pair_polarizations(multipoles->grid->pair);
    Lanes *sent = multipoles->column, *returned = sent + SERIES_TERMS * length;
    for (size_t j = 0; j < rows; j++) {
        for (size_t k = trip->first; k < trip->end; k++) {
            Lanes *series = sent + SERIES_TERMS * k;
            series[0] = multipoles->waves[j * length + k];
            series[1] = series[2] = (Lanes){0};
            cross_gap(trip, k, series);
        }
        for (size_t k = trip->first; k < trip->end; k++) {
            const BandedRow *row = &trip->reflections[0].rows[k];
            sum_products(banded_at(trip->reflections[0], k, 0), sent,
                         max_size(row->first, trip->first), min_size(row->end, trip->end),
                         returned + SERIES_TERMS * k);
            cross_gap(trip, k, returned + SERIES_TERMS * k);
        }
        for (size_t i = 0; i <= j; i++) {
            Lanes sum[SERIES_TERMS];
            sum_products(multipoles->waves + i * length, returned, trip->first, trip->end, sum);
            for (size_t n = 0; n < SERIES_TERMS; n++) {
                multipoles->series[SERIES_TERMS * (i * rows + j) + n] =
                    multipoles->factors[i] * sum[n];
                multipoles->series[SERIES_TERMS * (j * rows + i) + n] =
                    multipoles->factors[j] * sum[n];
            }
        }
    }
}

LANES_WIDE void project_wide(const Multipoles *multipoles, const RoundTrip *trip, size_t rows) {
    project(multipoles, trip, rows);
}

void multipoles_log_det(const Multipoles *multipoles, const RoundTrip *trip, double gap,
                        GapValue values[LANE_COUNT]) {
    size_t count = multipoles_degree_count(multipoles->grid, max(gap, multipoles->grid->least_gap));
    size_t rows = (count - min_size(multipoles->first_degree, count)) *
                  pair_polarizations(multipoles->grid->pair);
    if (lanes_are_wide())
        project_wide(multipoles, trip, rows);
    else
        project(multipoles, trip, rows);
    round_trip_log_det(&(RoundTrip){.shape = &multipoles->shape,
                                    .end = rows,
                                    .with_derivatives = trip->with_derivatives,
                                    .room = multipoles->room,
                                    .series = multipoles->series},
                       values);
}
