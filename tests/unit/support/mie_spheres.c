/* Two spheres: M = t_1 V t_2 V^T. Integration by parts gives the vector translation V from the
 * scalar one. With z = kappa L, and before the division by sqrt(l (l + 1) n (n + 1)), it is
 *
 *   like waves:    -n (n + 1) U_ln + z (n c_(n+1) U_(l,n+1) - (n + 1) c_n U_(l,n-1)),
 *   unlike waves:  m z U_ln,
 *
 * where c is legendre_coupling. */
#include <cblas.h>
#include <stdlib.h>

#include "mie_blocks.h"

typedef struct Block {
    int first, rows, columns;                /* the least order, and the sizes of V */
    double *translation, *slopes, *weighted; /* V, its slope or NULL, and V t_2 */
    double *trip, *change;
} Block;

/* The factor of L in the entry for like waves. */
static double neighbours(const Translation *t, const double *row, int j) {
    double n = t->m + j;
    return n * t->raise[j] * row[j + 1] - (n + 1) * t->lower[j] * row[j - (j > 0)];
}

static void set_entries(double *corner, int stride, double like, double unlike) {
    corner[0] = corner[stride + 1] = like;
    corner[1] = corner[stride] = unlike;
}

static void fill_translation(const Translation *t, const Block *block) {
    int skipped = block->first - t->m;
    double distance = t->distance, twist = t->m * t->k;
    for (int i = 0; 2 * i < block->rows; i++) {
        size_t start = (size_t)(i + skipped) * (size_t)t->width;
        const double *row = t->entries + start, *slope = t->slopes ? t->slopes + start : NULL;
        for (int c = 0, j = skipped; 2 * c < block->columns; c++, j++) {
            double l = block->first + i, n = block->first + c,
                   norm = 1 / sqrt(l * (l + 1) * n * (n + 1));
            int at = 2 * (i * block->columns + c);
            double near = neighbours(t, row, j);
            set_entries(block->translation + at, block->columns,
                        norm * (distance * near - n * (n + 1) * row[j]),
                        norm * twist * distance * row[j]);
            if (slope)
                set_entries(
                    block->slopes + at, block->columns,
                    norm * (near + distance * neighbours(t, slope, j) - n * (n + 1) * slope[j]),
                    norm * twist * (row[j] + distance * slope[j]));
        }
    }
}

/* The slope of V t V^T is X + X^T, with X = V t V'^T. */
static void fill_trip(const Block *block, const double *coefficients) {
    int n = block->rows, inner = block->columns;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < inner; j++)
            block->weighted[i * inner + j] = block->translation[i * inner + j] * coefficients[j];
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, n, n, inner, 1, block->weighted, inner,
                block->translation, inner, 0, block->trip, n);
    if (!block->change)
        return;
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, n, n, inner, 1, block->weighted, inner,
                block->slopes, inner, 0, block->change, n);
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            block->change[i * n + j] = block->change[j * n + i] =
                block->change[i * n + j] + block->change[j * n + i];
}

MieValue mie_spheres_xi(const MieProblem *problem) {
    const MiePair *pair = problem->pair;
    int rows = multipole_order_count(pair->radii[0], pair->gap, problem->query) + 1,
        columns = multipole_order_count(pair->radii[1], pair->gap, problem->query) + 1;
    Translation t = translation_make(pair->radii, pair->gap, rows, columns + 1, problem->query);
    size_t size = 4 * (size_t)rows * (size_t)columns;
    double *first = mie_coefficients(problem, 0, rows),
           *second = mie_coefficients(problem, 1, columns),
           *memory = calloc(5 * size, sizeof *memory);
    bool goes_on = t.outgoing && first && second && memory;
    MieSum sum = {.total.value = goes_on ? 0 : NAN};
    for (int m = 0; goes_on && m < rows; m++) {
        int least = m ? m : 1;
        Block block = {least,
                       2 * (rows - least),
                       2 * (columns - least),
                       memory,
                       memory + size,
                       memory + 2 * size,
                       memory + 3 * size,
                       pair->wants_slope ? memory + 4 * size : NULL};
        translation_advance(&t);
        fill_translation(&t, &block);
        fill_trip(&block, second + 2 * (size_t)least);
        goes_on = mie_add_block(problem, m, block.rows, first + 2 * (size_t)least, block.trip,
                                block.change, &sum);
    }
    free(t.outgoing);
    free(first);
    free(second);
    free(memory);
    return sum.total;
}
