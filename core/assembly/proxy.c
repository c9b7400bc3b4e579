/* The points are Leja's: each monomial in turn, less its interpolant so far, picks the point where
 * it is greatest. One that the surface makes nearly dependent on the others picks none. */
#include "assembly/proxy.h"

#include <cblas.h>
#include <string.h>

#include "base/numbers.h"

enum { LEAST_RULE_DEGREE = 4, LEAST_ORDER = 4, MOST_ORDER = 9 };
_Static_assert(MOST_ORDER *(MOST_ORDER + 1) * (MOST_ORDER + 2) / 6 == MAX_PROXY_MONOMIALS,
               "the monomials must fit");

/* The Bernstein ellipse from which proxies are used: about 1.2 radii off the leaf's ball. */
static const double RHO = 4.2;

/* Polynomials by their values at the leaf's points. */
typedef struct Leja {
    const Backend *backend;
    Points points;
    /* First Lagrange's for the chosen points, and from `next` on the monomials that are left. */
    uint32_t polynomials[MAX_PROXY_MONOMIALS];
    Matrix values; /* a column for each */
    size_t rank, next, count;
    size_t chosen[MAX_PROXY_POINTS];
} Leja;

static size_t monomials_below(int degree) {
    return (size_t)(degree * (degree + 1) * (degree + 2) / 6);
}

static void multiply_values(const double *restrict a, const double *restrict b, size_t length,
                            double *restrict product) {
    for (size_t at = 0; at < length; at += WIDEST_VECTOR)
        for (size_t i = 0; i < WIDEST_VECTOR; i++)
            product[at + i] = a[at + i] * b[at + i];
}

/* Those of each degree are x times all of the degree before, y times its last ones, which have no
 * x, and z times the very last. */
static void list_monomials(Leja *leja, const Ball *ball, int order, double *room) {
    const Points *points = &leja->points;
    const double *const coordinates[3] = {points->x, points->y, points->z};
    const double centre[3] = {ball->centre.x, ball->centre.y, ball->centre.z};
    size_t length = padded(points->count), made = monomials_below(2);
    leja->count = monomials_below(order);
    leja->values = (Matrix){room, points->count, leja->count, length};
    for (uint32_t m = 0; m < leja->count; m++)
        leja->polynomials[m] = m;
    for (size_t i = 0; i < length; i++) {
        room[i] = 1;
        for (size_t axis = 0; axis < 3; axis++)
            room[(1 + axis) * length + i] =
                i < points->count ? (coordinates[axis][i] - centre[axis]) / ball->radius : 0;
    }
    for (int degree = 2; degree < order; degree++) {
        size_t end = made, firsts[3] = {monomials_below(degree - 1), end - (size_t)degree, end - 1};
        for (size_t axis = 0; axis < 3; axis++)
            for (size_t m = firsts[axis]; m < end; m++)
                multiply_values(room + m * length, room + (1 + axis) * length, length,
                                room + made++ * length);
    }
}

/* Makes the polynomial 1 at the point, and all others 0. */
static void eliminate(Leja *leja, uint32_t pivot, size_t point) {
    uint32_t others[MAX_PROXY_MONOMIALS];
    double factors[MAX_PROXY_MONOMIALS];
    size_t count = 0;
    Matrix column = matrix_columns(leja->values, pivot, 1);
    cblas_dscal((int)column.rows, 1 / column.data[point], column.data, 1);
    for (size_t m = 0; m < leja->count; m++)
        if (m < leja->rank || m >= leja->next) {
            others[count] = leja->polynomials[m];
            factors[count++] = *matrix_at(leja->values, point, leja->polynomials[m]);
        }
    leja->backend->combine(
        &(Combination){-1, factors, 0, 1, column, matrix_columns(leja->values, 0, count), others});
    leja->chosen[leja->rank] = point;
    leja->polynomials[leja->rank++] = pivot;
}

