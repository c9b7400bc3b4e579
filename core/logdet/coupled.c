#include "logdet/coupled.h"

#include "base/numbers.h"

void coupled_solve_own(const System *system, Transpose form, Matrix stacked) {
    for (size_t b = 0; b < system->body_count; b++)
        hmatrix_solve(coupled_lower(system, b), form, system_part(system, b, stacked));
}

void coupled_solve(const Coupled *coupled, Matrix stacked) {
    hmatrix_solve(&coupled->matrix, AS_IS, stacked);
    system_apply_signs(coupled->system, stacked);
    hmatrix_solve(&coupled->matrix, TRANSPOSED, stacked);
}

void coupled_apply(const System *system, const HMatrix *upper, Matrix vectors, Matrix product) {
    for (size_t a = 0; a < system->body_count; a++)
        for (size_t b = a; b < system->body_count; b++) {
            const HMatrix *block = coupled_block(system, upper, a, b);
            hmatrix_apply(1, block, AS_IS, system_part(system, b, vectors),
                          system_part(system, a, product));
            if (a != b)
                hmatrix_apply(1, block, TRANSPOSED, system_part(system, a, vectors),
                              system_part(system, b, product));
        }
}

/* Without a plane the blocks on the diagonal are zero, or not needed. */
static bool divide_blocks(const System *system, HMatrix *whole, Transpose form,
                          Truncation truncation) {
    for (size_t row = 0; row < system->body_count; row++)
        for (size_t column = 0; column < system->body_count; column++) {
            HMatrix *block = coupled_block(system, whole, row, column);
            if (block->kind != H_ABSENT && (row != column || system->has_trace) &&
                !hmatrix_divide(block, coupled_lower(system, column), form, truncation,
                                system->team))
                return false;
        }
    return true;
}

bool coupled_sandwich(const System *system, HMatrix *upper, Transpose form, bool lower_only,
                      Truncation truncation) {
    Transpose right = form == AS_IS ? TRANSPOSED : AS_IS;
    if (!divide_blocks(system, upper, right, truncation) || !hmatrix_transpose(upper))
        return false;
    if (lower_only)
        hmatrix_keep_triangle(upper, LOWER);
    return divide_blocks(system, upper, right, truncation);
}

double coupled_trace_bound(Matrix left, Matrix right) {
    double sum = 0, squares = 0;
    for (size_t probe = 0; probe < PROBES_PER_BODY; probe++) {
        double trace = 0;
        for (size_t j = probe; j < left.columns; j += PROBES_PER_BODY)
            trace += matrix_dot(matrix_columns(left, j, 1), matrix_columns(right, j, 1));
        sum += trace;
        squares += trace * trace;
    }
    double mean = sum / PROBES_PER_BODY;
    return fabs(mean) +
           2 * sqrt(max(squares / PROBES_PER_BODY - mean * mean, 0) / (PROBES_PER_BODY - 1));
}
