/* A surface of revolution about the z axis, as a chain of zones. A profile's x is the distance from
 * the axis, and its y the height. */
#ifndef CASIMIR_GEOMETRY_REVOLUTION_H
#define CASIMIR_GEOMETRY_REVOLUTION_H

#include "casimir/shape.h"
#include "geometry/contour.h"

/* The surface between two parallels: short enough that eight sectors of it make good elements. */
typedef struct Zone {
    ContourPiece piece;
    /* Where this zone and all between it and the axis can be one cap, the profile of that, from the
     * axis outward. Otherwise it has no length. */
    ContourPiece cap;
} Zone;

typedef struct Revolution {
    /* A solid lies to the left of both. Zones shrink geometrically toward a point on the axis. */
    ContourPiece *pieces;
    Zone *zones;
    size_t piece_count, zone_count, zone_capacity;
    bool is_ring, is_solid; /* the profile closes; it does that, or has both ends on the axis */
} Revolution;

/* Checks the spec's profile. The caller destroys *revolution whatever the outcome. */
CasimirStatus revolution_create(const CasimirShapeSpec *spec, Revolution **revolution,
                                CasimirError *error);
void revolution_destroy(Revolution *revolution);

/* Whether a cap meets the axis in a point, and not at right angles. */
bool cap_is_pointed(const ContourPiece *cap);

/* Whether the surface is a solid's, and has no edge or point. */
bool revolution_is_smooth(const Revolution *revolution);

#endif
