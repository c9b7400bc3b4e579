/* Drawn trials of the frequency rule alone. The planner is fed exact values of Xi, and the error
 * that it reports is compared with that of its sum. */
#ifndef CASIMIR_TESTS_DRAW_RULE_H
#define CASIMIR_TESTS_DRAW_RULE_H

#include "draw.h"

/* Spheres with any walls, or a sphere and a plane, with a temperature, a mass or the force. */
Draw draw_rule_walls(uint64_t seed);

/* Circles with any walls, for the energy, the energy per length and a trace of exponent from 0.003.
 */
Draw draw_rule_circles(uint64_t seed);

/* Sums of two to four parts (k d)^p exp(-2 k d) of either sign, with d up to 30 times the gap. The
 * far ones are as strong as monopoles could make them. */
Draw draw_rule_parts(uint64_t seed);

/* exp(-2 k gap) times a polynomial with up to three real roots, or with a pair just off the axis.
 */
Draw draw_rule_roots(uint64_t seed);

#endif
