/* The shapes of bodies, each centred on its own origin. */
#ifndef CASIMIR_SHAPE_H
#define CASIMIR_SHAPE_H

#include "casimir/mesh.h"

typedef enum CasimirShapeType {
    CASIMIR_SPHERE,      /* radius */
    CASIMIR_ELLIPSOID,   /* semi_axes */
    CASIMIR_BOX,         /* size[0..2] */
    CASIMIR_CYLINDER,    /* radius, height; axis z */
    CASIMIR_TORUS,       /* major_radius, minor_radius; axis z */
    CASIMIR_MENGER,      /* size[0], level */
    CASIMIR_ICE_CRYSTAL, /* branches, size[0] (from the centre to a tip) */
    CASIMIR_RECTANGLE,   /* size[0..1]; a sheet in z = 0 */
    CASIMIR_DISK,        /* radius; a sheet in z = 0 */
    CASIMIR_PLANE,       /* the infinite plane z = 0 */
    CASIMIR_MESH,        /* mesh, scale, surface, crease_degrees; keeps the mesh's coordinates */
    CASIMIR_CIRCLE,      /* two dimensions: radius */
    CASIMIR_ELLIPSE,     /* two dimensions: semi_axes[0..1] */
    CASIMIR_POLYGON,     /* two dimensions: vertices, vertex_count; keeps its coordinates */
    CASIMIR_PRISM,       /* vertices, holes, height (0 for a sheet); keeps x and y; axis z */
    CASIMIR_REVOLUTION   /* profile; keeps its coordinates; axis z */
} CasimirShapeType;

typedef enum CasimirMeshSurface {
    CASIMIR_SURFACE_FACETED, /* the triangles as they are */
    CASIMIR_SURFACE_SMOOTH   /* the curved surface that their vertices sample */
} CasimirMeshSurface;

typedef struct CasimirPolygon {
    const double *vertices; /* x, y of each corner */
    size_t vertex_count;
} CasimirPolygon;

/* Only the fields that the type names are read. */
typedef struct CasimirShapeSpec {
    CasimirShapeType type;
    double radius, height, major_radius, minor_radius, scale;
    double semi_axes[3], size[3];
    int level, branches;
    const CasimirMesh *mesh;
    const double *vertices; /* x, y of each corner */
    size_t vertex_count;
    const CasimirPolygon *holes;
    size_t hole_count;
    /* Of each point r, z, and the degrees by which the piece that ends there turns anticlockwise.
     */
    const double *profile;
    size_t profile_count;
    CasimirMeshSurface surface;
    double crease_degrees; /* a smooth surface keeps the edges bent by more; 0 for 30 */
} CasimirShapeSpec;

/* The flat triangles that `uniform` uses for a shape at this mesh size. Size 0 gives as few as
 * draw the shape well. Error pointers are relative to the shape. */
CasimirStatus casimir_shape_mesh(const CasimirShapeSpec *spec, double size, CasimirMesh **mesh,
                                 CasimirError *error);

#endif
