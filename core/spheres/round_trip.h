/* log det(1 - M) for the round trip M = A T B T, where A and B are the bodies' reflections and
 * T = exp(-kappa_z gap) is diagonal.
 *
 * Passive bodies have |M| < 1, so Gaussian elimination needs no pivoting and stays in the band. It
 * works on M and never forms 1 - M, so the faintest round trip keeps all its digits. Each number is
 * carried as a Taylor series in the gap, which gives the derivatives exactly. */
#ifndef CASIMIR_SPHERES_ROUND_TRIP_H
#define CASIMIR_SPHERES_ROUND_TRIP_H

#include "spheres/banded.h"
#include "spheres/pair.h"

/* A series is so many Lanes in a row, up to the second order. */
enum { SERIES_TERMS = 3 };

typedef struct RoundTrip {
    Banded reflections[2];
    const BandShape *shape; /* of M */
    size_t first, end;      /* of the rows that count */
    /* For each row: exp(-kappa_z gap), and kappa_z gap. */
    const double *passed, *exponents;
    bool with_derivatives;
    Lanes *room;         /* of round_trip_room() */
    const Lanes *series; /* if not NULL, M itself, row after row, in place of A, B and T */
} RoundTrip;

size_t round_trip_room(const BandShape *shape, bool with_derivatives);

/* One value for each lane, with derivatives in units of the gap. They are NaN if |M| >= 1. */
void round_trip_log_det(const RoundTrip *trip, GapValue values[LANE_COUNT]);

#endif
