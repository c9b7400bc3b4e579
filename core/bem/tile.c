/* Where one small rule serves most pairs of two leaves, the Green's function is evaluated once for
 * each pair of their points, along whole rows, and contracted with the basis one side after the
 * other. Pairs that are too close for that rule are masked out and integrated one by one. */
#include "bem/tile.h"

#include <string.h>

#include "base/numbers.h"

/* Chooses the rules for a typical distance between the leaves; false if they are not small. */
static bool choose_bulk_rules(const Integrator *integrator, const Ball *const balls[2],
                              Leaf leaves[2]) {
    double apart = vec3_distance(balls[0]->centre, balls[1]->centre);
    double typical = max(ball_gap(balls[0], balls[1]), 0.75 * apart);
    for (int side = 0; side < 2; side++) {
        Leaf *leaf = &leaves[side];
        if (!leaf_take_rule(
                integrator, leaf,
                order_needed(integrator, leaf->extent, max(typical, 4 * leaf->extent.radius))))
            return false;
    }
    return true;
}

/* Bit j of masks[i] marks a pair that the bulk rules cannot integrate. */
static void find_close_pairs(const Integrator *integrator, const Leaf leaves[2], double gap,
                             const Ball *second_ball, uint32_t *masks) {
    double reach = max(order_reach(integrator, leaves[0].extent, leaves[0].degree),
                       order_reach(integrator, leaves[1].extent, leaves[1].degree));
    for (size_t i = 0; i < leaves[0].count && gap < reach; i++) {
        const Ball *a = &leaves[0].elements[i].ball;
        if (ball_gap(a, second_ball) >= reach)
            continue;
        for (size_t j = 0; j < leaves[1].count; j++) {
            const Ball *b = &leaves[1].elements[j].ball;
            Vec3 apart = vec3_sub(a->centre, b->centre);
            double least =
                max(0.8 * (a->radius + b->radius) + reach, 1.01 * (a->radius + b->radius));
            masks[i] |= (uint32_t)(vec3_dot(apart, apart) < least * least) << j;
        }
    }
}

/* product += left factors, where the factors' rows and columns are these steps apart. */
static void add_product(const Kernel *kernel, Matrix left, const double *factors, size_t row_step,
                        size_t column_step, Matrix product) {
    double *columns[MAX_LEAF_UNKNOWNS];
    for (size_t j = 0; j < product.columns; j++)
        columns[j] = matrix_at(product, 0, j);
    kernel->combine(&(Combination){factors, row_step, column_step, left.data, left.columns,
                                   left.stride, left.rows, columns, product.columns});
}

/* `potentials` with its rows and columns swapped, in the work's room for that. */
static Matrix turn(Matrix potentials, TileWork *work) {
    Matrix turned = {work->turned, potentials.columns, potentials.rows, padded(potentials.columns)};
    for (size_t j = 0; j < turned.columns; j++)
        for (size_t u = 0; u < turned.rows; u++)
            *matrix_at(turned, u, j) = *matrix_at(potentials, j, u);
    return turned;
}

static Matrix cleared(double *room, size_t rows, size_t columns) {
    return (Matrix){memset(room, 0, padded(rows) * columns * sizeof *room), rows, columns,
                    padded(rows)};
}

static bool is_diagonal(const TileJob *job) {
    return job->same_surface && job->leaves[0] == job->leaves[1];
}

