/* Drawn trials of the frequency rule alone. The planner is fed exact values of Xi, and the error
 * that it reports is compared with that of its sum. */
#ifndef CASIMIR_TESTS_DRAW_RULE_H
#define CASIMIR_TESTS_DRAW_RULE_H

#include "draw.h"
#include "feed.h"
#include "mie.h"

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

/* Perfect conductors, and the scenes of draw_materials.h with layers down to 3e-4 of the gap. */
Draw draw_rule_mirror(uint64_t seed);
Draw draw_rule_materials(uint64_t seed);

/* Far ellipsoids of those materials, whose depolarization factors are from a needle's to a flake's.
 */
Draw draw_rule_ellipsoids(uint64_t seed);

/* The pair as a trial, and its values. The feed borrows the pair. */
Trial trial_of_pair(const MiePair *pair, double tolerance);
Feed feed_mie(const MiePair *pair);

#endif
