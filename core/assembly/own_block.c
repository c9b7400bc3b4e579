/* Each unordered pair of elements is integrated once, and added together with its transpose. */
#include "assembly/own_block.h"

#include <stdatomic.h>

#include "assembly/congruence.h"
#include "assembly/entry_bounds.h"
#include "assembly/exact_sum.h"
#include "assembly/moments.h"
#include "assembly/tile.h"
#include "base/memory.h"
#include "base/numbers.h"

/* With fewer leaves, proxies cost more than they save. */
enum { LEAVES_FOR_PROXIES = 24, LINEAR_LEAVES_FOR_PROXIES = 32 };

/* Leaves are skipped once g has decayed this far below the error allowed. */
static const double NEGLIGIBLE_NEPERS = 8;

/* The pairs that need a singular rule, to be sorted by congruence. */
typedef struct Deferred {
    _Alignas(CACHE_LINE) const Space *space;
    CongruenceKey *pairs;
    size_t count, capacity;
    bool failed;
} Deferred;

/* The work on one form. */
typedef struct Assembly {
    Deferred of_threads[MAX_TEAM_SIZE];
    const Integrator *integrator;
    const Space *space;
    Side sides[2];
    ExactSum *sum;
    Proxy *proxies; /* for each leaf */
    Workspaces workspaces;
    Deferred deferred; /* of all threads, once the strips are done */
    atomic_bool failed;
} Assembly;

/* All forms share the strips, so that each goes into the matrix once. */
typedef struct Strips {
    Assembly *forms;
    size_t form_count;
    Strip of_threads[MAX_TEAM_SIZE]; /* each has no data before its first use */
} Strips;

/* NULL, and the assembly has failed, if memory ran out. */
static Workspace *workspace_of(Assembly *assembly, int thread) {
    Workspace *work = workspaces_get(&assembly->workspaces, thread);
    if (!work)
        assembly->failed = true;
    return work;
}

static void defer_pair(void *context, size_t first, size_t second) {
    Deferred *deferred = context;
    if (array_reserve(&deferred->pairs, &deferred->capacity, deferred->count + 1,
                      sizeof(CongruenceKey)))
        deferred->pairs[deferred->count++] = congruence_key(deferred->space, first, second);
    else
        deferred->failed = true;
}

static void make_proxy(void *context, size_t leaf, int thread) {
    Assembly *assembly = context;
    Workspace *work = workspace_of(assembly, thread);
    if (work)
        proxy_make(assembly->integrator, assembly->sides, assembly->space->leaves[leaf], work,
                   &assembly->proxies[leaf]);
}

/* A leaf with itself and all later ones. */
static void gather_tiles(Assembly *assembly, size_t own, int thread, Strip *strip) {
    const Integrator *integrator = assembly->integrator;
    const Space *space = assembly->space;
    const Ball *balls = space->layout.balls;
    Workspace *work = workspace_of(assembly, thread);
    assembly->of_threads[thread].space = space;
    /* Linear pairs are integrated about as fast as they are recognised. */
    TileJob job = {.integrator = integrator,
                   .sides = assembly->sides,
                   .leaves = {space->leaves[own]},
                   .proxies = {&assembly->proxies[own]},
                   .same_surface = true,
                   .defer = space->kind.degree > 1 ? defer_pair : NULL,
                   .context = &assembly->of_threads[thread]};
    for (size_t leaf = own; !assembly->failed && leaf < space->leaf_count; leaf++) {
        job.leaves[1] = space->leaves[leaf];
        job.proxies[1] = &assembly->proxies[leaf];
        double gap = ball_gap(&balls[job.leaves[0]], &balls[job.leaves[1]]);
        if (green_decay(&integrator->form->green) * gap <= integrator->nepers + NEGLIGIBLE_NEPERS)
            strip_add(strip, space->clusters[job.leaves[1]].dofs, tile_assemble(&job, work));
    }
}

static void assemble_strip(void *context, size_t own, int thread) {
    Strips *strips = context;
    Assembly *first = strips->forms;
    const Space *space = first->space;
    const Cluster *cluster = &space->clusters[space->leaves[own]];
    Strip *strip = &strips->of_threads[thread];
    if (first->failed || cluster->dof_count == 0)
        return;
    if (!strip->is_used && !strip_create(space->widest_leaf, space->numbering.dof_count, strip)) {
        first->failed = true;
        return;
    }
    for (size_t f = 0; f < strips->form_count; f++)
        gather_tiles(&strips->forms[f], own, thread, strip);
    exact_sum_move_strip(first->sum, cluster->dofs, cluster->dof_count, strip);
}

