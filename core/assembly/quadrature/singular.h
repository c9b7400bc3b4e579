/* Rules for pairs of elements that touch, or are too close for a product rule. */
#ifndef CASIMIR_ASSEMBLY_QUADRATURE_SINGULAR_H
#define CASIMIR_ASSEMBLY_QUADRATURE_SINGULAR_H

#include <stdint.h>

#include "assembly/quadrature/paired.h"

/* The corners that two elements share: corner corners[0][i] of one is corners[1][i] of the other.
 */
typedef struct Adjacency {
    int count;
    int corners[2][3];
} Adjacency;

Adjacency adjacency_between(const uint32_t first[3], const uint32_t second[3], int corners);

/* One thread's scratch space. */
typedef struct SingularWork {
    Pairing pairing;
    LineRule radial;
    DuffyMap maps[MAX_LINE_POINTS * MAX_RULE_POINTS];
} SingularWork;

/* Hands `consume` the pair's rule. For an element with itself it gives half: adding the transpose
 * makes the whole. */
void singular_rule_visit(const Integrator *integrator, const Element *const elements[2],
                         const Adjacency *adjacency, SingularWork *work,
                         void (*consume)(void *context, const PairedRule *rule), void *context);

/* The same rule in two factors, for flat triangles that touch: that in xi, and that over the faces.
 */
RadialRule singular_rule_radial(const Integrator *integrator, const Element *const elements[2],
                                const Adjacency *adjacency, SingularWork *work);
void singular_rule_visit_faces(const Integrator *integrator, const Element *const elements[2],
                               const Adjacency *adjacency, SingularWork *work,
                               void (*consume)(void *context, const PairedRule *rule),
                               void *context);

/* For flat triangles that touch. False if they need a rule in xi, or a graded one on their faces.
 */
bool singular_rule_products(const Integrator *integrator, const Element *const elements[2],
                            const Adjacency *adjacency, TouchingRule *rule);

#endif
