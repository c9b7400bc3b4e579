/* The loops of backend.h over a vector type. The including file defines LANES, a vector Vec of
 * doubles, vec_sum(), vec_max(), vec_inverse_root(), vec_decay(x) = exp(-x) and
 * vec_green(green, r^2). */
#ifndef CASIMIR_ASSEMBLY_BACKEND_LOOPS_H
#define CASIMIR_ASSEMBLY_BACKEND_LOOPS_H

typedef double Real;

#include "assembly/backend/paired_loops.h"

/* A weighted point, and where they are asked for the map's tangents. */
typedef struct Located {
    Vector at;
    Vec weight;
    Vector tangents[2];
} Located;

SPECIALISED Vector broadcast(Vec3 v) {
    return (Vector){(Vec){0} + v.x, (Vec){0} + v.y, (Vec){0} + v.z};
}

/* sum + share v */
SPECIALISED Vector step(Vector sum, Vec share, Vec3 v) {
    return (Vector){sum.x + share * v.x, sum.y + share * v.y, sum.z + share * v.z};
}

SPECIALISED Vector flat_point(const Element *element, const Vec l[3]) {
    Vector at = {0};
    for (int c = 0; c < 3; c++)
        at = step(at, l[c], element->corners[c]);
    return at;
}

/* p and A p of a radial map, and its weight. */
typedef struct Radial {
    Vector p, arm;
    Vec weight;
} Radial;

SPECIALISED Radial radial_at(const Element *element, const Vec l[3]) {
    Radial found = {0};
#pragma GCC unroll 6
    for (int n = 0; n < RADIAL_NODES; n++) {
        Vec share = l[n % 3] * l[(n + n / 3) % 3];
        found.p = step(found.p, share, element->radial->vectors[n]);
        found.arm = step(found.arm, share, element->nodes[n].tangents[0]);
        found.weight += share * element->nodes[n].jacobian;
    }
    return found;
}

/* x = centre + A p / |p|. Its derivative is A dp / |p| - A p (p . dp) / |p|^3. */
SPECIALISED Located locate_radial(const Element *element, const Vec l[3], const Radial *radial,
                                  Vec inverse, bool with_tangents) {
    const MapNode *nodes = element->nodes;
    const Vec3 *vectors = element->radial->vectors;
    Vector arm = {radial->arm.x * inverse, radial->arm.y * inverse, radial->arm.z * inverse};
    Located found = {.at = {arm.x + nodes->at.x, arm.y + nodes->at.y, arm.z + nodes->at.z},
                     .weight = radial->weight};
    if (!with_tangents)
        return found;
    Vector slopes[3];
#pragma GCC unroll 3
    for (int c = 0; c < 3; c++) {
        const int terms[3] = {c, 3 + c, 3 + (c + 2) % 3};
        const Vec shares[3] = {(l[c] + l[c]) * inverse, l[(c + 1) % 3] * inverse,
                               l[(c + 2) % 3] * inverse};
        Vector of_p = {0}, of_arm = {0};
#pragma GCC unroll 3
        for (int i = 0; i < 3; i++) {
            of_p = step(of_p, shares[i], vectors[terms[i]]);
            of_arm = step(of_arm, shares[i], nodes[terms[i]].tangents[0]);
        }
        Vec growth = dot(radial->p, of_p) * inverse;
        slopes[c] = difference(of_arm, (Vector){arm.x * growth, arm.y * growth, arm.z * growth});
    }
    found.tangents[0] = difference(slopes[1], slopes[0]);
    found.tangents[1] = difference(slopes[2], slopes[0]);
    return found;
}

SPECIALISED Located locate_polynomial(const ElementKind *kind, const Element *element,
                                      const Vec l[3], bool with_tangents) {
    Located p = {0};
    if (!element->nodes) {
        p.at = flat_point(element, l);
        p.weight += element->jacobian;
        for (int axis = 0; with_tangents && axis < 2; axis++)
            p.tangents[axis] = broadcast(element_flat_tangent(element, kind->corners, axis));
        return p;
    }
    Vec shares[MAX_MAP_NODES];
    lagrange_at(kind->map_degree, kind->map_nodes, l, shares);
    for (int n = 0; n < kind->map_nodes; n++) {
        const MapNode *node = &element->nodes[n];
        p.at = step(p.at, shares[n], node->at);
        p.weight += shares[n] * node->jacobian;
        if (with_tangents) {
            p.tangents[0] = step(p.tangents[0], shares[n], node->tangents[0]);
            p.tangents[1] = step(p.tangents[1], shares[n], node->tangents[1]);
        }
    }
    return p;
}

SPECIALISED void load_place(const ReferencePoints *places, size_t i, Vec l[3]) {
    for (int c = 0; c < 3; c++)
        l[c] = load(places->l[c] + i);
}

