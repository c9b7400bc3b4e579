/* The parts of a body that the field of the others reaches. */
#ifndef CASIMIR_STUDY_REACH_H
#define CASIMIR_STUDY_REACH_H

#include "study/request.h"

/* Where a shape's elements begin, among those of all shapes of the prepared level. */
size_t reach_first_element(const CasimirStudy *study, size_t shape);

/* The nearest two bodies may be small or faint, and couple less than two that lie farther apart.
 * This is how much farther those can be, for a field with this decay. */
double reach_handicap(const CasimirStudy *study, double decay);

/* Marks, among the elements of all shapes, those where that field has died away. They would only
 * cost time; and those that span many decay lengths could not be integrated. NULL if memory ran
 * out.
 */
bool *reach_mark_left_out(const CasimirStudy *study, const Request *request, double k);

/* Makes the prepared level's space of a shape without them, or leaves *space NULL if there are
 * none. False if memory ran out. */
bool reach_make_space(const CasimirStudy *study, size_t shape, const bool *left_out, Space **space);

#endif
