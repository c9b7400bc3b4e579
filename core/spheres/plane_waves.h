/* A sphere and a plane, or two spheres, by plane waves (Spreng, Maia Neto and Ingold, 2020).
 *
 * Xi(ik) = sum over m of log det(1 - M_m), where M_m is the round trip between the bodies for the
 * azimuthal order m about their axis, on a Nystrom rule in the waves' q. Both the orders and the
 * waves number a few times sqrt(radius / gap), and M_m is a band matrix whose width depends on the
 * accuracy alone. So the work grows like radius / gap. Between unequal spheres the band is wider by
 * the root of the ratio of their radii, and the smaller one is taken by its multipoles if that is
 * cheaper. */
#ifndef CASIMIR_SPHERES_PLANE_WAVES_H
#define CASIMIR_SPHERES_PLANE_WAVES_H

#include "base/team.h"
#include "spheres/pair.h"

typedef struct PlaneWaveJob {
    const ScattererPair *pair; /* with at least one sphere */
    double k;
    double accuracy;  /* bounds the error of Xi over its magnitude */
    double least_gap; /* sets the resolution, for gaps up to ten times as wide */
    bool with_derivatives;
} PlaneWaveJob;

/* The gaps share the bodies' reflection matrices, but no value depends on the other gaps. */
CasimirStatus plane_waves_xi(const PlaneWaveJob *job, size_t count, const double *gaps, Team *team,
                             GapValue *values, CasimirError *error);

/* What the least gap takes. */
typedef struct PlaneWaveSize {
    size_t rows;        /* the waves times their polarizations */
    double entries;     /* of the spheres' bands, which are sampled once */
    double transformed; /* the same for all orders */
    double products;    /* of two series, at each gap */
    double bytes;       /* on one thread */
} PlaneWaveSize;

PlaneWaveSize plane_waves_size(const PlaneWaveJob *job);

#endif
