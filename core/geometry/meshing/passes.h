/* The steps that turn a shape's first triangles into its mesh. */
#ifndef CASIMIR_GEOMETRY_MESHING_PASSES_H
#define CASIMIR_GEOMETRY_MESHING_PASSES_H

#include "geometry/meshing.h"
#include "geometry/meshing/sketch.h"

/* Joins flat triangles that lie within `tolerance` of one plane into faces. */
void sketch_find_faces(Sketch *sketch, double tolerance);
/* Drops the vertices that do not shape those faces, and leaves them Delaunay. */
void sketch_simplify(Sketch *sketch, double tolerance);

/* Refines until demand->size is met and no angle is near pi. */
void sketch_refine(Sketch *sketch, const MeshDemand *demand);
/* Refines where an angle is above `in_face`, or above `at_seam` if it faces a seam. */
void sketch_mend_angles(Sketch *sketch, double in_face, double at_seam);
/* Refines to edges of about this size. */
void sketch_refine_evenly(Sketch *sketch, double size);

/* Cuts the layers, and sets the sketch's flags. `size` is the shape's. */
void sketch_cut_layers(Sketch *sketch, const MeshDemand *demand, double size);

#endif
