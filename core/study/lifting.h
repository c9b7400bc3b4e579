/* A level's values at all nodes, from those at a few.
 *
 * The step from one level to the next is small, and varies with k much as the step before it did.
 * So the finest level is computed only at the nodes that weigh most, and elsewhere its step is
 * interpolated. That is a multilevel rule in the sense of Heinrich (2001). */
#ifndef CASIMIR_STUDY_LIFTING_H
#define CASIMIR_STUDY_LIFTING_H

#include "study/frequency/measure.h"
#include "study/task_list.h"

/* The two levels below the finest, on one set of nodes. The first may have no values. */
typedef struct LowerLevels {
    Series coarser, base;
} LowerLevels;

/* Whether the study's sums allow it. */
bool lifting_applies(const CasimirStudy *study);

/* Whether this level may be lifted from the one below it, which must be made. */
bool lifting_reaches(const CasimirStudy *study, const Band *band, int level);

/* The two nodes of a band's first set that a new level starts with. They depend on no value, so
 * that all its points share their tasks. All nodes, if memory ran out. */
NodeMask lifting_heaviest_nodes(const CasimirStudy *study, const Band *band,
                                const Measure *measures, NodeSet first);

/* `top` has values at the nodes that `known` marks, of the set of `beneath`. Gives its level's
 * series, with doubts, on the set of `wanted`. That has no values if memory ran out. */
Series lifting_lift(const CasimirStudy *study, const Band *band, const Series *top, NodeMask known,
                    const LowerLevels *beneath, const LowerLevels *wanted);

#endif
