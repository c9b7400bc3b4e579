#include <lapacke.h>
#include <stdlib.h>

#include "mie_blocks.h"

/* Terms under e^-depth of the whole are left out. */
static const double DEPTH = 19;

/* Xi falls as (k gap)^4 e^(-2 k gap) at worst. This depth makes up for the power. */
static const double POWER_DEPTH = 9;

/* The trapezoid rule in log k has an error of about exp(-pi^2 / step), times a power of 1 / step.
 */
static const double LOG_STEP = 0.3;

/* The Matsubara terms beyond this one are an integral. */
enum { LAST_TERM = 32 };

MieResponse mie_response(const CasimirMaterial *material, double k) {
    if (!material || material->perfect_conductor)
        return (MieResponse){0, 1, INFINITY};
    double unit = material->frequency_unit > 0 ? material->frequency_unit : 1, xi = k / unit;
    double bound = material->epsilon > 0 ? material->epsilon : 1,
           mu = material->mu > 0 ? material->mu : 1;
    for (size_t i = 0; i < material->lorentz_count; i++) {
        CasimirLorentz term = material->lorentz[i];
        bound += term.strength / (1 + xi * (xi + term.damping) / (term.resonance * term.resonance));
    }
    for (size_t i = 0; i < material->debye_count; i++)
        bound += material->debye[i].strength / (1 + xi / material->debye[i].relaxation);
    double plasma = material->drude.plasma * unit, damping = material->drude.damping * unit;
    if (plasma == 0)
        return (MieResponse){1 / bound, mu, k * sqrt(bound * mu)};
    double kappa2 = k * k * bound + plasma * plasma * (damping > 0 ? k / (k + damping) : 1);
    return (MieResponse){k > 0 ? k * k / kappa2 : 0, mu, sqrt(kappa2 * mu)};
}

/* With D = (z f)' / f for the waves inside, regular and outgoing, and the relative eps or mu as c,
 * the ratio is (D_inside / c - D_regular) / (D_inside / c - D_outgoing). */
double *mie_coefficients(const MieProblem *problem, int body, int count) {
    size_t n = (size_t)count;
    double *coefficients = calloc(8 * n, sizeof *coefficients), radius = problem->pair->radii[body];
    if (!coefficients)
        return NULL;
    MieResponse own = mie_response(problem->pair->materials[body], problem->k);
    bool is_perfect = isinf(own.kappa);
    SphereRatios outside =
                     sphere_ratios(problem->medium.kappa, radius, count, coefficients + 2 * n),
                 inside =
                     sphere_ratios(is_perfect ? 0 : own.kappa, radius, count, coefficients + 5 * n);
    const double inverses[] = {own.inverse_epsilon / problem->medium.inverse_epsilon,
                               problem->medium.mu / own.mu};
    for (size_t i = 2; i < 2 * n; i++) {
        size_t l = i / 2;
        double next = (double)l + 1, inverse = inverses[i % 2];
        double shared = next * (inverse - 1) + inside.regular[l] * inverse;
        double ratio = (shared - outside.regular[l]) / (shared + outside.outgoing[l]);
        coefficients[i] = i % 2 == 0 ? -ratio : is_perfect ? 1 : ratio;
    }
    return coefficients;
}

/* Without pivoting each U_ii is 1 - (M_ii + sum of L_ij U_ji), which log1p takes without
 * cancellation however weak the coupling. Only a strong coupling makes rows change places. */
static double log_determinant(const double *factors, const double *diagonal, const int *pivots,
                              int n) {
    bool is_pivoted = false;
    for (int i = 0; i < n; i++)
        is_pivoted |= pivots[i] != i + 1;
    double sum = 0;
    for (int i = 0; i < n; i++) {
        double loss = diagonal[i];
        for (int j = 0; j < i; j++)
            loss += factors[i * n + j] * factors[j * n + i];
        sum += is_pivoted ? log(fabs(factors[i * n + i])) : log1p(-loss);
    }
    return sum;
}

