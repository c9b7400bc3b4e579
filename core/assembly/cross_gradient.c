/* In each leaf the weights of the second side become charges at points: at the pivots, or at those
 * of each pair's rule. The first side's elements then move among those charges. */
#include "assembly/cross_gradient.h"

#include <stdatomic.h>

#include "assembly/cross_plan.h"
#include "assembly/element_gradient.h"
#include "assembly/pair.h"
#include "assembly/taylor.h"
#include "base/memory.h"
#include "linalg/hmatrix/selection.h"
#include "space/cluster.h"

/* The sum over one leaf. */
typedef struct LeafSum {
    const CrossJob *job;
    const ClusterPair *pair;
    Workspace *work;
    uint32_t *slots[2];
    /* A column for each dof of the first cluster. A row for each dof of the second, or in a
     * compressed leaf for each row of its factors. */
    Matrix density;
    size_t elements[2];
    Matrix local; /* the density between the incidences of those, as in a pair's block */
    Gradient gradient;
} LeafSum;

static size_t slot_of(const LeafSum *sum, int side, size_t incidence) {
    return sum->slots[side][sum->job->sides[side].space->numbering.dofs[incidence]];
}

static void add_product_rule(LeafSum *sum, const ElementRule *const rules[2]) {
    const Integrator *integrator = cross_job_integrator(sum->job);
    const Form *form = integrator->form;
    Workspace *work = sum->work;
    const Samples *samples[2];
    work->samples.next = work->samples.begin;
    for (int side = 0; side < 2; side++)
        samples[side] = samples_take(integrator, side, &sum->job->sides[side], sum->elements[side],
                                     rules[side], NULL, &work->samples);
    size_t points = samples[1]->points.count, count = sum->local.columns, stacked = 0;
    Matrix charges =
        cleared_matrix(work->potentials, points, (size_t)form->sides[1].component_count * count);
    for (int i = 0; i < form->sides[1].field_count; i++) {
        int field = form->sides[1].fields[i];
        for (int c = 0; c < trace_components(form->fields[field].trace); c++, stacked++) {
            Matrix values = samples_component(samples[1], field, c);
            cleared_matrix(work->turned, points, values.rows);
            integrator->backend->combine(
                &(Combination){1, matrix_at(sum->local, samples[1]->tables[field].first, 0), 1,
                               sum->local.stride, transposed_matrix(values, work->turned),
                               matrix_columns(charges, stacked * count, count), NULL});
        }
    }
    element_gradient_add(integrator, samples[0], &samples[1]->points, charges, work->kernels,
                         &sum->gradient);
}

/* Elements this close occur only on meshes that a job fixes, so each pair of places is simply taken
 * as a product of two rules of one place. */
static void add_paired_rule(void *context, const PairedRule *rule) {
    LeafSum *sum = context;
    const Rules *rules = sum->job->integrators->rules;
    for (size_t i = 0; i < rule->places[0].count; i++) {
        SinglePlace places[2];
        for (int side = 0; side < 2; side++) {
            double *const *l = rule->places[side].l;
            rules_place(rules, (Vec3){l[0][i], l[1][i], l[2][i]},
                        side ? 1 : rule->places[0].weight[i], &places[side]);
        }
        add_product_rule(sum, (const ElementRule *[]){&places[0].rule, &places[1].rule});
    }
}

static void add_pair(LeafSum *sum, double share) {
    const Integrator *integrator = cross_job_integrator(sum->job);
    const Element *elements[2];
    size_t firsts[2], counts[2];
    for (int side = 0; side < 2; side++) {
        const Side *own = &sum->job->sides[side];
        elements[side] = &own->layout.elements[sum->elements[side]];
        firsts[side] = numbering_start(&own->space->numbering, sum->elements[side]);
        counts[side] =
            numbering_start(&own->space->numbering, sum->elements[side] + 1) - firsts[side];
    }
    sum->local = (Matrix){sum->work->block, counts[1], counts[0], counts[1]};
    for (size_t a = 0; a < counts[0]; a++) {
        const double *column = matrix_at(sum->density, 0, slot_of(sum, 0, firsts[0] + a));
        for (size_t b = 0; b < counts[1]; b++)
            *matrix_at(sum->local, b, a) = share * column[slot_of(sum, 1, firsts[1] + b)];
    }
    const ElementRule *rules[2];
    if (pair_choose_rules(
            integrator, elements,
            element_distance(elements[0], elements[1], integrator->rules->kind.corners), rules))
        add_product_rule(sum, rules);
    else
        singular_rule_visit(integrator, elements, &(Adjacency){0}, &sum->work->singular,
                            add_paired_rule, sum);
}

/* On the diagonal of a symmetric matrix each pair of elements counts once, and one with itself
 * half.
 */
static void add_dense(LeafSum *sum) {
    const Cluster *a = pair_cluster(sum->job, sum->pair, 0),
                  *b = pair_cluster(sum->job, sum->pair, 1);
    bool is_diagonal = sum->job->symmetry && a == b;
    for (sum->elements[0] = a->begin; sum->elements[0] < a->end; sum->elements[0]++)
        for (sum->elements[1] = b->begin;
             sum->elements[1] < (is_diagonal ? sum->elements[0] + 1 : b->end); sum->elements[1]++)
            add_pair(sum, is_diagonal && sum->elements[0] == sum->elements[1] ? 0.5 : 1);
}

