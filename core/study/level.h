/* The levels of a band: the one or two meshes that a job fixes, or the ladder of `auto`. */
#ifndef CASIMIR_STUDY_LEVEL_H
#define CASIMIR_STUDY_LEVEL_H

#include "base/team.h"
#include "study/study.h"

int level_count(const CasimirStudy *study);

/* Makes the level if it is not made yet. Meshes beyond the memory limit leave it LEVEL_TOO_LARGE,
 * which is no failure. */
CasimirStatus level_make(const CasimirStudy *study, Band *band, int index, CasimirError *error);
void level_destroy(const CasimirStudy *study, Level *level);

/* The mesh size of a `uniform` level: the root of the mean square over the bodies. */
double level_mesh_size(const CasimirStudy *study, const Level *level);

/* Makes study->prepared serve the level. False if memory ran out. */
bool level_prepare(CasimirStudy *study, const Level *level, Team *team);
void level_unprepare(CasimirStudy *study);

#endif
