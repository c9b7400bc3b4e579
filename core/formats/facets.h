/* Whether flat triangles are samples of a curved surface, and how far they lie from it. */
#ifndef CASIMIR_FORMATS_FACETS_H
#define CASIMIR_FORMATS_FACETS_H

#include "casimir/mesh.h"

/* Edges that are bent by more than this are meant as edges, unless a job says otherwise. */
#define DEFAULT_CREASE_DEGREES 30.0

/* Sets *depths to the mean distance of each triangle from the curved surface, for the caller to
 * free, or to NULL for a polyhedron. Triangles within `flatness` of a plane are one face. False if
 * memory ran out. */
bool facets_measure(const CasimirMeshArrays *arrays, double flatness, double **depths);

#endif
