/* The parts of a body that the field of the others reaches. */
#ifndef CASIMIR_STUDY_REACH_H
#define CASIMIR_STUDY_REACH_H

#include "study/request.h"

/* Elements that span many decay lengths cannot be integrated, but the mesh has them only where that
 * field has died away. Makes the prepared level's space of a shape without them, or leaves *space
 * NULL if there are none. False if memory ran out. */
bool reach_make_space(const CasimirStudy *study, const Request *request, size_t shape, double k,
                      Space **space);

#endif