static void lagrange(int degree, int functions, const ReferencePoints *places, double *values,
                     size_t stride) {
    for (size_t i = 0; i < places->count; i += LANES) {
        Vec l[3], found[MAX_MAP_NODES];
        load_place(places, i, l);
        lagrange_at(degree, functions, l, found);
        for (int f = 0; f < functions; f++)
            store(values + f * stride + i, found[f]);
    }
}

SPECIALISED void store_vector(double *x, double *y, double *z, Vector v) {
    store(x, v.x);
    store(y, v.y);
    store(z, v.z);
}

SPECIALISED void store_located(Located p, Vec weight, size_t i, const Points *points,
                               const Matrix *frames) {
    store_vector(points->x + i, points->y + i, points->z + i, p.at);
    if (!frames) {
        store(points->weight + i, p.weight * weight);
        return;
    }
    store(points->weight + i, weight);
    store(matrix_at(*frames, i, FRAME_WEIGHT), p.weight);
    for (size_t axis = 0; axis < 2; axis++) {
        double *x = matrix_at(*frames, i, FRAME_TANGENTS + 3 * axis);
        store_vector(x, x + frames->stride, x + 2 * frames->stride, p.tangents[axis]);
    }
}

/* Vectors that go through each step together. */
enum { STAGED_VECTORS = 32 };

/* The roots are long chains of dependent steps, which overlap only in a loop of their own. */
SPECIALISED void locate_radials(const Element *element, ReferencePoints places, Points points,
                                const Matrix *frames) {
    for (size_t first = 0; first < places.count; first += (size_t)STAGED_VECTORS * LANES) {
        size_t count = min_size(STAGED_VECTORS, vectors_for(places.count - first));
        Radial radials[STAGED_VECTORS];
        Vec l[3], inverses[STAGED_VECTORS];
        for (size_t n = 0; n < count; n++) {
            load_place(&places, first + n * LANES, l);
            radials[n] = radial_at(element, l);
        }
#pragma GCC unroll 2
        for (size_t n = 0; n < count; n++)
            inverses[n] = vec_inverse_root(dot(radials[n].p, radials[n].p));
        for (size_t n = 0, i = first; n < count; n++, i += LANES) {
            load_place(&places, i, l);
            store_located(locate_radial(element, l, &radials[n], inverses[n], frames != NULL),
                          load(places.weight + i), i, &points, frames);
        }
    }
}

SPECIALISED void locate_with(const ElementKind *kind, const Element *element,
                             ReferencePoints places, Points points, const Matrix *frames) {
    if (element->radial) {
        locate_radials(element, places, points, frames);
        return;
    }
    for (size_t i = 0; i < places.count; i += LANES) {
        Vec l[3];
        load_place(&places, i, l);
        store_located(locate_polynomial(kind, element, l, frames != NULL), load(places.weight + i),
                      i, &points, frames);
    }
}

static void locate(const ElementKind *kind, const Element *element, const ReferencePoints *places,
                   const Points *points, const Matrix *frames) {
    if (frames)
        locate_with(kind, element, *places, *points, (const Matrix[]){*frames});
    else
        locate_with(kind, element, *places, *points, NULL);
}

/* For some vectors of y from `first` on, and some points of x. */
SPECIALISED void tabulate_part(const Green *green, Points x, Points y, size_t first, size_t vectors,
                               double *values, size_t stride) {
    Vec found[STAGED_VECTORS], slopes[STAGED_VECTORS];
    for (size_t i = 0, n = 0; i < x.count; i++)
        for (size_t v = 0, j = first; v < vectors; v++, j += LANES) {
            Vector apart = {load(y.x + j) - x.x[i], load(y.y + j) - x.y[i], load(y.z + j) - x.z[i]};
            found[n++] = dot(apart, apart);
        }
    bool is_slope = green->part == GREEN_SLOPE && green->dimension == 3;
    const Green base = is_slope ? green_with(*green, GREEN_DECAYING) : *green;
    evaluate_green(&base, is_slope, x.count * vectors, found, slopes);
    const Vec *wanted = is_slope ? slopes : found;
    for (size_t i = 0; i < x.count; i++) {
        double weight = x.weight[i];
        for (size_t v = 0, j = first; v < vectors; v++, j += LANES)
            store(values + i * stride + j, *wanted++ * (load(y.weight + j) * weight));
    }
}

static void tabulate(const Green *green, const Points *x, const Points *y, double *values,
                     size_t stride) {
    for (size_t j = 0; j < y->count; j += (size_t)STAGED_VECTORS * LANES) {
        size_t vectors = min_size(STAGED_VECTORS, vectors_for(y->count - j)),
               most = STAGED_VECTORS / vectors;
        for (size_t i = 0; i < x->count; i += most)
            tabulate_part(
                green,
                (Points){x->x + i, x->y + i, x->z + i, x->weight + i, min_size(most, x->count - i)},
                *y, j, vectors, values + i * stride, stride);
    }
}

