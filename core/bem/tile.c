/* Where one small rule serves most pairs of two leaves, the Green's function is evaluated once for
 * each pair of their points, along whole rows, and contracted with the basis one side after the
 * other. Pairs that are too close for that rule are masked out and integrated one by one. */
#include "bem/tile.h"

#include <string.h>

#include "base/numbers.h"

typedef struct Leaf {
    const Side *side;
    const Cluster *cluster;
    const Element *elements; /* its first */
    const uint8_t *slots;
    size_t count, functions;
    Extent extent; /* the greatest of its elements' */
    int degree;
    const ElementRule *rule;
} Leaf;

static Leaf leaf_of(const Side *side, size_t index) {
    const Space *space = side->space;
    Leaf leaf = {.side = side, .cluster = &space->clusters[index]};
    leaf.functions = (size_t)space->kind.functions;
    leaf.elements = side->layout.elements + leaf.cluster->begin;
    leaf.slots = space->leaf_slots + leaf.cluster->begin * leaf.functions;
    leaf.count = leaf.cluster->end - leaf.cluster->begin;
    for (size_t e = 0; e < leaf.count; e++) {
        leaf.extent.radius = larger(leaf.extent.radius, leaf.elements[e].ball.radius);
        leaf.extent.bend = larger(leaf.extent.bend, leaf.elements[e].bend);
    }
    return leaf;
}

/* Chooses the rules for a typical distance between the leaves; false if they are not small. */
static bool choose_bulk_rules(const Integrator *integrator, const Ball *const balls[2],
                              Leaf leaves[2]) {
    double apart = vec3_distance(balls[0]->centre, balls[1]->centre);
    double typical = larger(ball_gap(balls[0], balls[1]), 0.75 * apart);
    for (int side = 0; side < 2; side++) {
        Leaf *leaf = &leaves[side];
        int corners = integrator->rules->kind.corners;
        leaf->degree =
            order_needed(integrator, leaf->extent, larger(typical, 4 * leaf->extent.radius));
        leaf->rule = order_rule(integrator, corners, leaf->degree);
        if (leaf->rule->places.count > MAX_BULK_RULE)
            return false;
        while (order_rule(integrator, corners, leaf->degree + 1) == leaf->rule)
            leaf->degree++;
    }
    return true;
}

/* Bit j of masks[i] marks a pair that the bulk rules cannot integrate. */
static void find_close_pairs(const Integrator *integrator, const Leaf leaves[2], double gap,
                             const Ball *second_ball, uint32_t *masks) {
    double reach = larger(order_reach(integrator, leaves[0].extent, leaves[0].degree),
                          order_reach(integrator, leaves[1].extent, leaves[1].degree));
    for (size_t i = 0; i < leaves[0].count && gap < reach; i++) {
        const Ball *a = &leaves[0].elements[i].ball;
        if (ball_gap(a, second_ball) >= reach)
            continue;
        for (size_t j = 0; j < leaves[1].count; j++) {
            const Ball *b = &leaves[1].elements[j].ball;
            Vec3 apart = vec3_sub(a->centre, b->centre);
            double least =
                larger(0.8 * (a->radius + b->radius) + reach, 1.01 * (a->radius + b->radius));
            masks[i] |= (uint32_t)(vec3_dot(apart, apart) < least * least) << j;
        }
    }
}

