#include "assembly/pair.h"

bool pair_choose_rules(const Integrator *integrator, const Element *const elements[2],
                       double distance, const ElementRule *rules[2]) {
    int corners = integrator->rules->kind.corners;
    for (int side = 0; side < 2; side++) {
        int degree = order_needed(integrator, extent_of(elements[side]), distance);
        if (degree > MAX_RULE_DEGREE)
            return false;
        rules[side] = order_rule(integrator, corners, degree);
    }
    return true;
}

PairPlan pair_plan(const Integrator *integrator, const Leaf leaves[2], const size_t indices[2],
                   bool same_surface) {
    const Space *space = leaves->side->space;
    PairPlan plan = {
        .kind = PAIR_SINGULAR,
        .elements = {&leaves[0].elements[indices[0]], &leaves[1].elements[indices[1]]}};
    if (same_surface)
        plan.adjacency = adjacency_between(space->vertices[leaves[0].cluster->begin + indices[0]],
                                           space->vertices[leaves[1].cluster->begin + indices[1]],
                                           space->kind.corners);
    if (plan.adjacency.count > 0)
        return plan;
    double distance = element_distance(plan.elements[0], plan.elements[1], space->kind.corners);
    if (integrator->is_screened && integrator->form->green.k * distance > integrator->nepers)
        plan.kind = PAIR_NEGLIGIBLE;
    else if (pair_choose_rules(integrator, plan.elements, distance, plan.rules))
        plan.kind = PAIR_PRODUCT;
    return plan;
}