static void differentiate(const Points *x, const Points *y, const double *slopes,
                          double *derivatives, size_t stride, size_t table_step) {
    for (size_t i = 0; i < x->count; i++) {
        Vec3 from = {x->x[i], x->y[i], x->z[i]};
        for (size_t j = 0; j < y->count; j += LANES) {
            Vec slope = load(slopes + i * stride + j);
            double *to = derivatives + i * stride + j;
            store_vector(to, to + table_step, to + 2 * table_step,
                         (Vector){slope * (from.x - load(y->x + j)),
                                  slope * (from.y - load(y->y + j)),
                                  slope * (from.z - load(y->z + j))});
        }
    }
}

/* cos and sin of 2 pi turns, by doubling the series of an angle within pi / 2. */
SPECIALISED void circle_at(Vec turns, Vec *cosine, Vec *sine) {
    static const double INVERSE_FACTORIALS[] = {1,
                                                1,
                                                1 / 2.,
                                                1 / 6.,
                                                1 / 24.,
                                                1 / 120.,
                                                1 / 720.,
                                                1 / 5040.,
                                                1 / 40320.,
                                                1 / 362880.,
                                                1 / 3628800.,
                                                1 / 39916800.,
                                                1 / 479001600.,
                                                1 / 6227020800.,
                                                1 / 87178291200.,
                                                1 / 1307674368000.,
                                                1 / 20922789888000.,
                                                1 / 355687428096000.};
    const double rounder = 0x1.8p52;
    Vec half = (turns - ((turns + rounder) - rounder)) * M_PI, square = half * half;
    Vec even = (Vec){0} + INVERSE_FACTORIALS[16], odd = (Vec){0} + INVERSE_FACTORIALS[17];
#pragma GCC unroll 8
    for (int n = 14; n >= 0; n -= 2) {
        even = INVERSE_FACTORIALS[n] - even * square;
        odd = INVERSE_FACTORIALS[n + 1] - odd * square;
    }
    odd *= half;
    *cosine = 1 - 2 * odd * odd;
    *sine = 2 * odd * even;
}

static void tabulate_waves(const Points *x, const Waves *waves, double *values, size_t stride) {
    for (size_t j = 0; j < waves->count; j += LANES) {
        Vec qx = load(waves->qx + j) * (0.5 / M_PI), qy = load(waves->qy + j) * (0.5 / M_PI),
            w = load(waves->w + j);
        for (size_t i = 0; i < x->count; i++) {
            Vec size = vec_decay(w * x->z[i]) * x->weight[i], cosine, sine;
            circle_at(qx * x->x[i] + qy * x->y[i], &cosine, &sine);
            store(values + i * stride + j, size * cosine);
            store(values + i * stride + stride / 2 + j, size * sine);
        }
    }
}

static void multiply_waves(const double *factors, double real_scale, double imaginary_scale,
                           const double *from, double *to, size_t count) {
    for (size_t j = 0; j < count; j += LANES) {
        Vec a = load(factors + j) * real_scale, b = load(factors + count + j) * imaginary_scale;
        Vec real = load(from + j), imaginary = load(from + count + j);
        store(to + j, load(to + j) + a * real - b * imaginary);
        store(to + count + j, load(to + count + j) + a * imaginary + b * real);
    }
}

/* AVX-512 and NEON have twice the registers of the others. */
enum { COMBINED_VECTORS = LANES == 8 || LANES == 2 ? 4 : 2 };

/* A lone row needs as many sums under way as several do. */
enum { LONE_VECTORS = 8 };

/* Sums for `rows` rows and `vectors` vectors stay in registers. */
SPECIALISED void combine_tile(const Combination *c, size_t row, size_t rows, size_t at,
                              size_t vectors) {
    Vec sums[4][LONE_VECTORS];
    const double *factors = c->factors + row * c->target_step, *source = c->sources.data + at;
#pragma GCC unroll 4
    for (size_t b = 0; b < rows; b++)
#pragma GCC unroll 8
        for (size_t v = 0; v < vectors; v++)
            sums[b][v] = (Vec){0};
    for (size_t i = 0; i < c->sources.columns; i++) {
#pragma GCC unroll 8
        for (size_t v = 0; v < vectors; v++)
#pragma GCC unroll 4
            for (size_t b = 0; b < rows; b++)
                sums[b][v] += load(source + v * LANES) * factors[b * c->target_step];
        factors += c->source_step;
        source += c->sources.stride;
    }
#pragma GCC unroll 4
    for (size_t b = 0; b < rows; b++) {
        double *to = matrix_at(c->target, at, c->columns ? c->columns[row + b] : row + b);
#pragma GCC unroll 8
        for (size_t v = 0; v < vectors; v++)
            store(to + v * LANES, load(to + v * LANES) + sums[b][v] * c->scale);
    }
}

