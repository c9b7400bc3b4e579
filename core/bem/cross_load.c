/* The trace is a sum over pairs of points of a density s(x, y) times G(|x - y|). Moving x gives
 * s G'(r) / r (x - y) for a shift, and x cross that for a turn. */
#include "bem/cross_load.h"

#include <stdatomic.h>
#include <string.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "bem/cluster.h"
#include "bem/cross_plan.h"
#include "bem/near.h"

/* The sum over one piece. */
typedef struct Pulling {
    PairWork pair;
    PairBlock density; /* of a pair of elements, by their functions */
    const Integrator *integrator;
    const Element *elements[2];
    Load load;
} Pulling;

typedef struct Loading {
    const CrossJob *job;
    const CrossBlock *block;
    Integrator slope;
    Matrix vectors[2];
    Load *loads; /* for each piece */
    atomic_bool failed;
} Loading;

static void add_pull(Load *load, Vec3 at, Vec3 pull) {
    load->shift = vec3_add(load->shift, pull);
    load->turn = vec3_add(load->turn, vec3_cross(at, pull));
}

/* A few points at a time, whose rows stay in the cache. */
enum { ROWS = 12 };

/* densities[f * stride + j] is the density between function f of the element and point y_j. In
 * y's padding the points are valid, and the weights or the densities are 0. `room` holds 2 ROWS
 * rows of that stride. */
static void add_element(Pulling *pulling, const Element *element, const ElementRule *rule,
                        const Points *y, const double *densities, size_t stride, double *room) {
    const Integrator *integrator = pulling->integrator;
    const Kernel *kernel = integrator->kernel;
    Points x = element_points(integrator, element, rule, &pulling->pair.points[0]);
    double *slopes = room + ROWS * stride, *rows[ROWS];
    for (size_t i = 0; i < ROWS; i++)
        rows[i] = room + i * stride;
    for (size_t at = 0; at < x.count; at += ROWS) {
        Points some = {x.x + at, x.y + at, x.z + at, x.weight + at, min_size(ROWS, x.count - at)};
        kernel->tabulate(&integrator->green, &some, y, slopes, stride);
        memset(room, 0, some.count * stride * sizeof *room);
        kernel->combine(&(Combination){rule->values + at * MAX_FUNCTIONS, 1, MAX_FUNCTIONS,
                                       densities, (size_t)integrator->rules->kind.functions, stride,
                                       y->count, rows, some.count});
        for (size_t i = 0; i < some.count; i++) {
            Vec3 point = {some.x[i], some.y[i], some.z[i]};
            add_pull(&pulling->load, point, kernel->pull(point, y, slopes + i * stride, rows[i]));
        }
    }
}

static void add_paired(void *context, const PairedRule *rule) {
    Pulling *pulling = context;
    const ElementKind *kind = &pulling->integrator->rules->kind;
    for (size_t i = 0; i < rule->places[0].count; i++) {
        double values[2][MAX_FUNCTIONS], weights[2], one = 1, density = 0;
        Vec3 at[2];
        for (int side = 0; side < 2; side++) {
            double *const *l = rule->places[side].l;
            Places place = {{l[0] + i, l[1] + i, l[2] + i}, &one, 1};
            Points point = {&at[side].x, &at[side].y, &at[side].z, &weights[side], 1};
            KERNEL_REFERENCE.locate(kind, pulling->elements[side], &place, &point, 0);
            KERNEL_REFERENCE.lagrange(kind->degree, kind->functions, &place, values[side], 1);
        }
        for (int a = 0; a < kind->functions; a++)
            for (int b = 0; b < kind->functions; b++)
                density += values[0][a] * pulling->density[a * MAX_FUNCTIONS + b] * values[1][b];
        Vec3 apart = vec3_sub(at[0], at[1]);
        double slope = green_value(&pulling->integrator->green, vec3_norm(apart));
        add_pull(&pulling->load, at[0],
                 vec3_scale(apart,
                            slope * density * weights[0] * weights[1] * rule->places[0].weight[i]));
    }
}

static void add_pair(Pulling *pulling) {
    const Integrator *integrator = pulling->integrator;
    const ElementRule *rules[2];
    if (!pair_choose_rules(integrator, pulling->elements, rules)) {
        near_visit(integrator, pulling->elements, &(Contact){0}, &pulling->pair, add_paired,
                   pulling);
        return;
    }
    Points y = element_points(integrator, pulling->elements[1], rules[1], &pulling->pair.points[1]);
    size_t functions = (size_t)integrator->rules->kind.functions, stride = padded(y.count);
    double *basis = pulling->pair.values, *rows[MAX_FUNCTIONS];
    integrator->kernel->lagrange(integrator->rules->kind.degree, (int)functions, &rules[1]->places,
                                 basis, stride);
    memset(pulling->pair.potentials, 0, functions * stride * sizeof(double));
    for (size_t a = 0; a < functions; a++)
        rows[a] = pulling->pair.potentials + a * stride;
    integrator->kernel->combine(&(Combination){pulling->density, 1, MAX_FUNCTIONS, basis, functions,
                                               stride, y.count, rows, functions});
    add_element(pulling, pulling->elements[0], rules[0], &y, pulling->pair.potentials, stride,
                basis);
}

