/* Sums over wavenumbers for real materials, by Bayesian quadrature (O'Hagan, 1991).
 *
 * Xi = E h, with the envelope E = (1 + kappa gap)^power exp(-2 kappa gap), and h is interpolated by
 * kriging under the covariance K of covariance.h. The nodes are chosen one by one from the
 * wavenumbers of the sum itself, each where it tells most about what is still unknown of the sum.
 * So every number of nodes gives a rule, the rules nest, and at a temperature the nodes are
 * Matsubara's: where only a few terms matter, they are those. The static term need not be the limit
 * of its neighbours, so it is a node of its own, and the first.
 *
 * Cholesky's factorization of K, pivoted on the nodes, gives the Newton basis v_j (Mueller and
 * Schaback, 2009), in which h = sum of c_j v_j with independent c_j of one size. With the moments
 * m_j, the sums of E v_j, n nodes give the first n terms of the sum of c_j m_j. The error is the
 * size of the last known c_j, times the length of the remaining moments.
 *
 * Rounding in K stops that error near 1e-8. Past the last of these rules comes the whole sum, with
 * every one of its wavenumbers as a node. */
#ifndef CASIMIR_STUDY_FREQUENCY_KRIGING_H
#define CASIMIR_STUDY_FREQUENCY_KRIGING_H

#include "study/frequency/measure.h"

enum { MAX_KRIGING_NODES = 64 }; /* without the static one */
enum { MAX_WHOLE_NODES = 700 };

/* The nodes of one band. They depend on no value and on no tolerance. NULL if memory ran out. */
Kriging *kriging_create(const CasimirStudy *study, const Band *band);
void kriging_destroy(Kriging *kriging);

/* Counts and indices take in the static node. A rule's nodes are in ascending order. */
size_t kriging_most_nodes(const Kriging *kriging);
double kriging_wavenumber(const Kriging *kriging, size_t count, size_t index);

/* The count of the whole sum, or the most nodes if it has over MAX_WHOLE_NODES. */
size_t kriging_whole_count(const Kriging *kriging);

/* The relative error that a rule is expected to have, before any value is known. */
double kriging_expected_error(const Kriging *kriging, size_t count);

/* The least count whose expected error is at most this, or else the most nodes. */
size_t kriging_count_for(const Kriging *kriging, double error);

/* One sum by one rule. */
typedef struct KrigingSum {
    /* The caller sets these. */
    const Kriging *kriging;
    size_t count;
    double gap;
    int order; /* of the derivative with a motion: the values grow like kappa^order Xi */
    /* kriging_weigh sets these. */
    double weights[MAX_WHOLE_NODES];
    double remaining[MAX_KRIGING_NODES + 1]; /* the length of the moments from the j-th on */
} KrigingSum;

void kriging_weigh(Integral integral, KrigingSum *sum);

/* The same for Xi at one wavenumber of the energy's sum. False if memory ran out. */
bool kriging_weigh_term(double k, KrigingSum *sum);

/* For values at the nodes that are given `stride` apart. */
double kriging_error(const KrigingSum *sum, const double *values, size_t stride);

#endif
