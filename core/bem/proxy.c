/* The points are Leja's: each monomial in turn, less its interpolant so far, picks the point where
 * it is greatest. One that the surface makes nearly dependent on the others picks none. */
#include "bem/proxy.h"

#include <cblas.h>
#include <string.h>

#include "base/numbers.h"

enum { MOST_POINTS = 72, LEAST_ORDER = 4, MOST_ORDER = 9 };

/* The Bernstein ellipse from which proxies are used: about 1.2 radii off the leaf's ball. */
static const double RHO = 4.2;

typedef struct Leja {
    Points points;
    Matrix newton; /* the Newton basis at all points, 1 at its own */
    size_t chosen[MOST_POINTS];
    double scaled[3][MAX_BULK_POINTS];
} Leja;

/* False if there is no room for the point that it needs. */
static bool try_monomial(Leja *leja, const int powers[3], double negligible) {
    size_t rank = leja->newton.columns, count = leja->points.count;
    double *residual = matrix_at(leja->newton, 0, rank), coefficients[MOST_POINTS];
    for (size_t i = 0; i < count; i++)
        residual[i] = 1;
    for (int axis = 0; axis < 3; axis++)
        for (int n = 0; n < powers[axis]; n++)
            for (size_t i = 0; i < count; i++)
                residual[i] *= leja->scaled[axis][i];
    for (size_t j = 0; j < rank; j++) {
        coefficients[j] = residual[leja->chosen[j]];
        for (size_t before = 0; before < j; before++)
            coefficients[j] -=
                coefficients[before] * *matrix_at(leja->newton, leja->chosen[j], before);
    }
    if (rank > 0)
        matrix_multiply(-1, leja->newton, AS_IS, (Matrix){coefficients, rank, 1, rank}, AS_IS, 1,
                        (Matrix){residual, count, 1, count});
    size_t point = cblas_idamax((int)count, residual, 1);
    if (fabs(residual[point]) <= negligible)
        return true;
    if (rank == MOST_POINTS)
        return false;
    cblas_dscal((int)count, 1 / residual[point], residual, 1);
    leja->chosen[leja->newton.columns++] = point;
    return true;
}

static bool choose_points(Leja *leja, const Ball *ball, int order, double tolerance) {
    for (size_t i = 0; i < leja->points.count; i++) {
        leja->scaled[0][i] = (leja->points.x[i] - ball->centre.x) / ball->radius;
        leja->scaled[1][i] = (leja->points.y[i] - ball->centre.y) / ball->radius;
        leja->scaled[2][i] = (leja->points.z[i] - ball->centre.z) / ball->radius;
    }
    /* Taylor's coefficients fall by the distance in radii, about RHO / 2, with each degree. */
    for (int degree = 0; degree < order; degree++)
        for (int x = 0; x <= degree; x++)
            for (int y = 0; x + y <= degree; y++)
                if (!try_monomial(leja, (const int[]){x, y, degree - x - y},
                                  tolerance * pow(RHO / 2, degree)))
                    return false;
    return true;
}

/* Tests the basis against the Newton polynomials, and turns those into Lagrange's. */
static void find_factor(const Leja *leja, const Space *space, const Cluster *cluster,
                        const ElementRule *rule, double *room, Matrix factor) {
    size_t rank = factor.columns, functions = (size_t)space->kind.functions,
           each = rule->places.count;
    const uint8_t *slots = space->leaf_slots + cluster->begin * functions;
    Matrix basis = {room, factor.rows, leja->points.count, factor.rows};
    matrix_clear(basis);
    for (size_t i = 0; i < basis.columns; i++)
        for (size_t f = 0; f < functions; f++)
            *matrix_at(basis, slots[i / each * functions + f], i) =
                leja->points.weight[i] * rule->values[i % each * MAX_FUNCTIONS + f];
    matrix_multiply(1, basis, AS_IS, leja->newton, AS_IS, 0, factor);
    for (size_t j = 0; j < rank; j++)
        for (size_t i = j; i < rank; i++)
            room[j * rank + i] = *matrix_at(leja->newton, leja->chosen[i], j);
    cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasNoTrans, CblasUnit, (int)factor.rows,
                (int)rank, 1, room, (int)rank, factor.data, (int)factor.stride);
}

void proxy_make(const Integrator *integrator, const Side *side, size_t leaf, TileWork *work,
                Proxy *proxy) {
    const Cluster *cluster = &side->space->clusters[leaf];
    const Ball *ball = &side->layout.balls[leaf];
    int order = (int)larger(ceil((integrator->digits - 1) / log(RHO)), LEAST_ORDER);
    /* exp(-kr) takes its share of the ellipse, as a pole at this 1 / rho would. */
    double wave = M_E * integrator->green.k * ball->radius / (2 * order),
           left = 1 / (RHO * RHO) - wave * wave;
    *proxy = (Proxy){0};
    if (order > MOST_ORDER || left <= 0)
        return;
    proxy->reach = ball->radius * ((sqrt(left) + 1 / sqrt(left)) / 2 - 1);
    Leja leja = {.newton = {work->potentials, 0, 0, MAX_BULK_POINTS}};
    const ElementRule *rule =
        tile_leaf_points(integrator, side, leaf, proxy->reach, work, &leja.points);
    leja.newton.rows = leja.points.count;
    if (!rule || !choose_points(&leja, ball, order, exp(-integrator->digits)))
        return;
    size_t rank = leja.newton.columns;
    proxy->numbers = matrix_create(padded(rank), 4);
    if (!proxy->numbers.data)
        return;
    proxy->factor = matrix_create(padded(cluster->unknown_count), rank);
    if (!proxy->factor.data)
        return;
    proxy->factor.rows = cluster->unknown_count;
    find_factor(&leja, side->space, cluster, rule, work->turned, proxy->factor);
    proxy->points = points_in(proxy->numbers, 0, rank);
    for (size_t i = 0; i < proxy->numbers.rows; i++) {
        size_t point = leja.chosen[fewer(i, rank - 1)];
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

/* product = left factors, where the factors' rows and columns are these steps apart. */
static void multiply(const Kernel *kernel, Matrix left, const double *factors, size_t row_step,
                     size_t column_step, Matrix product) {
    double *columns[MAX_LEAF_UNKNOWNS];
    for (size_t j = 0; j < product.columns; j++)
        columns[j] = matrix_at(product, 0, j);
    memset(product.data, 0, product.stride * product.columns * sizeof(double));
    kernel->combine(&(Combination){factors, row_step, column_step, left.data, left.columns,
                                   left.stride, left.rows, columns, product.columns});
}

Matrix proxy_tile(const Integrator *integrator, const Proxy *first, const Proxy *second,
                  TileWork *work) {
    size_t rows = first->factor.rows, stride = padded(second->points.count);
    Matrix half = {work->turned, rows, second->points.count, padded(rows)};
    Matrix tile = {work->entries, rows, second->factor.rows, padded(rows)};
    integrator->kernel->tabulate(&integrator->green, &first->points, &second->points,
                                 work->pair.values, stride);
    multiply(integrator->kernel, first->factor, work->pair.values, stride, 1, half);
    multiply(integrator->kernel, half, second->factor.data, second->factor.stride, 1, tile);
    return tile;
}
