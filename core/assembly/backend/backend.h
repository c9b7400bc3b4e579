/* The inner loops of the assembly, once for each instruction set.
 *
 * Loops run in whole vectors: every array that a loop runs along must have room for its length
 * rounded up by padded(), and entries past the length come out as garbage. */
#ifndef CASIMIR_ASSEMBLY_BACKEND_BACKEND_H
#define CASIMIR_ASSEMBLY_BACKEND_BACKEND_H

#include <stdbool.h>
#include <stddef.h>

#include "assembly/form.h"
#include "base/numbers.h"
#include "linalg/matrix.h"
#include "space/element.h"

enum { WIDEST_VECTOR = 8 };

static inline size_t padded(size_t count) {
    return divided_up(count, WIDEST_VECTOR) * WIDEST_VECTOR;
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

/* The evanescent waves exp(i (qx x + qy y) - w z). The padding must be finite. */
typedef struct Waves {
    double *qx, *qy, *w;
    size_t count;
} Waves;

/* Weighted places on an element. */
typedef struct ReferencePoints {
    double *l[3], *weight;
    size_t count;
} ReferencePoints;

/* The columns in which `locate` describes the map at each point. */
enum { FRAME_WEIGHT, FRAME_TANGENTS, FRAME_COLUMNS = FRAME_TANGENTS + 6 };

static inline Vec3 frame_tangent(Matrix frames, size_t point, size_t axis) {
    const double *x = matrix_at(frames, point, FRAME_TANGENTS + 3 * axis);
    return (Vec3){x[0], x[frames.stride], x[2 * frames.stride]};
}

/* The Jacobian. */
static inline double frame_area(Matrix frames, size_t point) {
    return vec3_norm(vec3_cross(frame_tangent(frames, point, 0), frame_tangent(frames, point, 1)));
}

/* Moves places toward a point that both elements have: l becomes scale * l + offset. */
typedef struct DuffyMap {
    double scale, weight, offsets[2][3];
} DuffyMap;

/* A rule for a double integral that is no product of two: place i of the first element goes with
 * place i of the second and has the first's weight, once under each Duffy map. The padding, to
 * whole vectors of floats, must hold valid places of weight 0. */
typedef struct PairedRule {
    ReferencePoints places[2];
    const DuffyMap *maps;
    size_t map_count;
} PairedRule;

/* One place of an element, to be paired with the places origin + l1 u + l2 v of another. */
typedef struct Fan {
    Vec3 place;
    double weight;
    Vec3 origin, u, v;
    const ReferencePoints *others;
} Fan;

enum { MAX_LINE_POINTS = 40 };

/* A rule in the scale xi of a Duffy map, whose weights hold its Jacobian over xi. */
typedef struct RadialRule {
    const double *at, *weight;
    int count;
} RadialRule;

/* The factors xi^2, xi (1 - xi) and (1 - xi)^2. */
enum { RADIAL_FACTORS = 3, MAX_SERIES_TERMS = 20 };

/* Their integrals in xi as power series in k |d|, where the points differ by xi d: those with
 * 4 pi |d| g, and those with what multiplies d / |d|^3 in 4 pi grad g. */
typedef struct RadialSeries {
    double terms[MAX_SERIES_TERMS][2][RADIAL_FACTORS];
} RadialSeries;

/* target(:, columns[b]) += scale times the sum over i of sources(:, i) times
 * factors[i * source_step + b * target_step], for b below target.columns. */
typedef struct Combination {
    double scale;
    const double *factors;
    size_t source_step, target_step;
    Matrix sources, target;
    const uint32_t *columns; /* NULL: columns[b] is b */
} Combination;

typedef struct PairLoops PairLoops;

typedef struct Backend {
    const char *name;
    /* values[f * stride + i] = Lagrange function f at place i */
    void (*lagrange)(int degree, int functions, const ReferencePoints *places, double *values,
                     size_t stride);
    /* Writes the places' points. With no frames their weights take the weight of a density. */
    void (*locate)(const ElementKind *kind, const Element *element, const ReferencePoints *places,
                   const Points *points, const Matrix *frames);
    /* values[i * stride + j] = both weights times the Green's function between x_i and y_j */
    void (*tabulate)(const Green *green, const Points *x, const Points *y, double *values,
                     size_t stride);
    /* From such a table of slopes, makes those of the three derivatives of g, `step` apart. The
     * last may be the slopes themselves. */
    void (*differentiate)(const Points *x, const Points *y, const double *slopes,
                          double *derivatives, size_t stride, size_t step);
    /* values[i * stride + j] = the weight times the real part of wave j at x_i. The imaginary parts
     * follow, from stride / 2 on. */
    void (*tabulate_waves)(const Points *x, const Waves *waves, double *values, size_t stride);
    /* to += from times the factors, whose real and imaginary parts each have a scale. Each array
     * has `count` real parts, in whole vectors, and then the imaginary ones. */
    void (*multiply_waves)(const double *factors, double real_scale, double imaginary_scale,
                           const double *from, double *to, size_t count);
    void (*combine)(const Combination *combination);
    /* The sum over j of values[j] densities[j] (x - y_j). The padding must be finite, and its
     * products 0. */
    Vec3 (*sum_gradient)(Vec3 x, const Points *y, const double *values, const double *densities);
    /* The index of the greatest size, compared to 32 bits. There are from 1 to 2^20 values. */
    size_t (*find_pivot)(const double *values, size_t count);
    /* Writes a fan's pairs at the ends of `own` and `other`, which share their weights. */
    void (*pair_up)(const Fan *fan, const ReferencePoints *own, const ReferencePoints *other);
    const PairLoops *in_double, *in_single; /* the second may be NULL */
} Backend;

extern const Backend BACKEND_REFERENCE, BACKEND_AVX2, BACKEND_AVX512, BACKEND_NEON;

/* The backends that this processor can run, the fastest first; NULL past the last. */
const Backend *backend_supported(size_t index);

/* That of isa_chosen(). */
const Backend *backend_chosen(void);

#endif
