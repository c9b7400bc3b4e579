/* The shape functions of one degree p on the reference element, for all kinds of space.
 *
 * A shape function has a value u, a current (j1, j2) and a divergence, each a polynomial of degree
 * p at most. The current of a function with a value is its curl, (-du/dl2, du/dl1). */
#ifndef CASIMIR_SPACE_BASIS_H
#define CASIMIR_SPACE_BASIS_H

#include "space/element.h"

/* What an integral can ask of a function, for each unit of dl1 dl2. Currents are carried to the
 * surface by Piola's map, which keeps fluxes and so needs no Jacobian. */
typedef enum Trace {
    TRACE_VALUE,   /* u dS: u times the Jacobian, or the weight of a radial map */
    TRACE_CHARGE,  /* div j dS: the divergence */
    TRACE_NORMAL,  /* u n dS: u t1 x t2 */
    TRACE_CURRENT, /* j dS: j1 t1 + j2 t2. For a function with a value, j = n x grad u */
} Trace;

enum { TRACE_COUNT = TRACE_CURRENT + 1 };

/* Its power of length, on a surface in space. */
static inline int trace_dimension(Trace trace) {
    return trace == TRACE_CHARGE ? 0 : trace == TRACE_CURRENT ? 1 : 2;
}

/* In space. */
static inline int trace_components(Trace trace) {
    return trace >= TRACE_NORMAL ? 3 : 1;
}

typedef enum Polynomial {
    POLYNOMIAL_VALUE,
    POLYNOMIAL_DIVERGENCE,
    POLYNOMIAL_CURRENT, /* j1, and then j2 */
    POLYNOMIAL_COUNT = POLYNOMIAL_CURRENT + 2
} Polynomial;

/* A trace is the sum of so many polynomials, from this one on, each times a vector of the map. */
static inline int trace_polynomial_count(Trace trace) {
    return trace == TRACE_CURRENT ? 2 : 1;
}

static inline Polynomial trace_polynomial(Trace trace) {
    return trace == TRACE_CURRENT  ? POLYNOMIAL_CURRENT
           : trace == TRACE_CHARGE ? POLYNOMIAL_DIVERGENCE
                                   : POLYNOMIAL_VALUE;
}

/* The Lagrange functions are the first shapes. These follow them, and only triangles have more than
 * the first. Together with the Lagrange functions' curls, the last two span the Raviart-Thomas
 * currents of degree p. */
enum {
    SHAPE_CONSTANT = 0, /* u = 1 */
    SHAPE_HAT = 1,      /* u = l_c, for each corner */
    SHAPE_FLUX = 4,     /* a unit flux out through the edge opposite each corner */
    SHAPE_BUBBLE = 7    /* no flux through any edge; one for each divergence of mean zero */
};

enum { MAX_SHAPES = MAX_FUNCTIONS + SHAPE_BUBBLE + MAX_DEGREE * (MAX_DEGREE + 1) / 2 };

static inline int bubble_count(int degree) {
    return degree * (degree + 1) / 2 - 1;
}

typedef struct Basis {
    size_t shape_count;
    Matrix nodal; /* a column for each Lagrange node, and the rows of basis_row() */
} Basis;

static inline size_t basis_row(const Basis *basis, int polynomial, size_t shape) {
    return (size_t)polynomial * basis->shape_count + shape;
}

/* The caller destroys `nodal`, whose data is NULL if memory ran out. */
Basis basis_make(const ElementKind *kind);

#endif
