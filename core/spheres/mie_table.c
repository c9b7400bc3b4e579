#include "spheres/mie_table.h"

#include <math.h>

#include "base/numbers.h"

enum { MOST_TERMS = 32 };

/* The terms peak at l = x sqrt((z - 1) / 2), and are below rounding 4.3 sqrt(y) further on. */
static size_t orders_needed(double x, double rise) {
    return (size_t)(sqrt(rise * (rise + 4 * x)) / 2 + 5 * sqrt(rise + 2 * x)) + 14;
}

/* The sums at several rises. Each of P_l, P_l - P_(l-1), P_l' / x^2 and P_l'' / x^4 is carried with
 * its factor i_l / (x k_l), by recurrences whose terms are all positive. */
LANES_INLINE void sum_series(const MieOrder *orders, size_t count, double x, bool is_scalar,
                             const double rises[LANE_COUNT], Lanes sums[LANE_COUNT]) {
    const double shrinking = 0x1p-256;
    Lanes rise = {rises[0], rises[1], rises[2], rises[3]}, zero = {0};
    Lanes beyond = rise * (rise + 4 * x) / 2, product = beyond + x * x; /* x^2 (z - 1), x^2 z */
    Lanes p = zero + (x > 0 ? -expm1(-2 * x) / (2 * x) : 1), step = zero, first = zero,
          second = zero, shrunk = zero, total[4] = {zero, zero, zero, zero};
    for (size_t i = 0; i < count; i++) {
        double l = (double)i, growth = orders[i].growth;
        total[ELECTRIC_FIRST] += orders[i].electric * (is_scalar ? p : first);
        total[ELECTRIC_SECOND] += orders[i].electric * second;
        total[MAGNETIC_FIRST] += orders[i].magnetic * first;
        total[MAGNETIC_SECOND] += orders[i].magnetic * second;
        second = growth * (product * second + (l + 2) * first);
        first = growth * (product * first + (l + 1) * p);
        step = growth / (l + 1) * (l * x * x * step + (2 * l + 1) * beyond * p);
        p = growth * x * x * p + step;
        if (i % 4 || max(max(p[0], p[1]), max(p[2], p[3])) * shrinking < 1)
            continue;
        Lanes scale;
        for (int lane = 0; lane < LANE_COUNT; lane++) {
            scale[lane] = p[lane] * shrinking < 1 ? 1 : shrinking;
            shrunk[lane] += scale[lane] < 1;
        }
        p *= scale, step *= scale, first *= scale, second *= scale;
        for (int c = 0; c < 4; c++)
            total[c] *= scale;
    }
    for (int lane = 0; lane < LANE_COUNT; lane++)
        sums[lane] = exp(-shrunk[lane] * log(shrinking) - rises[lane]) *
                     (Lanes){total[0][lane], total[1][lane], total[2][lane], total[3][lane]};
}

LANES_WIDE void sum_series_wide(const MieOrder *orders, size_t count, double x, bool is_scalar,
                                const double rises[LANE_COUNT], Lanes sums[LANE_COUNT]) {
    sum_series(orders, count, x, is_scalar, rises, sums);
}

static void fit_panel(const MieTable *table, const MieOrder *orders, double x, bool is_scalar,
                      size_t panel) {
    size_t count = table->term_count;
    double end = ldexp(table->width, (int)panel), start = panel ? end / 2 : 0;
    double places[MOST_TERMS] = {0}, rises[MOST_TERMS] = {0};
    Lanes sums[MOST_TERMS], *coefficients = table->coefficients + panel * count;
    for (size_t j = 0; j < count; j++) {
        places[j] = -cos(M_PI * ((double)j + 0.5) / (double)count);
        rises[j] = start + (end - start) * (places[j] + 1) / 2;
        coefficients[j] = (Lanes){0};
    }
    for (size_t j = 0; j < count; j += LANE_COUNT) {
        size_t needed = orders_needed(x, rises[j + LANE_COUNT - 1]);
        if (lanes_are_wide())
            sum_series_wide(orders, needed, x, is_scalar, rises + j, sums + j);
        else
            sum_series(orders, needed, x, is_scalar, rises + j, sums + j);
    }
    for (size_t j = 0; j < count; j++) {
        double before = places[j], chebyshev = 1;
        for (size_t n = 0; n < count; n++) {
            coefficients[n] += (n ? 2 : 1) * chebyshev / (double)count * sums[j];
            double next = 2 * places[j] * chebyshev - before;
            before = chebyshev;
            chebyshev = next;
        }
    }
}

MieTable mie_table_create(const ScattererPair *pair, size_t body, double k, double greatest_rise,
                          double depth) {
    const Scatterer *sphere = &pair->bodies[body];
    double x = sphere->radius * pair_kappa(pair, k);
    MieTable table = {.width = greatest_rise, .panel_count = 1};
    for (; table.width > 1; table.panel_count++)
        table.width /= 2;
    /* A pole at 0 lets the terms of a panel fall by 5.8 = exp(1.76) each. */
    table.term_count = min_size(LANE_COUNT * (size_t)((depth / 1.7 + 6) / LANE_COUNT), MOST_TERMS);
    MieOrder *orders = mie_orders_create(pair, sphere, k, orders_needed(x, greatest_rise));
    table.coefficients = orders ? lanes_allocate(table.panel_count * table.term_count) : NULL;
    for (size_t panel = 0; table.coefficients && panel < table.panel_count; panel++)
        fit_panel(&table, orders, x, !sphere->material, panel);
    free(orders);
    return table;
}

/* By Clenshaw's recurrence. */
LANES_INLINE void evaluate(const MieTable *table, size_t count, const double *rises, Lanes *sums) {
    for (size_t i = 0; i < count; i++) {
        double ratio = rises[i] / table->width;
        size_t panel = ratio < 1 ? 0
                                 : min_size(64 - __builtin_clzll((unsigned long long)ratio),
                                            table->panel_count - 1);
        double place = panel ? 4 * ratio / (double)(1ULL << panel) - 3 : 2 * ratio - 1;
        const Lanes *coefficients = table->coefficients + panel * table->term_count;
        Lanes now = {0}, later = {0};
        for (size_t n = table->term_count - 1; n > 0; n--) {
            Lanes earlier = coefficients[n] - later + 2 * place * now;
            later = now;
            now = earlier;
        }
        sums[i] = coefficients[0] - later + place * now;
    }
}

LANES_WIDE void evaluate_wide(const MieTable *table, size_t count, const double *rises,
                              Lanes *sums) {
    evaluate(table, count, rises, sums);
}

void mie_table_evaluate(const MieTable *table, size_t count, const double *rises, Lanes *sums) {
    if (lanes_are_wide())
        evaluate_wide(table, count, rises, sums);
    else
        evaluate(table, count, rises, sums);
}
