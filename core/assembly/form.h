/* A bilinear form between two spaces, as data: all that the assembly knows of a physics.
 *
 * It is a sum of terms, each a coefficient times the double integral of a product of a field a(x)
 * of the first function, the Green's function g(x - y), and a field b(y) of the second. */
#ifndef CASIMIR_ASSEMBLY_FORM_H
#define CASIMIR_ASSEMBLY_FORM_H

#include "assembly/green.h"
#include "assembly/product.h"
#include "space/numbering.h"

/* A trace of the functions in one part of a space, times a scale for each family. */
typedef struct Field {
    Trace trace;
    int part;
    double scales[FAMILY_COUNT];
} Field;

typedef struct Term {
    double coefficient;
    Product product;
    int fields[2];
} Term;

/* One of the products of numbers that a term sums. */
typedef struct ScalarTerm {
    double coefficient;
    int kernel, fields[2], components[2];
} ScalarTerm;

enum { MAX_FIELDS = 24, MAX_TERMS = 24, MAX_SCALAR_TERMS = 4 * MAX_TERMS };

/* What a form asks of one of its two spaces. */
typedef struct FormSide {
    int field_count, fields[MAX_FIELDS];
    /* The components of these fields are stacked. Each has its first at firsts[field]. */
    int component_count, firsts[MAX_FIELDS];
    /* Whether a field sums to zero over the body, as charge does. Then the body's field falls off
     * faster than g, by cancellation, and errors are magnified at a distance. */
    bool is_neutral;
    double sensitivity; /* a further factor by which cancellation magnifies errors */
} FormSide;

typedef struct Form {
    Green green;
    int field_count, term_count, scalar_term_count;
    Field fields[MAX_FIELDS];
    Term terms[MAX_TERMS];
    ScalarTerm scalar_terms[MAX_SCALAR_TERMS];
    FormSide sides[2];
    bool has_gradient; /* in any of its products */
} Form;

/* With no terms. */
void form_begin(Form *form, Green green);

/* A term that is zero is left out. An own block's form must be symmetric as a whole. */
void form_add(Form *form, double coefficient, Field first, Product product, Field second);

/* The factor by which cancellation magnifies the errors of a side of this radius, at this distance.
 */
double form_magnification(const Form *form, int side, double radius, double distance);

/* Its index, or field_count if the form has no such field. */
int form_find_field(const Form *form, const Field *field);

static inline int form_component(const Form *form, int side, int field, int component) {
    return form->sides[side].firsts[field] + component;
}

/* Whether a side has no field but the values of a space of densities, as they are. */
static inline bool form_side_is_plain(const Form *form, int side) {
    const Field *field = &form->fields[form->sides[side].fields[0]];
    return form->sides[side].field_count == 1 && field->trace == TRACE_VALUE &&
           field->scales[FAMILY_NODAL] == 1;
}

#endif
