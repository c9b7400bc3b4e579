#include <cblas.h>
#include <lapacke.h>
#include <stdlib.h>

#include "multipole_blocks.h"

/* With 1 - M = L L^T, each L_ii^2 is 1 - (M_ii + the rest of row i squared), which log1p takes
 * without cancellation however weak the coupling. */
static double log_determinant(const double *factor, const double *diagonal, size_t n) {
    double sum = 0;
    for (size_t i = 0; i < n; i++) {
        double loss = diagonal[i];
        for (size_t j = 0; j < i; j++)
            loss += factor[i * n + j] * factor[i * n + j];
        sum += log1p(-loss);
    }
    return sum;
}

/* -tr((1 - M)^-1 M'). Overwrites the factor. */
static double log_determinant_slope(const MultipoleBlock *block, double *factor, double *change) {
    int n = block->rows;
    if (block->is_mirrored)
        LAPACKE_dlacpy_work(LAPACK_COL_MAJOR, 'A', n, n, block->slopes, block->stride, change, n);
    else
        cblas_dsyr2k(CblasRowMajor, CblasLower, CblasNoTrans, n, block->columns, 1, block->entries,
                     block->stride, block->slopes, block->stride, 0, change, n);
    LAPACKE_dpotri_work(LAPACK_COL_MAJOR, 'U', n, factor, n);
    double trace = 0;
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            trace += (i == j ? 1 : 2) * factor[i * n + j] * change[i * n + j];
    return -block->sign * trace;
}

double multipole_block_value(const MultipoleBlock *block) {
    int rows = block->rows;
    size_t n = (size_t)rows;
    double *matrix = calloc(2 * n * n, sizeof *matrix), value = NAN;
    if (!matrix)
        return value;
    double *scratch = matrix + n * n;
    if (block->is_mirrored)
        LAPACKE_dlacpy_work(LAPACK_COL_MAJOR, 'A', rows, rows, block->entries, block->stride,
                            matrix, rows);
    else
        cblas_dsyrk(CblasRowMajor, CblasLower, CblasNoTrans, rows, block->columns, 1,
                    block->entries, block->stride, 0, matrix, rows);
    for (size_t i = 0; i < n; i++) {
        scratch[i] = block->sign * matrix[i * n + i];
        for (size_t j = 0; j <= i; j++)
            matrix[i * n + j] = (i == j) - block->sign * matrix[i * n + j];
    }
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', rows, matrix, rows) == 0)
        value = block->slopes ? log_determinant_slope(block, matrix, scratch)
                              : log_determinant(matrix, scratch, n);
    free(matrix);
    return value;
}

/* Across the gap and back, a wave of order l falls by exp(-2 int sqrt(k^2 + l^2 / r^2) dr). */
int multipole_order_count(double radius, double gap, MultipoleQuery query) {
    double k = query.k, far = radius + gap;
    for (int order = 1;; order++) {
        double l = order, inner = hypot(k * radius, l), outer = hypot(k * far, l);
        double decay = outer - inner + l * log(far / radius * (l + inner) / (l + outer));
        if (!(2 * (decay - k * gap) < query.depth + (query.wants_slope ? 2 : 0)))
            return order + 2;
    }
}

static MultipolePair smaller_first(MultipolePair pair) {
    MultipolePair ordered = pair;
    if (pair.bodies == MULTIPOLE_SPHERE_AND_PLANE)
        ordered.radii[1] = pair.radii[0];
    else if (pair.radii[1] < pair.radii[0])
        for (int i = 0; i < 2; i++) {
            ordered.radii[i] = pair.radii[1 - i];
            ordered.is_neumann[i] = pair.is_neumann[1 - i];
        }
    return ordered;
}

/* A Neumann wall's leading wave is the dipole, whose Xi falls more slowly by a power of k. */
static double extra_depth(MultipolePair pair) {
    return pair.is_neumann[0] || pair.is_neumann[1] ? 5 : 0;
}

static double evaluate(MultipolePair pair, MultipoleQuery query) {
    return pair.bodies == MULTIPOLE_CIRCLES ? multipole_circles_xi(smaller_first(pair), query)
                                            : multipole_spheres_xi(smaller_first(pair), query);
}

double multipole_xi(MultipolePair pair, double k) {
    return evaluate(pair, (MultipoleQuery){k, MULTIPOLE_DEPTH + extra_depth(pair), false});
}

double multipole_slope(MultipolePair pair, double k) {
    return evaluate(pair, (MultipoleQuery){k, MULTIPOLE_DEPTH + extra_depth(pair), true});
}

