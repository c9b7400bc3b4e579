/* The energy per area and the pressure of two parallel half spaces, as functions of their
 * separation. They are computed on a lattice in its logarithm, as far as they are asked for. */
#ifndef CASIMIR_PROXIMITY_PLATE_LAW_H
#define CASIMIR_PROXIMITY_PLATE_LAW_H

#include "casimir/result.h"
#include "spheres/pair.h"

/* An energy is the sum of the weights times Xi(ik). */
typedef struct Frequency {
    double k, weight;
} Frequency;

/* Of the scaled energy and pressure: each with its slope by the logarithm of the separation. */
typedef struct PlateNode {
    bool is_known;
    double energy[2], pressure[2];
} PlateNode;

enum { PLATE_NODES = 160 };

/* The caller sets all but the nodes, which start as zeros. */
typedef struct PlateLaw {
    const ScattererPair *pair;
    int dimension;
    const Frequency *frequencies;
    size_t frequency_count;
    double least_separation; /* which stands for all below it */
    double decay;            /* the energy falls at least as exp(-decay separation) */
    PlateNode nodes[PLATE_NODES];
} PlateLaw;

/* Per area. The force is the pressure, and negative for an attraction. */
CasimirProximity plate_law_at(PlateLaw *law, double separation);

#endif
