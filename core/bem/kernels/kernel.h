/* The inner loops of the assembly, once for each instruction set.
 *
 * Loops run in whole vectors: every array that a loop runs along must have room for its length
 * rounded up by padded(), and entries past the length come out as garbage. */
#ifndef CASIMIR_BEM_KERNELS_KERNEL_H
#define CASIMIR_BEM_KERNELS_KERNEL_H

#include <stdbool.h>
#include <stddef.h>

#include "bem/element.h"
#include "bem/green.h"
#include "linalg/matrix.h"

enum { WIDEST_VECTOR = 8 };

static inline size_t padded(size_t count) {
    return (count + WIDEST_VECTOR - 1) / WIDEST_VECTOR * WIDEST_VECTOR;
}

/* Weighted points in space. */
typedef struct Points {
    double *x, *y, *z, *weight;
    size_t count;
} Points;

/* Some rows of a matrix whose columns are x, y, z and the weight. */
static inline Points points_in(Matrix numbers, size_t first, size_t count) {
    return (Points){matrix_at(numbers, first, 0), matrix_at(numbers, first, 1),
                    matrix_at(numbers, first, 2), matrix_at(numbers, first, 3), count};
}

/* Weighted places on an element. */
typedef struct Places {
    double *l[3], *weight;
    size_t count;
} Places;

/* The degrees and the numbers of an element's basis functions and of its map's nodes. */
typedef struct ElementKind {
    int corners, degree, functions, map_degree, map_nodes;
} ElementKind;

/* Moves places toward a point that both elements have: l becomes scale * l + offset. */
typedef struct Contraction {
    double scale, weight, offsets[2][3];
} Contraction;

/* A rule for a double integral that is no product of two: place i of the first element goes with
 * place i of the second and has the first's weight, once under each contraction. The padding must
 * hold valid places of weight 0. */
typedef struct PairedRule {
    Places places[2];
    const Contraction *contractions;
    size_t contraction_count;
} PairedRule;

/* One place of an element, to be paired with the places origin + l1 u + l2 v of another. */
typedef struct Fan {
    Vec3 place;
    double weight;
    Vec3 origin, u, v;
    const Places *others;
} Fan;

/* A rule in the scale xi of a contraction, whose weights hold its Jacobian over xi. */
typedef struct RadialRule {
    const double *at, *weight;
    int count;
} RadialRule;

/* rows[b][:] += sum over i of factors[i * source_step + b * row_step] * sources[i][:] */
typedef struct Combination {
    const double *factors;
    size_t source_step, row_step;
    const double *sources;
    size_t source_count, source_stride, length;
    double *const *rows;
    size_t row_count;
} Combination;

typedef struct Kernel {
    const char *name;
    /* values[f * stride + i] = Lagrange function f at place i */
    void (*lagrange)(int degree, int functions, const Places *places, double *values,
                     size_t stride);
    /* Writes the places' points at index `at`; their weights take the Jacobian. */
    void (*locate)(const ElementKind *kind, const Element *element, const Places *places,
                   const Points *points, size_t at);
    /* values[i * stride + j] = both weights times the Green's function between x_i and y_j */
    void (*tabulate)(const Green *green, const Points *x, const Points *y, double *values,
                     size_t stride);
    void (*combine)(const Combination *combination);
    /* The sum over j of values[j] densities[j] (x - y_j). The padding must be finite, and its
     * products 0. */
    Vec3 (*pull)(Vec3 x, const Points *y, const double *values, const double *densities);
    /* block[a * MAX_FUNCTIONS + b] += the rule's sum for functions a and b of the two elements */
    void (*integrate)(const Green *green, const ElementKind *kind, const Element *const elements[2],
                      const PairedRule *rule, double *block);
    /* Writes a fan's pairs at the ends of `own` and `other`, which share their weights. */
    void (*pair_up)(const Fan *fan, const Places *own, const Places *other);
    /* For flat triangles that touch, and exp(-kr) / (4 pi r): a contraction multiplies distances by
     * its scale. With the factors (xi l0, xi l1, xi l2, 1 - xi) of each place, moments[a][b] += the
     * sum, over the pairs of places and the radial rule, of factors a and b and the function. */
    void (*touch)(double k, const Element *const elements[2], const Places places[2],
                  RadialRule radial, double moments[4][4]);
} Kernel;

extern const Kernel KERNEL_REFERENCE, KERNEL_AVX2, KERNEL_AVX512;

/* The kernels that this processor can run, the fastest first; NULL past the last. */
const Kernel *kernel_supported(size_t index);

/* The supported kernel of this name, or the fastest if there is none or the name is NULL. */
const Kernel *kernel_choose(const char *name);

#endif