/* The integrand at the frequency q. It falls like e^(-2 k gap), so later ones need fewer digits. */
static MultipoleQuery query_at(MultipolePair pair, double q, bool wants_slope) {
    double k = hypot(q, pair.mass);
    return (MultipoleQuery){
        k, MULTIPOLE_DEPTH + extra_depth(pair) + 2 - 2 * (k - pair.mass) * pair.gap, wants_slope};
}

/* The integral of q^power Xi over q > 0, by the trapezoid rule in t, q = knee exp(t - e^-t). Its
 * error is about exp(-2 pi width / step), where the integrand is analytic and decays in a strip of
 * half-width pi/2, or pi/4 with a mass. */
static double integrate(MultipolePair pair, int power, bool wants_slope) {
    pair = smaller_first(pair);
    double knee = 0.25 / (pair.radii[0] + pair.radii[1] + pair.gap), sum = 0;
    double step = extra_depth(pair) > 0 ? 0.22 : 0.3;
    if (pair.mass > 0) {
        knee = fmin(knee, pair.mass / 2);
        step = 0.17;
    }
    for (int node = 0;; node++) {
        double t = node * step - 3.3, q = knee * exp(t - exp(-t));
        MultipoleQuery query = query_at(pair, q, wants_slope);
        if (!(query.depth > -3))
            return sum * step;
        query.depth += fmin(0, log(8 * q * pair.gap)); /* the node's weight is small */
        sum += pow(q, power + 1) * (1 + exp(-t)) * evaluate(pair, query);
    }
}

static double sum_frequencies(MultipolePair pair, bool wants_slope) {
    if (pair.temperature == 0)
        return integrate(pair, 0, wants_slope) / (2 * M_PI);
    double sum = 0;
    for (int n = 0;; n++) {
        MultipoleQuery query = query_at(pair, 2 * M_PI * n * pair.temperature, wants_slope);
        if (!(query.depth > 0))
            return sum * pair.temperature;
        sum += (n == 0 ? 0.5 : 1) * evaluate(pair, query);
    }
}

double multipole_energy(MultipolePair pair) {
    return sum_frequencies(pair, false);
}

double multipole_force(MultipolePair pair) {
    return -sum_frequencies(pair, true);
}

double multipole_energy_per_length(MultipolePair pair) {
    pair.mass = 0;
    return integrate(pair, 1, false) / (4 * M_PI);
}

/* At small k a Dirichlet circle's determinant goes as log(k R / 2) + gamma. */
static double own_determinants(MultipolePair pair, double log_k) {
    const double gamma = 0.5772156649015329;
    double product = 1;
    for (int i = 0; i < 2; i++)
        product *= pair.is_neumann[i] ? 1 : log_k + log(pair.radii[i] / 2) + gamma;
    return product;
}

/* The pair's determinant is linear in log k too, so two values give it for all smaller k. */
static double xi_at_logarithm(MultipolePair pair, double log_k) {
    double log_size = log(pair.radii[0] + pair.radii[1] + pair.gap), at[2], whole[2];
    if (log_k + log_size > -15 || (pair.is_neumann[0] && pair.is_neumann[1]))
        return multipole_xi(pair, exp(fmax(log_k, -25 - log_size)));
    for (int i = 0; i < 2; i++) {
        at[i] = -15 - 5 * i - log_size;
        whole[i] = exp(multipole_xi(pair, exp(at[i]))) * own_determinants(pair, at[i]);
    }
    return log((whole[0] + (whole[1] - whole[0]) * (log_k - at[0]) / (at[1] - at[0])) /
               own_determinants(pair, log_k));
}

double multipole_trace(MultipolePair pair, double exponent) {
    double step = 0.2, log_knee = -log(4 * (pair.radii[0] + pair.radii[1] + pair.gap)), sum = 0;
    for (int node = 0;; node++) {
        double t = node * step - log(40 / exponent), log_k = log_knee + t - exp(-t);
        if (exp(log_k) * pair.gap > 15 + exponent)
            return exponent / M_PI * sin(M_PI * exponent / 2) * sum * step;
        sum += exp(exponent * log_k) * (1 + exp(-t)) * xi_at_logarithm(pair, log_k);
    }
}

double multipole_spectral_shift(MultipolePair pair, double k) {
    if (pair.bodies == MULTIPOLE_SPHERE_AND_PLANE || pair.is_neumann[0] || pair.is_neumann[1])
        return NAN;
    return -multipole_wave_phase(smaller_first(pair), k) / M_PI;
}
