/* A sphere over a plane: M = t int_kappa^inf dp e^(-2 p height) sum over TM and TE of r f f^T,
 * where p = kappa x is the wavenumber along the axis, and f lists each wave's tau or pi. The
 * reflections r have the signs that make both 1 for a mirror. */
#include <cblas.h>
#include <stdlib.h>

#include "mie_blocks.h"

/* What a wave meets on entering a material: p / eps under TM, and mu / p under TE. Both are 0 for a
 * perfect conductor. Also gives the material's own p. */
static double immittance(MieResponse material, double transverse, bool is_te, double *p) {
    *p = hypot(transverse, material.kappa);
    return isinf(*p) ? 0 : is_te ? material.mu / *p : *p * material.inverse_epsilon;
}

/* Each layer is a length of transmission line. */
static double reflection(const MieProblem *problem, double transverse, bool is_te) {
    const MiePair *pair = problem->pair;
    double p,
        below = immittance(mie_response(pair->materials[1], problem->k), transverse, is_te, &p);
    for (size_t i = pair->layer_count; i-- > 0;) {
        double own =
            immittance(mie_response(pair->layers[i].material, problem->k), transverse, is_te, &p);
        double tangent = tanh(p * pair->layers[i].thickness);
        below = own > 0 ? own * (below + own * tangent) / (own + below * tangent) : 0;
    }
    double above = immittance(problem->medium, transverse, is_te, &p);
    return (above - below) / (above + below);
}

typedef struct PlaneWave {
    double p, transverse;
    double reflections[2]; /* TM and TE */
    double sectoral;       /* the scaled P_m^m, times the root of the wave's weight */
} PlaneWave;

typedef struct Waves {
    int count, orders;
    PlaneWave *items;
    SphereRatios sphere;
    double *shares, *weighted; /* f, a row for each plane wave and polarization; and r f */
} Waves;

/* The trapezoid rule in t, with 2 height (p - kappa) = exp(t - e^-t) / 10. The integrand of the
 * order l is a peak of width 1 / sqrt(2 l) in t. With items NULL it only counts. */
static int list_waves(const MieProblem *problem, const Waves *waves, PlaneWave *items) {
    double kappa = problem->medium.kappa,
           distance = 2 * (problem->pair->radii[0] + problem->pair->gap);
    double step = fmin(0.2, 0.8 / sqrt(2 * waves->orders)), first = -3;
    int count = (int)((log(10 * (3 * waves->orders + 50)) - first) / step) + 1;
    for (int i = 0; items && i < count; i++) {
        double t = first + i * step, excess = exp(t - exp(-t)) / (10 * distance);
        double transverse = sqrt(excess * (excess + 2 * kappa));
        items[i] = (PlaneWave){
            kappa + excess,
            transverse,
            {reflection(problem, transverse, false), reflection(problem, transverse, true)},
            waves->sphere.monopole * sqrt(step * excess * (1 + exp(-t))) *
                exp(-kappa * problem->pair->gap - distance * excess / 2)};
    }
    return count;
}

/* Fills the wave's TM row, of length n, and then its TE row. */
static void fill_shares(const Waves *waves, const PlaneWave *wave, double kappa, int m, int n,
                        double *row) {
    const double *growth = waves->sphere.growth;
    double here = wave->sectoral, below = 0; /* P_l, and kappa c_l P_(l-1), in the scale of l */
    for (int l = m; l < waves->orders; l++) {
        double above = wave->p * here - below; /* kappa c_(l+1) P_(l+1) */
        if (l > 0) {
            double norm = 1 / (wave->transverse * sqrt(l * (l + 1.0)));
            row[0] = row[n + 1] = norm * (l * above - (l + 1) * below);
            row[1] = row[n] = norm * m * kappa * here;
            row += 2;
        }
        double coupling = legendre_coupling(l + 1, m);
        below = kappa * kappa * coupling * growth[l] * here;
        here = growth[l] * above / coupling;
    }
}

/* The sum over the plane waves of r f f^T, or its slope with the gap. */
static void sum_waves(const Waves *waves, int n, bool for_slope, double *sum) {
    for (int i = 0; i < 2 * waves->count; i++) {
        const PlaneWave *wave = &waves->items[i / 2];
        double factor = wave->reflections[i % 2] * (for_slope ? -2 * wave->p : 1);
        for (int j = 0; j < n; j++)
            waves->weighted[i * n + j] = factor * waves->shares[i * n + j];
    }
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, n, n, 2 * waves->count, 1, waves->weighted,
                n, waves->shares, n, 0, sum, n);
}

static MieValue sum_blocks(const MieProblem *problem, const Waves *waves,
                           const double *coefficients, double *trip, double *change) {
    MieSum sum = {0};
    for (int m = 0; m < waves->orders; m++) {
        int least = m ? m : 1, n = 2 * (waves->orders - least);
        for (int i = 0; i < waves->count; i++) {
            PlaneWave *wave = &waves->items[i];
            fill_shares(waves, wave, problem->medium.kappa, m, n,
                        waves->shares + 2 * (size_t)i * (size_t)n);
            wave->sectoral *=
                sqrt((2 * m + 3.0) / (2 * m + 2)) * wave->transverse * waves->sphere.growth[m];
        }
        sum_waves(waves, n, false, trip);
        if (change)
            sum_waves(waves, n, true, change);
        if (!mie_add_block(problem, m, n, coefficients + 2 * (size_t)least, trip, change, &sum))
            break;
    }
    return sum.total;
}

MieValue mie_plane_xi(const MieProblem *problem) {
    const MiePair *pair = problem->pair;
    Waves waves = {.orders = multipole_order_count(pair->radii[0], pair->gap, problem->query) + 1};
    waves.count = list_waves(problem, &waves, NULL);
    size_t n = 2 * (size_t)waves.orders, table = 2 * (size_t)waves.count * n;
    double *coefficients = mie_coefficients(problem, 0, waves.orders),
           *memory = calloc(2 * table + 2 * n * n + 2 * n, sizeof *memory);
    waves.items = calloc((size_t)waves.count, sizeof *waves.items);
    MieValue found = {NAN, NAN};
    if (coefficients && memory && waves.items) {
        double *trip = memory + 2 * table;
        waves.shares = memory;
        waves.weighted = memory + table;
        waves.sphere =
            sphere_ratios(problem->medium.kappa, pair->radii[0], waves.orders, trip + 2 * n * n);
        list_waves(problem, &waves, waves.items);
        found = sum_blocks(problem, &waves, coefficients, trip,
                           pair->wants_slope ? trip + n * n : NULL);
    }
    free(coefficients);
    free(memory);
    free(waves.items);
    return found;
}
