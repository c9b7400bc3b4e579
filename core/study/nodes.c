#include "study/nodes.h"

#include <stdlib.h>

#include "study/frequency/kriging.h"

/* Mesh levels are compared on this many nodes, or on as few as leave the sum this expected error.
 */
enum { FIRST_NODES = 5 };
static const double FIRST_ERROR = 1e-3;

/* The share of the tolerance that the mesh usually leaves to the frequency rule. */
static const double USUAL_SHARE = 0.5;

/* If the first Matsubara wavenumber is above this over the gap, a dozen terms at most matter. */
static const double FEW_TERMS = 0.8;

/* Chebyshev's rule is as short for a Xi without materials, and does not depend on the temperature.
 * It is longer only for dipoles at a high one. */
static bool is_kriged(const CasimirStudy *study, const Band *band) {
    const CasimirSettings *settings = &study->settings;
    bool has_few_terms = 2 * M_PI * settings->temperature * band->gap > FEW_TERMS &&
                         study->dimension == 3 && settings->mass == 0 &&
                         settings->trace_exponent == 0;
    return study_interpolates(study) &&
           (study->traits.has_real_materials || (has_few_terms && !study->traits.has_monopoles));
}

bool nodes_prepare_band(const CasimirStudy *study, Band *band) {
    kriging_destroy(band->kriging);
    band->kriging = NULL;
    if (!is_kriged(study, band))
        return true;
    band->kriging = kriging_create(study, band);
    return band->kriging != NULL;
}

bool nodes_prepare(const CasimirScene *scene, CasimirField field, CasimirStudy *study) {
    bool ok = frequency_traits_find(scene, field, study);
    for (size_t b = 0; ok && b < study->band_count; b++)
        ok = nodes_prepare_band(study, &study->bands[b]);
    return ok;
}

void nodes_release(CasimirStudy *study) {
    for (size_t b = 0; b < study->band_count; b++) {
        kriging_destroy(study->bands[b].kriging);
        study->bands[b].kriging = NULL;
    }
    free(study->traits.constituents);
    study->traits = (FrequencyTraits){0};
}

/* Recycling needs small steps. */
NodeSet nodes_first(const CasimirStudy *study, const Band *band, double cutoff) {
    const CasimirSettings *settings = &study->settings;
    if (settings->wavenumber_count)
        return (NodeSet){NODES_LISTED, settings->wavenumber_count, 0};
    if (settings->quadrature.type == CASIMIR_QUADRATURE_TRAPEZOID)
        return (NodeSet){NODES_TRAPEZOID, (size_t)settings->quadrature.nodes, cutoff};
    bool many = settings->solver.recycle || study->dimension == 2;
    if (band->kriging)
        return (NodeSet){NODES_KRIGING,
                         many
                             ? min_size(17, kriging_most_nodes(band->kriging))
                             : min_size(FIRST_NODES, kriging_count_for(band->kriging, FIRST_ERROR)),
                         0};
    /* Only the mesh's error can be judged on so few Chebyshev nodes. */
    return (NodeSet){NODES_CHEBYSHEV, many ? 17 : study_is_adaptive(study) ? FIRST_NODES : 9, 0};
}

size_t nodes_expected(const CasimirStudy *study, const Band *band) {
    size_t first = nodes_first(study, band, 0).count;
    double tolerance = study->settings.tolerance;
    if (!study_interpolates(study))
        return first;
    if (band->kriging) {
        size_t count = kriging_count_for(band->kriging, USUAL_SHARE * tolerance);
        return count > first ? count : first;
    }
    return first == 17 ? 17 + 16 * (size_t)(tolerance < 1e-4) : tolerance < 3e-5 ? 17 : 9;
}

double nodes_trapezoid(NodeSet set, size_t index, double *weight) {
    double step = -expm1(-set.cutoff) / (double)(set.count - 1);
    bool last = index + 1 == set.count;
    double q = last ? set.cutoff : -log1p(-step * (double)index);
    *weight = step * exp(q) * (index == 0 || last ? 0.5 : 1);
    return q;
}

double nodes_wavenumber(const CasimirStudy *study, const Band *band, NodeSet set, size_t index) {
    double mass = study->settings.mass, weight;
    if (set.kind == NODES_LISTED)
        return study->settings.wavenumbers[index];
    if (set.kind == NODES_FIT)
        return mass + (double)index / band->gap;
    if (set.kind == NODES_TRAPEZOID)
        return hypot(mass, nodes_trapezoid(set, index, &weight));
    if (band->kriging)
        return kriging_wavenumber(band->kriging, set.count, index);
    Stretch stretch = stretch_of(study, band, set.cutoff);
    double share = (1 - cos(M_PI * ((double)index / (double)(set.count - 1)))) / 2;
    double u = stretch.from + (stretch.to - stretch.from) * share;
    return mass + stretch_excess(&stretch, u);
}
