/* Spheres at imaginary wavenumber: one block for each azimuthal order m.
 *
 * With the centres L apart, U_ln = int_1^inf e^(-kLx) P_l(x) P_n(x) dx in normalised Legendre
 * functions. Its row l = m is a multiple of k_n(kL). Multiplying the integrand by x can raise
 * either index, which gives each next row, and also the slope with L. The recurrence runs on A
 * itself and takes only ratios of Bessel functions, so that nothing overflows and k = 0 is regular.
 */
#include <stdlib.h>

#include "multipole_blocks.h"

typedef struct Tables {
    double k, distance;
    int rows, columns, width; /* each row of the recurrence is one shorter than the last */
    double *outgoing;         /* z k_(l+1)(z) / k_l(z) at z = kL */
    double *growth[2];        /* sqrt(T_(l+1) / T_l) / k of each sphere */
    double *walls[2];         /* sqrt|T_l / Dirichlet's T_l| of each sphere */
    double *raise, *lower;    /* the weights of A_(l,n+1) and A_(l,n-1) in -dA_ln / dL */
    double *entries, *slopes;
} Tables;

static void fill_outgoing(double z, int count, double *ratios) {
    for (int l = 0; l < count; l++)
        ratios[l] = l == 0 ? 1 + z : 2 * l + 1 + z * z / ratios[l - 1];
}

/* Neumann's T_l is Dirichlet's times (i_l' / i_l) / (k_l' / k_l). */
static void fill_sphere(double k, double radius, bool is_neumann, int count, double *growth,
                        double *wall) {
    double z = k * radius, regular = 0; /* i_(l+1)(z) / (z i_l(z)), a continued fraction */
    fill_outgoing(z, count, growth);
    for (int l = count + 20 + (int)(7 * sqrt(z)); l >= 0; l--) {
        regular = 1 / (2 * l + 3 + z * z * regular);
        if (l >= count)
            continue;
        wall[l] = is_neumann ? sqrt((l + z * z * regular) / (growth[l] - l)) : 1;
        growth[l] = radius * sqrt(regular / growth[l]);
    }
}

/* Indices count from l = n = m. `corner` is the first entry, and `pace` is dL / d(gap). */
static void fill_block(const Tables *tables, int m, double corner, double pace) {
    const double *u = tables->growth[0] + m, *v = tables->growth[1] + m;
    double k2 = tables->k * tables->k, *row = tables->entries, *slope = tables->slopes;
    int length = tables->width - 2 * m;
    for (int j = 0; j < length; j++) {
        double n = m + j;
        row[j] = corner;
        corner *= sqrt((2 * n + 3) * (n + 1 + m) / ((2 * n + 1) * (n + 1 - m))) *
                  tables->outgoing[m + j] * v[j] / tables->distance;
        tables->raise[j] = legendre_coupling(n + 1, m) / v[j];
        tables->lower[j] = j > 0 ? k2 * legendre_coupling(n, m) * v[j - 1] : 0;
    }
    for (int i = 0; i < tables->rows - m; i++) {
        double forward = u[i] / legendre_coupling(m + i + 1, m);
        double back = i > 0 ? k2 * legendre_coupling(m + i, m) * u[i - 1] : 0;
        const double *previous = i > 0 ? row - tables->width : row;
        double *next = row + tables->width;
        for (int j = 0; j < length - i - 1; j++) {
            double fall = tables->raise[j] * row[j + 1] + tables->lower[j] * row[j - (j > 0)];
            next[j] = forward * (fall - back * previous[j]);
            if (slope)
                slope[i * tables->width + j] = -pace * fall;
        }
        row = next;
    }
}

/* The recurrence is Dirichlet's. This turns its block into that of the spheres' own walls. */
static void apply_walls(const Tables *tables, int m, double *block) {
    for (int l = m; block && l < tables->rows; l++)
        for (int n = m; n < tables->columns; n++)
            block[(l - m) * tables->width + n - m] *= tables->walls[0][l] * tables->walls[1][n];
}

/* sqrt(T_0 / k) e^(-k radius) */
static double monopole(double k, double radius) {
    return sqrt(k > 0 ? -expm1(-2 * k * radius) / (2 * k) : radius);
}

double multipole_spheres_xi(MultipolePair pair, MultipoleQuery query) {
    bool is_mirrored = pair.bodies == MULTIPOLE_SPHERE_AND_PLANE;
    double k = query.k, a = pair.radii[0], b = pair.radii[1], pace = is_mirrored ? 2 : 1;
    Tables tables = {.k = k,
                     .distance = a + b + pace * pair.gap,
                     .rows = multipole_order_count(a, pair.gap, query),
                     .columns = multipole_order_count(b, pair.gap, query)};
    tables.width = tables.rows + tables.columns;
    size_t width = (size_t)tables.width, size = width * ((size_t)tables.rows + 1);
    double *memory = calloc(7 * width + (query.wants_slope ? 2 : 1) * size, sizeof *memory);
    if (!memory)
        return NAN;
    tables.outgoing = memory;
    tables.raise = memory + width;
    tables.lower = memory + 2 * width;
    tables.entries = memory + 7 * width;
    tables.slopes = query.wants_slope ? tables.entries + size : NULL;
    fill_outgoing(k * tables.distance, tables.width, tables.outgoing);
    for (size_t i = 0; i < 2; i++) {
        tables.growth[i] = memory + (3 + i) * width;
        tables.walls[i] = memory + (5 + i) * width;
        fill_sphere(k, pair.radii[i], pair.is_neumann[is_mirrored ? 0 : i], tables.width,
                    tables.growth[i], tables.walls[i]);
    }
    double corner = exp(-k * pace * pair.gap) * monopole(k, a) * monopole(k, b) / tables.distance;
    double sum = 0;
    for (int m = 0; m < tables.rows; m++) {
        fill_block(&tables, m, corner, pace);
        apply_walls(&tables, m, tables.entries);
        apply_walls(&tables, m, tables.slopes);
        MultipoleBlock block = {tables.rows - m,     tables.columns - m, tables.width,
                                tables.entries,      tables.slopes,      is_mirrored,
                                multipole_sign(pair)};
        double term = (m == 0 ? 1 : 2) * multipole_block_value(&block);
        sum += term;
        if (!(fabs(term) > exp(-query.depth) * fabs(sum)))
            break;
        corner *= (2 * m + 3) * tables.outgoing[m] * (tables.growth[0][m] / tables.distance) *
                  (tables.growth[1][m] / tables.distance);
    }
    free(memory);
    return sum;
}
