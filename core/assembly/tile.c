/* Product rules give a tile for each of the form's distinct integrals, of which its terms are then
 * made. Where one small rule serves most pairs of two leaves, they are integrated in bulk. Pairs
 * that are too close for that rule are masked out and integrated one by one. */
#include "assembly/tile.h"

#include "assembly/linear_tile.h"
#include "assembly/moments.h"
#include "assembly/packed.h"
#include "assembly/pair.h"
#include "base/numbers.h"

/* In bulk, points are rounded at the scale of their leaf, which may be so many elements wide. */
static const double WIDEST_BULK = 32;

/* Chooses the rules for a typical distance between the leaves; false if they are not small. */
static bool choose_bulk_rules(const Integrator *integrator, const Ball *const balls[2],
                              Leaf leaves[2]) {
    double apart = vec3_distance(balls[0]->centre, balls[1]->centre);
    double typical = max(ball_gap(balls[0], balls[1]), 0.75 * apart);
    for (int side = 0; side < 2; side++) {
        Leaf *leaf = &leaves[side];
        if (balls[side]->radius > WIDEST_BULK * leaf->extent.radius ||
            !leaf_take_rule(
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
            double radii = a->radius + b->radius;
            double least = max(BALL_SHARE * radii + reach, TOUCHING_SHARE * radii);
            masks[i] |= (uint32_t)(vec3_dot(apart, apart) < least * least) << j;
        }
    }
}

static bool is_diagonal(const TileJob *job) {
    return job->same_surface && job->leaves[0] == job->leaves[1];
}

/* A leaf with itself takes only the elements before each one. Elements of the first leaf that are
 * far from the second see only its proxy. */
static void add_bulk(const TileJob *job, const Leaf leaves[2], const uint32_t *masks,
                     Workspace *work) {
    const Ball *ball = &job->sides[1].layout.balls[job->leaves[1]];
    const Packed *elements[2][MAX_LEAF_ELEMENTS], *far[MAX_LEAF_ELEMENTS];
    uint32_t skipped[MAX_LEAF_ELEMENTS];
    size_t counts[2] = {0, leaves[1].count}, far_count = 0;
    packed_reserve(work, work->packed.bulk_room);
    for (size_t e = 0; e < leaves[0].count; e++) {
        const Packed *own = packed_element(job->integrator, 0, &leaves[0], e, leaves[0].rule, work);
        if (!masks[e] &&
            proxy_serves(job->proxies[1], ball_gap(&leaves[0].elements[e].ball, ball))) {
            far[far_count++] = own;
            continue;
        }
        skipped[counts[0]] = masks[e] | (is_diagonal(job) ? UINT32_MAX << e : 0);
        elements[0][counts[0]++] = own;
    }
    if (far_count > 0)
        work->precision.loops->add_products(&work->products, far, far_count,
                                            packed_proxy(job->proxies[1], work));
    if (counts[0] == 0)
        return;
    for (size_t e = 0; e < leaves[1].count; e++)
        elements[1][e] = packed_element(job->integrator, 1, &leaves[1], e, leaves[1].rule, work);
    work->precision.loops->add_bulk(
        &work->products, (const Packed *const *const[]){elements[0], elements[1]}, counts, skipped);
}

static void add_by_proxies(const TileJob *job, Workspace *work) {
    packed_reserve(work, work->packed.bulk_room);
    const Packed *first = packed_proxy(job->proxies[0], work);
    work->precision.loops->add_products(&work->products, &first, 1,
                                        packed_proxy(job->proxies[1], work));
}

static void add_singular(const Integrator *integrator, const Counterpart pair[2],
                         const Element *const elements[2], const Adjacency *adjacency,
                         Workspace *work, Matrix tile) {
    moments_integrate(integrator, elements, adjacency, work);
    Matrix block = moments_make_block(integrator, pair, false, work);
    const uint32_t *slots[2];
    for (int side = 0; side < 2; side++)
        slots[side] = pair[side].space->leaf_slots +
                      numbering_start(&pair[side].space->numbering, pair[side].element);
    for (size_t b = 0; b < block.rows; b++) {
        double *column = matrix_at(tile, 0, slots[1][b]);
        for (size_t a = 0; a < block.columns; a++)
            column[slots[0][a]] += *matrix_at(block, b, a);
    }
}

static void add_pair(const TileJob *job, const Leaf leaves[2], size_t i, size_t j, Workspace *work,
                     Matrix tile) {
    const Integrator *integrator = job->integrator;
    const Counterpart own[2] = {{job->sides[0].space, leaves[0].cluster->begin + i, {0, 1, 2}},
                                {job->sides[1].space, leaves[1].cluster->begin + j, {0, 1, 2}}};
    const PairPlan plan = pair_plan(integrator, leaves, (const size_t[]){i, j}, job->same_surface);
    if (plan.kind == PAIR_PRODUCT) {
        packed_reserve(work, work->packed.pair_room);
        const Packed *first = packed_element(integrator, 0, &leaves[0], i, plan.rules[0], work);
        work->precision.loops->add_products(
            &work->products, &first, 1,
            packed_element(integrator, 1, &leaves[1], j, plan.rules[1], work));
    } else if (plan.kind == PAIR_SINGULAR && job->defer) {
        job->defer(job->context, own[0].element, own[1].element);
    } else if (plan.kind == PAIR_SINGULAR) {
        add_singular(integrator, own, plan.elements, &plan.adjacency, work, tile);
    }
}

static void add_by_elements(const TileJob *job, const Ball *const balls[2], Leaf leaves[2],
                            Workspace *work, Matrix tile) {
    uint32_t masks[MAX_LEAF_ELEMENTS] = {0};
    bool in_bulk = choose_bulk_rules(job->integrator, balls, leaves);
    if (in_bulk) {
        find_close_pairs(job->integrator, leaves, ball_gap(balls[0], balls[1]), balls[1], masks);
        add_bulk(job, leaves, masks, work);
    }
    for (size_t i = 0; i < leaves[0].count; i++) {
        uint32_t mask = pair_partners(leaves, i, job->same_surface);
        for (mask &= in_bulk ? masks[i] : UINT32_MAX; mask; mask &= mask - 1)
            add_pair(job, leaves, i, (size_t)__builtin_ctz(mask), work, tile);
    }
}

/* to += factor scales from, in whole runs. */
static void add_scaled(double factor, const double *restrict scales, const double *restrict from,
                       size_t count, double *restrict to) {
    for (size_t at = 0; at < count; at += WIDEST_VECTOR)
        for (size_t i = 0; i < WIDEST_VECTOR; i++)
            to[at + i] += factor * scales[at + i] * from[at + i];
}

/* Each term is its integral, with the rows and columns scaled and moved to its fields' parts. */
static void add_terms(const Form *form, const Leaf leaves[2], Workspace *work, Matrix tile) {
    double *scales[2] = {work->scales, work->scales + padded(leaves[0].distinct_dofs)};
    for (int t = 0; t < form->term_count; t++) {
        const Term *term = &form->terms[t];
        size_t firsts[2];
        for (int side = 0; side < 2; side++)
            firsts[side] =
                leaf_scale_dofs(&leaves[side], &form->fields[term->fields[side]], scales[side]);
        int index = work->integrals.of_terms[t];
        Matrix integral = work->products.tiles[index];
        double factor =
            term->coefficient *
            precision_scale(&work->precision, integral_dimension(work->integrals.items[index]));
        for (size_t j = 0; j < integral.columns; j++)
            if (scales[1][j] != 0)
                add_scaled(factor * scales[1][j], scales[0], matrix_at(integral, 0, j),
                           integral.rows, matrix_at(tile, firsts[0], firsts[1] + j));
    }
}

Matrix tile_assemble(const TileJob *job, Workspace *work) {
    const Side *sides = job->sides;
    const Ball *const balls[2] = {&sides[0].layout.balls[job->leaves[0]],
                                  &sides[1].layout.balls[job->leaves[1]]};
    Leaf leaves[2] = {leaf_of(&sides[0], job->leaves[0]), leaf_of(&sides[1], job->leaves[1])};
    Matrix tile =
        cleared_matrix(work->tile, leaves[0].cluster->dof_count, leaves[1].cluster->dof_count);
    size_t rows = leaves[0].distinct_dofs, columns = leaves[1].distinct_dofs;
    workspace_serve(work, job->integrator);
    for (int i = 0; i < work->integrals.count; i++)
        work->products.tiles[i] = cleared_matrix(
            work->integral_tiles + (size_t)i * padded(rows) * columns, rows, columns);
    double gap = ball_gap(balls[0], balls[1]);
    if (proxy_serves(job->proxies[0], gap) && proxy_serves(job->proxies[1], gap))
        add_by_proxies(job, work);
    else if (leaf_is_linear(&leaves[0]) && leaf_is_linear(&leaves[1]))
        linear_tile_add(job->integrator, leaves, job->same_surface, job->proxies[1], work);
    else
        add_by_elements(job, balls, leaves, work, tile);
    add_terms(job->integrator->form, leaves, work, tile);
    return tile;
}
