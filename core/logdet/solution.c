#include "logdet/solution.h"

void solution_list_eigenvalues(Solution *solution, const double *ascending, size_t count) {
    for (size_t i = 0, low = 0, high = count; i < solution->eigenvalue_count; i++) {
        double mu = 0;
        if (low < high)
            mu = -ascending[low] >= ascending[high - 1] ? ascending[low++] : ascending[--high];
        solution->eigenvalues[i] = 1 + mu;
    }
}

bool solution_use_modes(const Solution *solution, const System *system, const Modes *modes) {
    bool ok = true;
    for (size_t c = 0; ok && c < system->coupling_count; c++) {
        const size_t *pair = system->couplings[c].bodies;
        Matrix first = modes->densities[pair[0]], second = modes->densities[pair[1]];
        HMatrix weights = hmatrix_of_factors(matrix_create(first.rows, second.columns), second);
        if (!weights.factors[0].data)
            return false;
        matrix_multiply(1, first, AS_IS,
                        matrix_block(modes->middle, modes->firsts[pair[0]], modes->firsts[pair[1]],
                                     first.columns, second.columns),
                        AS_IS, 0, weights.factors[0]);
        ok = solution->use_weights(solution->context, c, &weights);
        matrix_destroy(&weights.factors[0]);
    }
    return ok;
}

void solution_sum_terms(Solution *solution, const System *system, const double *terms) {
    solution->xi = solution->magnitude = 0;
    for (size_t b = 0; b < system->body_count; b++) {
        double sum = 0, sizes = 0;
        for (size_t i = system->offsets[b]; i < system->offsets[b + 1]; i++) {
            sum += terms[i];
            sizes += fabs(terms[i]);
        }
        solution->xi += sum;
        solution->magnitude += system_cancels_within(system, b) ? fabs(sum) : sizes;
    }
}
