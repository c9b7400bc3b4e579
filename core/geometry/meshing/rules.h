/* What curves and surfaces agree on: which edges are sharp, and where their layers lie. */
#ifndef CASIMIR_GEOMETRY_MESHING_RULES_H
#define CASIMIR_GEOMETRY_MESHING_RULES_H

#include "geometry/meshing.h"

/* In radians beyond a straight angle. A bend below the first is none, and one above the second
 * gets layers. In a hollow deeper than the third, the density vanishes fast enough for a
 * polynomial. */
static const double NO_BEND = 2e-3, SHARP_BEND = 0.5, DEEP_HOLLOW = 1.2;

/* Lengths that differ by rounding alone count as equal, so that like elements are cut alike. */
static const double CLEARLY = 1 + 1e-6;

/* Choices closer than this are ties and go by order, so that rounding and scale decide nothing. */
static const double TIE = 1e-8;

/* As a share of what it is cut from. Thinner layers would drown in the rounding of coordinates. */
static const double THINNEST_LAYER = 1e-8;

/* A weaker singularity allows steeper layers. */
static inline double ratio_for(const MeshDemand *demand, double exponent) {
    return pow(demand->layer_ratio, 2 * exponent);
}

/* Cuts at first, first * growth, ... from a sharp edge. */
enum { MOST_LAYERS = 9 };
typedef struct Grading {
    int count;
    double first, growth;
} Grading;

/* The fewest cuts within a third of `reach` that make the first layer no thicker than wanted and
 * each at least `ratio` of the next. None if the thickness wanted is over half the reach. */
Grading grading_for(double wanted, double reach, double ratio);

static inline double grading_cut(Grading grading, int index) {
    return grading.first * pow(grading.growth, index);
}

#endif
