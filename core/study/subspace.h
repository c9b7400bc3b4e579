/* A task's stored subspace: the bases that earlier tasks found for the same own blocks, and those
 * that it finds itself. */
#ifndef CASIMIR_STUDY_SUBSPACE_H
#define CASIMIR_STUDY_SUBSPACE_H

#include "casimir/task.h"
#include "operator/problem.h"
#include "study/node.h"

typedef struct Subspace Subspace;

/* The job's start may be any bytes, and is borrowed. NULL if memory ran out. */
Subspace *subspace_create(const NodeJob *job);
void subspace_destroy(Subspace *subspace);

/* Settles which elements the task leaves out, and lends their marks as reach_make_space takes them.
 * They are those of stored bases if some cover all that its poses reach. NULL if memory ran out. */
const bool *subspace_choose_reach(Subspace *subspace);

/* Takes each body's scatterer, whose block has its size and signs at least, and loads the bases
 * that were made for these spaces. */
void subspace_load(Subspace *subspace, const Scatterer *const *scatterers);

/* Whether any were loaded, so that the own blocks may never be needed. */
bool subspace_has_bases(const Subspace *subspace);

/* Xi from the loaded bases alone, if *is_solved. */
CasimirStatus subspace_recall(Subspace *subspace, System *system, double accuracy,
                              Solution *solution, bool *is_solved, CasimirError *error);

/* Xi by block Lanczos, which needs the own blocks' factors. */
CasimirStatus subspace_grow(Subspace *subspace, System *system, double accuracy, Solution *solution,
                            CasimirError *error);

/* Says whether the start was used, and gives the outcome all bases if there are new ones and the
 * request keeps them. The own blocks must still exist. False if memory ran out. */
bool subspace_finish(Subspace *subspace, CasimirOutcome *outcome);

#endif
