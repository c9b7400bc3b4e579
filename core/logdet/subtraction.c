/* The two factors are compared pivot by pivot: their ratios are the pivots of S + K. Errors of the
 * own blocks' integrals are the same in both, and count only beside Xi, as in any other method. */
#include "logdet/subtraction.h"

#include <float.h>

#include "base/memory.h"
#include "base/numbers.h"

/* A pivot is what cancellation leaves of its diagonal entry, and has the rounding of that entry.
 * These errors vary in sign, but are summed by size, and so many times over. */
static const double ROUNDING_MARGIN = 4;

/* Leaves of low rank are multiplied out in strips of this many columns. */
enum { STRIP = 64 };

typedef struct Whole {
    System *system;
    HalfMatrix matrix;
    double *signs, *terms;
} Whole;

/* The leaf's columns are rows of the lower triangle. A body's block with its own image is symmetric
 * only to the accuracy of its integrals, and is taken as (C + C^T) / 2: one triangle alone would
 * lose the cancellation between the faces of a neutral body. */
static void add_strip(const Whole *whole, const Coupling *coupling, const LeafBlock *leaf,
                      size_t first, Matrix room) {
    const size_t *offsets = whole->system->offsets;
    size_t width = min_size(STRIP, leaf->counts[0] - first);
    Matrix strip = matrix_block(room, 0, 0, leaf->counts[1], width);
    if (leaf->entries.data)
        matrix_transpose(matrix_rows(leaf->entries, first, width), strip);
    else
        matrix_multiply(1, leaf->factors[1], TRANSPOSED,
                        matrix_columns(leaf->factors[0], first, width), AS_IS, 0, strip);
    double share = coupling->bodies[0] == coupling->bodies[1] && !leaf->adds_transpose ? 0.5 : 1;
    for (size_t j = 0; j < width; j++) {
        size_t column = offsets[coupling->bodies[0]] + leaf->indices[0][first + j];
        double *entries = half_matrix_column(&whole->matrix, column);
        for (size_t i = 0; i < strip.rows; i++) {
            size_t row = offsets[coupling->bodies[1]] + leaf->indices[1][i];
            double entry = share * *matrix_at(strip, i, j);
            if (row >= column)
                entries[row] += entry;
            if (row <= column)
                half_matrix_column(&whole->matrix, row)[column] += entry;
        }
    }
}

static bool fill(Whole *whole) {
    const System *system = whole->system;
    Matrix room = matrix_allocate(system_size(system), STRIP);
    if (!room.data)
        return false;
    for (size_t b = 0; b < system->body_count; b++) {
        half_matrix_add(&system->own[b]->matrix, system->offsets[b], &whole->matrix);
        for (size_t i = 0; i < system->own[b]->size; i++)
            whole->signs[system->offsets[b] + i] = i < system->own[b]->positive_rows ? 1 : -1;
    }
    for (const Coupling *c = system->couplings; c < system->couplings + system->coupling_count; c++)
        for (const LeafBlock *leaf = c->block->leaves; leaf < c->block->leaves + c->block->count;
             leaf++)
            for (size_t first = 0; first < leaf->counts[0]; first += STRIP)
                add_strip(whole, c, leaf, first, room);
    matrix_destroy(&room);
    return true;
}

/* The factors hold 1 / L_ii. Returns the rounding. */
static double compare_pivots(const Whole *whole) {
    const System *system = whole->system;
    double cancellation = 0;
    for (size_t b = 0; b < system->body_count; b++) {
        const OwnBlock *own = system->own[b];
        for (size_t i = 0, row = system->offsets[b]; i < own->size; i++, row++) {
            double alone = half_matrix_column(dense_factor_lower(own->factor), i)[i],
                   coupled = half_matrix_column(&whole->matrix, row)[row];
            whole->terms[row] = 2 * log(alone / coupled);
            cancellation +=
                max(fabs(half_matrix_column(&own->matrix, i)[i]) * coupled * coupled, 1);
        }
    }
    return ROUNDING_MARGIN * DBL_EPSILON * cancellation;
}

static bool hand_on_weights(const Whole *whole, const Solution *solution) {
    const System *system = whole->system;
    Matrix inverse = half_matrix_invert(&whole->matrix, whole->signs, system->team);
    bool ok = inverse.data != NULL;
    for (size_t c = 0; ok && c < system->coupling_count; c++) {
        const size_t *pair = system->couplings[c].bodies;
        HMatrix weights = hmatrix_of_entries(matrix_columns(system_part(system, pair[0], inverse),
                                                            system->offsets[pair[1]],
                                                            system->own[pair[1]]->size));
        ok = solution->use_weights(solution->context, c, &weights);
    }
    matrix_destroy(&inverse);
    return ok;
}

static CasimirStatus solve(Whole *whole, double accuracy, Solution *solution, bool *is_safe,
                           CasimirError *error) {
    if (!whole->matrix.data || !fill(whole))
        return fail_no_memory(error);
    if (!half_matrix_factor(&whole->matrix, whole->signs, whole->system->team, NULL))
        return system_fail_indefinite(whole->system, error);
    solution->error = compare_pivots(whole);
    solution_sum_terms(solution, whole->system, whole->terms);
    *is_safe = solution->error <= accuracy * solution->magnitude;
    return !*is_safe || !solution->use_weights || hand_on_weights(whole, solution)
               ? CASIMIR_OK
               : fail_no_memory(error);
}

CasimirStatus subtraction_solve(System *system, double accuracy, Solution *solution, bool *is_safe,
                                CasimirError *error) {
    size_t size = system_size(system);
    double *numbers = array_create(2 * size, sizeof *numbers);
    if (!numbers)
        return fail_no_memory(error);
    Whole whole = {system, half_matrix_create(size, system->team), numbers, numbers + size};
    CasimirStatus status = solve(&whole, accuracy, solution, is_safe, error);
    half_matrix_destroy(&whole.matrix);
    free(numbers);
    return status;
}