/* If this pair is the first of its kind, integrates it and adds it for all of that kind. */
static void assemble_congruent(void *context, size_t index, int thread) {
    Assembly *assembly = context;
    const Space *space = assembly->space;
    const CongruenceKey *model = &assembly->deferred.pairs[index],
                        *end = assembly->deferred.pairs + assembly->deferred.count;
    Workspace *work = workspace_of(assembly, thread);
    if (!work || (index > 0 && model[-1].hash == model->hash))
        return;
    const Element *const elements[2] = {&space->layout.elements[model->elements[0]],
                                        &space->layout.elements[model->elements[1]]};
    Adjacency adjacency =
        adjacency_between(space->vertices[model->elements[0]], space->vertices[model->elements[1]],
                          space->kind.corners);
    moments_integrate(assembly->integrator, elements, &adjacency, work);
    for (const CongruenceKey *key = model; key < end && key->hash == model->hash; key++) {
        Counterpart pair[2];
        const uint32_t *dofs[2];
        for (int side = 0; side < 2; side++) {
            pair[side] = (Counterpart){.space = space, .element = key->elements[side]};
            for (int c = 0; c < 3; c++)
                pair[side].corners[model->corners[side][c]] = key->corners[side][c];
            dofs[side] =
                space->numbering.dofs + numbering_start(&space->numbering, key->elements[side]);
        }
        exact_sum_add_block(assembly->sum, dofs[1], dofs[0],
                            moments_make_block(assembly->integrator, pair,
                                               key->is_mirrored != model->is_mirrored, work));
    }
}

static int compare_keys(const void *left, const void *right) {
    const CongruenceKey *a = left, *b = right;
    if (a->hash != b->hash)
        return a->hash < b->hash ? -1 : 1;
    int side = a->elements[0] == b->elements[0];
    return (a->elements[side] > b->elements[side]) - (a->elements[side] < b->elements[side]);
}

static bool assemble_deferred(Assembly *assembly, Team *team) {
    Deferred *all = &assembly->deferred;
    for (int t = 0; t < team_size(team); t++) {
        const Deferred *part = &assembly->of_threads[t];
        if (part->failed || !array_reserve(&all->pairs, &all->capacity, all->count + part->count,
                                           sizeof(CongruenceKey)))
            return false;
        for (size_t i = 0; i < part->count; i++)
            all->pairs[all->count++] = part->pairs[i];
    }
    if (all->count > 0)
        qsort(all->pairs, all->count, sizeof(CongruenceKey), compare_keys);
    team_run(team, all->count, assemble_congruent, assembly);
    return !assembly->failed;
}

static bool wants_proxies(const Space *space) {
    return space->kind.corners == 3 &&
           space->leaf_count >=
               (space->kind.degree == 1 ? LINEAR_LEAVES_FOR_PROXIES : LEAVES_FOR_PROXIES);
}

/* Release it whether or not this succeeds. */
static bool begin_form(const Integrator *integrator, const Space *space, Team *team, ExactSum *sum,
                       Assembly *assembly) {
    *assembly = (Assembly){.integrator = integrator,
                           .space = space,
                           .sides = {{space, space->layout}, {space, space->layout}},
                           .sum = sum,
                           .proxies = array_create(space->leaf_count, sizeof(Proxy)),
                           .workspaces = {.integrator = integrator, .sides = assembly->sides}};
    if (assembly->proxies && wants_proxies(space))
        team_run(team, space->leaf_count, make_proxy, assembly);
    return assembly->proxies && !assembly->failed;
}

static void release_form(Assembly *assembly) {
    for (int t = 0; t < MAX_TEAM_SIZE; t++)
        free(assembly->of_threads[t].pairs);
    workspaces_release(&assembly->workspaces);
    free(assembly->deferred.pairs);
    for (size_t leaf = 0; assembly->proxies && leaf < assembly->space->leaf_count; leaf++)
        proxy_destroy(&assembly->proxies[leaf]);
    free(assembly->proxies);
}

bool own_block_assemble(const Integrator *integrators, size_t count, const Space *space, Team *team,
                        HalfMatrix *matrix) {
    double *bounds = entry_bounds(integrators, count, space);
    Strips strips = {.forms = aligned_alloc(CACHE_LINE, count * sizeof(Assembly))};
    bool ok = bounds && strips.forms;
    ExactSum sum;
    exact_sum_begin(&sum, matrix, bounds);
    for (size_t f = 0; ok && f < count; f = ++strips.form_count)
        ok = begin_form(&integrators[f], space, team, &sum, &strips.forms[f]);
    if (ok)
        team_run(team, space->leaf_count, assemble_strip, &strips);
    for (int t = 0; t < MAX_TEAM_SIZE; t++)
        strip_destroy(&strips.of_threads[t]);
    for (Assembly *form = strips.forms; form != strips.forms + strips.form_count; form++) {
        ok = ok && !form->failed && assemble_deferred(form, team);
        release_form(form);
    }
    free(strips.forms);
    free(bounds);
    return ok;
}