SPECIALISED void combine_rows(const Combination *c, size_t row, size_t rows) {
    size_t at = 0;
    for (; rows == 1 && at + (size_t)(LONE_VECTORS - 1) * LANES < c->sources.rows;
         at += (size_t)LONE_VECTORS * LANES)
        combine_tile(c, row, 1, at, LONE_VECTORS);
    for (; at + (size_t)(COMBINED_VECTORS - 1) * LANES < c->sources.rows;
         at += (size_t)COMBINED_VECTORS * LANES)
        combine_tile(c, row, rows, at, COMBINED_VECTORS);
    for (; at + LANES < c->sources.rows; at += (size_t)2 * LANES)
        combine_tile(c, row, rows, at, 2);
    if (at < c->sources.rows)
        combine_tile(c, row, rows, at, 1);
}

/* One source, as in a step of elimination. */
static void combine_one(const Combination *c) {
    for (size_t b = 0; b < c->target.columns; b++) {
        const double *source = c->sources.data;
        double *to = matrix_at(c->target, 0, c->columns ? c->columns[b] : b),
               factor = c->scale * c->factors[b * c->target_step];
#pragma GCC unroll 4
        for (size_t at = 0, end = c->sources.rows; at < end; at += LANES)
            store(to + at, load(to + at) + load(source + at) * factor);
    }
}

static void combine(const Combination *combination) {
    const Combination c = *combination;
    if (c.sources.columns == 1) {
        combine_one(&c);
        return;
    }
    size_t row = 0;
    for (; c.target.columns - row >= 4; row += 4)
        combine_rows(&c, row, 4);
    if (c.target.columns - row == 3)
        combine_rows(&c, row, 3);
    else if (c.target.columns - row == 2)
        combine_rows(&c, row, 2);
    else if (c.target.columns - row == 1)
        combine_rows(&c, row, 1);
}

static Vec3 sum_gradient(Vec3 x, const Points *y, const double *values, const double *densities) {
    Vec sums[3] = {0};
    for (size_t j = 0; j < y->count; j += LANES) {
        Vec share = load(values + j) * load(densities + j);
        sums[0] += share * (x.x - load(y->x + j));
        sums[1] += share * (x.y - load(y->y + j));
        sums[2] += share * (x.z - load(y->z + j));
    }
    return (Vec3){vec_sum(sums[0]), vec_sum(sums[1]), vec_sum(sums[2])};
}

typedef int64_t Bits __attribute__((vector_size(sizeof(Vec))));
enum { INDEX_MASK = (1 << 20) - 1 };

/* The sizes of the values from `first` on, with their indices in their lowest bits. */
SPECIALISED Vec indexed_sizes(const double *values, size_t first) {
    static const int64_t STEPS[WIDEST_VECTOR] = {0, 1, 2, 3, 4, 5, 6, 7};
    Bits bits, steps;
    Vec sizes;
    memcpy(&bits, values + first, sizeof bits);
    memcpy(&steps, STEPS, sizeof steps);
    bits = (bits & (INT64_MAX - INDEX_MASK)) | (steps + (int64_t)first);
    memcpy(&sizes, &bits, sizeof sizes);
    return sizes;
}

static size_t find_pivot(const double *values, size_t count) {
    if (count < LANES)
        return BACKEND_REFERENCE.find_pivot(values, count);
    Vec best = indexed_sizes(values, count - LANES);
    for (size_t j = 0; j + LANES < count; j += LANES)
        best = vec_max(best, indexed_sizes(values, j));
    int64_t lanes[LANES], greatest = 0;
    memcpy(lanes, &best, sizeof lanes);
    for (int lane = 0; lane < LANES; lane++)
        greatest = lanes[lane] > greatest ? lanes[lane] : greatest;
    return (size_t)(greatest & INDEX_MASK);
}

static void pair_up(const Fan *given, const ReferencePoints *own, const ReferencePoints *other) {
    const Fan fan = *given;
    const ReferencePoints from = *fan.others, fixed = *own, moving = *other;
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

static const PairLoops DOUBLE_LOOPS = PAIR_LOOPS;

#define BACKEND_OF_LOOPS(name, single_loops)                                                       \
    {                                                                                              \
        name, lagrange, locate, tabulate, differentiate, tabulate_waves, multiply_waves, combine,  \
            sum_gradient, find_pivot, pair_up, &DOUBLE_LOOPS, single_loops                         \
    }

#endif
