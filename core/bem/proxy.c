/* The points are Leja's: each monomial in turn, less its interpolant so far, picks the point where
 * it is greatest. One that the surface makes nearly dependent on the others picks none. */
#include "bem/proxy.h"

#include <cblas.h>
#include <string.h>

#include "base/numbers.h"

enum { LEAST_RULE_DEGREE = 4, LEAST_ORDER = 4, MOST_ORDER = 9 };
enum { MOST_MONOMIALS = MOST_ORDER * (MOST_ORDER + 1) * (MOST_ORDER + 2) / 6 };
_Static_assert(MOST_MONOMIALS *MAX_BULK_POINTS <= PROXY_ROOM, "the monomials must fit");

/* The Bernstein ellipse from which proxies are used: about 1.2 radii off the leaf's ball. */
static const double RHO = 4.2;

/* Polynomials by their values at the leaf's points. */
typedef struct Leja {
    const Kernel *kernel;
    Points points;
    /* First Lagrange's for the chosen points, and from `next` on the monomials that are left. */
    double *polynomials[MOST_MONOMIALS];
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
    for (size_t m = 0; m < leja->count; m++)
        leja->polynomials[m] = room + m * length;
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
static void eliminate(Leja *leja, double *pivot, size_t point) {
    double *others[MOST_MONOMIALS], factors[MOST_MONOMIALS];
    size_t count = 0, length = leja->points.count;
    cblas_dscal((int)length, 1 / pivot[point], pivot, 1);
    for (size_t m = 0; m < leja->count; m++)
        if (m < leja->rank || m >= leja->next) {
            others[count] = leja->polynomials[m];
            factors[count++] = -leja->polynomials[m][point];
        }
    leja->kernel->combine(&(Combination){factors, 0, 1, pivot, 1, 0, length, others, count});
    leja->chosen[leja->rank] = point;
    leja->polynomials[leja->rank++] = pivot;
}

/* False if it takes too many. */
static bool choose_points(Leja *leja, int order, double tolerance) {
    for (int degree = 0; degree < order; degree++) {
        /* Taylor's coefficients fall by the distance in radii, about RHO / 2, with each degree. */
        double negligible = tolerance * pow(RHO / 2, degree);
        while (leja->next < min_size(monomials_below(degree + 1), leja->count)) {
            double *residual = leja->polynomials[leja->next++];
            size_t point = cblas_idamax((int)leja->points.count, residual, 1);
            if (fabs(residual[point]) <= negligible)
                continue;
            if (leja->rank == MAX_PROXY_POINTS)
                return false;
            eliminate(leja, residual, point);
        }
    }
    return true;
}

/* Tests the leaf's basis against the Lagrange polynomials. */
static void find_factor(const Leja *leja, const Leaf *leaf, Matrix factor) {
    size_t each = leaf->rule->places.count, stride = padded(leja->rank);
    double weighted[MAX_BULK_RULE * MAX_PROXY_POINTS] = {0},
                                    sums[MAX_LEAF_UNKNOWNS * MAX_PROXY_POINTS];
    Matrix charges = {sums, leja->rank, factor.rows, stride};
    memset(sums, 0, stride * factor.rows * sizeof *sums);
    for (size_t e = 0, at = 0; e < leaf->count; e++, at += each) {
        for (size_t j = 0; j < leja->rank; j++)
            for (size_t i = 0; i < each; i++)
                weighted[i * stride + j] =
                    leja->points.weight[at + i] * leja->polynomials[j][at + i];
        leaf_spread(leja->kernel, leaf, e, weighted, charges);
    }
    for (size_t j = 0; j < leja->rank; j++)
        for (size_t u = 0; u < factor.rows; u++)
            *matrix_at(factor, u, j) = *matrix_at(charges, j, u);
}

void proxy_make(const Integrator *integrator, const Side *side, size_t index, double *room,
                Proxy *proxy) {
    Leaf leaf = leaf_of(side, index);
    const Ball *ball = &side->layout.balls[index];
    int order = (int)max(ceil((integrator->digits - 1) / log(RHO)), LEAST_ORDER);
    /* exp(-kr) takes its share of the ellipse, as a pole at this 1 / rho would. */
    double wave = M_E * integrator->green.k * ball->radius / (2 * order),
           left = 1 / (RHO * RHO) - wave * wave;
    *proxy = (Proxy){0};
    if (order > MOST_ORDER || left <= 0)
        return;
    proxy->reach = ball->radius * ((sqrt(left) + 1 / sqrt(left)) / 2 - 1);
    Leja leja = {.kernel = integrator->kernel};
    int degree = order_needed(integrator, leaf.extent, proxy->reach);
    if (!leaf_take_rule(integrator, &leaf, degree > LEAST_RULE_DEGREE ? degree : LEAST_RULE_DEGREE))
        return;
    double numbers[4][MAX_BULK_POINTS];
    leja.points = leaf_points(integrator, &leaf, numbers);
    list_monomials(&leja, ball, order, room);
    if (!choose_points(&leja, order, exp(-integrator->digits)))
        return;
    size_t rank = leja.rank;
    proxy->numbers = matrix_create(padded(rank), 4);
    if (!proxy->numbers.data)
        return;
    proxy->factor = matrix_create(padded(leaf.cluster->unknown_count), rank);
    if (!proxy->factor.data)
        return;
    proxy->factor.rows = leaf.cluster->unknown_count;
    find_factor(&leja, &leaf, proxy->factor);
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
