/* Where one small rule serves most pairs of two leaves, the Green's function is evaluated once for
 * each pair of their points, along whole rows, and contracted with the basis one side after the
 * other. Pairs that are too close for that rule are masked out and integrated one by one. */
#include "assembly/tile.h"

#include "assembly/moments.h"
#include "assembly/pair.h"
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

/* product += scale left right^T */
static void add_product(const Backend *backend, double scale, Matrix left, Matrix right,
                        Matrix product) {
    backend->combine(&(Combination){scale, right.data, right.stride, 1, left, product, NULL});
}

/* The part of a proxy's factor for one stacked component. */
static Matrix proxy_component(const Proxy *proxy, size_t component) {
    return matrix_columns(proxy->factor, component * proxy->points.count, proxy->points.count);
}

/* Transposes the potentials of each stacked component. The transposes stand side by side. */
static Matrix transpose_components(Matrix potentials, size_t count, double *room) {
    size_t dofs = potentials.columns / count;
    Matrix first = transposed_matrix(matrix_columns(potentials, 0, dofs), room);
    for (size_t c = 1; c < count; c++)
        transposed_matrix(matrix_columns(potentials, c * dofs, dofs),
                          room + c * first.columns * first.stride);
    first.columns *= count;
    return first;
}

static bool is_diagonal(const TileJob *job) {
    return job->same_surface && job->leaves[0] == job->leaves[1];
}

/* Clears the kernels toward the masked elements, and toward any points in the padding. */
static void mask_kernels(Matrix kernels, uint32_t masked, size_t each, bool with_padding) {
    for (size_t i = 0; i < kernels.columns; i++) {
        double *column = matrix_at(kernels, 0, i);
        for (uint32_t mask = masked; mask; mask &= mask - 1)
            memset(column + (size_t)__builtin_ctz(mask) * each, 0, each * sizeof *column);
        if (with_padding)
            memset(column + kernels.rows, 0, (kernels.stride - kernels.rows) * sizeof *column);
    }
}

/* Elements of the first leaf that are far from the second see only its proxy's points. */
static void add_bulk(const TileJob *job, const Leaf leaves[2], const uint32_t *masks,
                     Workspace *work, Matrix tile) {
    const Integrator *integrator = job->integrator;
    const Proxy *proxy = job->proxies[1];
    const Ball *ball = &job->sides[1].layout.balls[job->leaves[1]];
    const Samples *samples[2][MAX_LEAF_ELEMENTS];
    work->samples.next = work->samples.begin;
    leaf_sample(integrator, 0, &leaves[0], work, samples[0]);
    Points y = leaf_sample(integrator, 1, &leaves[1], work, samples[1]);
    size_t each = leaves[1].rule->places.count,
           components = (size_t)integrator->form->sides[1].component_count;
    Matrix at_points = cleared_matrix(work->potentials, y.count, components * tile.rows),
           at_proxy = {0};
    for (size_t e = 0; e < leaves[0].count; e++) {
        const Samples *own = samples[0][e];
        bool far = !masks[e] && proxy_serves(proxy, ball_gap(&leaves[0].elements[e].ball, ball));
        if (far && !at_proxy.data)
            at_proxy = cleared_matrix(work->at_proxy, proxy->points.count, components * tile.rows);
        /* On the diagonal only the earlier elements count, and the padding is the element itself.
         */
        if (is_diagonal(job))
            y.count = e * each;
        Matrix kernels =
            kernels_tabulate(integrator, &own->points, far ? &proxy->points : &y, work->kernels);
        if (masks[e] || is_diagonal(job))
            mask_kernels(kernels, is_diagonal(job) ? masks[e] & ~(1U << e) : masks[e], each,
                         is_diagonal(job));
        Matrix target = far ? at_proxy : at_points;
        samples_radiate(integrator, own, kernels,
                        (Target){target, tile.rows * target.stride, leaf_slots(&leaves[0], own)});
    }
    Matrix turned = transpose_components(at_points, components, work->turned);
    for (size_t e = 0; e < leaves[1].count; e++)
        samples_test(integrator, 1, samples[1][e], matrix_columns(turned, e * each, each),
                     at_points.rows * turned.stride,
                     (Target){tile, 0, leaf_slots(&leaves[1], samples[1][e])});
    if (at_proxy.data)
        add_product(integrator->backend, 1,
                    transpose_components(at_proxy, components, work->turned), proxy->factor, tile);
}

/* Integrates pairs one by one. Each element keeps its samples at the rules that it has had. */
typedef struct Pairs {
    const TileJob *job;
    const Leaf *leaves;
    Workspace *work;
    size_t room; /* that the samples of one pair can take */
    Samples *kept[2][MAX_LEAF_ELEMENTS];
} Pairs;

static void forget_samples(Pairs *pairs) {
    pairs->work->samples.next = pairs->work->samples.begin;
    memset(pairs->kept, 0, sizeof pairs->kept);
}

