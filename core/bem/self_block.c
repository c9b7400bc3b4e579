/* Each unordered pair of elements is integrated once, and added together with its transpose.
 *
 * Threads add in any order. To make that order irrelevant, each term of entry (i, j) is first
 * rounded to a multiple of 2^-52 s_i s_j, with s powers of two whose product bounds every partial
 * sum: then all additions are exact. */
#include "bem/self_block.h"

#include <pthread.h>

#include "base/memory.h"
#include "base/numbers.h"

#include "bem/congruence.h"
#include "bem/proxy.h"

enum { LOCK_COUNT = 64, COLUMNS_PER_LOCK = 32, LEAVES_FOR_PROXIES = 24 };

typedef struct Deferred {
    const Space *space;
    Likeness *pairs;
    size_t count, capacity;
    bool failed;
} Deferred;

typedef struct Assembly {
    const Integrator *integrator;
    Side sides[2];
    HalfMatrix *matrix;
    double *scales;
    Proxy *proxies; /* for each leaf */
    pthread_mutex_t locks[LOCK_COUNT];
    TileWork *work;     /* for each thread */
    Deferred *deferred; /* for each thread; the first ends up with all */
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

static pthread_mutex_t *lock_of(Assembly *assembly, size_t column) {
    return &assembly->locks[column / COLUMNS_PER_LOCK % LOCK_COUNT];
}

/* Adds the entries of a block that fall on or below the diagonal. Its rows are `step` apart. */
static void add_lower(Assembly *assembly, const uint32_t *rows, size_t row_count,
                      const uint32_t *columns, size_t column_count, const double *block,
                      size_t step, size_t stride) {
    const double *scales = assembly->scales;
    pthread_mutex_t *held = NULL;
    for (size_t j = 0; j < column_count; j++) {
        if (held != lock_of(assembly, columns[j])) {
            if (held)
                pthread_mutex_unlock(held);
            held = lock_of(assembly, columns[j]);
            pthread_mutex_lock(held);
        }
        double *column = half_matrix_column(assembly->matrix, columns[j]);
        double column_scale = 1.5 * scales[columns[j]];
        for (size_t i = 0; i < row_count; i++)
            if (rows[i] >= columns[j]) {
                double rounder = column_scale * scales[rows[i]];
                column[rows[i]] += (block[i * step + j * stride] + rounder) - rounder;
            }
    }
    if (held)
        pthread_mutex_unlock(held);
}

static void defer_pair(void *context, size_t first, size_t second) {
    Deferred *deferred = context;
    if (array_reserve(&deferred->pairs, &deferred->capacity, deferred->count + 1, sizeof(Likeness)))
        deferred->pairs[deferred->count++] = likeness_of(deferred->space, first, second);
    else
        deferred->failed = true;
}

static void make_proxy(void *context, size_t leaf, int thread) {
    Assembly *assembly = context;
    proxy_make(assembly->integrator, assembly->sides, assembly->sides->space->leaves[leaf],
               &assembly->work[thread], &assembly->proxies[leaf]);
}

/* A leaf with itself and all later ones. */
static void assemble_strip(void *context, size_t strip, int thread) {
    Assembly *assembly = context;
    const Integrator *integrator = assembly->integrator;
    const Space *space = assembly->sides[0].space;
    const Ball *balls = space->layout.balls;
    /* Linear pairs are integrated about as fast as they are recognised. */
    TileJob job = {integrator,
                   assembly->sides,
                   {0, space->leaves[strip]},
                   true,
                   space->kind.degree > 1 ? defer_pair : NULL,
                   &assembly->deferred[thread]};
    const Cluster *second = &space->clusters[job.leaves[1]];
    for (size_t leaf = strip; leaf < space->leaf_count; leaf++) {
        job.leaves[0] = space->leaves[leaf];
        double gap = ball_gap(&balls[job.leaves[0]], &balls[job.leaves[1]]);
        if (green_decay(&integrator->green) * gap > integrator->digits + 8)
            continue;
        const Cluster *first = &space->clusters[job.leaves[0]];
        const Proxy *proxies = assembly->proxies;
        Matrix tile =
            proxy_serves(&proxies[leaf], gap) && proxy_serves(&proxies[strip], gap)
                ? proxy_tile(integrator, &proxies[leaf], &proxies[strip], &assembly->work[thread])
                : tile_assemble(&job, &assembly->work[thread]);
        add_lower(assembly, first->unknowns, tile.rows, second->unknowns, tile.columns, tile.data,
                  1, tile.stride);
        size_t early = 0;
        while (early < tile.rows && first->unknowns[early] <= second->unknowns[tile.columns - 1])
            early++;
        add_lower(assembly, second->unknowns, tile.columns, first->unknowns, early, tile.data,
                  tile.stride, 1);
    }
}

/* If this pair is the first of its kind, integrates it and adds it for all of that kind. */
static void assemble_kind(void *context, size_t index, int thread) {
    Assembly *assembly = context;
    const Space *space = assembly->sides[0].space;
    const Likeness *model = &assembly->deferred->pairs[index];
    if (index > 0 && model[-1].hash == model->hash)
        return;
    const Element *const elements[2] = {&space->layout.elements[model->elements[0]],
                                        &space->layout.elements[model->elements[1]]};
    Contact contact = contact_between(space->vertices[model->elements[0]],
                                      space->vertices[model->elements[1]], space->kind.corners);
    TileWork *work = &assembly->work[thread];
    near_integrate(assembly->integrator, elements, &contact, &work->pair, work->block);
    size_t count = (size_t)space->kind.functions;
    const Likeness *end = assembly->deferred->pairs + assembly->deferred->count;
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
        add_lower(assembly, unknowns[0], count, unknowns[1], count, work->block, MAX_FUNCTIONS, 1);
        add_lower(assembly, unknowns[1], count, unknowns[0], count, work->block, 1, MAX_FUNCTIONS);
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
    Deferred *all = assembly->deferred;
    for (int t = 1; t < team_size(team); t++) {
        const Deferred *part = &assembly->deferred[t];
        if (part->failed ||
            !array_reserve(&all->pairs, &all->capacity, all->count + part->count, sizeof(Likeness)))
            return false;
        for (size_t i = 0; i < part->count; i++)
            all->pairs[all->count++] = part->pairs[i];
    }
    if (all->count > 0)
        qsort(all->pairs, all->count, sizeof(Likeness), compare_likeness);
    team_run(team, all->count, assemble_kind, assembly);
    return !all->failed;
}

bool self_block_assemble(const Integrator *integrator, const Side *side, Team *team,
                         HalfMatrix *matrix) {
    const Space *space = side->space;
    int threads = team_size(team);
    Assembly assembly = {.integrator = integrator, .sides = {*side, *side}, .matrix = matrix};
    assembly.scales = array_create(space->unknown_count, sizeof(double));
    assembly.work = malloc((size_t)threads * sizeof(TileWork));
    assembly.deferred = array_create((size_t)threads, sizeof(Deferred));
    assembly.proxies = array_create(space->leaf_count, sizeof(Proxy));
    bool ok = assembly.proxies && assembly.scales && assembly.work && assembly.deferred;
    if (ok) {
        for (int i = 0; i < LOCK_COUNT; i++)
            assembly.locks[i] = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
        for (int t = 0; t < threads; t++)
            assembly.deferred[t].space = space;
        find_scales(side, assembly.scales);
        if (space->kind.corners == 3 && space->leaf_count >= LEAVES_FOR_PROXIES)
            team_run(team, space->leaf_count, make_proxy, &assembly);
        team_run(team, space->leaf_count, assemble_strip, &assembly);
        ok = assemble_deferred(&assembly, team);
    }
    for (size_t i = 0; ok && side->left_out && i < space->unknown_count; i++)
        if (half_matrix_column(matrix, i)[i] == 0)
            half_matrix_column(matrix, i)[i] = assembly.scales[i] * assembly.scales[i];
    for (int t = 0; assembly.deferred && t < threads; t++)
        free(assembly.deferred[t].pairs);
    for (size_t leaf = 0; assembly.proxies && leaf < space->leaf_count; leaf++)
        proxy_destroy(&assembly.proxies[leaf]);
    free(assembly.proxies);
    free(assembly.deferred);
    free(assembly.work);
    free(assembly.scales);
    return ok;
}