static Points leaf_points(const Integrator *integrator, const Leaf *leaf,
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

const ElementRule *tile_leaf_points(const Integrator *integrator, const Side *side, size_t index,
                                    double distance, TileWork *work, Points *points) {
    Leaf leaf = leaf_of(side, index);
    int degree = order_needed(integrator, leaf.extent, distance);
    leaf.rule = order_rule(integrator, side->space->kind.corners, degree > 4 ? degree : 4);
    if (leaf.rule->places.count > MAX_BULK_RULE)
        return NULL;
    *points = leaf_points(integrator, &leaf, work->points[0]);
    return leaf.rule;
}

/* Adds the sources, one row for each of an element's places, to the rows of its unknowns. */
static void spread(const Kernel *kernel, const Leaf *leaf, size_t element, const double *sources,
                   Matrix target) {
    double *rows[MAX_FUNCTIONS];
    for (size_t f = 0; f < leaf->functions; f++)
        rows[f] = matrix_at(target, 0, leaf->slots[element * leaf->functions + f]);
    kernel->combine(&(Combination){leaf->rule->values, MAX_FUNCTIONS, 1, sources,
                                   leaf->rule->places.count, target.stride, target.rows, rows,
                                   leaf->functions});
}

static void add_bulk(const Integrator *integrator, const Leaf leaves[2], const uint32_t *masks,
                     TileWork *work, Matrix tile) {
    const Kernel *kernel = integrator->kernel;
    Points x = leaf_points(integrator, &leaves[0], work->points[0]);
    Points y = leaf_points(integrator, &leaves[1], work->points[1]);
    size_t x_each = leaves[0].rule->places.count, y_each = leaves[1].rule->places.count;
    Matrix potentials = {work->potentials, y.count, tile.rows, padded(y.count)};
    memset(potentials.data, 0, potentials.stride * potentials.columns * sizeof(double));
    double *values = work->pair.values;
    for (size_t e = 0; e < leaves[0].count; e++) {
        size_t at = e * x_each;
        Points own = {x.x + at, x.y + at, x.z + at, x.weight + at, x_each};
        kernel->tabulate(&integrator->green, &own, &y, values, potentials.stride);
        for (uint32_t mask = masks[e]; mask; mask &= mask - 1)
            for (size_t i = 0; i < x_each; i++)
                memset(values + i * potentials.stride + (size_t)__builtin_ctz(mask) * y_each, 0,
                       y_each * sizeof(double));
        spread(kernel, &leaves[0], e, values, potentials);
    }
    for (size_t j = 0; j < y.count; j++)
        for (size_t u = 0; u < tile.rows; u++)
            work->turned[j * tile.stride + u] = *matrix_at(potentials, j, u);
    for (size_t e = 0; e < leaves[1].count; e++)
        spread(kernel, &leaves[1], e, work->turned + e * y_each * tile.stride, tile);
}

static void add_pair(const TileJob *job, const Leaf leaves[2], size_t i, size_t j, TileWork *work,
                     Matrix tile) {
    size_t first = leaves[0].cluster->begin + i, second = leaves[1].cluster->begin + j;
    if (side_leaves_out(leaves[0].side, first) || side_leaves_out(leaves[1].side, second))
        return;
    const Space *space = leaves[0].side->space;
    const Element *const elements[2] = {&leaves[0].elements[i], &leaves[1].elements[j]};
    const ElementRule *rules[2];
    Contact contact = {0};
    if (job->same_surface)
        contact =
            contact_between(space->vertices[first], space->vertices[second], space->kind.corners);
    if (contact.count == 0 && pair_choose_rules(job->integrator, elements, rules)) {
        pair_by_product(job->integrator, elements, rules, &work->pair, work->block);
    } else if (job->defer) {
        job->defer(job->context, first, second);
        return;
    } else {
        near_integrate(job->integrator, elements, &contact, &work->pair, work->block);
    }
    size_t functions = leaves[0].functions;
    const uint8_t *rows = leaves[0].slots + i * functions,
                  *columns = leaves[1].slots + j * functions;
    for (size_t b = 0; b < functions; b++) {
        double *column = matrix_at(tile, 0, columns[b]);
        for (size_t a = 0; a < functions; a++)
            column[rows[a]] += work->block[a * MAX_FUNCTIONS + b];
    }
}

Matrix tile_assemble(const TileJob *job, TileWork *work) {
    Leaf leaves[2] = {leaf_of(&job->sides[0], job->leaves[0]),
                      leaf_of(&job->sides[1], job->leaves[1])};
    const Ball *const balls[2] = {&job->sides[0].layout.balls[job->leaves[0]],
                                  &job->sides[1].layout.balls[job->leaves[1]]};
    size_t rows = leaves[0].cluster->unknown_count;
    Matrix tile = {work->entries, rows, leaves[1].cluster->unknown_count, padded(rows)};
    memset(tile.data, 0, tile.stride * tile.columns * sizeof(double));
    bool diagonal = job->same_surface && job->leaves[0] == job->leaves[1];
    uint32_t masks[MAX_LEAF_ELEMENTS] = {0};
    if (!diagonal && choose_bulk_rules(job->integrator, balls, leaves)) {
        find_close_pairs(job->integrator, leaves, ball_gap(balls[0], balls[1]), balls[1], masks);
        add_bulk(job->integrator, leaves, masks, work, tile);
    } else {
        for (size_t i = 0; i < leaves[0].count; i++)
            masks[i] = (uint32_t)(((uint64_t)1 << (diagonal ? i + 1 : leaves[1].count)) - 1);
    }
    for (size_t i = 0; i < leaves[0].count; i++)
        for (uint32_t mask = masks[i]; mask; mask &= mask - 1)
            add_pair(job, leaves, i, (size_t)__builtin_ctz(mask), work, tile);
    return tile;
}
