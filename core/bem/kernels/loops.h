/* The loops of kernel.h over a vector type. The including file defines LANES, the type Vec,
 * vec_sum(), vec_inverse_root(), vec_decay(x) = exp(-x) and vec_green(green, r^2). */
#ifndef CASIMIR_BEM_KERNELS_LOOPS_H
#define CASIMIR_BEM_KERNELS_LOOPS_H

#include <string.h>

#include "bem/kernels/kernel.h"

/* Inlining with constant arguments is what makes the specialised loops. */
#define SPECIALISED static inline __attribute__((always_inline))

SPECIALISED Vec load(const double *from) {
    Vec v;
    memcpy(&v, from, sizeof v);
    return v;
}

SPECIALISED void store(double *to, Vec v) {
    memcpy(to, &v, sizeof v);
}

/* Function (i, j) is P_(p-i-j)(l0) P_i(l1) P_j(l2), with P_n(l) the product over m < n of
 * (p l - m) / (m + 1). */
SPECIALISED void lagrange_at(int degree, int functions, const Vec l[3], Vec *values) {
    static const double INVERSES[MAX_MAP_DEGREE] = {1,       1.0 / 2, 1.0 / 3, 1.0 / 4, 1.0 / 5,
                                                    1.0 / 6, 1.0 / 7, 1.0 / 8, 1.0 / 9, 1.0 / 10};
    if (degree == 1) {
        for (int c = 0; c < 3; c++)
            values[c] = l[c];
        return;
    }
    Vec factors[3][MAX_MAP_DEGREE + 1];
    for (int c = 0; c < 3; c++) {
        Vec scaled = l[c] * (double)degree, product = (Vec){0} + 1.0;
        factors[c][0] = product;
        for (int m = 0; m < degree; m++)
            factors[c][m + 1] = product *= (scaled - (double)m) * INVERSES[m];
    }
    for (int j = 0, f = 0; f < functions; j++)
        for (int i = 0; i + j <= degree; i++)
            values[f++] = factors[0][degree - i - j] * factors[1][i] * factors[2][j];
}

typedef struct Located {
    Vec x, y, z, jacobian;
} Located;

SPECIALISED Located blend(const MapNode *nodes, int count, const Vec *shares) {
    Located p = {0};
    for (int n = 0; n < count; n++) {
        p.x += shares[n] * nodes[n].at.x;
        p.y += shares[n] * nodes[n].at.y;
        p.z += shares[n] * nodes[n].at.z;
        p.jacobian += shares[n] * nodes[n].jacobian;
    }
    return p;
}

SPECIALISED Located locate_at(const ElementKind *kind, const Element *element, const Vec l[3]) {
    if (!element->nodes) {
        Located p = blend(element->corners, 3, l);
        p.jacobian = (Vec){0} + element->corners[0].jacobian;
        return p;
    }
    if (element->radial) {
        const RadialMap *map = element->radial;
        Vec square = {0};
        for (int c = 0; c < 3; c++)
            square += l[c] * (l[c] * map->squares[c] + l[(c + 1) % 3] * map->products[c]);
        Vec inverse = vec_inverse_root(square);
        const Vec scaled[RADIAL_NODES] = {1.0 - inverse, l[0] * inverse, l[1] * inverse,
                                          l[2] * inverse};
        Located p = blend(element->nodes, RADIAL_NODES, scaled);
        p.jacobian = inverse * inverse * inverse * map->weight;
        return p;
    }
    Vec shares[MAX_MAP_NODES];
    lagrange_at(kind->map_degree, kind->map_nodes, l, shares);
    return blend(element->nodes, kind->map_nodes, shares);
}

static void lagrange(int degree, int functions, const Places *places, double *values,
                     size_t stride) {
    for (size_t i = 0; i < places->count; i += LANES) {
        Vec l[3] = {load(places->l[0] + i), load(places->l[1] + i), load(places->l[2] + i)};
        Vec found[MAX_MAP_NODES];
        lagrange_at(degree, functions, l, found);
        for (int f = 0; f < functions; f++)
            store(values + f * stride + i, found[f]);
    }
}

