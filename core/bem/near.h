/* Pairs of elements that touch, or are too close for a product rule. */
#ifndef CASIMIR_BEM_NEAR_H
#define CASIMIR_BEM_NEAR_H

#include <stdint.h>

#include "bem/pair.h"

/* The corners that two elements share: corner corners[0][i] of one is corners[1][i] of the other.
 */
typedef struct Contact {
    int count;
    int corners[2][3];
} Contact;

Contact contact_between(const uint32_t first[3], const uint32_t second[3], int corners);

/* Hands `consume` the pair's rule. For an
 * element with itself it gives half: adding the transpose makes the whole. */
void near_visit(const Integrator *integrator, const Element *const elements[2],
                const Contact *contact, PairWork *work,
                void (*consume)(void *context, const PairedRule *rule), void *context);

/* The integrals by that rule. */
void near_integrate(const Integrator *integrator, const Element *const elements[2],
                    const Contact *contact, PairWork *work, PairBlock block);

#endif
