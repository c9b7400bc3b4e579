/* Let P project onto the bases. K has trace zero on any of them, so to leading order Xi is
 * -|K|^2 / 2 in the Frobenius norm, and the bases miss (|K|^2 - |PKP|^2) / 2 <= |(I - P) K|^2 of
 * it. Random probes z estimate that as the mean of |(I - P) K z|^2. They never enter the bases, so
 * the estimate also sees what a Krylov space misses, such as the twin of a repeated eigenvalue.
 *
 * Above a plane K has a trace, and the bases miss that of (I - P) K (I - P) as well. */
#include "logdet/block_krylov.h"

#include <stdatomic.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "base/random.h"
#include "logdet/orthonormal.h"
#include "logdet/reduced.h"
#include "logdet/saved_bases.h"

enum { PROBES = 10, LEAST_WIDTH = 16, MOST_STALLS = 4 };

/* Even if one direction holds all that is missing, 10 probes see less than a third of it only 3
 * times in 100; and the bound is itself up to twice the truth. */
static const double SAFETY = 3;

/* A new direction must hold this share of the error allowed to be worth its solves. */
static const double WORTH_KEEPING = 0.02;

struct BlockKrylov {
    size_t body_count;
    Matrix *bases, *densities; /* Q and X = inv(L^T) Q, for each body */
    Matrix *latest;            /* views of the densities that the last step added */
    Matrix probes, probe_densities;
    size_t least_width; /* of a block: each step reads the factors, so many digits take wide ones */
    size_t size_when_fresh; /* of the bases after the first pose that they served */
    CasimirBytes start;
    bool used_start;
    uint64_t seed;
};

BlockKrylov *block_krylov_create(size_t body_count, CasimirBytes start) {
    BlockKrylov *krylov = calloc(1, sizeof *krylov);
    Matrix *matrices = array_create(3 * body_count, sizeof *matrices);
    if (!krylov || !matrices) {
        free(krylov);
        free(matrices);
        return NULL;
    }
    *krylov = (BlockKrylov){.body_count = body_count,
                            .bases = matrices,
                            .densities = matrices + body_count,
                            .latest = matrices + 2 * body_count,
                            .start = start};
    return krylov;
}

void block_krylov_destroy(BlockKrylov *krylov) {
    if (!krylov)
        return;
    for (size_t b = 0; b < 2 * krylov->body_count; b++)
        matrix_destroy(&krylov->bases[b]);
    matrix_destroy(&krylov->probes);
    matrix_destroy(&krylov->probe_densities);
    free(krylov->bases);
    free(krylov);
}

bool block_krylov_used_start(const BlockKrylov *krylov) {
    return krylov->used_start;
}

static size_t total_size(const BlockKrylov *krylov) {
    size_t size = 0;
    for (size_t b = 0; b < krylov->body_count; b++)
        size += krylov->bases[b].columns;
    return size;
}

static size_t widest_basis(const BlockKrylov *krylov) {
    size_t widest = 0;
    for (size_t b = 0; b < krylov->body_count; b++)
        widest = krylov->bases[b].columns > widest ? krylov->bases[b].columns : widest;
    return widest;
}

bool block_krylov_save(const BlockKrylov *krylov, const System *system, CasimirBytes *saved) {
    return bases_save(system, krylov->densities, widest_basis(krylov), saved);
}

static bool prepare(BlockKrylov *krylov, System *system) {
    /* Bases that have gathered the directions of many unlike poses cost more than new ones. */
    bool stale =
        total_size(krylov) > 2 * krylov->size_when_fresh + (size_t)LEAST_WIDTH * krylov->body_count;
    for (size_t b = 0; b < krylov->body_count; b++) {
        size_t rows = system->offsets[b + 1] - system->offsets[b];
        krylov->latest[b] = (Matrix){NULL, rows, 0, rows};
        if (!krylov->probes.data)
            krylov->bases[b] = krylov->densities[b] = krylov->latest[b];
        if (stale)
            krylov->bases[b].columns = krylov->densities[b].columns = krylov->size_when_fresh = 0;
        if (!matrix_widen(&krylov->bases[b], 0) || !matrix_widen(&krylov->densities[b], 0))
            return false;
    }
    if (krylov->probes.data)
        return true;
    krylov->probes = matrix_create(system_size(system), PROBES);
    krylov->probe_densities = matrix_create(system_size(system), PROBES);
    if (!krylov->probes.data || !krylov->probe_densities.data)
        return false;
    for (size_t i = 0; i < system_size(system) * PROBES; i++)
        krylov->probes.data[i] = krylov->probe_densities.data[i] = random_centred(&krylov->seed);
    return system_solve(system, TRANSPOSED, krylov->probe_densities);
}

