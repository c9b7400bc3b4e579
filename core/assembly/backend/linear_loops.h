/* The loops of pair_loops.h for linear functions on flat triangles, in either precision. Each lane
 * has a pair of triangles of its own, so rules of a few places fill the vectors. */
#ifndef CASIMIR_ASSEMBLY_BACKEND_LINEAR_LOOPS_H
#define CASIMIR_ASSEMBLY_BACKEND_LINEAR_LOOPS_H

#include "assembly/backend/product_loops.h"
#include "assembly/quadrature/rules.h"

/* Of a number for each element of a leaf, and for each corner of those. */
enum { LEAF_VECTORS = MAX_LEAF_ELEMENTS / LANES, CORNER_VECTORS = 3 * LEAF_VECTORS };

/* Pairs of places that go through each step together, unless one rule alone has more. */
enum { STAGED_PLACES = 64 };

/* So many pairs of elements take the same rules, whatever the backend, so that all agree. */
enum { GROUP = MOST_LANES, GROUP_VECTORS = GROUP / LANES };

/* What it costs to leave a pair out of a sweep, in pairs of places for a whole group. */
static const size_t LEFT_PAIR_COST = 40;

/* The shares are the weight times each barycentric coordinate. */
typedef struct RoundedRule {
    size_t count;
    struct {
        Real l1, l2, shares[3];
    } places[MAX_RULE_POINTS];
} RoundedRule;

static void round_rule(const ReferencePoints *rule, RoundedRule *rounded) {
    rounded->count = rule->count;
    for (size_t i = 0; i < rule->count; i++) {
        rounded->places[i].l1 = (Real)rule->l[1][i];
        rounded->places[i].l2 = (Real)rule->l[2][i];
        for (int c = 0; c < 3; c++)
            rounded->places[i].shares[c] = (Real)(rule->weight[i] * rule->l[c][i]);
    }
}

/* In each lane, the points origin + l1 u + l2 v. */
typedef struct Triangles {
    Vector origin, u, v;
} Triangles;

SPECIALISED Vector triangles_at(const Triangles *t, Real l1, Real l2) {
    return (Vector){t->origin.x + t->u.x * l1 + t->v.x * l2,
                    t->origin.y + t->u.y * l1 + t->v.y * l2,
                    t->origin.z + t->u.z * l1 + t->v.z * l2};
}

SPECIALISED void set_lane(Vector *vector, size_t lane, Vec3 value, double scale) {
    ((Real *)&vector->x)[lane] = (Real)(value.x * scale);
    ((Real *)&vector->y)[lane] = (Real)(value.y * scale);
    ((Real *)&vector->z)[lane] = (Real)(value.z * scale);
}

SPECIALISED void set_triangle(Triangles *t, size_t lane, const Vec3 corners[3], Vec3 origin,
                              double scale) {
    set_lane(&t->origin, lane, vec3_sub(corners[0], origin), scale);
    set_lane(&t->u, lane, vec3_sub(corners[1], corners[0]), scale);
    set_lane(&t->v, lane, vec3_sub(corners[2], corners[0]), scale);
}

/* By kernel, by the first triangle's corner and by the second's. */
typedef Vec LaneMoments[KERNEL_COUNT][3][3];

/* The sums over the second triangle's places, for one place x of the first. */
SPECIALISED void sum_places(const RoundedRule *rule, Vector x, const Vector *ys, const Vec *values,
                            const Vec *slopes, int kernels, Vec sums[KERNEL_COUNT][3]) {
    for (int kernel = 0; kernel < kernels; kernel++)
        for (int b = 0; b < 3; b++)
            sums[kernel][b] = (Vec){0};
    for (size_t j = 0; j < rule->count; j++) {
        Vector apart = difference(x, ys[j]);
        const Vec found[KERNEL_COUNT] = {values[j], slopes[j] * apart.x, slopes[j] * apart.y,
                                         slopes[j] * apart.z};
        for (int kernel = 0; kernel < kernels; kernel++)
            for (int b = 0; b < 3; b++)
                sums[kernel][b] += found[kernel] * rule->places[j].shares[b];
    }
}

