/* A shape made ready for questions of distance.
 *
 * Spheres, ellipsoids, cylinders, tori, circles and ellipses count as solids, and so does the side
 * of the plane away from the other body. Shapes of facets count as their surfaces alone. */
#ifndef CASIMIR_GEOMETRY_DISTANCE_FIGURE_H
#define CASIMIR_GEOMETRY_DISTANCE_FIGURE_H

#include "base/numbers.h"
#include "geometry/distance/tree.h"
#include "geometry/placement.h"
#include "geometry/shape.h"

typedef struct Figure {
    Shape *shape;
    double extent; /* no point is further from the origin; 0 for the plane */
    Vec3 *seeds;   /* a point of each connected part */
    size_t seed_count;
    /* For shapes of facets: */
    Tree tree;
    bool *is_closed; /* for each vertex, whether its part has no rim */
    double bulge;    /* the greatest of any element */
} Figure;

typedef struct PlacedFigure {
    const Figure *figure;
    const CasimirPlacement *placement;
} PlacedFigure;

/* Takes the shape. False if memory ran out; release the figure either way. */
bool figure_prepare(Shape *shape, Figure *figure);
void figure_release(Figure *figure);

static inline bool figure_is_plane(const Figure *figure) {
    return figure->shape->spec.type == CASIMIR_PLANE;
}

/* The distance from a point in the figure's frame to its surface, within 1%. */
double figure_point_distance(const Figure *figure, Vec3 point);

/* The least distance, 0 if the figures meet, or `limit` if it is no less than that. At most one of
 * them is the plane. */
double figure_distance(PlacedFigure first, PlacedFigure second, double limit);

/* A quick lower bound of figure_distance. */
double figure_ball_distance(PlacedFigure first, PlacedFigure second);

/* Whether a part of `inner` lies in the solid that the facets of `outer` bound.
 * Their surfaces are at least `clearance` > 0 apart. */
bool figure_encloses(PlacedFigure outer, PlacedFigure inner, double clearance);

/* The height of one of a figure's seeds above a plane. */
static inline double figure_seed_height(PlacedFigure placed, size_t seed,
                                        const CasimirPlacement *plane) {
    return placement_to_own(plane, placement_to_world(placed.placement, placed.figure->seeds[seed]))
        .z;
}

#endif
