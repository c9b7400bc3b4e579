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
#include "logdet/factor_error.h"
#include "logdet/orthonormal.h"
#include "logdet/reduced.h"

enum { LEAST_WIDTH = 16, MOST_STALLS = 4 };

/* A new direction must hold this share of the error allowed to be worth its solves. */
static const double WORTH_KEEPING = 0.02;

struct BlockKrylov {
    size_t body_count;
    Matrix *bases;  /* Q for each body */
    Bases found;    /* with the densities X = inv(L^T) Q */
    Matrix *latest; /* the densities that the last step added */
    size_t *latest_positives;
    Matrix probes, probe_densities;
    size_t least_width; /* of a block: each step reads the factors, so many digits take wide ones */
    size_t size_when_fresh; /* of the bases after the first pose that they served */
    uint64_t seed;
};

BlockKrylov *block_krylov_create(size_t body_count) {
    BlockKrylov *krylov = calloc(1, sizeof *krylov);
    if (!krylov)
        return NULL;
    krylov->bases = array_create(2 * body_count, sizeof(Matrix));
    krylov->latest_positives = array_create(body_count, sizeof(size_t));
    if (!bases_create(body_count, &krylov->found) || !krylov->bases || !krylov->latest_positives) {
        block_krylov_destroy(krylov);
        return NULL;
    }
    krylov->body_count = body_count;
    krylov->latest = krylov->bases + body_count;
    return krylov;
}

void block_krylov_destroy(BlockKrylov *krylov) {
    if (!krylov)
        return;
    for (size_t b = 0; b < 2 * krylov->body_count; b++)
        matrix_destroy(&krylov->bases[b]);
    bases_destroy(&krylov->found);
    matrix_destroy(&krylov->probes);
    matrix_destroy(&krylov->probe_densities);
    free(krylov->bases);
    free(krylov->latest_positives);
    free(krylov);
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

bool block_krylov_is_stale(const BlockKrylov *krylov) {
    return total_size(krylov) >
           2 * krylov->size_when_fresh + (size_t)LEAST_WIDTH * krylov->body_count;
}

static bool prepare(BlockKrylov *krylov, System *system) {
    bool stale = block_krylov_is_stale(krylov);
    for (size_t b = 0; b < krylov->body_count; b++) {
        size_t rows = system->offsets[b + 1] - system->offsets[b];
        if (!krylov->probes.data)
            krylov->bases[b] = krylov->found.densities[b] = krylov->latest[b] =
                (Matrix){NULL, rows, 0, rows};
        krylov->latest[b].columns = 0;
        if (stale)
            krylov->bases[b].columns = krylov->found.densities[b].columns =
                krylov->found.positive_counts[b] = krylov->size_when_fresh = 0;
        if (!matrix_widen(&krylov->bases[b], 0) || !matrix_widen(&krylov->found.densities[b], 0))
            return false;
    }
    if (krylov->probes.data)
        return true;
    krylov->probes = matrix_create(system_size(system), PROBES);
    krylov->probe_densities = matrix_create(system_size(system), PROBES);
    krylov->found.outside = matrix_create(system_size(system), PROBES);
    if (!krylov->probes.data || !krylov->probe_densities.data || !krylov->found.outside.data)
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
    size_t *positives = &krylov->found.positive_counts[body];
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
        Matrix latest = krylov->latest[b], *densities = &krylov->found.densities[b];
        size_t positives = growth->krylov->latest_positives[b];
        ok = insert_columns(densities, krylov->found.positive_counts[b] - positives,
                            matrix_columns(latest, 0, positives)) &&
             insert_columns(densities, densities->columns,
                            matrix_columns(latest, positives, latest.columns - positives));
    }
    return ok;
}

static bool grow(Growth *growth) {
    BlockKrylov *krylov = growth->krylov;
    System *system = growth->system;
    Matrix block = next_block(krylov, system);
    growth->response = block.data ? respond(system, block) : block;
    bool ok = growth->response.data != NULL;
    if (ok)
        team_run(system->team, krylov->body_count, extend_basis, growth);
    matrix_destroy(&block);
    matrix_destroy(&growth->response);
    return ok && !growth->failed && keep_latest(growth);
}

/* Takes the bases' part out of the probes' densities: inv(L^T) (I - P) z = inv(L^T) z - X Q^T z. */
static bool find_outside(BlockKrylov *krylov) {
    matrix_copy(krylov->probe_densities, krylov->found.outside);
    for (size_t b = 0, first = 0; b < krylov->body_count; first += krylov->bases[b++].rows) {
        Matrix basis = krylov->bases[b], overlap = matrix_create(basis.columns, PROBES);
        if (!overlap.data)
            return false;
        matrix_multiply(1, basis, TRANSPOSED, matrix_rows(krylov->probes, first, basis.rows), AS_IS,
                        0, overlap);
        matrix_multiply(-1, krylov->found.densities[b], AS_IS, overlap, AS_IS, 1,
                        matrix_rows(krylov->found.outside, first, basis.rows));
        matrix_destroy(&overlap);
    }
    return true;
}

bool block_krylov_has_bases(const BlockKrylov *krylov) {
    return krylov->probes.data != NULL;
}

const Bases *block_krylov_end_bases(BlockKrylov *krylov, const OwnBlock *const *own) {
    Bases *found = &krylov->found;
    if (!find_outside(krylov))
        return NULL;
    found->error = 0;
    for (size_t b = 0; b < krylov->body_count; b++) {
        double left = factor_error_correct(own[b], krylov->bases[b], found->positive_counts[b],
                                           found->densities[b]);
        if (isnan(left))
            return NULL;
        found->error = max(found->error, left + own[b]->rounding);
    }
    return found;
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
    growth->missing = matrix_dot(growth->residual, growth->residual) / PROBES;
    if (growth->failed || !system->has_trace)
        return !growth->failed;
    return find_outside(growth->krylov) &&
           probes_add_missing_trace(system, growth->krylov->found.outside, &growth->missing);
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
    Reduced reduced = {.densities = krylov->found.densities,
                       .positive_counts = krylov->found.positive_counts};
    if (prepare(krylov, system))
        growth.residual = respond(system, krylov->probe_densities);
    if (!growth.residual.data)
        return fail_no_memory(error);
    double size = system->has_trace ? probes_trace_size(krylov->probes, growth.residual)
                                    : matrix_dot(growth.residual, growth.residual) / (2 * PROBES);
    CasimirStatus status = find_missing(&growth) ? CASIMIR_OK : fail_no_memory(error);
    /* The first size is only the probes' guess at |Xi|, so aim a little below it. */
    for (double allowed = 0.6 * accuracy * size / PROBE_SAFETY; !status;) {
        reduced_destroy(&reduced);
        status = grow_until(&growth, allowed) ? reduced_solve(system, &reduced, solution, error)
                                              : fail_no_memory(error);
        /* inv(I + S K) magnifies what is missing. */
        double gain = PROBE_SAFETY / reduced.least_pivot;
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