/* K applied to the coordinates of these densities. */
static Matrix respond(System *system, Matrix densities) {
    Matrix response = matrix_create(densities.rows, densities.columns);
    if (response.data &&
        !(system_couple(system, densities, response) && system_solve(system, AS_IS, response)))
        matrix_destroy(&response);
    return response;
}

/* The next Lanczos block: the latest densities, mixed down or filled up with random ones. */
static Matrix next_block(BlockKrylov *krylov, const System *system) {
    size_t width = krylov->least_width + widest_basis(krylov) / 48 * 8;
    Matrix block = matrix_create(system_size(system), width);
    for (size_t b = 0; block.data && b < krylov->body_count; b++) {
        Matrix latest = krylov->latest[b], part = system_part(system, b, block);
        if (latest.columns <= width) {
            matrix_copy(latest, part);
            system_draw(system, b, &krylov->seed,
                        matrix_columns(part, latest.columns, width - latest.columns));
            continue;
        }
        Matrix mix = matrix_create(latest.columns, width);
        for (size_t i = 0; mix.data && i < latest.columns * width; i++)
            mix.data[i] = random_centred(&krylov->seed) / sqrt((double)width);
        if (mix.data)
            matrix_multiply(1, latest, AS_IS, mix, AS_IS, 0, part);
        else
            matrix_destroy(&block);
        matrix_destroy(&mix);
    }
    return block;
}

typedef struct Growth {
    BlockKrylov *krylov;
    System *system;
    Matrix residual; /* K z, less its part in the bases so far */
    Matrix response; /* to the latest block */
    double threshold, missing;
    int stalls;
    atomic_bool failed;
} Growth;

static void extend_basis(void *context, size_t body, int thread) {
    (void)thread;
    Growth *growth = context;
    BlockKrylov *krylov = growth->krylov;
    Matrix *basis = &krylov->bases[body], *densities = &krylov->densities[body];
    size_t before = basis->columns;
    if (!orthonormal_extend(basis, system_part(growth->system, body, growth->response),
                            growth->threshold) ||
        !matrix_widen(densities, basis->columns - before)) {
        growth->failed = true;
        return;
    }
    krylov->latest[body] = matrix_columns(*densities, before, basis->columns - before);
    matrix_copy(matrix_columns(*basis, before, basis->columns - before), krylov->latest[body]);
}

static bool grow(Growth *growth) {
    BlockKrylov *krylov = growth->krylov;
    System *system = growth->system;
    Matrix block = bases_load(system, krylov->start);
    krylov->start = (CasimirBytes){0};
    krylov->used_start |= block.columns > 0;
    if (block.columns == 0) {
        matrix_destroy(&block);
        block = next_block(krylov, system);
    }
    growth->response = block.data ? respond(system, block) : block;
    bool ok = growth->response.data != NULL;
    if (ok)
        team_run(system->team, krylov->body_count, extend_basis, growth);
    matrix_destroy(&block);
    matrix_destroy(&growth->response);
    return ok && !growth->failed && system_solve_parts(system, TRANSPOSED, krylov->latest);
}

