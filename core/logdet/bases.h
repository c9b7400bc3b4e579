/* The bases that block Lanczos ended with, in a form that needs no own block and no factor. */
#ifndef CASIMIR_LOGDET_BASES_H
#define CASIMIR_LOGDET_BASES_H

#include "logdet/solution.h"

enum { PROBES = 10 };

/* Even if one direction holds all that is missing, 10 probes see less than a third of it only 3
 * times in 100; and the bound is itself up to twice the truth. */
#define PROBE_SAFETY 3.0

/* They hold only for the own blocks that they were made with. */
typedef struct Bases {
    size_t body_count;
    Matrix *densities;       /* X for each body, with X^T V~ X = S */
    size_t *positive_counts; /* of their columns, which come first */
    Matrix outside;          /* stacked: the probes' densities, less their parts in the bases */
    double error;            /* relative, that the densities bring into Xi */
} Bases;

/* With no matrices yet. False if memory ran out; destroy them either way. */
bool bases_create(size_t body_count, Bases *bases);
void bases_destroy(Bases *bases);

/* Xi from whichever of the `count` candidates misses least of this pose. If the share of Xi that it
 * misses is above `accuracy`, *is_solved is false, and the solution is still to be found. Of the
 * own blocks it reads only the sizes and signs. */
CasimirStatus bases_solve(const Bases *candidates, size_t count, System *system, double accuracy,
                          Solution *solution, bool *is_solved, CasimirError *error);

/* The probes' estimate of the size of a trace, from them and their responses. */
double probes_trace_size(Matrix probes, Matrix responses);

/* Adds their estimate of the traces outside the bases, for each body with its own image. False if
 * memory ran out. */
bool probes_add_missing_trace(System *system, Matrix outside, double *missing);

#endif
