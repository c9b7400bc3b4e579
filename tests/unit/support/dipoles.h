/* A few small bodies as coupled electric and magnetic dipoles. Their quadrupoles are left
 * out, which for spheres change Xi by about 7 (radius / distance)^2. It shares no code with core/.
 */
#ifndef CASIMIR_TESTS_DIPOLES_H
#define CASIMIR_TESTS_DIPOLES_H

#include <stddef.h>

enum { MOST_DIPOLES = 4 };

/* A polarizability is the moment in a unit field: 3 V (eps - 1) / (eps + 2) for a volume V. */
typedef struct Dipole {
    double position[3];
    double electric, magnetic;
} Dipole;

/* Xi(ik) = log det(1 - alpha G), in a vacuum. */
double dipoles_xi(const Dipole *dipoles, size_t count, double k);

#endif