/* Elements of the first leaf that are far from the second see only its proxy's points. */
static void add_bulk(const TileJob *job, const Leaf leaves[2], const uint32_t *masks,
                     TileWork *work, Matrix tile) {
    const Integrator *integrator = job->integrator;
    const Kernel *kernel = integrator->kernel;
    const Proxy *proxy = job->proxies[1];
    const Ball *ball = &job->sides[1].layout.balls[job->leaves[1]];
    Points x = leaf_points(integrator, &leaves[0], work->points[0]);
    Points y = leaf_points(integrator, &leaves[1], work->points[1]);
    size_t x_each = leaves[0].rule->places.count, y_each = leaves[1].rule->places.count;
    Matrix at_points = cleared(work->potentials, y.count, tile.rows), at_proxy = {0};
    double *values = work->pair.values;
    for (size_t e = 0; e < leaves[0].count; e++) {
        size_t at = e * x_each;
        Points own = {x.x + at, x.y + at, x.z + at, x.weight + at, x_each};
        bool far = !masks[e] && proxy_serves(proxy, ball_gap(&leaves[0].elements[e].ball, ball));
        if (far && !at_proxy.data)
            at_proxy = cleared(work->at_proxy, proxy->points.count, tile.rows);
        Matrix target = far ? at_proxy : at_points;
        if (is_diagonal(job))
            target.rows = y.count = e * y_each;
        kernel->tabulate(&integrator->green, &own, far ? &proxy->points : &y, values,
                         target.stride);
        for (size_t i = 0; i < x_each; i++) {
            double *row = values + i * target.stride;
            for (uint32_t mask = masks[e]; mask; mask &= mask - 1)
                memset(row + (size_t)__builtin_ctz(mask) * y_each, 0, y_each * sizeof *row);
            /* The padding here is the element with itself. */
            if (is_diagonal(job))
                memset(row + y.count, 0, (padded(y.count) - y.count) * sizeof *row);
        }
        leaf_spread(kernel, &leaves[0], e, values, target);
    }
    Matrix turned = turn(at_points, work);
    for (size_t e = 0; e < leaves[1].count; e++)
        leaf_spread(kernel, &leaves[1], e, matrix_at(turned, 0, e * y_each), tile);
    if (at_proxy.data)
        add_product(kernel, turn(at_proxy, work), proxy->factor.data, proxy->factor.stride, 1,
                    tile);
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

static void add_by_proxies(const TileJob *job, TileWork *work, Matrix tile) {
    const Integrator *integrator = job->integrator;
    const Proxy *first = job->proxies[0], *second = job->proxies[1];
    size_t stride = padded(second->points.count);
    Matrix half = cleared(work->turned, tile.rows, second->points.count);
    integrator->kernel->tabulate(&integrator->green, &first->points, &second->points,
                                 work->pair.values, stride);
    add_product(integrator->kernel, first->factor, work->pair.values, stride, 1, half);
    add_product(integrator->kernel, half, second->factor.data, second->factor.stride, 1, tile);
}

Matrix tile_assemble(const TileJob *job, TileWork *work) {
    const Side *sides = job->sides;
    const Ball *const balls[2] = {&sides[0].layout.balls[job->leaves[0]],
                                  &sides[1].layout.balls[job->leaves[1]]};
    Matrix tile = cleared(work->entries, sides[0].space->clusters[job->leaves[0]].unknown_count,
                          sides[1].space->clusters[job->leaves[1]].unknown_count);
    double gap = ball_gap(balls[0], balls[1]);
    if (proxy_serves(job->proxies[0], gap) && proxy_serves(job->proxies[1], gap)) {
        add_by_proxies(job, work, tile);
        return tile;
    }
    Leaf leaves[2] = {leaf_of(&sides[0], job->leaves[0]), leaf_of(&sides[1], job->leaves[1])};
    uint32_t masks[MAX_LEAF_ELEMENTS] = {0};
    bool in_bulk = choose_bulk_rules(job->integrator, balls, leaves);
    if (in_bulk)
        find_close_pairs(job->integrator, leaves, gap, balls[1], masks);
    for (size_t i = 0; i < leaves[0].count; i++) {
        uint32_t wanted =
            (uint32_t)(((uint64_t)1 << (is_diagonal(job) ? i + 1 : leaves[1].count)) - 1);
        masks[i] = in_bulk ? masks[i] & wanted : wanted;
    }
    if (in_bulk)
        add_bulk(job, leaves, masks, work, tile);
    for (size_t i = 0; i < leaves[0].count; i++)
        for (uint32_t mask = masks[i]; mask; mask &= mask - 1)
            add_pair(job, leaves, i, (size_t)__builtin_ctz(mask), work, tile);
    return tile;
}
