/* The loops over pairs of elements, where the assembly spends most of its time. A backend has them
 * in double precision, and may have them in single precision too. They take and give doubles; what
 * they keep in their own type stands behind untyped pointers.
 *
 * Floats have little range, so the loops measure lengths in a unit near the body's size. Points
 * are subtracted before they are rounded, or are counted from a point nearby. */
#ifndef CASIMIR_ASSEMBLY_BACKEND_PAIR_LOOPS_H
#define CASIMIR_ASSEMBLY_BACKEND_PAIR_LOOPS_H

#include "assembly/backend/backend.h"
#include "base/numbers.h"
#include "space/space.h"

/* Of floats in the widest vector. */
enum { MOST_LANES = 2 * WIDEST_VECTOR };

/* The double integral of a product of two traces. */
typedef struct Integral {
    Trace traces[2];
    Product product;
} Integral;

/* Its power of length, in space. */
static inline int integral_dimension(Integral integral) {
    return trace_dimension(integral.traces[0]) + trace_dimension(integral.traces[1]) - 1 -
           product_has_gradient(integral.product);
}

/* An integral's moments have a Lagrange function in place of each of the traces' polynomials. There
 * is a matrix for each pair of those, with the second trace's running fastest. */
static inline int moment_matrix_count(Integral integral) {
    return trace_polynomial_count(integral.traces[0]) * trace_polynomial_count(integral.traces[1]);
}

typedef struct MomentJob {
    const Backend *backend;
    Green green; /* in the unit */
    double unit;
    const ElementKind *kind;
    const Element *elements[2];
    /* With no integrals the matrices are those of the first kernels, bare. */
    const Integral *integrals;
    int integral_count, matrix_count;
    /* Entry (b, matrix * functions + a) is for function a of the first element and b of the second.
     * It is in the unit. */
    Matrix moments;
    void *room; /* of moment_room() doubles, on a cache line */
} MomentJob;

/* Pairs of places are taken so many at a time. */
enum { MOMENT_BATCH = 128 };

static inline size_t moment_room(size_t functions, size_t matrices) {
    return (3 * functions + 1) * MOMENT_BATCH +
           matrices * (functions + 1) * functions * WIDEST_VECTOR;
}

/* A rule on a face of each of two elements. The wide face is listed first, and the narrow one is a
 * segment or a point. Each repeats its last corner. */
typedef struct FaceProduct {
    int wide_side;
    uint8_t corners[2][3];
    const ReferencePoints *rules[2];
} FaceProduct;

/* For flat triangles that touch, where all their faces take products and kr is small. */
typedef struct TouchingRule {
    FaceProduct products[4];
    const RadialSeries *series;
    int count, term_count;
} TouchingRule;

/* Weighted values of a trace. It has a row for each function from `first` on, a column for each
 * point of each component, and the stride padded(rows). */
typedef struct PackedTable {
    void *values;
    size_t first, rows;
} PackedTable;

/* The points of an element or of a proxy, and its functions' traces there. Each array is followed
 * by room for a vector. */
typedef struct Packed {
    Vec3 origin;
    size_t count;
    void *points;          /* from the origin: padded(count) of x, then of y and of z */
    const uint32_t *slots; /* each function's row or column in the tile */
    PackedTable tables[TRACE_COUNT];
} Packed;

/* What one component of the second trace is tested against: a sum of kernels, each applied to a
 * component of the first trace. Those with a minus sign come first. */
typedef struct Potential {
    Trace trace;
    int count, negative_count, kernels[3], components[3];
} Potential;

/* A form's integrals by product rules. */
typedef struct ProductJob {
    Green green; /* in the unit */
    double unit;
    bool has_gradient;
    int integral_count, potential_count;
    Integral integrals[MAX_TERMS];
    Potential potentials[3 * MAX_TERMS]; /* by integral, and then by component */
    Matrix tiles[MAX_TERMS];             /* of each integral, in the unit */
    void *room;                          /* of product_room() doubles, on a cache line */
} ProductJob;

/* Kernels are tabulated toward so many vectors of points at a time. */
enum { PRODUCT_VECTORS = 8 };

/* `functions` bounds those of a tile and of an element, and the last two the points of an element
 * alone and in bulk. */