/* Adds the probes' estimate of the trace outside the basis, for a body with its own image. */
static bool add_missing_trace(const BlockKrylov *krylov, System *system, const Coupling *coupling,
                              double *missing) {
    size_t b = coupling->bodies[0];
    Matrix basis = krylov->bases[b], overlap = matrix_create(basis.columns, PROBES);
    Matrix both = matrix_create(basis.rows, (size_t)2 * PROBES);
    bool ok = overlap.data && both.data;
    if (ok) {
        Matrix outside = matrix_columns(both, 0, PROBES),
               potentials = matrix_columns(both, PROBES, PROBES);
        matrix_copy(system_part(system, b, krylov->probe_densities), outside);
        matrix_multiply(1, basis, TRANSPOSED, system_part(system, b, krylov->probes), AS_IS, 0,
                        overlap);
        matrix_multiply(-1, krylov->densities[b], AS_IS, overlap, AS_IS, 1, outside);
        ok = cross_block_apply(&coupling->block, AS_IS, 1, outside, potentials);
        system->matvecs += PROBES;
        *missing += fabs(matrix_dot(outside, potentials)) / PROBES;
    }
    matrix_destroy(&overlap);
    matrix_destroy(&both);
    return ok;
}

static void reduce_residual(void *context, size_t body, int thread) {
    (void)thread;
    Growth *growth = context;
    if (!matrix_project_out(growth->krylov->bases[body],
                            system_part(growth->system, body, growth->residual)))
        growth->failed = true;
}

static bool find_missing(Growth *growth) {
    System *system = growth->system;
    team_run(system->team, system->bodies.count, reduce_residual, growth);
    bool ok = !growth->failed;
    growth->missing = matrix_dot(growth->residual, growth->residual) / PROBES;
    for (size_t c = 0; ok && c < system->coupling_count; c++)
        if (system->couplings[c].bodies[0] == system->couplings[c].bodies[1])
            ok = add_missing_trace(growth->krylov, system, &system->couplings[c], &growth->missing);
    return ok;
}

static bool grow_until(Growth *growth, double allowed) {
    const BlockKrylov *krylov = growth->krylov;
    while (growth->missing > allowed && growth->stalls < MOST_STALLS) {
        double share =
            WORTH_KEEPING * allowed / (double)krylov->body_count * pow(0.01, growth->stalls);
        size_t before = total_size(krylov);
        growth->threshold = growth->system->bodies.plane ? share * share : share;
        if (!grow(growth) || !find_missing(growth))
            return false;
        growth->stalls += total_size(krylov) == before;
    }
    return true;
}

CasimirStatus block_krylov_solve(BlockKrylov *krylov, System *system, double accuracy,
                                 Solution *solution, CasimirError *error) {
    Growth growth = {.krylov = krylov, .system = system};
    krylov->least_width = accuracy < 1e-5 ? LEAST_WIDTH + 8 : LEAST_WIDTH;
    Reduced reduced = {.densities = krylov->densities};
    if (prepare(krylov, system))
        growth.residual = respond(system, krylov->probe_densities);
    if (!growth.residual.data)
        return fail_no_memory(error);
    double size = system->bodies.plane
                      ? fabs(matrix_dot(krylov->probes, growth.residual)) / PROBES
                      : matrix_dot(growth.residual, growth.residual) / (2 * PROBES);
    CasimirStatus status = find_missing(&growth) ? CASIMIR_OK : fail_no_memory(error);
    /* The first size is only the probes' guess at |Xi|, so aim a little below it. */
    for (double allowed = 0.6 * accuracy * size / SAFETY; !status;) {
        reduced_destroy(&reduced);
        status = grow_until(&growth, allowed) ? reduced_solve(system, &reduced, solution, error)
                                              : fail_no_memory(error);
        /* inv(I + K) magnifies what is missing. */
        double gain = SAFETY / reduced.least_pivot;
        solution->error = gain * growth.missing;
        if (status || !(solution->error > accuracy * fabs(reduced.xi)) ||
            growth.stalls == MOST_STALLS)
            break;
        allowed = 0.9 * accuracy * fabs(reduced.xi) / gain;
    }
    if (!status && !reduced_report(system, &reduced, solution))
        status = fail_no_memory(error);
    if (krylov->size_when_fresh == 0)
        krylov->size_when_fresh = total_size(krylov);
    reduced_destroy(&reduced);
    matrix_destroy(&growth.residual);
    return status;
}
