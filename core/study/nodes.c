#include "study/nodes.h"

#include "base/numbers.h"
#include "study/frequency/stretch.h"

NodeSet nodes_first(const CasimirStudy *study, double cutoff) {
    const CasimirSettings *settings = &study->settings;
    if (settings->wavenumber_count)
        return (NodeSet){NODES_LISTED, settings->wavenumber_count, 0};
    if (settings->quadrature.type == CASIMIR_QUADRATURE_TRAPEZOID)
        return (NodeSet){NODES_TRAPEZOID, (size_t)settings->quadrature.nodes, cutoff};
    /* Recycling needs small steps. Only the mesh's error can be judged on 5 nodes. */
    bool many = settings->solver.recycle || study->dimension == 2;
    return (NodeSet){NODES_CHEBYSHEV, many ? 17 : study_is_adaptive(study) ? 5 : 9, 0};
}

size_t nodes_expected(const CasimirStudy *study) {
    size_t first = nodes_first(study, 0).count;
    if (!study_interpolates(study))
        return first;
    return first == 17                        ? 17 + 16 * (size_t)(study->settings.tolerance < 1e-4)
           : study->settings.tolerance < 3e-5 ? 17
                                              : 9;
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
    Stretch stretch = stretch_of(study, band, set.cutoff);
    double share = (1 - cos(M_PI * ((double)index / (double)(set.count - 1)))) / 2;
    double u = stretch.from + (stretch.to - stretch.from) * share;
    return mass + stretch_excess(&stretch, u);
}
