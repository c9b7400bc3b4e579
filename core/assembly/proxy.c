/* The points are Leja's: each monomial in turn, less its interpolant so far, picks the point where
 * it is greatest. One that the surface makes nearly dependent on the others picks none. */
#include "assembly/proxy.h"

#include <cblas.h>
#include <string.h>

#include "base/numbers.h"

enum { LEAST_RULE_DEGREE = 4, LEAST_ORDER = 4, MOST_ORDER = 9 };
_Static_assert(MOST_ORDER *(MOST_ORDER + 1) * (MOST_ORDER + 2) / 6 == MAX_PROXY_MONOMIALS,
               "the monomials must fit");
_Static_assert(MOST_ORDER *(MOST_ORDER + 1) / 2 <= MAX_PROXY_POINTS, "so must those of one degree");

/* The Bernstein ellipse from which proxies are used: about 1.2 radii off the leaf's ball. */
static const double RHO = 4.2;

/* Polynomials by their values at the leaf's points. */
typedef struct Leja {
    const Backend *backend;
    Points points;
    /* The first `rank` columns are Lagrange's for the chosen points. Monomials follow. */
    Matrix values;
    size_t rank;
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
    leja->values = (Matrix){room, points->count, monomials_below(order), length};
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

/* Takes from the columns between `begin` and `end` their interpolants in the chosen points from
 * `first` on. */
static void subtract_interpolants(const Leja *leja, size_t first, size_t begin, size_t end) {
    double factors[MAX_PROXY_POINTS * MAX_PROXY_POINTS];
    size_t count = leja->rank - first;
    if (count == 0)
        return;
    for (size_t m = begin; m < end; m++)
        for (size_t j = 0; j < count; j++)
            factors[(m - begin) * count + j] = *matrix_at(leja->values, leja->chosen[first + j], m);
    leja->backend->combine(&(Combination){-1, factors, 1, count,
                                          matrix_columns(leja->values, first, count),
                                          matrix_columns(leja->values, begin, end - begin), NULL});
}

/* The residual becomes the next Lagrange polynomial, which is 1 at the point. */
static void choose_point(Leja *leja, const double *residual, size_t point) {
    double *column = matrix_at(leja->values, 0, leja->rank);
    memmove(column, residual, leja->values.stride * sizeof *column);
    cblas_dscal((int)leja->values.rows, 1 / column[point], column, 1);
    leja->chosen[leja->rank++] = point;
}

/* False if it takes too many points. Those of other degrees are eliminated all at once, which is
 * several times as fast as one by one. */
static bool add_degree(Leja *leja, int degree, double negligible) {
    size_t before = leja->rank, end = monomials_below(degree + 1);
    subtract_interpolants(leja, 0, monomials_below(degree), end);
    for (size_t m = monomials_below(degree); m < end; m++) {
        const double *residual = matrix_at(leja->values, 0, m);
        size_t point = leja->backend->find_pivot(residual, leja->points.count);
        if (fabs(residual[point]) <= negligible)
            continue;
        if (leja->rank == MAX_PROXY_POINTS)
            return false;
        choose_point(leja, residual, point);
        subtract_interpolants(leja, leja->rank - 1, before, leja->rank - 1);
        subtract_interpolants(leja, leja->rank - 1, m + 1, end);
    }
    subtract_interpolants(leja, before, 0, before);
    return true;
}

/* Taylor's coefficients fall by the distance in radii, about RHO / 2, with each degree. */
static bool choose_points(Leja *leja, int order, double tolerance) {
    for (int degree = 0; degree < order; degree++)
        if (!add_degree(leja, degree, tolerance * pow(RHO / 2, degree)))
            return false;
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
                *matrix_at(weighted, j, i) =
                    leja->points.weight[at + i] * *matrix_at(leja->values, at + i, j);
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
