/* The maps of a surface's elements, which all spaces on that surface share. */
#ifndef CASIMIR_SPACE_MAPS_H
#define CASIMIR_SPACE_MAPS_H

#include "geometry/surface.h"
#include "space/element.h"

typedef struct Maps {
    const Surface *surface; /* borrowed */
    ElementKind kind;
    /* Elements are in the surface's frame less this origin, which keeps the digits of a mesh that
     * was drawn far from its own. */
    Vec3 origin;
    Element *elements; /* in the surface's order */
    MapNode *nodes;
    size_t node_count;
    RadialMap *radial_maps;
} Maps;

/* With `flat`, curved elements are replaced by flat ones. NULL if memory ran out. */
Maps *maps_create(const Surface *surface, ElementKind kind, bool flat);
void maps_destroy(Maps *maps);

#endif
