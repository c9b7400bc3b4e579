/* This machine's speed beside the reference machine's, from a probe of a few milliseconds.
 *
 * Three small loops stand for the three kinds of work. Each is timed by the thread's own clock, and
 * its quickest round counts, so that other processes hardly change the answer. */
#include <cblas.h>
#include <time.h>

#include "assembly/backend/backend.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "casimir/study.h"

enum { ROUNDS = 5, ROWS = 128, SOURCES = 6, TABLES = 100, ROOTS = 4000 };

/* Room for three square matrices. */
typedef struct Bench {
    Matrix left, right, product;
} Bench;

typedef struct Probe {
    void (*run)(const Bench *bench);
    double reference_seconds;
    double share; /* of a typical job's time on the reference machine */
} Probe;

static void tabulate_green(const Bench *bench) {
    Points sources = points_in(bench->left, 0, SOURCES), targets = points_in(bench->right, 0, ROWS);
    for (int table = 0; table < TABLES; table++)
        backend_chosen()->tabulate(&(Green){GREEN_DECAYING, 3, 0.8}, &sources, &targets,
                                   bench->product.data, ROWS);
}

static void multiply(const Bench *bench) {
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, ROWS, ROWS, ROWS, 1, bench->left.data,
                ROWS, bench->right.data, ROWS, 0, bench->product.data, ROWS);
}

static void follow_scalars(const Bench *bench) {
    double x = *bench->left.data;
    for (int i = 0; i < ROOTS; i++)
        x = sqrt(x + bench->right.data[i]);
    *bench->product.data = x;
}

static double thread_seconds(void) {
    struct timespec now = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* 1 where the clock is too coarse to tell. */
static double pace_of(const Probe *probe, const Bench *bench) {
    double least = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        double start = thread_seconds();
        probe->run(bench);
        least = min(least, thread_seconds() - start);
    }
    return least > 0 ? least / probe->reference_seconds : 1;
}

double casimir_machine_pace(void) {
    static const Probe PROBES[] = {
        {tabulate_green, 5.8e-5, 0.25}, {multiply, 9.6e-5, 0.3}, {follow_scalars, 2.8e-5, 0.45}};
    const size_t size = (size_t)ROWS * ROWS;
    double *numbers = array_create(3 * size, sizeof *numbers), pace = 0;
    if (!numbers)
        return 1;
    for (size_t i = 0; i < 2 * size; i++)
        numbers[i] = 1e-4 * (double)i;
    const Bench bench = {{numbers, ROWS, ROWS, ROWS},
                         {numbers + size, ROWS, ROWS, ROWS},
                         {numbers + 2 * size, ROWS, ROWS, ROWS}};
    if (openblas_get_num_threads() != 1)
        openblas_set_num_threads(1);
    for (const Probe *probe = PROBES; probe < PROBES + sizeof PROBES / sizeof *PROBES; probe++)
        pace += probe->share * pace_of(probe, &bench);
    free(numbers);
    return pace;
}
