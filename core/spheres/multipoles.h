/* A sphere that is not much larger than the gap has few multipoles, while its band among the waves
 * of a far larger sphere is wide. Its reflection is then taken as B = U^T C U, where the rows of U
 * are the multipoles as plane waves and the diagonal C holds Mie's factors. So
 *
 *   det(1 - A T B T) = det(1 - C U T A T U^T),
 *
 * which has one row for each multipole. */
#ifndef CASIMIR_SPHERES_MULTIPOLES_H
#define CASIMIR_SPHERES_MULTIPOLES_H

#include "spheres/grid.h"
#include "spheres/mie.h"
#include "spheres/round_trip.h"

/* How many degrees l >= 0 of the smaller sphere count at a gap. */
size_t multipoles_degree_count(const Grid *grid, double gap);

/* Of the smaller sphere, for LANE_COUNT azimuthal orders. */
typedef struct Multipoles {
    const Grid *grid;
    size_t first_degree;
    BandShape shape; /* full; the electric and the magnetic row of a degree are neighbours */
    double *factors; /* C */
    Lanes *waves;    /* U, row after row */
    Lanes *series, *column, *room;
} Multipoles;

/* The orders are mie.h's, for the degrees of the grid's least gap. Clear it whatever the outcome.
 * False if memory ran out. */
bool multipoles_prepare(const Grid *grid, const MieOrder *orders, size_t first_order,
                        Multipoles *multipoles);
void multipoles_clear(Multipoles *multipoles);

/* As round_trip_log_det. Of the trip's reflections it reads the first, which is the larger
 * sphere's; it reads neither the shape nor the room. */
void multipoles_log_det(const Multipoles *multipoles, const RoundTrip *trip, double gap,
                        GapValue values[LANE_COUNT]);

#endif
