/* Where the layers of a mesh go.
 *
 * Layers are made by drawing each face back from its sharp edges. At a singular vertex, the corners
 * of each sector move together along a ray: along one of the sector's seams if that is blunt, else
 * along its bisector. Seams that leave the vertex are rays too, so that the faces on their two
 * sides share the same cuts; a sharp seam is one only at a tip. */
#ifndef CASIMIR_GEOMETRY_MESHING_RAYS_H
#define CASIMIR_GEOMETRY_MESHING_RAYS_H

#include "geometry/meshing/creases.h"

typedef struct Ray {
    uint32_t corner; /* at which it starts, in whose chart `step` is given */
    Vec3 step;
    double wanted, reach; /* the first cut wanted, and where a triangle would vanish, in steps */
    double ratio;         /* the least of one cut to the next */
    Grading grading;
    uint32_t first_vertex; /* its cuts are consecutive vertices */
} Ray;

/* Indices of rays, where 0 is none: ray 0 never has cuts. */
typedef struct CornerRays {
    uint32_t ahead, behind; /* along the corner's two sides */
    uint32_t moving;        /* that the corner moves along */
    Vec3 step;              /* of `moving`, in this corner's chart */
} CornerRays;

typedef struct Rays {
    Ray *rays;
    size_t count;
    CornerRays *corners;
    double *bends; /* from editable_find_bends */
} Rays;

/* Leaves the gradings and their vertices to the caller. Fails the mesh if there is no memory. */
Rays rays_find(EditableMesh *mesh, const MeshDemand *demand, double size);
void rays_release(Rays *rays);

#endif
