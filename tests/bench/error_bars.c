/* How well the reported error covers the true one, on sphere pairs drawn at random.
 * Usage: bench_error_bars [COUNT [FIRST_SEED]] */
#include <stdio.h>
#include <stdlib.h>

#include "support/trial.h"

static int compare(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

int main(int argc, char **argv) {
    size_t count = argc > 1 ? strtoul(argv[1], NULL, 10) : 200,
           first = argc > 2 ? strtoul(argv[2], NULL, 10) : 0;
    double *overstatements = count ? calloc(count, sizeof *overstatements) : NULL;
    if (!overstatements)
        return 2;
    size_t covered = 0, converged = 0;
    puts("seed  ratio      gap  tolerance   reported     actual");
    for (size_t i = 0; i < count; i++) {
        Draw draw = trial_draw_spheres(first + i);
        printf("%4zu %6.2f %8.3f %10.1e %10.1e %10.1e%s\n", first + i, draw.ratio, draw.gap,
               draw.tolerance, draw.reported, draw.actual,
               draw.actual > draw.reported ? "  understated" : "");
        fflush(stdout);
        overstatements[i] = draw.reported / draw.actual;
        covered += draw.actual <= draw.reported;
        converged += draw.converged;
    }
    qsort(overstatements, count, sizeof *overstatements, compare);
    double least = overstatements[0], median = overstatements[count / 2];
    printf("%zu pairs, %zu converged, %zu covered; reported / actual: least %.2f, median %.1f\n",
           count, converged, covered, least, median);
    free(overstatements);
    return !(100 * covered >= 95 * count && least >= 0.5 && median < 30);
}