static void locate(const ElementKind *kind, const Element *element, const Places *places,
                   const Points *points, size_t at) {
    for (size_t i = 0; i < places->count; i += LANES) {
        Vec l[3] = {load(places->l[0] + i), load(places->l[1] + i), load(places->l[2] + i)};
        Located p = locate_at(kind, element, l);
        store(points->x + at + i, p.x);
        store(points->y + at + i, p.y);
        store(points->z + at + i, p.z);
        store(points->weight + at + i, p.jacobian * load(places->weight + i));
    }
}

enum { ABREAST = 3 };

SPECIALISED Vec weighted_green(Green green, Points x, size_t i, Located y) {
    Vec dx = y.x - x.x[i], dy = y.y - x.y[i], dz = y.z - x.z[i];
    return vec_green(green, dx * dx + dy * dy + dz * dz) * (y.jacobian * x.weight[i]);
}

SPECIALISED void tabulate_with(Green green, Points x, Points y, double *values, size_t stride) {
    for (size_t j = 0; j < y.count; j += LANES) {
        Located at = {load(y.x + j), load(y.y + j), load(y.z + j), load(y.weight + j)};
        size_t i = 0;
        /* One value is a long chain of dependent steps, so several are worked on at once. */
        for (; i + ABREAST <= x.count; i += ABREAST) {
            Vec found[ABREAST];
#pragma GCC unroll 3
            for (size_t n = 0; n < ABREAST; n++)
                found[n] = weighted_green(green, x, i + n, at);
#pragma GCC unroll 3
            for (size_t n = 0; n < ABREAST; n++)
                store(values + (i + n) * stride + j, found[n]);
        }
        for (; i < x.count; i++)
            store(values + i * stride + j, weighted_green(green, x, i, at));
    }
}

static bool is_usual(const Green *green) {
    return green->part == GREEN_DECAYING && green->dimension == 3;
}

static void tabulate(const Green *green, const Points *x, const Points *y, double *values,
                     size_t stride) {
    if (is_usual(green))
        tabulate_with((Green){GREEN_DECAYING, 3, green->k}, *x, *y, values, stride);
    else if (green->part == GREEN_SLOPE && green->dimension == 3)
        tabulate_with((Green){GREEN_SLOPE, 3, green->k}, *x, *y, values, stride);
    else
        tabulate_with(*green, *x, *y, values, stride);
}

/* AVX-512 has twice the registers. */
enum { COMBINED_VECTORS = LANES == 8 ? 4 : 2 };

/* Sums for `rows` rows and `vectors` vectors stay in registers. */
SPECIALISED void combine_tile(const Combination *c, size_t row, size_t rows, size_t at,
                              size_t vectors) {
    Vec sums[4][COMBINED_VECTORS];
    const double *factors = c->factors + row * c->row_step, *source = c->sources + at;
#pragma GCC unroll 4
    for (size_t b = 0; b < rows; b++)
#pragma GCC unroll 4
        for (size_t v = 0; v < vectors; v++)
            sums[b][v] = (Vec){0};
    for (size_t i = 0; i < c->source_count; i++) {
#pragma GCC unroll 4
        for (size_t v = 0; v < vectors; v++)
#pragma GCC unroll 4
            for (size_t b = 0; b < rows; b++)
                sums[b][v] += load(source + v * LANES) * factors[b * c->row_step];
        factors += c->source_step;
        source += c->source_stride;
    }
#pragma GCC unroll 4
    for (size_t b = 0; b < rows; b++) {
        double *to = c->rows[row + b] + at;
#pragma GCC unroll 4
        for (size_t v = 0; v < vectors; v++)
            store(to + v * LANES, load(to + v * LANES) + sums[b][v]);
    }
}

