#include "logdet/solution.h"

void solution_list_eigenvalues(Solution *solution, const double *ascending, size_t count) {
    for (size_t i = 0, low = 0, high = count; i < solution->eigenvalue_count; i++) {
        double mu = 0;
        if (low < high)
            mu = -ascending[low] >= ascending[high - 1] ? ascending[low++] : ascending[--high];
        solution->eigenvalues[i] = 1 + mu;
    }
}
