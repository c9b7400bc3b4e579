/* The ways in which a term of a form joins a field a(x), the Green's function g(x - y), and a field
 * b(y). Gradients are by x. */
#ifndef CASIMIR_ASSEMBLY_PRODUCT_H
#define CASIMIR_ASSEMBLY_PRODUCT_H

#include "space/basis.h"

/* The last three single out the axis z, as a plane's normal. There a scalar is its own a_z. */
typedef enum Product {
    PRODUCT_GREEN,    /* g a b, or g a . b */
    PRODUCT_GRADIENT, /* a grad g . b, or a . grad g b */
    PRODUCT_CURL,     /* a . (grad g x b) */
    PRODUCT_Z_Z,      /* g a_z b_z */
    PRODUCT_Z_CURL,   /* a_z z . (grad g x b) */
    PRODUCT_CURL_Z    /* a . (grad g x z) b_z */
} Product;

static inline bool product_has_gradient(Product product) {
    return product != PRODUCT_GREEN && product != PRODUCT_Z_Z;
}

static inline bool product_has_axis(Product product) {
    return product >= PRODUCT_Z_Z;
}

/* The kernels are g, and then its derivatives along the three axes. */
enum { KERNEL_COUNT = 4 };

/* A sign times a kernel times one component of each field. */
typedef struct ProductPart {
    int sign, kernel, components[2];
} ProductPart;

enum { MAX_PRODUCT_PARTS = 6 };

/* Lists the parts whose sum it is, those with a minus sign first. Returns their number. */
int product_expand(Product product, const Trace traces[2], ProductPart parts[MAX_PRODUCT_PARTS]);

#endif
