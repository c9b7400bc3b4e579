/* Xi at many gaps from a few.
 *
 * Xi exp(2 kappa gap) is analytic for Re gap > 0, which in log gap is a strip of half width pi / 2.
 * So its interpolant at Chebyshev nodes converges geometrically, and so do those of its
 * derivatives.
 */
#ifndef CASIMIR_SPHERES_GAP_SERIES_H
#define CASIMIR_SPHERES_GAP_SERIES_H

#include "spheres/plane_waves.h"

typedef struct GapSeries {
    double least, most;
    size_t node_count; /* 0: each gap is solved by itself */
} GapSeries;

/* For this many gaps, which lie in this range. Similar sweeps get the same. */
GapSeries gap_series_plan(const PlaneWaveJob *job, size_t count, double least, double most);

/* As plane_waves_xi. Where the series does not reach the accuracy, each gap is solved by itself. */
CasimirStatus gap_series_xi(const PlaneWaveJob *job, GapSeries series, size_t count,
                            const double *gaps, Team *team, GapValue *values, CasimirError *error);

#endif
