/* Two surfaces above a plane z = 0 that reflects each plane wave by itself. Their block is
 *
 *     the integral over q of  sum over polarizations of  r(q) F(q) conj(F'(q)) / (8 pi^2 w),
 *
 * with the amplitudes F of a WaveForm. At an imaginary frequency the path has no poles. */
#ifndef CASIMIR_ASSEMBLY_PLANE_PLANE_JOB_H
#define CASIMIR_ASSEMBLY_PLANE_PLANE_JOB_H

#include "assembly/quadrature/order.h"
#include "assembly/wave_form.h"
#include "base/team.h"
#include "space/space.h"

typedef struct PlaneSide {
    Side side;    /* in the plane's axes, with heights counted from `floor` */
    double floor; /* no point of it is lower */
    const WaveForm *form;
    Integrator integrator; /* of the form's fields */
} PlaneSide;

typedef struct PlaneJob {
    PlaneSide sides[2];
    bool is_own; /* both are one body */
    void (*reflect)(const void *context, double q, double factors[POLARIZATION_COUNT]);
    const void *context;
    double least_singularity; /* of those factors, on the imaginary axis of q */
    double nepers;            /* of the rule in q */
    Team *team;
} PlaneJob;

/* A lower bound of an element's height above its side's floor. */
static inline double element_height(const Element *element) {
    return fmin(fmin(element->corners[0].z, element->corners[1].z), element->corners[2].z) -
           element->bulge;
}

#endif