/* log det(1 - M), and its slope -tr((1 - M)^-1 M'). */
static MieValue block_value(int n, const double *coefficients, double *trip, double *change) {
    double *diagonal = calloc((size_t)n, sizeof *diagonal);
    int *pivots = calloc((size_t)n, sizeof *pivots);
    MieValue found = {NAN, NAN};
    for (int i = 0; diagonal && i < n; i++) {
        diagonal[i] = coefficients[i] * trip[i * n + i];
        for (int j = 0; j < n; j++)
            trip[i * n + j] = (i == j) - coefficients[i] * trip[i * n + j];
        for (int j = 0; change && j < n; j++)
            change[i * n + j] *= coefficients[i];
    }
    if (diagonal && pivots && LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, trip, n, pivots) == 0) {
        found = (MieValue){log_determinant(trip, diagonal, pivots, n), 0};
        if (change)
            LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', n, n, trip, n, pivots, change, n);
        for (int i = 0; change && i < n; i++)
            found.slope -= change[i * n + i];
    }
    free(diagonal);
    free(pivots);
    return found;
}

/* One term may be small by chance, so two in a row end the sum. */
bool mie_add_block(const MieProblem *problem, int m, int n, const double *coefficients,
                   double *trip, double *change, MieSum *sum) {
    MieValue block = block_value(n, coefficients, trip, change);
    double copies = m == 0 ? 1 : 2, size = copies * fabs(block.value), before = sum->last;
    sum->total.value += copies * block.value;
    sum->total.slope += copies * block.slope;
    sum->magnitude += size;
    sum->last = size;
    return size + before > exp(-problem->query.depth) * sum->magnitude;
}

static MieResponse medium_at(const MiePair *pair, double k) {
    return pair->medium ? mie_response(pair->medium, k) : (MieResponse){1, 1, k};
}

static MieValue evaluate(const MiePair *given, double k, double depth) {
    MiePair pair = *given;
    for (int i = 0; given->radii[1] > 0 && given->radii[1] < given->radii[0] && i < 2; i++) {
        pair.radii[i] = given->radii[1 - i];
        pair.materials[i] = given->materials[1 - i];
    }
    MieResponse medium = medium_at(&pair, k);
    MieProblem problem = {&pair, k, medium, {medium.kappa, depth, pair.wants_slope}};
    return pair.radii[1] > 0 ? mie_spheres_xi(&problem) : mie_plane_xi(&problem);
}

MieValue mie_xi(const MiePair *pair, double k) {
    return evaluate(pair, k, DEPTH + 2);
}

/* Later terms need fewer digits. False if this one, and so all after it, are too small to count. */
static bool add_term(const MiePair *pair, double k, double weight, MieValue *sum) {
    double depth = fmin(DEPTH, DEPTH + POWER_DEPTH - 2 * medium_at(pair, k).kappa * pair->gap);
    if (!(depth > -3))
        return false;
    MieValue term = evaluate(pair, k, fmax(depth, 1));
    sum->value += weight * term.value;
    sum->slope += weight * term.slope;
    return true;
}

/* Over k = start + knee exp(t - e^-t), which is a rule in log k down to the knee. */
static void add_integral(const MiePair *pair, double start, double knee, MieValue *sum) {
    for (int node = 0;; node++) {
        double t = node * LOG_STEP - 3, excess = knee * exp(t - exp(-t));
        if (!add_term(pair, start + excess, LOG_STEP * excess * (1 + exp(-t)) / (2 * M_PI), sum))
            return;
    }
}

/* Euler and Maclaurin's corrections to the integral from LAST_TERM + 1/2 are df / 24 - 17 d^3f /
 * 5760, in central differences there. */
static double matsubara_share(int n) {
    static const double FIRST[] = {0, -1, 1, 0}, THIRD[] = {-1, 3, -3, 1};
    int i = n - (LAST_TERM - 1);
    double share = n == 0 ? 0.5 : n <= LAST_TERM;
    return i < 0 ? share : share + FIRST[i] / 24 - 17 * THIRD[i] / 5760;
}

MieValue mie_energy(const MiePair *pair) {
    MieValue sum = {0};
    double spacing = 2 * M_PI * pair->temperature, start = (LAST_TERM + 0.5) * spacing;
    double least_knee = 1e-4 / (pair->radii[0] + pair->radii[1] + pair->gap);
    for (int n = 0; spacing > 0 && n <= LAST_TERM + 2; n++)
        if (!add_term(pair, n * spacing, pair->temperature * matsubara_share(n), &sum))
            return sum;
    add_integral(pair, start, fmax(fmin(start, 1 / pair->gap) / 8, least_knee), &sum);
    return sum;
}
