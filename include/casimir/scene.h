/* Bodies, and the placements that a sweep takes them through. */
#ifndef CASIMIR_SCENE_H
#define CASIMIR_SCENE_H

#include "casimir/material.h"
#include "casimir/shape.h"

/* Right-handed. With 0 degrees the axis is not read. In two dimensions it is (0, 0, 1). */
typedef struct CasimirRotation {
    double axis[3], degrees;
} CasimirRotation;

/* Of a scalar field: its value vanishes on the surface, or its normal derivative does. */
typedef enum CasimirBoundary { CASIMIR_DIRICHLET, CASIMIR_NEUMANN } CasimirBoundary;

/* Turned about its own origin, then moved. */
typedef struct CasimirBody {
    const char *name;
    CasimirShapeSpec shape;
    double position[3];
    CasimirRotation rotation;
    CasimirBoundary boundary;
    const CasimirMaterial *material; /* NULL: a perfect conductor. A plane's fills its own z < 0 */
    const CasimirLayer *layers;      /* of a plane, from its own z = 0 downward */
    size_t layer_count;
} CasimirBody;

typedef enum CasimirSweepType {
    CASIMIR_SWEEP_GAP,      /* body comes in along direction until its distance is the value */
    CASIMIR_SWEEP_SHIFT,    /* body moves by the value along direction */
    CASIMIR_SWEEP_ROTATION, /* turns, by the value in degrees */
    CASIMIR_SWEEP_POSES     /* poses; the value is the pose's index */
} CasimirSweepType;

typedef struct CasimirTurn {
    size_t body;
    double axis[3]; /* a world axis through the body's position */
} CasimirTurn;

/* Replaces a body's position, its rotation or both. */
typedef struct CasimirMove {
    size_t body;
    bool has_position, has_rotation;
    double position[3];
    CasimirRotation rotation;
} CasimirMove;

typedef struct CasimirPose {
    const CasimirMove *moves;
    size_t move_count;
} CasimirPose;

typedef struct CasimirSweep {
    CasimirSweepType type;
    size_t count; /* of values or poses */
    const double *values;
    const CasimirPose *poses;
    size_t body;
    double direction[3];
    const CasimirTurn *turns;
    size_t turn_count;
} CasimirSweep;

typedef struct CasimirSceneSpec {
    int dimension; /* 2 or 3; in two dimensions every z is 0 */
    const CasimirBody *bodies;
    size_t body_count;
    const CasimirSweep *sweeps; /* none, one, or two for a grid: applied in order, last fastest */
    size_t sweep_count;
    const CasimirMaterial *medium; /* around the bodies; NULL: a vacuum */
} CasimirSceneSpec;

/* world = rotation * own + position */
typedef struct CasimirPlacement {
    double rotation[3][3], position[3];
} CasimirPlacement;

typedef struct CasimirScenePoint {
    double sweep[2];                    /* the value on each sweep axis */
    double gap;                         /* least distance between any two true surfaces */
    const CasimirPlacement *placements; /* one for each body */
} CasimirScenePoint;

/* Flat elements that draw a body in its own frame, lent for the scene's lifetime: triangles, or
 * segments in two dimensions. A plane is drawn as a square under the other bodies. */
typedef struct CasimirOutline {
    size_t vertex_count, element_count;
    int corners;              /* of an element: 3 or 2 */
    const double *vertices;   /* x, y, z of each */
    const uint32_t *elements; /* three vertex indices each, of which `corners` count */
} CasimirOutline;

/* Immutable once made, so threads may share it. */
typedef struct CasimirScene CasimirScene;

/* Checks the shapes and places every sweep point. Bodies that touch, overlap or lie inside a solid
 * are refused. The scene keeps copies of all it needs, meshes included. Error pointers start with
 * /bodies, /medium or /sweep (/sweep/0 and /sweep/1 for a grid). */
CasimirStatus casimir_scene_create(const CasimirSceneSpec *spec, CasimirScene **scene,
                                   CasimirError *error);
void casimir_scene_destroy(CasimirScene *scene);

int casimir_scene_dimension(const CasimirScene *scene);
size_t casimir_scene_body_count(const CasimirScene *scene);
const char *casimir_scene_body_name(const CasimirScene *scene, size_t body);
size_t casimir_scene_point_count(const CasimirScene *scene);
const CasimirScenePoint *casimir_scene_point(const CasimirScene *scene, size_t point);
CasimirOutline casimir_scene_outline(const CasimirScene *scene, size_t body);

#endif
