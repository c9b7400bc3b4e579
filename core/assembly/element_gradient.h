/* How the energy between one element and some point charges, or waves, changes as that element
 * moves. */
#ifndef CASIMIR_ASSEMBLY_ELEMENT_GRADIENT_H
#define CASIMIR_ASSEMBLY_ELEMENT_GRADIENT_H

#include "assembly/gradient.h"
#include "assembly/samples.h"

/* In doubles, for so many charges. */
size_t element_gradient_room(size_t charge_count);

/* `charges` has a row for each point of y, with zero padding. It has a column for each of the
 * element's incidences under each stacked component of the form's second side. Adds the gradient
 * about the frame's origin. */
void element_gradient_add(const Integrator *integrator, const Samples *samples, const Points *y,
                          Matrix charges, double *room, Gradient *sum);

/* The same where the rows of `charges` are those of Backend's tabulate_waves, and the form joins
 * each field to itself. */
void element_gradient_add_waves(const Integrator *integrator, const Samples *samples,
                                const Waves *waves, Matrix charges, double *room, Gradient *sum);

#endif
