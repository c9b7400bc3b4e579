/* The union of solids that were exported one standing on another. */
#ifndef CASIMIR_GEOMETRY_UNITE_H
#define CASIMIR_GEOMETRY_UNITE_H

#include "casimir/mesh.h"

/* Where a flat face lies well within a larger one that faces it, cuts it out of that. *united is
 * NULL if that does not give a solvable surface, as when the borders of the faces meet. False if
 * memory ran out. */
bool unite_solids(const CasimirMesh *mesh, CasimirMesh **united);

#endif
