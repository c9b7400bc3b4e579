/* With d the step to the finest level and e the step of Xi before it, the ratio q = d / e is taken
 * as linear in log k between the known nodes, and as constant beyond them. The doubt of a value is
 * e times a share of the two nearest ratios' difference, and a share of their size. It vanishes at
 * a known node, and is greatest outside them all. Above them it grows as k, since a finer level
 * gains more there. bench_error_bars checks these shares. */
#include "study/lifting.h"

#include <string.h>

#include "base/memory.h"
#include "study/frequency/rule.h"
#include "study/value.h"

enum { HEAVIEST_NODES = 2 };

typedef struct DoubtShares {
    double of_difference, of_size;
} DoubtShares;

static const DoubtShares BETWEEN = {0.4, 0.15}, BEYOND = {0.7, 0.4};

/* Below this k times the gap, steps hardly change with k. */
static const double KNEE = 0.3;

/* A step may be small by chance at one node. For doubts it counts as at least this share of the
 * nearest known one, both taken relative to Xi. */
static const double LEAST_STEP_SHARE = 0.5;

/* A level is lifted only if its integrals leave less than this share of the tolerance. Their errors
 * are not smooth in k, and the frequency rule would chase them. */
static const double NOISE_SHARE = 0.125;

typedef struct Known {
    double place, step, relative_step;
    const double *top, *base;
} Known;

/* Where a node lies between two known ones. */
typedef struct Bracket {
    const Known *ends[2];
    double along; /* from 0 to 1 */
    DoubtShares shares;
} Bracket;

bool lifting_applies(const CasimirStudy *study) {
    return study_is_adaptive(study) && study_interpolates(study) && !study_is_meshless(study) &&
           !study_projects(study) && study->dimension == 3 && study->settings.eigenvalues == 0;
}

bool lifting_reaches(const CasimirStudy *study, const Band *band, int level) {
    return lifting_applies(study) && level > 0 &&
           band->levels[level - 1].accuracy < NOISE_SHARE * study->settings.tolerance;
}

static double place_of(const CasimirStudy *study, const Band *band, NodeSet set, size_t node) {
    return log(KNEE +
               (nodes_wavenumber(study, band, set, node) - study->settings.mass) * band->gap);
}

/* By their weights in the energy, for Xi = exp(-2 kappa gap) and steps that grow with kappa. A
 * trace or a force gradient has other weights. */
NodeMask lifting_heaviest_nodes(const CasimirStudy *study, const Band *band,
                                const Measure *measures, NodeSet first) {
    Series model = {0, first, VALUE_EIGENVALUES,
                    array_create(first.count * VALUE_EIGENVALUES, sizeof(double)), NULL};
    bool weighs_higher = study->settings.trace_exponent > 0 || study->settings.force_gradient;
    if (!model.values || first.count <= HEAVIEST_NODES || weighs_higher) {
        free(model.values);
        return ALL_NODES;
    }
    const Material *medium = scene_medium(study->scene);
    double weights[MASKED_NODES], least = physics_decay(medium, study->settings.mass);
    for (size_t j = 0; j < first.count; j++) {
        double decay =
            (physics_decay(medium, nodes_wavenumber(study, band, first, j)) - least) * band->gap;
        weights[j] = (model.values[j * model.length + VALUE_XI] = exp(-2 * decay)) * (1 + decay);
    }
    FrequencyRule rule;
    rule_fit(study, band, band->gap, measures, &model, &rule);
    rule_weigh(&rule, INTEGRAL_ENERGY, 0);
    free(model.values);
    NodeMask mask = 0;
    for (size_t j = 0; j < first.count; j++) {
        size_t heavier = 0;
        for (size_t other = 0; other < first.count; other++) {
            double lead =
                fabs(rule.weights[other]) * weights[other] - fabs(rule.weights[j]) * weights[j];
            heavier += lead > 0 || (lead == 0 && other < j);
        }
        mask |= (NodeMask)(heavier < HEAVIEST_NODES) << j;
    }
    return mask;
}

/* With no coarser level, steps are taken to follow Xi itself. */
static double step_before(const LowerLevels *levels, size_t node) {
    const double *base = series_value(&levels->base, node);
    return levels->coarser.values ? base[VALUE_XI] - series_value(&levels->coarser, node)[VALUE_XI]
                                  : base[VALUE_MAGNITUDE];
}

