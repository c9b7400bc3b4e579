/* The plane waves of one wavenumber, and how far a sphere's reflection reaches among them. All that
 * is below exp(-depth) of Xi is left out. */
#ifndef CASIMIR_SPHERES_GRID_H
#define CASIMIR_SPHERES_GRID_H

#include "spheres/pair.h"
#include "spheres/radial_rule.h"

typedef struct Grid {
    const ScattererPair *pair;
    double k, kappa, depth;
    double least_gap;
    double mean_radius; /* 1 / (1 / R1 + 1 / R2) */
    RadialSpacing spacing;
    size_t count;
    Wave *waves; /* owned; NULL until they are made */
} Grid;

/* Serves gaps from the least to ten times that. Makes no waves. */
Grid grid_plan(const ScattererPair *pair, double k, double least_gap, double accuracy);

/* False if memory ran out. */
bool grid_make_waves(Grid *grid);

/* How many waves count at a gap, and how many azimuthal orders m >= 0. */
size_t grid_wave_count(const Grid *grid, double gap);
size_t grid_order_count(const Grid *grid, double gap);

/* The greatest angle between the wave i and a wave j <= i at which a sphere couples them; 0 if it
 * does not at any. */
double grid_reach(const Grid *grid, double radius, size_t i, size_t j);

/* For each wave, the first that a sphere couples it with. They ascend. */
void grid_find_band(const Grid *grid, double radius, size_t *firsts);

/* The highest order m in a sphere's coupling of the wave i with those up to it. */
double grid_highest_order(const Grid *grid, double radius, size_t i);

#endif