SPECIALISED void combine_rows(const Combination *c, size_t row, size_t rows) {
    size_t at = 0;
    for (; at + (size_t)(COMBINED_VECTORS - 1) * LANES < c->length;
         at += (size_t)COMBINED_VECTORS * LANES)
        combine_tile(c, row, rows, at, COMBINED_VECTORS);
    for (; at + LANES < c->length; at += (size_t)2 * LANES)
        combine_tile(c, row, rows, at, 2);
    if (at < c->length)
        combine_tile(c, row, rows, at, 1);
}

static void combine(const Combination *combination) {
    const Combination c = *combination;
    size_t row = 0;
    for (; c.row_count - row >= 4; row += 4)
        combine_rows(&c, row, 4);
    if (c.row_count - row == 3)
        combine_rows(&c, row, 3);
    else if (c.row_count - row == 2)
        combine_rows(&c, row, 2);
    else if (c.row_count - row == 1)
        combine_rows(&c, row, 1);
}

static Vec3 pull(Vec3 x, const Points *y, const double *values, const double *densities) {
    Vec sums[3] = {0};
    for (size_t j = 0; j < y->count; j += LANES) {
        Vec share = load(values + j) * load(densities + j);
        sums[0] += share * (x.x - load(y->x + j));
        sums[1] += share * (x.y - load(y->y + j));
        sums[2] += share * (x.z - load(y->z + j));
    }
    return (Vec3){vec_sum(sums[0]), vec_sum(sums[1]), vec_sum(sums[2])};
}

/* Gives the contracted places i of both elements, and returns their weighted Green's function. */
SPECIALISED Vec paired_value(Green green, const ElementKind *kind, const Element *const elements[2],
                             const PairedRule *rule, const Contraction *contraction, size_t i,
                             Vec l[2][3]) {
    Located p[2];
#pragma GCC unroll 2
    for (int side = 0; side < 2; side++) {
        for (int c = 0; c < 3; c++)
            l[side][c] = load(rule->places[side].l[c] + i) * contraction->scale +
                         contraction->offsets[side][c];
        p[side] = locate_at(kind, elements[side], l[side]);
    }
    Vec dx = p[0].x - p[1].x, dy = p[0].y - p[1].y, dz = p[0].z - p[1].z;
    return vec_green(green, dx * dx + dy * dy + dz * dz) * (p[0].jacobian * p[1].jacobian) *
           (load(rule->places[0].weight + i) * contraction->weight);
}

/* Function values wait in a batch, so that their products are summed in tiles of registers. */
enum { BATCH = 12, TILE = 3 };

typedef struct Batch {
    Vec values[2][BATCH][MAX_FUNCTIONS];
    Vec sums[MAX_FUNCTIONS * MAX_FUNCTIONS];
    int count, size;
} Batch;

static void batch_flush(Batch *batch) {
    for (int a = 0; a < batch->size; a += TILE)
        for (int b = 0; b < batch->size; b += TILE) {
            Vec tile[TILE][TILE] = {0};
            for (int n = 0; n < batch->count; n++)
                for (int i = 0; i < TILE; i++)
                    for (int j = 0; j < TILE; j++)
                        tile[i][j] += batch->values[0][n][a + i] * batch->values[1][n][b + j];
            for (int i = 0; i < TILE; i++)
                for (int j = 0; j < TILE; j++)
                    batch->sums[(a + i) * batch->size + b + j] += tile[i][j];
        }
    batch->count = 0;
}

static void integrate(const Green *green, const ElementKind *kind, const Element *const elements[2],
                      const PairedRule *rule, double *block) {
    int functions = kind->functions;
    Batch batch;
    batch.count = 0;
    batch.size = (functions + TILE - 1) / TILE * TILE;
    memset(batch.sums, 0, sizeof(Vec) * batch.size * batch.size);
    for (int n = 0; n < BATCH; n++)
        for (int f = 0; f < TILE; f++)
            batch.values[0][n][functions + f] = batch.values[1][n][functions + f] = (Vec){0};
    for (size_t c = 0; c < rule->contraction_count; c++)
        for (size_t i = 0; i < rule->places[0].count; i += LANES) {
            Vec l[2][3];
            Vec value = paired_value(*green, kind, elements, rule, &rule->contractions[c], i, l);
            Vec *weighted = batch.values[0][batch.count];
            lagrange_at(kind->degree, functions, l[0], weighted);
            lagrange_at(kind->degree, functions, l[1], batch.values[1][batch.count]);
            for (int a = 0; a < functions; a++)
                weighted[a] *= value;
            if (++batch.count == BATCH)
                batch_flush(&batch);
        }
    batch_flush(&batch);
    for (int a = 0; a < functions; a++)
        for (int b = 0; b < functions; b++)
            block[a * MAX_FUNCTIONS + b] += vec_sum(batch.sums[a * batch.size + b]);
}