/* density(j, i) is between unknown i of the first cluster and unknown j of the second. */
static void add_whole(const CrossJob *job, const Cluster *const clusters[2],
                      uint32_t *const slots[2], Matrix density, Pulling *pulling) {
    const Side *sides = job->sides;
    size_t functions = (size_t)sides[0].space->kind.functions;
    for (size_t i = clusters[0]->begin; i < clusters[0]->end; i++)
        for (size_t j = clusters[1]->begin; j < clusters[1]->end; j++) {
            if (side_leaves_out(&sides[0], i) || side_leaves_out(&sides[1], j))
                continue;
            const uint32_t *first = sides[0].space->unknowns + i * functions;
            const uint32_t *second = sides[1].space->unknowns + j * functions;
            for (size_t a = 0; a < functions; a++)
                for (size_t b = 0; b < functions; b++)
                    pulling->density[a * MAX_FUNCTIONS + b] =
                        *matrix_at(density, slots[1][second[b]], slots[0][first[a]]);
            pulling->elements[0] = &sides[0].layout.elements[i];
            pulling->elements[1] = &sides[1].layout.elements[j];
            add_pair(pulling);
        }
}

/* density(j, i) is between unknown i of the first cluster and the second's chosen point j. */
static bool add_low_rank(const CrossJob *job, const Piece *piece, const Cluster *cluster,
                         const uint32_t *slots, Matrix density, Pulling *pulling) {
    const Side *side = &job->sides[0];
    size_t functions = (size_t)side->space->kind.functions;
    Matrix room = matrix_create(padded(density.rows), functions + (size_t)2 * ROWS);
    if (!room.data)
        return false;
    for (size_t e = cluster->begin; e < cluster->end; e++) {
        if (side_leaves_out(side, e))
            continue;
        for (size_t f = 0; f < functions; f++)
            matrix_copy(matrix_columns(density, slots[side->space->unknowns[e * functions + f]], 1),
                        matrix_columns(room, f, 1));
        add_element(pulling, &side->layout.elements[e], piece_rule(job, piece, 0, e),
                    &piece->skeleton.points[1], room.data, room.stride,
                    matrix_at(room, 0, functions));
    }
    matrix_destroy(&room);
    return true;
}

/* Replaces the second cluster's vectors by charges at its chosen points. */
static bool to_charges(const Piece *piece, Matrix *vectors) {
    Matrix charges = matrix_create(piece->factors[1].rows, vectors->columns);
    if (charges.data) {
        matrix_multiply(1, piece->factors[1], AS_IS, *vectors, AS_IS, 0, charges);
        matrix_solve_lower(piece->skeleton.factors[1], TRANSPOSED, charges);
    }
    matrix_destroy(vectors);
    *vectors = charges;
    return charges.data != NULL;
}

static void load_piece(void *context, size_t index, int thread) {
    (void)thread;
    Loading *loading = context;
    const Piece *piece = &loading->block->pieces[index];
    const Cluster *clusters[2];
    uint32_t *slots[2];
    Matrix vectors[2], density = {0};
    Pulling *pulling = aligned_alloc(CACHE_LINE, sizeof *pulling);
    bool ok = pulling != NULL;
    for (int side = 0; side < 2; side++) {
        const Space *space = loading->block->spaces[side];
        clusters[side] = &space->clusters[piece->clusters[side]];
        slots[side] = array_create(space->unknown_count, sizeof(uint32_t));
        vectors[side] =
            matrix_create(clusters[side]->unknown_count, loading->vectors[side].columns);
        ok = ok && slots[side] && vectors[side].data;
        if (ok) {
            cluster_slots(clusters[side], slots[side]);
            cluster_gather(clusters[side], loading->vectors[side], vectors[side]);
        }
    }
    if (ok && (!piece->low_rank || to_charges(piece, &vectors[1])))
        density = matrix_create(vectors[1].rows, vectors[0].rows);
    ok = ok && density.data;
    if (ok) {
        pulling->integrator = &loading->slope;
        pulling->load = (Load){0};
        matrix_multiply(1, vectors[1], AS_IS, vectors[0], TRANSPOSED, 0, density);
        if (piece->low_rank)
            ok = add_low_rank(loading->job, piece, clusters[0], slots[0], density, pulling);
        else
            add_whole(loading->job, clusters, slots, density, pulling);
        loading->loads[index] = pulling->load;
    }
    if (!ok)
        loading->failed = true;
    for (int side = 0; side < 2; side++) {
        free(slots[side]);
        matrix_destroy(&vectors[side]);
    }
    matrix_destroy(&density);
    free(pulling);
}

bool cross_block_load(const CrossJob *job, const CrossBlock *block, Matrix left, Matrix right,
                      Load *load) {
    Loading loading = {
        job,  block, *job->integrator, {left, right}, array_create(block->count, sizeof(Load)),
        false};
    if (!loading.loads)
        return false;
    loading.slope.green.part = GREEN_SLOPE;
    team_run(job->team, block->count, load_piece, &loading);
    *load = (Load){0};
    for (size_t i = 0; i < block->count; i++)
        *load = (Load){vec3_add(load->shift, loading.loads[i].shift),
                       vec3_add(load->turn, loading.loads[i].turn)};
    free(loading.loads);
    return !loading.failed;
}
