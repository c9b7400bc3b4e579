/* Polynomial elements that follow the interpolant, each over many facets. */
#ifndef CASIMIR_GEOMETRY_SMOOTHING_ELEMENT_FIT_H
#define CASIMIR_GEOMETRY_SMOOTHING_ELEMENT_FIT_H

#include "geometry/polynomial_map.h"
#include "geometry/smoothing/interpolant.h"

/* Side c runs from corner c to the next. */
typedef struct ElementFrame {
    const Fan *corners[3];
    bool is_crease[3];
} ElementFrame;

typedef struct ElementFit {
    PolynomialMap map;
    double miss;  /* the greatest distance from the interpolant at the points checked */
    double doubt; /* the mean of the interpolant's there */
} ElementFit;

/* Of its longest side. */
double element_length(const ElementFrame *frame);

/* These three fail if the element reaches around the surface. */

/* Sets the nodes of a side, with its ends. They are evenly spaced if it is straight. */
bool element_fit_side(const Interpolant *interpolant, const ElementFrame *frame, int side,
                      PolynomialMap *map);
/* Sets the inner nodes. Without an interpolant they only blend the sides. */
bool element_fit_inside(const Interpolant *interpolant, const ElementFrame *frame,
                        PolynomialMap *map);
/* Sets the miss and the doubt. `extra` is NULL, or barycentric coordinates to check as well. */
bool element_fit_check(const Interpolant *interpolant, const ElementFrame *frame,
                       const double *extra, ElementFit *fit);

void element_straighten_side(PolynomialMap *map, int side);

/* The least of the Jacobian over its greatest, on the lattice of so many steps: 1 for a flat
 * triangle, and 0 for one that folds or turns too far. */
enum { ROUGH_STEPS = 2, FINE_STEPS = 10 };
double element_regularity(const PolynomialMap *map, int steps);

#endif
