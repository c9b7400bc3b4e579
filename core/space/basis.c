#include "space/basis.h"

typedef struct Making {
    const ElementKind *kind;
    Basis basis;
    Matrix derivatives;
} Making;

static double *entry(const Making *making, int polynomial, int shape, int node) {
    return matrix_at(making->basis.nodal, basis_row(&making->basis, polynomial, (size_t)shape),
                     (size_t)node);
}

static double derivative(const Making *making, int axis, int function, int node) {
    return *matrix_at(making->derivatives, (size_t)axis * making->derivatives.columns + node,
                      (size_t)function);
}

static void set_current(const Making *making, int shape, int node, double j1, double j2) {
    *entry(making, POLYNOMIAL_CURRENT, shape, node) = j1;
    *entry(making, POLYNOMIAL_CURRENT + 1, shape, node) = j2;
}

/* Rao, Wilton and Glisson's (1982) current of corner c is l less that corner. */
static void set_outflow(const Making *making, int shape, int node, const double l[3], int c,
                        double factor) {
    set_current(making, shape, node, factor * (l[1] - (c == 1)), factor * (l[2] - (c == 2)));
}

static double bernstein(const LagrangeNode *powers, const double l[3]) {
    double product = 1;
    for (int c = 0, total = 0; c < 3; c++)
        for (int m = 1; m <= powers->steps[c]; m++)
            product *= l[c] * ++total / m;
    return product;
}

/* l_c times the outflow of corner c has no flux through any edge. Its products with all polynomials
 * of degree p - 2 for c = 1, and with those in l0 and l2 alone for c = 2, have independent
 * divergences. */
static void set_bubbles(const Making *making, int node, const double l[3]) {
    int degree = making->kind->degree - 2, shape = making->kind->functions + SHAPE_BUBBLE;
    for (int c = 1; c < 3 && degree >= 0; c++)
        for (int m = 0; m < lagrange_count(3, degree); m++) {
            const LagrangeNode powers = lagrange_node(degree, m);
            if (c == 1 || powers.steps[1] == 0)
                set_outflow(making, shape++, node, l, c, l[c] * bernstein(&powers, l));
        }
}

static void set_node(const Making *making, int node) {
    const ElementKind *kind = making->kind;
    const LagrangeNode at = lagrange_node(kind->degree, node);
    double l[3];
    for (int c = 0; c < 3; c++)
        l[c] = (double)at.steps[c] / kind->degree;
    *entry(making, POLYNOMIAL_VALUE, node, node) = 1;
    for (int f = 0; f < kind->functions; f++)
        set_current(making, f, node, -derivative(making, 1, f, node),
                    derivative(making, 0, f, node));
    *entry(making, POLYNOMIAL_VALUE, kind->functions + SHAPE_CONSTANT, node) = 1;
    if (kind->corners == 2)
        return;
    for (int c = 0; c < 3; c++) {
        int hat = kind->functions + SHAPE_HAT + c, flux = kind->functions + SHAPE_FLUX + c;
        *entry(making, POLYNOMIAL_VALUE, hat, node) = l[c];
        set_current(making, hat, node, (c == 0) - (c == 2), (c == 1) - (c == 0));
        set_outflow(making, flux, node, l, c, 1);
        *entry(making, POLYNOMIAL_DIVERGENCE, flux, node) = 2;
    }
    set_bubbles(making, node, l);
}

static void find_divergence(const Making *making, int shape) {
    for (int node = 0; node < making->kind->functions; node++)
        for (int axis = 0; axis < 2; axis++)
            for (int f = 0; f < making->kind->functions; f++)
                *entry(making, POLYNOMIAL_DIVERGENCE, shape, node) +=
                    derivative(making, axis, f, node) *
                    *entry(making, POLYNOMIAL_CURRENT + axis, shape, f);
}

Basis basis_make(const ElementKind *kind) {
    int count = kind->functions +
                (kind->corners == 2 ? SHAPE_HAT : SHAPE_BUBBLE + bubble_count(kind->degree));
    Making making = {
        kind,
        {(size_t)count, matrix_create((size_t)count * POLYNOMIAL_COUNT, (size_t)kind->functions)},
        lagrange_derivatives(kind->corners, kind->degree)};
    if (making.basis.nodal.data && making.derivatives.data) {
        for (int node = 0; node < kind->functions; node++)
            set_node(&making, node);
        for (int shape = kind->functions + SHAPE_BUBBLE; shape < count; shape++)
            find_divergence(&making, shape);
    } else {
        matrix_destroy(&making.basis.nodal);
    }
    matrix_destroy(&making.derivatives);
    return making.basis;
}