static inline size_t product_room(size_t potentials, size_t functions, size_t points,
                                  size_t bulk_points) {
    size_t vectors = max_size(points / WIDEST_VECTOR + 1, bulk_points);
    size_t kernels = (KERNEL_COUNT + 1) * points * PRODUCT_VECTORS;
    size_t tests = functions * (functions + 2 * TRACE_COUNT * bulk_points);
    return WIDEST_VECTOR * ((functions * potentials + 3) * vectors + max_size(kernels, tests));
}

/* Two elements lie at least as far apart as their centres, less about the first share of their two
 * radii. Within the second share of those they may touch. */
static const double BALL_SHARE = 0.8, TOUCHING_SHARE = 1.01;

/* A rule for each leaf's elements, and the least distance at which both will do. */
typedef struct Rung {
    const ReferencePoints *rules[2];
    double reach;
} Rung;

enum { MAX_RUNGS = 10 };

/* Two leaves of flat triangles with linear functions. */
typedef struct LinearJob {
    const ProductJob *products;
    const Element *elements[2];
    size_t counts[2];
    const Packed *corners[2][MAX_LEAF_ELEMENTS]; /* each element's traces there */
    uint32_t wanted[MAX_LEAF_ELEMENTS]; /* for each of the first leaf, a bit for each partner */
    Rung rungs[MAX_RUNGS];              /* by rising cost */
    size_t rung_count;
    bool is_far; /* the first rung serves all pairs */
    void *room;  /* of linear_room() doubles, on a cache line; it keeps each pair's moments */
} LinearJob;

typedef struct ListedPair {
    uint8_t elements[2];
    const ReferencePoints *rules[2];
} ListedPair;

/* `functions` bounds those of a tile. */
static inline size_t linear_room(size_t potentials, size_t functions) {
    size_t corners = (size_t)3 * MAX_LEAF_ELEMENTS;
    return KERNEL_COUNT * corners * corners +
           (functions + MOST_LANES) * ((potentials + 3) * corners + functions);
}

struct PairLoops {
    /* Rounds the points, less the packed origin and over the unit. */
    void (*pack_points)(const Points *points, double unit, const Packed *packed);
    /* Rounds a table, times a scale and the weights of its points. */
    void (*pack_table)(Matrix values, const Points *points, double scale, const PackedTable *table);
    /* Adds the integrals between each of the firsts and the second. */
    void (*add_products)(const ProductJob *job, const Packed *const *firsts, size_t count,
                         const Packed *second);
    /* The same for several seconds, with equally many points and near one another. Bit j of
     * skipped[i] leaves out that pair. */
    void (*add_bulk)(const ProductJob *job, const Packed *const *const elements[2],
                     const size_t counts[2], const uint32_t *skipped);
    /* Adds the rule's sums to the job's moments. */
    void (*integrate)(const MomentJob *job, const PairedRule *rule);
    /* For flat triangles that touch, and exp(-kr) / (4 pi r): a Duffy map multiplies distances by
     * its scale. With the factors (xi l0, xi l1, xi l2, 1 - xi) of each place, sums[kernel][a][b]
     * += the sum, over the pairs of places and the radial rule, of factors a and b and the kernel.
     */
    void (*touch)(const MomentJob *job, const ReferencePoints places[2], RadialRule radial,
                  double sums[KERNEL_COUNT][4][4]);
    /* The same sums by such a rule. */
    void (*touch_products)(const MomentJob *job, const TouchingRule *rule,
                           double sums[KERNEL_COUNT][4][4]);
    /* Sets the moments of the pairs that are wanted. Where no rung is worth its cost they are zero,
     * and that bit is set in `left`. */
    void (*sweep_linear)(const LinearJob *job, uint32_t *left);
    /* These replace some of them: by at least the pairs' rules, and by a MomentJob's bare ones. */
    void (*integrate_listed)(const LinearJob *job, const ListedPair *pairs, size_t count);
    void (*set_linear)(const LinearJob *job, size_t first, size_t second, Matrix moments);
    /* Adds the integrals that the moments give to the tiles. */
    void (*add_linear)(const LinearJob *job);
};

extern const PairLoops SINGLE_LOOPS_AVX2, SINGLE_LOOPS_AVX512, SINGLE_LOOPS_NEON;

#endif
