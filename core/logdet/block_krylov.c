/* Let P project onto the bases. Each of their vectors lies where S has one sign, so P commutes with
 * S. S K has trace zero on any of them, so to leading order Xi is -trace((S K)^2) / 2, and the
 * bases miss at most (|K|^2 - |PKP|^2) / 2 <= |(I - P) K|^2 of it, in the Frobenius norm. Random
 * probes z estimate that as the mean of |(I - P) K z|^2. They never enter the bases, so the
 * estimate also sees what a Krylov space misses, such as the twin of a repeated eigenvalue.
 *
 * Above a plane S K has a trace, and the bases miss that of S (I - P) K (I - P) as well. */
#include "logdet/block_krylov.h"

#include <stdatomic.h>
#include <string.h>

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
    size_t *positive_counts;   /* of their columns, which come first */
    Matrix *latest;            /* the densities that the last step added */
    size_t *latest_positives;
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
    size_t *counts = array_create(2 * body_count, sizeof *counts);
    if (!krylov || !matrices || !counts) {
        free(counts);
        free(krylov);
        free(matrices);
        return NULL;
    }
    *krylov = (BlockKrylov){.body_count = body_count,
                            .bases = matrices,
                            .densities = matrices + body_count,
                            .positive_counts = counts,
                            .latest_positives = counts + body_count,
                            .latest = matrices + 2 * body_count,
                            .start = start};
    return krylov;
}

void block_krylov_destroy(BlockKrylov *krylov) {
    if (!krylov)
        return;
    for (size_t b = 0; b < 3 * krylov->body_count; b++)
        matrix_destroy(&krylov->bases[b]);
    matrix_destroy(&krylov->probes);
    matrix_destroy(&krylov->probe_densities);
    free(krylov->bases);
    free(krylov->positive_counts);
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
        if (!krylov->probes.data)
            krylov->bases[b] = krylov->densities[b] = krylov->latest[b] =
                (Matrix){NULL, rows, 0, rows};
        krylov->latest[b].columns = 0;
        if (stale)
            krylov->bases[b].columns = krylov->densities[b].columns = krylov->positive_counts[b] =
                krylov->size_when_fresh = 0;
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

/* Moves an owned matrix's columns from `at` on to the right, and copies a block into the gap. */
static bool insert_columns(Matrix *matrix, size_t at, Matrix block) {
    size_t moved = matrix->columns - at;
    if (!matrix_widen(matrix, block.columns))
        return false;
    memmove(matrix_at(*matrix, 0, at + block.columns), matrix_at(*matrix, 0, at),
            moved * matrix->stride * sizeof(double));
    matrix_copy(block, matrix_columns(*matrix, at, block.columns));
    return true;
}

/* Adds the new directions of the response among the rows of one sign, to the basis and the latest.
 */
static bool extend_part(const Growth *growth, size_t body, bool positive) {
    BlockKrylov *krylov = growth->krylov;
    const OwnBlock *own = growth->system->own[body];
    Matrix *basis = &krylov->bases[body], *latest = &krylov->latest[body];
    size_t *positives = &krylov->positive_counts[body];
    size_t first = positive ? 0 : own->positive_rows,
           rows = positive ? own->positive_rows : own->size - first;
    size_t begin = positive ? 0 : *positives, end = positive ? *positives : basis->columns;
    Matrix found = matrix_rows(system_part(growth->system, body, growth->response), first, rows);
    if (rows == 0)
        return true;
    if (!orthonormal_directions(matrix_block(*basis, first, begin, rows, end - begin), &found,
                                growth->threshold) ||
        !matrix_widen(latest, found.columns))
        return false;
    Matrix added = matrix_columns(*latest, latest->columns - found.columns, found.columns);
    matrix_copy(found, matrix_rows(added, first, rows));
    *positives += positive ? found.columns : 0;
    return insert_columns(basis, end, added);
}

static void extend_basis(void *context, size_t body, int thread) {
    (void)thread;
    Growth *growth = context;
    growth->krylov->latest[body].columns = 0;
    bool ok = extend_part(growth, body, true);
    growth->krylov->latest_positives[body] = growth->krylov->latest[body].columns;
    if (!ok || !extend_part(growth, body, false))
        growth->failed = true;
}

/* Gives the new densities the places that their vectors have in the bases. */
static bool keep_latest(const Growth *growth) {
    BlockKrylov *krylov = growth->krylov;
    bool ok = system_solve_parts(growth->system, TRANSPOSED, krylov->latest);
    for (size_t b = 0; ok && b < krylov->body_count; b++) {
        Matrix latest = krylov->latest[b], *densities = &krylov->densities[b];
        size_t positives = growth->krylov->latest_positives[b];
        ok = insert_columns(densities, krylov->positive_counts[b] - positives,
                            matrix_columns(latest, 0, positives)) &&
             insert_columns(densities, densities->columns,
                            matrix_columns(latest, positives, latest.columns - positives));
    }
    return ok;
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
    return ok && !growth->failed && keep_latest(growth);
}

/* The probes' estimate of the size of a trace, from them and their responses. Where its terms have
 * both signs, they must not cancel between the probes. */
static double trace_size(Matrix probes, Matrix responses) {
    double sum = 0;
    for (size_t j = 0; j < PROBES; j++)
        sum += fabs(matrix_dot(matrix_columns(probes, j, 1), matrix_columns(responses, j, 1)));
    return sum / PROBES;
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
        ok = block_matrix_apply(coupling->block, AS_IS, outside, potentials);
        system->matvecs += PROBES;
        *missing += trace_size(outside, potentials);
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
    team_run(system->team, system->body_count, reduce_residual, growth);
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
        growth->threshold = growth->system->has_trace ? share * share : share;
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
    Reduced reduced = {.densities = krylov->densities, .positive_counts = krylov->positive_counts};
    if (prepare(krylov, system))
        growth.residual = respond(system, krylov->probe_densities);
    if (!growth.residual.data)
        return fail_no_memory(error);
    double size = system->has_trace ? trace_size(krylov->probes, growth.residual)
                                    : matrix_dot(growth.residual, growth.residual) / (2 * PROBES);
    CasimirStatus status = find_missing(&growth) ? CASIMIR_OK : fail_no_memory(error);
    /* The first size is only the probes' guess at |Xi|, so aim a little below it. */
    for (double allowed = 0.6 * accuracy * size / SAFETY; !status;) {
        reduced_destroy(&reduced);
        status = grow_until(&growth, allowed) ? reduced_solve(system, &reduced, solution, error)
                                              : fail_no_memory(error);
        /* inv(I + S K) magnifies what is missing. */
        double gain = SAFETY / reduced.least_pivot;
        solution->error = gain * growth.missing;
        if (status || !(solution->error > accuracy * reduced.magnitude) ||
            growth.stalls == MOST_STALLS)
            break;
        allowed = 0.9 * accuracy * reduced.magnitude / gain;
    }
    if (!status && !reduced_report(system, &reduced, solution))
        status = fail_no_memory(error);
    if (krylov->size_when_fresh == 0)
        krylov->size_when_fresh = total_size(krylov);
    reduced_destroy(&reduced);
    matrix_destroy(&growth.residual);
    return status;
}
