/* The inside of a band's kriging: its sites, and the Newton basis on them. */
#ifndef CASIMIR_STUDY_FREQUENCY_KRIGING_BASIS_H
#define CASIMIR_STUDY_FREQUENCY_KRIGING_BASIS_H

#include "study/frequency/kriging.h"

/* A wavenumber above 0 of one of the sums. */
typedef struct Site {
    double k, decay, weight;
    Integral integral;
    size_t whole_index;                   /* among the nodes of the whole sum */
    long double variance, unexplained;    /* K(k, k), and what the basis leaves of it */
    long double basis[MAX_KRIGING_NODES]; /* v_j(k) */
} Site;

struct Kriging {
    const FrequencyTraits *traits;
    double size, gap;
    bool is_narrow;
    int order;            /* of the derivative that the nodes are chosen for */
    double static_weight; /* in the energy; 0 at no temperature */
    size_t site_count, node_count, whole_count;
    Site *sites;
    double *descriptions;            /* of each site */
    size_t nodes[MAX_KRIGING_NODES]; /* sites, in the order in which they were chosen */
    double expected_errors[MAX_KRIGING_NODES + 1];
};

static inline size_t static_count(const Kriging *kriging) {
    return kriging->static_weight > 0;
}

static inline bool is_whole(const Kriging *kriging, size_t count) {
    return count > kriging_most_nodes(kriging);
}

/* Of the chosen nodes, in a rule of `count` nodes. */
static inline size_t known_count(const Kriging *kriging, size_t count) {
    return is_whole(kriging, count) ? kriging->node_count : count - static_count(kriging);
}

static inline const Site *node_site(const Kriging *kriging, size_t j) {
    return &kriging->sites[kriging->nodes[j]];
}

/* E for a derivative of this order. The decay is frequency_traits_decay's. */
long double kriging_envelope(const Kriging *kriging, double decay, double gap, int order);

/* Gives the site its wavenumber and variance, and fills its description. */
void kriging_place_site(const Kriging *kriging, double k, Site *site, double *description);

/* v_j at a site, from its values of the earlier ones. The pivot is v_j at node j. */
void kriging_extend_basis(const Kriging *kriging, size_t j, long double pivot,
                          const double *description, Site *site);

/* Where the node that was chosen j-th stands in a rule of `count` nodes. */
size_t kriging_index_of(const Kriging *kriging, size_t count, size_t j);

/* Fills expected_errors, for sums at this gap. */
void kriging_expect_errors(Kriging *kriging, double gap, bool has_trace);

#endif
