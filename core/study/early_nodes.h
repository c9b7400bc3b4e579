/* A point has no values until all the nodes of one mesh level are in. But listed wavenumbers stand
 * each by itself, so a job that stops before that can still give those that it has. */
#ifndef CASIMIR_STUDY_EARLY_NODES_H
#define CASIMIR_STUDY_EARLY_NODES_H

#include "casimir/task.h"
#include "study/outputs.h"

/* Gives the job's point the stored values of the first level, with no error. False if memory ran
 * out. */
bool early_nodes_report(const CasimirStore *store, const OutputsJob *job, NodeSet listed,
                        CasimirResult *result);

#endif