/* False if it takes too many. */
static bool choose_points(Leja *leja, int order, double tolerance) {
    for (int degree = 0; degree < order; degree++) {
        /* Taylor's coefficients fall by the distance in radii, about RHO / 2, with each degree. */
        double negligible = tolerance * pow(RHO / 2, degree);
        while (leja->next < min_size(monomials_below(degree + 1), leja->count)) {
            uint32_t candidate = leja->polynomials[leja->next++];
            const double *residual = matrix_at(leja->values, 0, candidate);
            size_t point = leja->backend->find_pivot(residual, leja->points.count);
            if (fabs(residual[point]) <= negligible)
                continue;
            if (leja->rank == MAX_PROXY_POINTS)
                return false;
            eliminate(leja, candidate, point);
        }
    }
    return true;
}

/* Tests the leaf's basis against the Lagrange polynomials. */
static void find_factor(const Integrator *integrator, const Leja *leja, const Leaf *leaf,
                        const Samples *const *samples, Workspace *work, Matrix factor) {
    size_t each = leaf->rule->places.count, dofs = factor.rows,
           components = factor.columns / max_size(leja->rank, 1);
    Matrix weighted = cleared_matrix(work->kernels, leja->rank, each),
           charges = cleared_matrix(work->at_proxy, leja->rank, components * dofs);
    for (size_t e = 0, at = 0; e < leaf->count; e++, at += each) {
        for (size_t j = 0; j < leja->rank; j++)
            for (size_t i = 0; i < each; i++)
                *matrix_at(weighted, j, i) = leja->points.weight[at + i] *
                                             *matrix_at(leja->values, at + i, leja->polynomials[j]);
        samples_test(integrator, 0, samples[e], weighted, 0,
                     (Target){charges, dofs * charges.stride, leaf_slots(leaf, samples[e])});
    }
    for (size_t c = 0; c < components; c++)
        for (size_t j = 0; j < leja->rank; j++)
            for (size_t u = 0; u < dofs; u++)
                *matrix_at(factor, u, c * leja->rank + j) = *matrix_at(charges, j, c * dofs + u);
}

void proxy_make(const Integrator *integrator, const Side *side, size_t index, Workspace *work,
                Proxy *proxy) {
    Leaf leaf = leaf_of(side, index);
    const Ball *ball = &side->layout.balls[index];
    int order = (int)max(ceil((integrator->nepers - 1) / log(RHO)), LEAST_ORDER);
    /* exp(-kr) takes its share of the ellipse, as a pole at this 1 / rho would. */
    double wave = M_E * integrator->form->green.k * ball->radius / (2 * order),
           left = 1 / (RHO * RHO) - wave * wave;
    *proxy = (Proxy){0};
    if (order > MOST_ORDER || left <= 0)
        return;
    proxy->reach = ball->radius * ((sqrt(left) + 1 / sqrt(left)) / 2 - 1);
    Leja leja = {.backend = integrator->backend};
    int degree = order_needed(integrator, leaf.extent, proxy->reach);
    if (!leaf_take_rule(integrator, &leaf, degree > LEAST_RULE_DEGREE ? degree : LEAST_RULE_DEGREE))
        return;
    const Samples *samples[MAX_LEAF_ELEMENTS];
    work->samples.next = work->samples.begin;
    Integrator bare = *integrator;
    bare.form = &work->integrals.bare;
    leja.points = leaf_sample(&bare, &leaf, work, samples);
    list_monomials(&leja, ball, order, work->turned);
    if (!choose_points(&leja, order, exp(-integrator->nepers)))
        return;
    size_t rank = leja.rank;
    proxy->numbers = matrix_create(padded(rank), 4);
    if (!proxy->numbers.data)
        return;
    proxy->factor =
        matrix_create(padded(leaf.distinct_dofs), rank * (size_t)bare.form->sides->component_count);
    if (!proxy->factor.data)
        return;
    proxy->factor.rows = leaf.distinct_dofs;
    find_factor(&bare, &leja, &leaf, samples, work, proxy->factor);
    proxy->points = points_in(proxy->numbers, 0, rank);
    for (size_t i = 0; i < proxy->numbers.rows; i++) {
        size_t point = leja.chosen[min_size(i, rank - 1)];
        proxy->points.x[i] = leja.points.x[point];
        proxy->points.y[i] = leja.points.y[point];
        proxy->points.z[i] = leja.points.z[point];
        proxy->points.weight[i] = 1;
    }
}

void proxy_destroy(Proxy *proxy) {
    matrix_destroy(&proxy->numbers);
    matrix_destroy(&proxy->factor);
}
