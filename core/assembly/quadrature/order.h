/* How high a quadrature degree an integral needs.
 *
 * A function that is analytic within the Bernstein ellipse rho of an element has polynomial
 * coefficients that fall as rho^-n. A rule exact to degree D then errs by rho^-(D+1) on a constant
 * density, and by rho^-(D+1-p) on the part of degree p. The density's own coefficient of that
 * degree is about sqrt(accuracy), or the basis would not be accurate, so both are held to the
 * accuracy. Three things bound rho: the other element, the curvature, and exp(-kr). */
#ifndef CASIMIR_ASSEMBLY_QUADRATURE_ORDER_H
#define CASIMIR_ASSEMBLY_QUADRATURE_ORDER_H

#include "assembly/quadrature/rules.h"

/* The integrals of one form to one accuracy. Immutable, so threads may share it. */
typedef struct Integrator {
    const Backend *backend;
    const Rules *rules;
    const Form *form;
    double accuracy; /* the relative error that quadrature may leave in Xi */
    double noise;    /* the relative error allowed in g itself, which both sides magnify */
    /* Minus the natural logarithm of the error allowed in one integral; of such an error whose sign
     * varies between elements; and of one in the basis's highest order. */
    double nepers, odd_nepers, high_nepers;
    double averaged_nepers; /* by which the first is lower, since many elements share the error */
    bool is_screened;       /* see integrator_screen */
    /* For each degree, the least rho, and the inverse of the greatest k * radius, that it serves.
     */
    double least_rho[MAX_RULE_DEGREE + 1], inverse_wave[MAX_RULE_DEGREE + 1];
} Integrator;

/* Errors average only over more elements than this. */
enum { UNAVERAGED_ELEMENTS = 100 };

/* The form is borrowed. element_count is that of the coarsest surface that it will serve. */
Integrator integrator_make(const Backend *backend, const Rules *rules, const Form *form,
                           double accuracy, size_t element_count);

/* For an own block whose elements span many decay lengths, as those of a metal do inside it. Within
 * the ellipse that the pole allows, |exp(-kr)| <= 1, so rules err no more than they would at k = 0.
 * Only the singular rules' radial variable then has to resolve 1 / k. */
void integrator_screen(Integrator *integrator, double greatest_radius);

/* The stricter one that cross blocks need, where cancellation magnifies errors by this factor. */
Integrator integrator_between_bodies(Integrator within, double magnification);

/* What is integrated over: its radius, and the 1 / rho of its map. */
typedef struct Extent {
    double radius, bend;
} Extent;

static inline Extent extent_of(const Element *element) {
    return (Extent){element->ball.radius, element->bend};
}

/* For an extent at this distance from the singularity; above MAX_RULE_DEGREE if none will do. */
int order_needed(const Integrator *integrator, Extent extent, double distance);

/* The same with no singularity, and with exp(-kr) resolved even if it is screened. */
int order_smooth(const Integrator *integrator, Extent extent);

/* The least distance at which the degree will do; infinite if there is none. */
double order_reach(const Integrator *integrator, Extent extent, int degree);

static inline const ElementRule *order_rule(const Integrator *integrator, int corners, int degree) {
    return integrator->rules
        ->simplices[corners][degree < MAX_RULE_DEGREE ? degree : MAX_RULE_DEGREE];
}

/* The highest degree that has the same rule as this one. */
int order_offered(const Integrator *integrator, int degree);

#endif