static const Samples *samples_of(Pairs *pairs, int side, size_t index, const ElementRule *rule) {
    Samples **kept = &pairs->kept[side][index];
    for (const Samples *samples = *kept; samples; samples = samples->next)
        if (samples->rule == rule)
            return samples;
    const Leaf *leaf = &pairs->leaves[side];
    Samples *taken = samples_take(pairs->job->integrator, side, leaf->side,
                                  leaf->cluster->begin + index, rule, NULL, &pairs->work->samples);
    taken->next = *kept;
    return *kept = taken;
}

static void add_pair(Pairs *pairs, size_t i, size_t j, Matrix tile) {
    const TileJob *job = pairs->job;
    const Leaf *leaves = pairs->leaves;
    Workspace *work = pairs->work;
    const Counterpart own[2] = {{job->sides[0].space, leaves[0].cluster->begin + i, {0, 1, 2}},
                                {job->sides[1].space, leaves[1].cluster->begin + j, {0, 1, 2}}};
    const Element *const elements[2] = {&leaves[0].elements[i], &leaves[1].elements[j]};
    const ElementRule *rules[2];
    Adjacency adjacency = {0};
    Matrix block;
    if (job->same_surface)
        adjacency =
            adjacency_between(own[0].space->vertices[own[0].element],
                              own[1].space->vertices[own[1].element], own[0].space->kind.corners);
    double distance = adjacency.count
                          ? 0
                          : element_distance(elements[0], elements[1], own[0].space->kind.corners);
    if (job->integrator->is_screened &&
        job->integrator->form->green.k * distance > job->integrator->nepers)
        return;
    if (adjacency.count == 0 && pair_choose_rules(job->integrator, elements, distance, rules)) {
        if ((size_t)(work->samples.end - work->samples.next) < pairs->room)
            forget_samples(pairs);
        const Samples *first = samples_of(pairs, 0, i, rules[0]);
        block = pair_by_product(job->integrator, first, samples_of(pairs, 1, j, rules[1]), work);
    } else if (job->defer) {
        job->defer(job->context, own[0].element, own[1].element);
        return;
    } else {
        moments_integrate(job->integrator, elements, &adjacency, work);
        block = moments_make_block(job->integrator, own, false, work);
    }
    const uint32_t *slots[2];
    for (int side = 0; side < 2; side++)
        slots[side] = own[side].space->leaf_slots +
                      numbering_start(&own[side].space->numbering, own[side].element);
    for (size_t b = 0; b < block.rows; b++) {
        double *column = matrix_at(tile, 0, slots[1][b]);
        for (size_t a = 0; a < block.columns; a++)
            column[slots[0][a]] += *matrix_at(block, b, a);
    }
}

static void add_pairs(const TileJob *job, const Leaf leaves[2], const uint32_t *masks,
                      Workspace *work, Matrix tile) {
    Pairs pairs = {.job = job, .leaves = leaves, .work = work};
    for (int side = 0; side < 2; side++)
        pairs.room +=
            samples_room(job->integrator->form, side, job->sides[side].space, MAX_RULE_POINTS);
    forget_samples(&pairs);
    for (size_t i = 0; i < leaves[0].count; i++)
        for (uint32_t mask = masks[i]; mask; mask &= mask - 1)
            add_pair(&pairs, i, (size_t)__builtin_ctz(mask), tile);
}

static void add_by_proxies(const TileJob *job, Workspace *work, Matrix tile) {
    const Integrator *integrator = job->integrator;
    const Form *form = integrator->form;
    const Proxy *first = job->proxies[0], *second = job->proxies[1];
    size_t count = first->points.count, width = second->points.count;
    Matrix kernels = kernels_tabulate(integrator, &first->points, &second->points, work->kernels);
    Matrix half = cleared_matrix(work->turned, tile.rows, second->factor.columns);
    for (int t = 0; t < form->scalar_term_count; t++) {
        const ScalarTerm *term = &form->scalar_terms[t];
        size_t components[2];
        for (int side = 0; side < 2; side++)
            components[side] =
                (size_t)form_component(form, side, term->fields[side], term->components[side]);
        add_product(integrator->backend, term->coefficient, proxy_component(first, components[0]),
                    matrix_columns(kernels, (size_t)term->kernel * count, count),
                    matrix_columns(half, components[1] * width, width));
    }
    add_product(integrator->backend, 1, half, second->factor, tile);
}

Matrix tile_assemble(const TileJob *job, Workspace *work) {
    const Side *sides = job->sides;
    const Ball *const balls[2] = {&sides[0].layout.balls[job->leaves[0]],
                                  &sides[1].layout.balls[job->leaves[1]]};
    Matrix tile = cleared_matrix(work->tile, sides[0].space->clusters[job->leaves[0]].dof_count,
                                 sides[1].space->clusters[job->leaves[1]].dof_count);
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
    add_pairs(job, leaves, masks, work, tile);
    return tile;
}
