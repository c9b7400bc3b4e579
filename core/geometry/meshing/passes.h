/* The steps that turn a shape's first triangles into its mesh. */
#ifndef CASIMIR_GEOMETRY_MESHING_PASSES_H
#define CASIMIR_GEOMETRY_MESHING_PASSES_H

#include "geometry/meshing.h"
#include "geometry/meshing/editable_mesh.h"

/* Joins flat triangles that lie within `tolerance` of one plane into faces. */
void editable_find_faces(EditableMesh *mesh, double tolerance);
/* Drops the vertices that do not shape those faces, and leaves them Delaunay. */
void editable_simplify(EditableMesh *mesh, double tolerance);
/* If all faces lie across three perpendicular axes, to within `tolerance`, makes that exact. */
void editable_square(EditableMesh *mesh, double tolerance);

/* Refines until demand->size is met and no angle is near pi. */
void editable_refine(EditableMesh *mesh, const MeshDemand *demand);
/* Refines where an angle is above `in_face`, or above `at_seam` if it faces a seam. */
void editable_mend_angles(EditableMesh *mesh, double in_face, double at_seam);
/* Refines to edges of about this size. */
void editable_refine_evenly(EditableMesh *mesh, double size);

/* Cuts the layers, and sets the mesh's flags. `size` is the shape's. */
void editable_cut_layers(EditableMesh *mesh, const MeshDemand *demand, double size);

#endif
