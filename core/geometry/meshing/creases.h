/* Where the density on a mesh is singular. */
#ifndef CASIMIR_GEOMETRY_MESHING_CREASES_H
#define CASIMIR_GEOMETRY_MESHING_CREASES_H

#include "geometry/meshing/editable_mesh.h"
#include "geometry/meshing/rules.h"

/* For each side, how much more than pi the field fills about its edge: pi at a rim, pi / 2 on a
 * cube, 0 or less where the surface is smooth or reentrant. Sets the mesh's flags. The caller
 * frees the array; NULL if the mesh has failed. */
double *editable_find_bends(EditableMesh *mesh);

typedef struct Singularity {
    double exponent; /* as in MeshDemand; 1 if the vertex needs no layers */
    bool is_tip;     /* sharp edges end, meet or turn here, or it is the point of a cone */
    double girth; /* the angles around a point of a solid, over those of a cube's corner; else 1 */
} Singularity;

Singularity editable_singularity(const EditableMesh *mesh, const double *bends, uint32_t vertex);

#endif
