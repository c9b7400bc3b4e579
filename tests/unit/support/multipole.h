/* Two round bodies in a scalar field by the multipole (scattering) expansion, to about 1e-9.
 *
 * This is the tests' independent truth, and shares no code with core/. The work grows like
 * (smaller radius / gap)^2.5 (larger radius / gap). NaN means that a value could not be found. */
#ifndef CASIMIR_TESTS_MULTIPOLE_H
#define CASIMIR_TESTS_MULTIPOLE_H

#include <stdbool.h>

typedef enum MultipoleBodies {
    MULTIPOLE_SPHERES,
    MULTIPOLE_SPHERE_AND_PLANE, /* the second radius is not read */
    MULTIPOLE_CIRCLES           /* in two dimensions */
} MultipoleBodies;

typedef struct MultipolePair {
    MultipoleBodies bodies;
    double radii[2], gap;
    double mass, temperature; /* read by the energy and the force; both may be 0 */
    bool is_neumann[2];       /* otherwise Dirichlet; the plane is the second body */
} MultipolePair;

/* Xi(ik) for k >= 0. For two Dirichlet circles it is infinite at 0. */
double multipole_xi(MultipolePair pair, double k);

/* The slope of that with the gap. */
double multipole_slope(MultipolePair pair, double k);

/* The energy, or at a temperature the free energy. */
double multipole_energy(MultipolePair pair);

/* Minus the slope of that energy with the gap: negative if the bodies attract. */
double multipole_force(MultipolePair pair);

/* Of infinite cylinders whose cross sections are the circles, at no mass and no temperature. */
double multipole_energy_per_length(MultipolePair pair);

/* The relative trace for circles, at no mass. */
double multipole_trace(MultipolePair pair, double exponent);

/* -Im Xi(k) / pi at a real k > 0, for Dirichlet spheres or circles. */
double multipole_spectral_shift(MultipolePair pair, double k);

#endif