static bool add_at_pivots(LeafSum *sum) {
    const CrossJob *job = sum->job;
    const Cluster *cluster = pair_cluster(job, sum->pair, 0);
    const Points *pivots = &sum->pair->aca.points[1];
    Arena *arena = &sum->work->samples;
    size_t rank = pivots->count, components = sum->density.rows / rank;
    Matrix charges = matrix_create(padded(rank),
                                   components * job->sides->space->numbering.most_incidences),
           room = matrix_allocate(element_gradient_room(rank), 1);
    bool ok = charges.data && room.data;
    charges.rows = rank;
    for (size_t e = cluster->begin; ok && e < cluster->end; e++) {
        arena->next = arena->begin;
        const Samples *samples = samples_take(job->integrators, 0, job->sides, e,
                                              pair_rule(job, sum->pair, 0, e), NULL, arena);
        for (size_t c = 0; c < components; c++)
            for (size_t i = 0; i < samples->incidence_count; i++)
                matrix_copy(matrix_block(sum->density, c * rank,
                                         slot_of(sum, 0, samples->first_incidence + i), rank, 1),
                            matrix_columns(charges, c * samples->incidence_count + i, 1));
        element_gradient_add(job->integrators, samples, pivots, charges, room.data, &sum->gradient);
    }
    matrix_destroy(&charges);
    matrix_destroy(&room);
    return ok;
}

/* Between the two sides' moments the weights are M1 W^T M0^T. */
static bool add_moments(LeafSum *sum) {
    Matrix moments;
    bool ok = cross_block_test_side(sum->job, sum->pair, 0, sum->work, &moments);
    Matrix weights = matrix_allocate(sum->density.rows, moments.rows),
           units = matrix_identity(moments.rows);
    ok = ok && weights.data && units.data;
    if (ok)
        matrix_multiply(1, sum->density, AS_IS, moments, TRANSPOSED, 0, weights);
    ok = ok && taylor_translate(sum->job, sum->pair, 1, &weights);
    if (ok)
        sum->gradient = taylor_gradient(sum->job, sum->pair, weights, units);
    matrix_destroy(&moments);
    matrix_destroy(&weights);
    matrix_destroy(&units);
    return ok;
}

static bool sum_leaf(LeafSum *sum, const LeafBlock *leaf, const HMatrix *weights) {
    const ClusterPair *pair = sum->pair;
    const Selection sides[2] = {selection_of(leaf->indices[0], leaf->counts[0]),
                                selection_of(leaf->indices[1], leaf->counts[1])};
    sum->density = matrix_allocate(pair->compression ? leaf->factors[1].rows : leaf->counts[1],
                                   leaf->counts[0]);
    if (!sum->density.data ||
        !selection_multiply(weights, sides, 0, leaf->factors[1], sum->density))
        return false;
    if (pair->compression == COMPRESSION_TAYLOR)
        return add_moments(sum);
    if (!pair->compression) {
        add_dense(sum);
        return true;
    }
    for (size_t row = 0, rank = pair->aca.points->count; row < sum->density.rows; row += rank)
        matrix_solve_lower(pair->aca.factors[1], TRANSPOSED, matrix_rows(sum->density, row, rank));
    return add_at_pivots(sum);
}

typedef struct Differentiating {
    const CrossJob *job;
    const CrossBlock *block;
    const HMatrix *weights;
    Gradient *gradients; /* for each leaf */
    Workspaces workspaces;
    atomic_bool failed;
} Differentiating;

static void differentiate_leaf(void *context, size_t index, int thread) {
    Differentiating *all = context;
    const LeafBlock *leaf = &all->block->matrix.leaves[index];
    LeafSum sum = {.job = all->job,
                   .pair = &all->block->pairs.items[index],
                   .work = workspaces_get(&all->workspaces, thread)};
    for (int side = 0; side < 2; side++)
        sum.slots[side] = cluster_slots(pair_cluster(sum.job, sum.pair, side));
    if (!sum.work || !sum.slots[0] || !sum.slots[1] || !sum_leaf(&sum, leaf, all->weights))
        all->failed = true;
    all->gradients[index] = sum.gradient;
    free(sum.slots[0]);
    free(sum.slots[1]);
    matrix_destroy(&sum.density);
}

bool cross_block_gradient(const CrossJob *job, const CrossBlock *block, const HMatrix *weights,
                          Gradient *gradient) {
    Differentiating all = {job,
                           block,
                           weights,
                           array_create(block->matrix.count, sizeof(Gradient)),
                           {.integrator = job->integrators, .sides = job->sides},
                           false};
    if (!all.gradients)
        return false;
    team_run(job->team, block->matrix.count, differentiate_leaf, &all);
    for (size_t i = 0; i < block->matrix.count; i++)
        gradient_add(gradient, 1 + block->matrix.leaves[i].adds_transpose, all.gradients[i],
                     (Vec3){0});
    workspaces_release(&all.workspaces);
    free(all.gradients);
    return !all.failed;
}
