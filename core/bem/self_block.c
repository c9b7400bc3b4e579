/* Each unordered pair of elements is integrated once, and added together with its transpose. */
#include "bem/self_block.h"

#include <stdatomic.h>

#include "base/memory.h"
#include "base/numbers.h"

#include "bem/congruence.h"
#include "bem/exact_sum.h"
#include "bem/tile.h"

enum { LEAVES_FOR_PROXIES = 24 };

typedef struct Deferred {
    const Space *space;
    Likeness *pairs;
    size_t count, capacity;
    bool failed;
} Deferred;

/* What one thread keeps to itself. */
typedef struct Desk {
    TileWork work;
    Deferred deferred;
    Matrix strip; /* the columns of a leaf, zeroed between strips; no data before the first */
} Desk;

typedef struct Assembly {
    const Integrator *integrator;
    Side sides[2];
    ExactSum sum;
    Proxy *proxies;             /* for each leaf */
    Desk *desks[MAX_TEAM_SIZE]; /* each made when its thread first needs it */
    Deferred deferred;          /* of all desks, once the strips are done */
    size_t widest_leaf;
    atomic_bool failed;
} Assembly;

/* The energy of a function of size 1 is below area^(3/2) in space, and in a plane below length^2
 * times a logarithm. */
static void find_scales(const Side *side, double *scales) {
    const Space *space = side->space;
    size_t functions = (size_t)space->kind.functions;
    for (size_t e = 0; e < space->element_count; e++)
        for (size_t f = 0; f < functions; f++)
            scales[space->unknowns[e * functions + f]] +=
                side->layout.elements[e].corners[0].jacobian;
    for (size_t i = 0; i < space->unknown_count; i++)
        scales[i] =
            ldexp(2, ilogb(space->kind.corners == 3 ? pow(scales[i], 0.75) : 8 * scales[i]));
}

static void defer_pair(void *context, size_t first, size_t second) {
    Deferred *deferred = context;
    if (array_reserve(&deferred->pairs, &deferred->capacity, deferred->count + 1, sizeof(Likeness)))
        deferred->pairs[deferred->count++] = likeness_of(deferred->space, first, second);
    else
        deferred->failed = true;
}

/* NULL, and the assembly has failed, if memory ran out. */
static Desk *desk_of(Assembly *assembly, int thread) {
    if (assembly->desks[thread])
        return assembly->desks[thread];
    Desk *desk = assembly->desks[thread] = aligned_alloc(CACHE_LINE, sizeof *desk);
    if (desk) {
        desk->deferred = (Deferred){.space = assembly->sides->space};
        desk->strip = (Matrix){0};
    } else {
        assembly->failed = true;
    }
    return desk;
}

static void make_proxy(void *context, size_t leaf, int thread) {
    Assembly *assembly = context;
    Desk *desk = desk_of(assembly, thread);
    if (desk)
        proxy_make(assembly->integrator, assembly->sides, assembly->sides->space->leaves[leaf],
                   desk->work.potentials, &assembly->proxies[leaf]);
}

/* A leaf with itself and all later ones. The tiles are gathered apart from the matrix, whose cache
 * lines would otherwise travel between the threads for every one. */
static void assemble_strip(void *context, size_t own, int thread) {
    Assembly *assembly = context;
    Desk *desk = desk_of(assembly, thread);
    if (!desk)
        return;
    const Integrator *integrator = assembly->integrator;
    const Space *space = assembly->sides[0].space;
    const Ball *balls = space->layout.balls;
    /* Linear pairs are integrated about as fast as they are recognised. */
    TileJob job = {.integrator = integrator,
                   .sides = assembly->sides,
                   .leaves = {0, space->leaves[own]},
                   .proxies = {NULL, &assembly->proxies[own]},
                   .same_surface = true,
                   .defer = space->kind.degree > 1 ? defer_pair : NULL,
                   .context = &desk->deferred};
    if (!desk->strip.data)
        desk->strip = matrix_create(space->unknown_count, assembly->widest_leaf);
    if (!desk->strip.data) {
        assembly->failed = true;
        return;
    }
    for (size_t leaf = own; leaf < space->leaf_count; leaf++) {
        job.leaves[0] = space->leaves[leaf];
        job.proxies[0] = &assembly->proxies[leaf];
        double gap = ball_gap(&balls[job.leaves[0]], &balls[job.leaves[1]]);
        if (green_decay(&integrator->green) * gap > integrator->digits + 8)
            continue;
        const uint32_t *rows = space->clusters[job.leaves[0]].unknowns;
        Matrix tile = tile_assemble(&job, &desk->work);
        for (size_t j = 0; j < tile.columns; j++)
            for (size_t i = 0; i < tile.rows; i++)
                *matrix_at(desk->strip, rows[i], j) += *matrix_at(tile, i, j);
    }
    const Cluster *cluster = &space->clusters[job.leaves[1]];
    exact_sum_move_strip(&assembly->sum, cluster->unknowns,
                         matrix_columns(desk->strip, 0, cluster->unknown_count));
}

