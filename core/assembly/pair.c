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