SPECIALISED void find_moments_with(const Green *green, const Triangles *own, const Triangles *other,
                                   const RoundedRule rules[2], int kernels, LaneMoments moments) {
    Vector xs[STAGED_PLACES], ys[MAX_RULE_POINTS];
    Vec values[MAX_RULE_POINTS], slopes[MAX_RULE_POINTS], total[KERNEL_COUNT][3][3];
    size_t inner = rules[1].count;
    for (size_t j = 0; j < inner; j++)
        ys[j] = triangles_at(other, rules[1].places[j].l1, rules[1].places[j].l2);
    for (int n = 0; n < 9 * kernels; n++)
        total[n / 9][n / 3 % 3][n % 3] = (Vec){0};
    for (size_t first = 0, count = 0; first < rules->count; first += count) {
        size_t n = 0;
        for (count = 0; first + count < rules->count && (!n || n + inner <= STAGED_PLACES);) {
            Vector x =
                triangles_at(own, rules->places[first + count].l1, rules->places[first + count].l2);
            xs[count++] = x;
            for (size_t j = 0; j < inner; j++)
                values[n++] = dot(difference(x, ys[j]), difference(x, ys[j]));
        }
        evaluate_green(green, kernels > 1, n, values, slopes);
        for (size_t i = 0; i < count; i++) {
            Vec sums[KERNEL_COUNT][3];
            sum_places(&rules[1], xs[i], ys, values + i * inner, slopes + i * inner, kernels, sums);
            for (int kernel = 0; kernel < kernels; kernel++)
                for (int a = 0; a < 3; a++)
                    for (int b = 0; b < 3; b++)
                        total[kernel][a][b] += sums[kernel][b] * rules->places[first + i].shares[a];
        }
    }
    memcpy(moments, total, (size_t)kernels * sizeof *total);
}

static void find_moments(const ProductJob *job, const Triangles *own, const Triangles *other,
                         const RoundedRule rules[2], LaneMoments moments) {
    if (job->has_gradient)
        find_moments_with(&job->green, own, other, rules, KERNEL_COUNT, moments);
    else
        find_moments_with(&job->green, own, other, rules, 1, moments);
}

static size_t moment_count(const LinearJob *job) {
    return job->products->has_gradient ? 9 * KERNEL_COUNT : 9;
}

/* Those of one element of the first leaf, in the order of LaneMoments, each with a number for every
 * element of the second. They stand at the start of the room. */
static Vec *moments_from(const LinearJob *job, size_t first) {
    return (Vec *)job->room + first * moment_count(job) * LEAF_VECTORS;
}

/* A group of the second leaf's elements, each counted from its own centre. The last one fills it
 * up. */
typedef struct Swept {
    size_t first;
    double centres[3][GROUP];
    Real radii[GROUP];
    Triangles triangles[GROUP_VECTORS];
} Swept;

static void take_swept(const LinearJob *job, size_t first, Swept *swept) {
    double scale = 1 / job->products->unit;
    swept->first = first;
    for (size_t n = 0; n < GROUP; n++) {
        const Element *element = &job->elements[1][min_size(first + n, job->counts[1] - 1)];
        swept->centres[0][n] = element->ball.centre.x;
        swept->centres[1][n] = element->ball.centre.y;
        swept->centres[2][n] = element->ball.centre.z;
        swept->radii[n] = (Real)(element->ball.radius * scale);
        set_triangle(&swept->triangles[n / LANES], n % LANES, element->corners,
                     element->ball.centre, scale);
    }
}

SPECIALISED Vector seen_from(const Swept *swept, size_t vector, Vec3 point, double scale) {
    double apart[3][LANES];
    for (size_t lane = 0; lane < LANES; lane++) {
        apart[0][lane] = point.x - swept->centres[0][vector * LANES + lane];
        apart[1][lane] = point.y - swept->centres[1][vector * LANES + lane];
        apart[2][lane] = point.z - swept->centres[2][vector * LANES + lane];
    }
    return (Vector){load_scaled(apart[0], scale), load_scaled(apart[1], scale),
                    load_scaled(apart[2], scale)};
}

SPECIALISED Vector in_all_lanes(Vec3 value, double scale) {
    return (Vector){(Vec){0} + (Real)(value.x * scale), (Vec){0} + (Real)(value.y * scale),
                    (Vec){0} + (Real)(value.z * scale)};
}

/* A bit for each element that is nearer than `reach` to one of this radius. The squares are those
 * of the centres' distances. */