/* If this pair is the first of its kind, integrates it and adds it for all of that kind. */
static void assemble_kind(void *context, size_t index, int thread) {
    Assembly *assembly = context;
    const Space *space = assembly->sides[0].space;
    const Likeness *model = &assembly->deferred.pairs[index];
    Desk *desk = desk_of(assembly, thread);
    if (!desk || (index > 0 && model[-1].hash == model->hash))
        return;
    const Element *const elements[2] = {&space->layout.elements[model->elements[0]],
                                        &space->layout.elements[model->elements[1]]};
    Contact contact = contact_between(space->vertices[model->elements[0]],
                                      space->vertices[model->elements[1]], space->kind.corners);
    TileWork *work = &desk->work;
    near_integrate(assembly->integrator, elements, &contact, &work->pair, work->block);
    size_t count = (size_t)space->kind.functions;
    const Likeness *end = assembly->deferred.pairs + assembly->deferred.count;
    for (const Likeness *pair = model; pair < end && pair->hash == model->hash; pair++) {
        uint32_t unknowns[2][MAX_FUNCTIONS];
        for (int side = 0; side < 2; side++) {
            int of_model[MAX_FUNCTIONS], of_pair[MAX_FUNCTIONS];
            likeness_functions(&space->kind, model->corners[side], of_model);
            likeness_functions(&space->kind, pair->corners[side], of_pair);
            for (size_t f = 0; f < count; f++)
                unknowns[side][of_model[f]] =
                    space->unknowns[pair->elements[side] * count + (size_t)of_pair[f]];
        }
        exact_sum_add_block(&assembly->sum, unknowns[0], unknowns[1], count, work->block,
                            MAX_FUNCTIONS);
    }
}

static int compare_likeness(const void *left, const void *right) {
    const Likeness *a = left, *b = right;
    if (a->hash != b->hash)
        return a->hash < b->hash ? -1 : 1;
    int side = a->elements[0] == b->elements[0];
    return (a->elements[side] > b->elements[side]) - (a->elements[side] < b->elements[side]);
}

static bool assemble_deferred(Assembly *assembly, Team *team) {
    Deferred *all = &assembly->deferred;
    for (int t = 0; t < team_size(team); t++) {
        if (!assembly->desks[t])
            continue;
        const Deferred *part = &assembly->desks[t]->deferred;
        if (part->failed ||
            !array_reserve(&all->pairs, &all->capacity, all->count + part->count, sizeof(Likeness)))
            return false;
        for (size_t i = 0; i < part->count; i++)
            all->pairs[all->count++] = part->pairs[i];
    }
    if (all->count > 0)
        qsort(all->pairs, all->count, sizeof(Likeness), compare_likeness);
    team_run(team, all->count, assemble_kind, assembly);
    return !assembly->failed;
}

static bool assemble(Assembly *assembly, Team *team) {
    const Space *space = assembly->sides->space;
    for (size_t leaf = 0; leaf < space->leaf_count; leaf++)
        if (space->clusters[space->leaves[leaf]].unknown_count > assembly->widest_leaf)
            assembly->widest_leaf = space->clusters[space->leaves[leaf]].unknown_count;
    if (space->kind.corners == 3 && space->leaf_count >= LEAVES_FOR_PROXIES)
        team_run(team, space->leaf_count, make_proxy, assembly);
    team_run(team, space->leaf_count, assemble_strip, assembly);
    bool ok = !assembly->failed && assemble_deferred(assembly, team);
    for (int t = 0; t < team_size(team); t++) {
        if (!assembly->desks[t])
            continue;
        free(assembly->desks[t]->deferred.pairs);
        matrix_destroy(&assembly->desks[t]->strip);
        free(assembly->desks[t]);
    }
    free(assembly->deferred.pairs);
    for (size_t leaf = 0; leaf < space->leaf_count; leaf++)
        proxy_destroy(&assembly->proxies[leaf]);
    return ok;
}

bool self_block_assemble(const Integrator *integrator, const Side *side, Team *team,
                         HalfMatrix *matrix) {
    const Space *space = side->space;
    double *scales = array_create(space->unknown_count, sizeof *scales);
    Assembly assembly = {.integrator = integrator,
                         .sides = {*side, *side},
                         .proxies = array_create(space->leaf_count, sizeof(Proxy))};
    bool ok = scales && assembly.proxies;
    if (ok) {
        find_scales(side, scales);
        exact_sum_begin(&assembly.sum, matrix, scales);
        ok = assemble(&assembly, team);
    }
    for (size_t i = 0; ok && side->left_out && i < space->unknown_count; i++)
        if (half_matrix_column(matrix, i)[i] == 0)
            half_matrix_column(matrix, i)[i] = scales[i] * scales[i];
    free(assembly.proxies);
    free(scales);
    return ok;
}
