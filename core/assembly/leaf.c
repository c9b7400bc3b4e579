#include "assembly/leaf.h"

#include "base/numbers.h"

Leaf leaf_of(const Side *side, size_t index) {
    const Space *space = side->space;
    Leaf leaf = {.side = side, .cluster = &space->clusters[index]};
    leaf.elements = side->layout.elements + leaf.cluster->begin;
    leaf.count = leaf.cluster->end - leaf.cluster->begin;
    leaf.distinct_dofs = leaf.cluster->dof_count / (space->numbering.has_twin_parts ? 2 : 1);
    for (size_t e = 0; e < leaf.count; e++) {
        leaf.extent.radius = max(leaf.extent.radius, leaf.elements[e].ball.radius);
        leaf.extent.bend = max(leaf.extent.bend, leaf.elements[e].bend);
    }
    return leaf;
}

bool leaf_take_rule(const Integrator *integrator, Leaf *leaf, int degree) {
    leaf->degree = order_offered(integrator, degree);
    leaf->rule = order_rule(integrator, integrator->rules->kind.corners, degree);
    return leaf->rule->places.count <= MAX_BULK_RULE;
}

Points leaf_sample(const Integrator *integrator, const Leaf *leaf, Workspace *work,
                   const Samples *samples[MAX_LEAF_ELEMENTS]) {
    size_t each = leaf->rule->places.count;
    Matrix numbers = {work->leaf_points, leaf->count * each, 4, MAX_BULK_POINTS};
    for (size_t e = 0; e < leaf->count; e++) {
        Points where = points_in(numbers, e * each, each);
        samples[e] = samples_take(integrator, 0, leaf->side, leaf->cluster->begin + e, leaf->rule,
                                  &where, &work->samples);
    }
    return points_in(numbers, 0, numbers.rows);
}

size_t leaf_scale_dofs(const Leaf *leaf, const Field *field, double *scales) {
    const Space *space = leaf->side->space;
    size_t part = (size_t)field->part, twin = space->numbering.has_twin_parts ? part : 0;
    memset(scales, 0, padded(leaf->distinct_dofs) * sizeof *scales);
    for (size_t family = 0; family < FAMILY_COUNT; family++) {
        double scale = field->scales[family];
        for (size_t e = leaf->cluster->begin; scale != 0 && e < leaf->cluster->end; e++) {
            const uint32_t *starts =
                space->numbering.starts + e * GROUP_COUNT + (part - twin) * FAMILY_COUNT + family;
            for (size_t i = starts[0]; i < starts[1]; i++)
                scales[space->leaf_slots[i]] = scale;
        }
    }
    return twin * leaf->distinct_dofs;
}