SPECIALISED uint32_t find_close(const Swept *swept, const Real *squares, Real radius, Real reach) {
    static const uint32_t BITS[GROUP] = {1,   2,   4,    8,    16,   32,   64,    128,
                                         256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
    uint32_t close = 0;
#pragma GCC unroll 1
    for (size_t n = 0; n < GROUP; n++) {
        Real radii = radius + swept->radii[n], least = (Real)BALL_SHARE * radii + reach,
             touching = (Real)TOUCHING_SHARE * radii;
        least = least > touching ? least : touching;
        close |= BITS[n] & -(uint32_t)(squares[n] < least * least);
    }
    return close;
}

/* The cheapest for the elements that are wanted, with those that it leaves. If it is cheapest to
 * leave all, the rung means nothing. */
static size_t choose_rung(const LinearJob *job, const Swept *swept, const Ball *ball,
                          uint32_t wanted, uint32_t *left) {
    double scale = 1 / job->products->unit;
    Real squares[GROUP];
    for (size_t v = 0; v < GROUP_VECTORS; v++) {
        Vector apart = seen_from(swept, v, ball->centre, scale);
        store(squares + v * LANES, dot(apart, apart));
    }
    size_t best = 0, least = LEFT_PAIR_COST * (size_t)__builtin_popcount(wanted);
    *left = wanted;
    for (size_t r = 0; r < job->rung_count; r++) {
        const Rung *rung = &job->rungs[r];
        size_t cost = rung->rules[0]->count * rung->rules[1]->count;
        if (cost >= least)
            break;
        uint32_t close = wanted & find_close(swept, squares, (Real)(ball->radius * scale),
                                             (Real)(rung->reach * scale));
        cost += LEFT_PAIR_COST * (size_t)__builtin_popcount(close);
        if (cost < least) {
            least = cost;
            best = r;
            *left = close;
        }
    }
    return best;
}

/* Lanes that are not kept become zero. */
static void store_moments(const LinearJob *job, size_t first, size_t vector, uint32_t kept,
                          LaneMoments moments) {
    Vec *from = moments[0][0], *to = moments_from(job, first) + vector;
    size_t count = moment_count(job);
    if (kept != (1U << LANES) - 1)
        clear_lanes(~kept, from, count);
    for (size_t n = 0; n < count; n++)
        to[n * LEAF_VECTORS] = from[n];
}

/* One element of the first leaf, with those of the group whose bits are set. */
static void sweep_group(const LinearJob *job, size_t first, const Swept *swept, uint32_t taken,
                        const RoundedRule rules[2], LaneMoments moments) {
    const Vec3 *corners = job->elements[0][first].corners;
    double scale = 1 / job->products->unit;
    for (size_t v = 0; v < GROUP_VECTORS; v++) {
        uint32_t lanes = taken >> v * LANES & ((1U << LANES) - 1);
        if (lanes) {
            const Triangles own = {seen_from(swept, v, corners[0], scale),
                                   in_all_lanes(vec3_sub(corners[1], corners[0]), scale),
                                   in_all_lanes(vec3_sub(corners[2], corners[0]), scale)};
            find_moments(job->products, &own, &swept->triangles[v], rules, moments);
        }
        store_moments(job, first, swept->first / LANES + v, lanes, moments);
    }
}

static void sweep_linear(const LinearJob *job, uint32_t *left) {
    RoundedRule rules[MAX_RUNGS][2];
    LaneMoments moments = {0};
    for (size_t n = 0; n < 2 * job->rung_count; n++)
        round_rule(job->rungs[n / 2].rules[n % 2], &rules[n / 2][n % 2]);
    for (size_t first = 0; first < MAX_LEAF_ELEMENTS; first += GROUP) {
        Swept swept;
        take_swept(job, first, &swept);
        for (size_t i = 0; i < job->counts[0]; i++) {
            if (!job->wanted[i])
                continue;
            uint32_t wanted = job->wanted[i] >> first & ((1U << GROUP) - 1), close = 0;
            size_t rung = wanted && !job->is_far
                              ? choose_rung(job, &swept, &job->elements[0][i].ball, wanted, &close)
                              : 0;
            left[i] |= close << first;
            sweep_group(job, i, &swept, wanted & ~close, rules[rung], moments);
        }
    }
}

/* Up to a vector of them. */
static void integrate_lanes(const LinearJob *job, const ListedPair *pairs, size_t count,
                            const RoundedRule rules[2]) {
    Triangles triangles[2];
    for (size_t lane = 0; lane < LANES; lane++) {
        const uint8_t *elements = pairs[min_size(lane, count - 1)].elements;
        for (int side = 0; side < 2; side++)
            set_triangle(&triangles[side], lane, job->elements[side][elements[side]].corners,
                         job->elements[1][elements[1]].ball.centre, 1 / job->products->unit);
    }
    LaneMoments moments;
    find_moments(job->products, &triangles[0], &triangles[1], rules, moments);
    for (size_t lane = 0; lane < count; lane++) {
        Real *to = (Real *)moments_from(job, pairs[lane].elements[0]) + pairs[lane].elements[1];
        for (size_t n = 0; n < moment_count(job); n++)
            to[n * MAX_LEAF_ELEMENTS] = ((const Real *)moments)[n * LANES + lane];
    }
}

static void integrate_listed(const LinearJob *job, const ListedPair *pairs, size_t count) {
    for (size_t first = 0; first < count; first += GROUP) {
        size_t end = min_size(first + GROUP, count);
        RoundedRule rules[2];
        for (int side = 0; side < 2; side++) {
            const ReferencePoints *highest = pairs[first].rules[side];
            for (size_t n = first; n < end; n++)
                if (pairs[n].rules[side]->count > highest->count)
                    highest = pairs[n].rules[side];
            round_rule(highest, &rules[side]);
        }
        for (size_t n = first; n < end; n += LANES)
            integrate_lanes(job, pairs + n, min_size(LANES, end - n), rules);
    }
}

static void set_linear(const LinearJob *job, size_t first, size_t second, Matrix moments) {
    Real *to = (Real *)moments_from(job, first) + second;
    for (size_t column = 0; column < moments.columns; column++)
        for (size_t b = 0; b < 3; b++, to += MAX_LEAF_ELEMENTS)
            *to = (Real)*matrix_at(moments, b, column);
}

/* A square of LANES vectors, by perfect shuffles, which compilers know how to vectorise. */
SPECIALISED void transpose_square(const Vec *from, size_t from_step, Vec *to, size_t to_step) {
    enum { HALF = LANES * LANES / 2 };
    Real square[LANES * LANES], shuffled[LANES * LANES];
    for (size_t n = 0; n < LANES; n++)
        store(square + n * LANES, from[n * from_step]);
#pragma GCC unroll 4
    for (size_t width = 1; width < LANES; width *= 2) {
        for (size_t n = 0; n != HALF; n++) {
            shuffled[2 * n] = square[n];
            shuffled[2 * n + 1] = square[HALF + n];
        }
        memcpy(square, shuffled, sizeof square);
    }
    for (size_t n = 0; n < LANES; n++)
        to[n * to_step] = load(square + n * LANES);
}

/* Tests the potentials of one integral, which have `vectors` of the first leaf's functions for each
 * component, corner and element of the second. */
static void test_linear(const LinearJob *job, int integral, const Vec *potentials, size_t vectors,
                        Vec *room) {
    const Matrix tile = job->products->tiles[integral];
    Trace trace = job->products->integrals[integral].traces[1];
    size_t corner_step = MAX_LEAF_ELEMENTS * vectors;
    Contraction c = {.part_count = trace_components(trace),
                     .length = 3,
                     .source_step = corner_step * LANES,
                     .row_step = 1,
                     .vectors = vectors,
                     .target = memset(room, 0, tile.columns * vectors * sizeof *room),
                     .target_step = vectors};
    for (size_t e = 0; e < job->counts[1]; e++) {
        const Packed *element = job->corners[1][e];
        const PackedTable *table = &element->tables[trace];
        for (int part = 0; part < c.part_count; part++) {
            c.sources[part] = (const Real *)(potentials + 3 * corner_step * part + e * vectors);
            c.factors[part] = packed_component(element, trace, part);
        }
        c.factor_step = padded(table->rows);
        c.rows = table->rows;
        c.slots = element->slots + table->first;
        contract(&c);
    }
    for (size_t j = 0; j < tile.columns; j++) {
        const Real *restrict sums = (const Real *)(room + j * vectors);
        double *restrict column = matrix_at(tile, 0, j);
        for (size_t i = 0; i < tile.rows; i++)
            column[i] += sums[i];
    }
}

/* The corners take the place of a rule's points, and the moments that of the kernels. Between the
 * two sides the potentials are transposed, so that both sums run along whole vectors. */
static void add_linear(const LinearJob *job) {
    const ProductJob *products = job->products;
    size_t vectors = vectors_for(products->tiles->rows),
           width = (size_t)products->potential_count * CORNER_VECTORS;
    Receivers y = {.vectors = CORNER_VECTORS};
    take_potentials(products, vectors * LANES, true, moments_from(job, job->counts[0]), &y);
    for (size_t e = 0; e < job->counts[0]; e++)
        if (job->wanted[e])
            add_potentials(products, job->corners[0][e], moments_from(job, e), &y, 0, y.vectors,
                           true);
    const Vec *from = y.potentials;
    for (int i = 0; i < products->integral_count; i++) {
        size_t count = (size_t)trace_components(products->integrals[i].traces[1]) * CORNER_VECTORS;
        for (size_t n = 0; n < count; n++, from++)
            for (size_t v = 0; v < vectors; v++)
                transpose_square(from + v * LANES * width, width, y.room + n * LANES * vectors + v,
                                 vectors);
        test_linear(job, i, y.room, vectors, y.room + count * LANES * vectors);
    }
}

#endif
