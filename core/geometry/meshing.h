/* Cutting shapes into elements. All of it is deterministic. Each function fails with
 * CASIMIR_TOO_LARGE, quickly, rather than make more than max_elements. */
#ifndef CASIMIR_GEOMETRY_MESHING_H
#define CASIMIR_GEOMETRY_MESHING_H

#include "geometry/shape.h"

/* Few flat elements that draw the shape well. */
CasimirStatus mesh_for_drawing(const Shape *shape, Surface **surface, CasimirError *error);

/* Flat, well-shaped elements with edges of about this size and vertices on the true surface.
 * *reached is the size that the mesh really has: the h of an error that falls as h^2. */
CasimirStatus mesh_uniform(const Shape *shape, double size, size_t max_elements, Surface **surface,
                           double *reached, CasimirError *error);

/* What a mesh for a high-order basis must resolve. Points are in the shape's frame. */
typedef struct MeshDemand {
    const void *context;
    /* The longest edge wanted at a point. */
    double (*size)(const void *context, Vec3 point);
    /* The thickness wanted for the layer of elements on a sharp edge (a corner in two dimensions)
     * near which the density grows like distance^(exponent - 1). The exponent is pi over the
     * angle that the field fills: 1/2 at a rim, 2/3 at a cube's edge. */
    double (*layer)(const void *context, Vec3 point, double exponent);
    double layer_ratio; /* the least, at a rim, of a layer's distance from it to the next one's */
} MeshDemand;

/* As few elements on the true surface as meet the demand and follow the curvature. The elements
 * before the layers are cut depend only on demand->size, but for those at the point of a surface of
 * revolution. */
CasimirStatus mesh_adapted(const Shape *shape, const MeshDemand *demand, size_t max_elements,
                           Surface **surface, CasimirError *error);

#endif
