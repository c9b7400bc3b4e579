#include "bem/leaf.h"

#include <string.h>

#include "base/numbers.h"

Leaf leaf_of(const Side *side, size_t index) {
    const Space *space = side->space;
    Leaf leaf = {.side = side, .cluster = &space->clusters[index]};
    leaf.functions = (size_t)space->kind.functions;
    leaf.elements = side->layout.elements + leaf.cluster->begin;
    leaf.slots = space->leaf_slots + leaf.cluster->begin * leaf.functions;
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

Points leaf_points(const Integrator *integrator, const Leaf *leaf,
                   double numbers[4][MAX_BULK_POINTS]) {
    size_t each = leaf->rule->places.count;
    Points points = {numbers[0], numbers[1], numbers[2], numbers[3], leaf->count * each};
    for (size_t e = 0; e < leaf->count; e++) {
        integrator->kernel->locate(&integrator->rules->kind, &leaf->elements[e],
                                   &leaf->rule->places, &points, e * each);
        if (side_leaves_out(leaf->side, leaf->cluster->begin + e))
            memset(points.weight + e * each, 0, each * sizeof(double));
    }
    return points;
}

void leaf_spread(const Kernel *kernel, const Leaf *leaf, size_t element, const double *sources,
                 Matrix target) {
    double *rows[MAX_FUNCTIONS];
    for (size_t f = 0; f < leaf->functions; f++)
        rows[f] = matrix_at(target, 0, leaf->slots[element * leaf->functions + f]);
    kernel->combine(&(Combination){leaf->rule->values, MAX_FUNCTIONS, 1, sources,
                                   leaf->rule->places.count, target.stride, target.rows, rows,
                                   leaf->functions});
}
