#include "logdet/system.h"

#include <stdatomic.h>

#include "base/memory.h"
#include "base/random.h"

void own_block_destroy(OwnBlock *block) {
    factor_destroy(block->factor);
    half_matrix_destroy(&block->matrix);
    hmatrix_destroy(&block->scaled);
    free(block->scales);
    *block = (OwnBlock){0};
}

double system_sign(const System *system) {
    size_t positive = 0;
    for (size_t b = 0; b < system->body_count; b++)
        positive += system->own[b]->positive_rows;
    return positive == system_size(system) ? 1 : positive == 0 ? -1 : 0;
}

double system_rounding(const System *system) {
    double greatest = 0;
    for (size_t b = 0; b < system->body_count; b++)
        greatest = fmax(greatest, system->own[b]->rounding);
    return greatest;
}

void system_apply_signs(const System *system, Matrix stacked) {
    for (size_t b = 0; b < system->body_count; b++) {
        const OwnBlock *own = system->own[b];
        matrix_scale(matrix_rows(system_part(system, b, stacked), own->positive_rows,
                                 own->size - own->positive_rows),
                     -1);
    }
}

bool system_cancels_within(const System *system, size_t body) {
    bool found = false;
    for (size_t b = 0; b <= body; b++)
        found |= own_block_has_both_signs(system->own[b]);
    return found;
}

CasimirStatus system_fail_indefinite(const System *system, CasimirError *error) {
    return casimir_fail(
        error, CASIMIR_NUMERICAL, NULL,
        "The coupled matrix is not definite at k = %g: the gap is too narrow for the "
        "mesh. Refine the mesh, tighten the tolerance or widen the gap.",
        system->k);
}

typedef struct Product {
    const System *system;
    Matrix densities, product;
    atomic_bool failed;
} Product;

static void couple_into(void *context, size_t body, int thread) {
    (void)thread;
    Product *p = context;
    const System *system = p->system;
    Matrix target = system_part(system, body, p->product);
    matrix_clear(target);
    for (size_t c = 0; c < system->coupling_count; c++) {
        const Coupling *coupling = &system->couplings[c];
        bool first = coupling->bodies[0] == body;
        if ((first || coupling->bodies[1] == body) &&
            !block_matrix_apply(coupling->block, first ? AS_IS : TRANSPOSED,
                                system_part(system, coupling->bodies[first], p->densities), target))
            p->failed = true;
    }
}

bool system_couple(System *system, Matrix densities, Matrix product) {
    Product p = {system, densities, product, false};
    size_t count = system->body_count;
    team_run(product.rows * product.columns < 2000 ? NULL : system->team, count, couple_into, &p);
    system->matvecs += densities.columns * count * (system->has_trace ? count : count - 1);
    return !p.failed;
}

/* Like bodies are solved side by side, so that their factor is read once. */
static bool solve_alike(const System *system, size_t first, Transpose form, const Matrix *parts) {
    const OwnBlock *const *own = system->own;
    size_t columns = 0;
    for (size_t b = first; b < system->body_count; b++)
        columns += own[b] == own[first] ? parts[b].columns : 0;
    Matrix together = matrix_create(parts[first].rows, columns);
    for (int returning = 0; together.data && returning < 2; returning++) {
        for (size_t b = first, at = 0; b < system->body_count; b++) {
            if (own[b] != own[first])
                continue;
            Matrix share = matrix_columns(together, at, parts[b].columns);
            matrix_copy(returning ? share : parts[b], returning ? parts[b] : share);
            at += parts[b].columns;
        }
        if (!returning)
            factor_solve(own[first]->factor, form, together, system->team);
    }
    bool ok = together.data != NULL;
    matrix_destroy(&together);
    return ok;
}

bool system_solve_parts(System *system, Transpose form, const Matrix *parts) {
    for (size_t b = 0; b < system->body_count; b++) {
        size_t first = 0;
        while (system->own[first] != system->own[b])
            first++;
        if (first == b && !solve_alike(system, b, form, parts))
            return false;
        system->matvecs += form == AS_IS ? parts[b].columns : 0;
    }
    return true;
}

bool system_solve(System *system, Transpose form, Matrix stacked) {
    Matrix *parts = array_create(system->body_count, sizeof *parts);
    for (size_t b = 0; parts && b < system->body_count; b++)
        parts[b] = system_part(system, b, stacked);
    bool ok = parts && system_solve_parts(system, form, parts);
    free(parts);
    return ok;
}

void system_draw(const System *system, size_t body, uint64_t *seed, Matrix densities) {
    const double *scales = system->own[body]->scales;
    for (size_t j = 0; j < densities.columns; j++)
        for (size_t i = 0; i < densities.rows; i++)
            *matrix_at(densities, i, j) = scales[i] * random_centred(seed);
}
