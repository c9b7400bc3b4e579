/* Places where a mesh cannot carry currents, or jumps, as its author probably meant. A density
 * needs none of this: it does not have to flow from one triangle to the next. */
#ifndef CASIMIR_SPACE_DEFECTS_H
#define CASIMIR_SPACE_DEFECTS_H

#include "geometry/surface.h"

typedef enum DefectKind {
    DEFECT_NONE,
    DEFECT_BRANCH,    /* more than two triangles on an edge */
    DEFECT_ONE_SIDED, /* neighbours that cannot face the same way */
    DEFECT_CRACK,     /* a rim that nearly touches other triangles */
    DEFECT_CROSSING   /* triangles that meet without sharing an edge */
} DefectKind;

typedef struct Defect {
    DefectKind kind;
    Vec3 place;
} Defect;

/* The first that is found among triangles. False if memory ran out. */
bool defect_find(const Surface *surface, Defect *defect);

#endif
