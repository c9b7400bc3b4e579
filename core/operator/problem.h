/* A physics at one wavenumber, discretized: what all blocks of a task share. */
#ifndef CASIMIR_OPERATOR_PROBLEM_H
#define CASIMIR_OPERATOR_PROBLEM_H

#include "assembly/quadrature/order.h"
#include "logdet/system.h"
#include "physics/physics.h"
#include "space/space.h"

typedef struct Problem {
    const Physics *physics;
    const Material *medium;
    double k;
    GreenPart part; /* GREEN_DECAYING, or a part of the wave at a real k */
    const Backend *backend;
    const Rules *rules;
    double accuracy;
    double coupling_gain; /* blocks between bodies are so many times more accurate */
    size_t element_count; /* over which errors average: those of the coarsest surface, or fewer */
    Team *team;
} Problem;

/* A wall on a shape. Like bodies share one. */
typedef struct Scatterer {
    const Wall *wall;
    const Space *space;
    double radius;
    OwnBlock *block;
} Scatterer;

static inline double problem_coupling_accuracy(const Problem *problem) {
    return problem->accuracy / problem->coupling_gain;
}

static inline Party scatterer_party(const Scatterer *scatterer) {
    return (Party){scatterer->wall, scatterer->radius, scatterer->space->numbering.cycle_count > 0};
}

static inline Encounter problem_encounter(const Problem *problem, const Scatterer *first,
                                          const Scatterer *second) {
    return (Encounter){.dimension = problem->rules->kind.corners,
                       .k = problem->k,
                       .medium = problem->medium,
                       .accuracy = problem->accuracy,
                       .parties = {scatterer_party(first), scatterer_party(second)}};
}

#endif