static void pair_up(const Fan *given, const Places *own, const Places *other) {
    const Fan fan = *given;
    const Places from = *fan.others, fixed = *own, moving = *other;
    for (size_t i = 0, at = fixed.count; i < from.count; i += LANES, at += LANES) {
        Vec s = load(from.l[1] + i), t = load(from.l[2] + i);
        store(fixed.l[0] + at, (Vec){0} + fan.place.x);
        store(fixed.l[1] + at, (Vec){0} + fan.place.y);
        store(fixed.l[2] + at, (Vec){0} + fan.place.z);
        store(moving.l[0] + at, fan.origin.x + s * fan.u.x + t * fan.v.x);
        store(moving.l[1] + at, fan.origin.y + s * fan.u.y + t * fan.v.y);
        store(moving.l[2] + at, fan.origin.z + s * fan.u.z + t * fan.v.z);
        store(fixed.weight + at, load(from.weight + i) * fan.weight);
    }
}

static void touch(double k, const Element *const elements[2], const Places places[2],
                  RadialRule radial, double moments[4][4]) {
    Vec sums[4][4];
#pragma GCC unroll 4
    for (int a = 0; a < 4; a++)
#pragma GCC unroll 4
        for (int b = 0; b < 4; b++)
            sums[a][b] = (Vec){0};
    for (size_t i = 0; i < places[0].count; i += LANES) {
        Vec l[2][3];
#pragma GCC unroll 4
        for (int side = 0; side < 2; side++)
#pragma GCC unroll 4
            for (int c = 0; c < 3; c++)
                l[side][c] = load(places[side].l[c] + i);
        Located x = blend(elements[0]->corners, 3, l[0]), y = blend(elements[1]->corners, 3, l[1]);
        Vec dx = x.x - y.x, dy = x.y - y.y, dz = x.z - y.z, square = dx * dx + dy * dy + dz * dz;
        Vec inverse = vec_inverse_root(square), exponent = square * inverse * k;
        Vec weight = load(places[0].weight + i) * inverse, far = {0}, mixed = {0}, near = {0};
        for (int n = 0; n < radial.count; n++) {
            double xi = radial.at[n], share = radial.weight[n];
            Vec value = vec_decay(exponent * xi);
            far += value * (share * xi * xi);
            mixed += value * (share * xi * (1 - xi));
            near += value * (share * (1 - xi) * (1 - xi));
        }
        far *= weight;
        mixed *= weight;
        sums[3][3] += near * weight;
#pragma GCC unroll 4
        for (int a = 0; a < 3; a++) {
            sums[a][3] += mixed * l[0][a];
            sums[3][a] += mixed * l[1][a];
#pragma GCC unroll 4
            for (int b = 0; b < 3; b++)
                sums[a][b] += far * l[0][a] * l[1][b];
        }
    }
    double scale = elements[0]->corners[0].jacobian * elements[1]->corners[0].jacobian / (4 * M_PI);
#pragma GCC unroll 4
    for (int a = 0; a < 4; a++)
#pragma GCC unroll 4
        for (int b = 0; b < 4; b++)
            moments[a][b] += scale * vec_sum(sums[a][b]);
}

#define KERNEL_OF_LOOPS(name)                                                                      \
    { name, lagrange, locate, tabulate, combine, pull, integrate, pair_up, touch }

#endif
