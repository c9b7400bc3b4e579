/* The wavenumbers at which Xi is computed. */
#ifndef CASIMIR_STUDY_NODES_H
#define CASIMIR_STUDY_NODES_H

#include <math.h>

#include "study/study.h"

enum { MAX_INTERPOLATION_NODES = 129 };

typedef enum NodeKind {
    NODES_LISTED,
    NODES_CHEBYSHEV, /* Lobatto's, so that each set holds the one before */
    NODES_KRIGING,   /* the first of the band's own sequence */
    NODES_TRAPEZOID,
    NODES_FIT /* from which the trapezoid rule's cut-off is chosen */
} NodeKind;

typedef struct NodeSet {
    NodeKind kind;
    size_t count;
    double cutoff; /* the trapezoid rule's last q; for Chebyshev nodes, the stretch's extension */
} NodeSet;

/* Finds the frequency rule's traits in a scene, and chooses the bands' nodes where they are kriged.
 * False if memory ran out. The caller releases them, whatever the outcome. */
bool nodes_prepare(const CasimirScene *scene, CasimirField field, CasimirStudy *study);
void nodes_release(CasimirStudy *study);

/* Chooses one band's nodes anew. */
bool nodes_prepare_band(const CasimirStudy *study, Band *band);

/* The set on which mesh levels are compared. cutoff is the trapezoid rule's. */
NodeSet nodes_first(const CasimirStudy *study, const Band *band, double cutoff);

/* How many the finest level will probably take. */
size_t nodes_expected(const CasimirStudy *study, const Band *band);

double nodes_wavenumber(const CasimirStudy *study, const Band *band, NodeSet set, size_t index);

/* The trapezoid rule's node before the mass is added, and its weight in an integral over that. */
double nodes_trapezoid(NodeSet set, size_t index, double *weight);

#endif
