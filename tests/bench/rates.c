/* The rates, on one core, of the two loops that bound the speed: the Green's function in each
 * kernel, and the Cholesky factor. */
#include <cblas.h>
#include <stdio.h>
#include <time.h>

#include "assembly/backend/backend.h"
#include "linalg/half_matrix.h"

/* Of this thread alone, since OpenBLAS's own spin for a while after it loads. */
static double nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return 1e9 * (double)now.tv_sec + (double)now.tv_nsec;
}

static double billions_a_second(double count, double start) {
    return count / (nanoseconds() - start);
}

static void time_kernel(const Backend *backend) {
    enum { SOURCES = 6, TARGETS = 192, REPEATS = 150000 };
    _Alignas(64) double numbers[4 * (TARGETS + WIDEST_VECTOR)], values[SOURCES * TARGETS];
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
        numbers[i] = 0.01 * (double)i;
    Matrix all = {numbers, TARGETS + SOURCES, 4, TARGETS + WIDEST_VECTOR};
    Points sources = points_in(all, TARGETS, SOURCES), targets = points_in(all, 0, TARGETS);
    double start = nanoseconds();
    for (int repeat = 0; repeat < REPEATS; repeat++)
        backend->tabulate(&(Green){GREEN_DECAYING, 3, 0.8}, &sources, &targets, values, TARGETS);
    printf("Green's function, %s: %.2f billion a second\n", backend->name,
           billions_a_second((double)SOURCES * TARGETS * REPEATS, start));
}

static void time_cholesky(size_t n) {
    HalfMatrix matrix = half_matrix_create(n, NULL);
    for (size_t j = 0; matrix.data && j < n; j++)
        for (size_t i = j; i < n; i++)
            half_matrix_column(&matrix, j)[i] = i == j ? (double)n : 0.3;
    double start = nanoseconds();
    if (matrix.data && half_matrix_factor(&matrix, NULL, NULL, NULL))
        printf("Cholesky, %zu rows: %.0f GFlop/s\n", n,
               billions_a_second((double)(n * n * n) / 3, start));
    half_matrix_destroy(&matrix);
}

int main(void) {
    openblas_set_num_threads(1);
    for (size_t i = 0; backend_supported(i); i++)
        time_kernel(backend_supported(i));
    time_cholesky(1585);
    time_cholesky(4396);
    return 0;
}
