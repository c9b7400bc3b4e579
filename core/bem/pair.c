#include "bem/pair.h"

#include <string.h>

Points element_points(const Integrator *integrator, const Element *element, const ElementRule *rule,
                      PointBuffer *buffer) {
    double(*n)[MAX_RULE_POINTS] = buffer->numbers;
    Points points = {n[0], n[1], n[2], n[3], rule->places.count};
    integrator->kernel->locate(&integrator->rules->kind, element, &rule->places, &points, 0);
    return points;
}

bool pair_choose_rules(const Integrator *integrator, const Element *const elements[2],
                       const ElementRule *rules[2]) {
    int corners = integrator->rules->kind.corners;
    double distance = element_distance(elements[0], elements[1], corners);
    for (int side = 0; side < 2; side++) {
        int degree = order_needed(integrator, extent_of(elements[side]), distance);
        if (degree > MAX_RULE_DEGREE)
            return false;
        rules[side] = order_rule(integrator, corners, degree);
    }
    return true;
}

void pair_block_clear(size_t functions, PairBlock block) {
    for (size_t a = 0; a < functions; a++)
        for (size_t b = 0; b < functions; b += WIDEST_VECTOR)
            memset(block + a * MAX_FUNCTIONS + b, 0, WIDEST_VECTOR * sizeof(double));
}

void pair_by_product(const Integrator *integrator, const Element *const elements[2],
                     const ElementRule *const rules[2], PairWork *work, PairBlock block) {
    const Kernel *kernel = integrator->kernel;
    size_t functions = (size_t)integrator->rules->kind.functions;
    Points x = element_points(integrator, elements[0], rules[0], &work->points[0]);
    Points y = element_points(integrator, elements[1], rules[1], &work->points[1]);
    size_t stride = padded(y.count);
    double *potentials[MAX_FUNCTIONS], *rows[MAX_FUNCTIONS];
    for (size_t a = 0; a < functions; a++) {
        potentials[a] = work->potentials + a * stride;
        rows[a] = block + a * MAX_FUNCTIONS;
    }
    memset(work->potentials, 0, functions * stride * sizeof(double));
    pair_block_clear(functions, block);
    kernel->tabulate(&integrator->green, &x, &y, work->values, stride);
    kernel->combine(&(Combination){rules[0]->values, MAX_FUNCTIONS, 1, work->values, x.count,
                                   stride, y.count, potentials, functions});
    kernel->combine(&(Combination){work->potentials, 1, stride, rules[1]->values, y.count,
                                   MAX_FUNCTIONS, functions, rows, functions});
}
