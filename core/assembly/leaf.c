#include "assembly/leaf.h"

#include "base/numbers.h"

Leaf leaf_of(const Side *side, size_t index) {
    const Space *space = side->space;
    Leaf leaf = {.side = side, .cluster = &space->clusters[index]};
    leaf.elements = side->layout.elements + leaf.cluster->begin;
    leaf.count = leaf.cluster->end - leaf.cluster->begin;
    for (size_t e = 0; e < leaf.count; e++) {
        leaf.extent.radius = max(leaf.extent.radius, leaf.elements[e].ball.radius);
        leaf.extent.bend = max(leaf.extent.bend, leaf.elements[e].bend);
    }
    return leaf;
}

bool leaf_take_rule(const Integrator *integrator, Leaf *leaf, int degree) {
    int corners = integrator->rules->kind.corners;
    leaf->rule = order_rule(integrator, corners, degree);
    if (leaf->rule->places.count > MAX_BULK_RULE)
        return false;
    while (order_rule(integrator, corners, degree + 1) == leaf->rule)
        degree++;
    leaf->degree = degree;
    return true;
}

Points leaf_sample(const Integrator *integrator, int side, const Leaf *leaf, Workspace *work,
                   const Samples *samples[MAX_LEAF_ELEMENTS]) {
    size_t each = leaf->rule->places.count;
    Matrix numbers = {work->leaf_points[side], leaf->count * each, 4, MAX_BULK_POINTS};
    for (size_t e = 0; e < leaf->count; e++) {
        Points where = points_in(numbers, e * each, each);
        samples[e] = samples_take(integrator, side, leaf->side, leaf->cluster->begin + e,
                                  leaf->rule, &where, &work->samples);
    }
    return points_in(numbers, 0, numbers.rows);
}