static Bracket bracket_of(const Known *known, size_t count, double place) {
    size_t before = 0;
    while (before + 2 < count && known[before + 1].place < place)
        before++;
    Bracket bracket = {{&known[before], &known[before + (count > 1)]}, 0, BEYOND};
    double width = bracket.ends[1]->place - bracket.ends[0]->place;
    double along = width > 0 ? (place - bracket.ends[0]->place) / width : 0;
    bool is_between = along > 0 && along < 1;
    double growth =
        is_between ? 4 * along * (1 - along) : exp(max(place - bracket.ends[1]->place, 0));
    bracket.along = clamp(along, 0, 1);
    bracket.shares = is_between ? BETWEEN : BEYOND;
    bracket.shares.of_difference *= growth;
    bracket.shares.of_size *= growth;
    return bracket;
}

/* A step that has no step before it cannot be lifted, and leaves a doubt beyond any tolerance. */
static double ratio_at(const Known *known, size_t entry) {
    double step = known->top[entry] - known->base[entry];
    return step == 0 ? 0 : clamp(step / known->step, -1e100, 1e100);
}

static bool is_lifted(const CasimirStudy *study, size_t entry) {
    return entry == VALUE_XI || entry == VALUE_MAGNITUDE ||
           (entry >= value_gradients_at(study) && entry <= value_curvature_at(study) + CURVATURE);
}

/* `noise` is the relative error of the base level's integrals, which need not be smooth in k. */
static void lift_value(const CasimirStudy *study, Bracket bracket, double step, double noise,
                       double *value, double *doubts) {
    const Known *nearest = bracket.ends[bracket.along > 0.5];
    double envelope =
        max(fabs(step), LEAST_STEP_SHARE * nearest->relative_step * value[VALUE_MAGNITUDE]);
    for (size_t entry = 0; entry < value_length(study); entry++) {
        if (!is_lifted(study, entry))
            continue;
        double a = ratio_at(bracket.ends[0], entry), b = ratio_at(bracket.ends[1], entry);
        doubts[entry] = noise * fabs(value[entry]) +
                        envelope * (bracket.shares.of_difference * fabs(b - a) +
                                    bracket.shares.of_size * max(fabs(a), fabs(b)));
        /* A correction as large as Xi means nothing, and could give it the wrong sign. */
        double correction = step * (a + bracket.along * (b - a));
        if (entry > VALUE_MAGNITUDE || fabs(correction) < value[VALUE_MAGNITUDE] / 2)
            value[entry] += correction;
        else
            doubts[entry] += fabs(correction);
    }
}

Series lifting_lift(const CasimirStudy *study, const Band *band, const Series *top, NodeMask known,
                    const LowerLevels *beneath, const LowerLevels *wanted) {
    Known nodes[MASKED_NODES];
    size_t count = 0, length = top->length, size = wanted->base.set.count * length;
    for (size_t j = 0; j < top->set.count; j++) {
        const double *base = series_value(&beneath->base, j);
        double step = step_before(beneath, j), magnitude = base[VALUE_MAGNITUDE];
        if (node_mask_has(known, j))
            nodes[count++] =
                (Known){place_of(study, band, top->set, j), step,
                        magnitude > 0 ? fabs(step) / magnitude : 0, series_value(top, j), base};
    }
    Series lifted = {top->level, wanted->base.set, length,
                     count ? array_create(2 * size, sizeof(double)) : NULL, NULL};
    if (!lifted.values)
        return lifted;
    double *doubts = lifted.values + size;
    lifted.doubts = doubts;
    for (size_t j = 0; j < lifted.set.count; j++) {
        double place = place_of(study, band, lifted.set, j), *value = lifted.values + j * length;
        Bracket bracket = bracket_of(nodes, count, place);
        const Known *nearest = bracket.ends[bracket.along > 0.5];
        bool is_known = nearest->place == place;
        memcpy(value, is_known ? nearest->top : series_value(&wanted->base, j),
               length * sizeof *value);
        if (!is_known)
            lift_value(study, bracket, step_before(wanted, j),
                       band->levels[wanted->base.level].accuracy, value, doubts + j * length);
    }
    return lifted;
}
