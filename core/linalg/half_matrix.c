#include "linalg/half_matrix.h"

#include <cblas.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "base/pipeline.h"

/* Below this size the threads' waits for each other cost more than they save. */
enum { LEAST_SHARED_SIZE = 256 };

static size_t panel_start(const HalfMatrix *m, size_t panel) {
    size_t first = panel << m->width_bits;
    return first < m->size ? first : m->size;
}

/* The rows of `block` that match the panels from `first` up to `end`. */
static Matrix rows_of(const HalfMatrix *m, Matrix block, size_t first, size_t end) {
    return matrix_rows(block, panel_start(m, first), panel_start(m, end) - panel_start(m, first));
}

/* The part of a panel in the rows of the panels from `first` up to `end`. */
static Matrix part_of(const HalfMatrix *m, size_t panel, size_t first, size_t end) {
    size_t column = panel_start(m, panel);
    Matrix whole = {half_matrix_column(m, column), m->size, panel_start(m, panel + 1) - column,
                    m->size - column};
    return rows_of(m, whole, first, end);
}

static Team *team_for(const HalfMatrix *m, Team *team) {
    return m->size < LEAST_SHARED_SIZE ? NULL : team;
}

static void clear_panel(void *matrix, size_t step, int thread) {
    (void)thread;
    const HalfMatrix *m = matrix;
    /* From both ends in turn, so that two threads do not fault in the same huge page. */
    size_t panel = step % 2 ? m->panel_count - 1 - step / 2 : step / 2;
    matrix_clear(part_of(m, panel, panel, m->panel_count));
}

HalfMatrix half_matrix_create(size_t size, Team *team) {
    /* Wide panels repay the packing; narrow ones shorten the serial chain of diagonal squares. */
    HalfMatrix m = {.size = size, .width_bits = size < 600 ? 6 : size < 3500 ? 7 : 8};
    size_t width = (size_t)1 << m.width_bits;
    size_t bytes = (size * (size + width) / 2 + 1) * sizeof(double);
    m.panel_count = divided_up(size, width);
    m.data = malloc(bytes);
    if (m.data) {
        memory_prefer_huge_pages(m.data, bytes);
        team_run(team_for(&m, team), m.panel_count, clear_panel, &m);
    }
    return m;
}

void half_matrix_destroy(HalfMatrix *matrix) {
    free(matrix->data);
    *matrix = (HalfMatrix){0};
}

void half_matrix_add(const HalfMatrix *square, size_t first, HalfMatrix *matrix) {
    for (size_t j = 0; j < square->size; j++)
        cblas_daxpy((int)(square->size - j), 1, half_matrix_column(square, j) + j, 1,
                    half_matrix_column(matrix, first + j) + first + j, 1);
}

void half_matrix_multiply(const HalfMatrix *matrix, Matrix block, Matrix product) {
    matrix_clear(product);
    for (size_t p = 0, end = matrix->panel_count; p < end; p++) {
        Matrix square = part_of(matrix, p, p, p + 1), below = part_of(matrix, p, p + 1, end);
        Matrix x = rows_of(matrix, block, p, p + 1), y = rows_of(matrix, product, p, p + 1);
        cblas_dsymm(CblasColMajor, CblasLeft, CblasLower, (int)y.rows, (int)y.columns, 1,
                    square.data, (int)square.stride, x.data, (int)x.stride, 1, y.data,
                    (int)y.stride);
        matrix_multiply(1, below, AS_IS, x, AS_IS, 1, rows_of(matrix, product, p + 1, end));
        matrix_multiply(1, below, TRANSPOSED, rows_of(matrix, block, p + 1, end), AS_IS, 1, y);
    }
}

typedef struct Measuring {
    const HalfMatrix *matrix;
    Matrix block, halves; /* the second times the block gives half of each energy */
} Measuring;

static void measure_panel(void *context, size_t p, int thread) {
    (void)thread;
    const Measuring *job = context;
    const HalfMatrix *m = job->matrix;
    Matrix square = part_of(m, p, p, p + 1), x = rows_of(m, job->block, p, p + 1),
           y = rows_of(m, job->halves, p, p + 1);
    for (size_t column = 0; column < x.columns; column++)
        for (size_t j = 0; j < x.rows; j++)
            *matrix_at(y, j, column) = cblas_ddot((int)(x.rows - j), matrix_at(square, j, j), 1,
                                                  matrix_at(x, j, column), 1) -
                                       *matrix_at(square, j, j) * *matrix_at(x, j, column) / 2;
    matrix_multiply(1, part_of(m, p, p + 1, m->panel_count), TRANSPOSED,
                    rows_of(m, job->block, p + 1, m->panel_count), AS_IS, 1, y);
}

bool half_matrix_energies(const HalfMatrix *matrix, Matrix block, Team *team, double *energies) {
    Measuring job = {matrix, block, matrix_allocate(block.rows, block.columns)};
    if (!job.halves.data)
        return false;
    team_run(team_for(matrix, team), matrix->panel_count, measure_panel, &job);
    for (size_t j = 0; j < block.columns; j++)
        energies[j] = 2 * matrix_dot(matrix_columns(block, j, 1), matrix_columns(job.halves, j, 1));
    matrix_destroy(&job.halves);
    return true;
}

typedef struct Factoring {
    HalfMatrix *matrix;
    const double *signs;
    Deficit *deficits;
    Pipeline pipeline;
    atomic_bool failed;
} Factoring;

/* Columns of a panel that have one sign in S. */
typedef struct Run {
    size_t first, count;
    double sign;
} Run;

/* The one that starts at this column of the panel. Past the last its count is 0. */
static Run run_from(const Factoring *f, size_t panel, size_t first) {
    size_t start = panel_start(f->matrix, panel), width = panel_start(f->matrix, panel + 1) - start;
    if (!f->signs || first == width)
        return (Run){first, width - first, 1};
    Run run = {first, 1, f->signs[start + first]};
    while (first + run.count < width && f->signs[start + first + run.count] == run.sign)
        run.count++;
    return run;
}

static Run run_after(const Factoring *f, size_t panel, Run run) {
    return run_from(f, panel, run.first + run.count);
}

static void add_deficits(Matrix part, bool strictly_lower, Run run, Deficit *deficits) {
    for (size_t j = run.first; j < run.first + run.count; j++)
        for (size_t i = strictly_lower ? j + 1 : 0; i < part.rows; i++) {
            double square = *matrix_at(part, i, j) * *matrix_at(part, i, j);
            deficits[i].of_signed_squares += run.sign * square;
            deficits[i].of_squares += square;
        }
}

static bool factor_updated(const Factoring *f, size_t p) {
    const HalfMatrix *m = f->matrix;
    Matrix square = part_of(m, p, p, p + 1), below = part_of(m, p, p + 1, m->panel_count);
    for (Run run = run_from(f, p, 0); run.count; run = run_after(f, p, run)) {
        if (!matrix_eliminate(square, run.first, run.count, run.sign))
            return false;
        if (f->deficits)
            add_deficits(square, true, run, f->deficits + panel_start(m, p));
    }
    matrix_invert_lower(square);
    matrix_apply_lower_to_rows(square, TRANSPOSED, below);
    for (Run run = run_from(f, p, 0); run.count; run = run_after(f, p, run)) {
        if (run.sign < 0)
            matrix_scale(matrix_columns(below, run.first, run.count), -1);
        if (f->deficits)
            add_deficits(below, false, run, f->deficits + panel_start(m, p + 1));
    }
    return true;
}

/* Left-looking: a panel takes the updates of the earlier ones as they finish. */
static void factor_panel(void *context, size_t p, int thread) {
    (void)thread;
    Factoring *f = context;
    const HalfMatrix *m = f->matrix;
    size_t end = m->panel_count;
    for (size_t q = 0; q < p; q++) {
        pipeline_await(&f->pipeline, q);
        for (Run run = run_from(f, q, 0); !f->failed && run.count; run = run_after(f, q, run))
            matrix_multiply(-run.sign, matrix_columns(part_of(m, q, p, end), run.first, run.count),
                            AS_IS, matrix_columns(part_of(m, q, p, p + 1), run.first, run.count),
                            TRANSPOSED, 1, part_of(m, p, p, end));
    }
    if (f->failed || !factor_updated(f, p))
        f->failed = true;
    pipeline_advance(&f->pipeline);
}

bool half_matrix_factor(HalfMatrix *matrix, const double *signs, Team *team, Deficit *deficits) {
    Factoring f = {matrix, signs, deficits, PIPELINE_START, false};
    for (size_t i = 0; deficits && i < matrix->size; i++)
        deficits[i] = (Deficit){0};
    team_run(team_for(matrix, team), matrix->panel_count, factor_panel, &f);
    return !f.failed;
}

typedef struct Solving {
    const HalfMatrix *factor;
    Transpose form;
    Matrix block;
    size_t panel_count; /* the block is zero in the others, and stays so */
    Pipeline pipeline;
} Solving;

/* Substitution runs down the panels for L and up them for L^T. */
static void solve_panel(void *context, size_t step, int thread) {
    (void)thread;
    Solving *s = context;
    const HalfMatrix *m = s->factor;
    bool down = s->form == AS_IS;
    size_t p = down ? step : s->panel_count - 1 - step;
    Matrix x = rows_of(m, s->block, p, p + 1), square = part_of(m, p, p, p + 1);
    for (size_t earlier = 0; earlier < step; earlier++) {
        size_t q = down ? earlier : s->panel_count - 1 - earlier;
        pipeline_await(&s->pipeline, earlier);
        matrix_multiply(-1, down ? part_of(m, q, p, p + 1) : part_of(m, p, q, q + 1), s->form,
                        rows_of(m, s->block, q, q + 1), AS_IS, 1, x);
    }
    matrix_apply_lower(square, s->form, x);
    pipeline_advance(&s->pipeline);
}

static void solve_panels(const HalfMatrix *factor, Transpose form, size_t panel_count, Matrix block,
                         Team *team) {
    Solving s = {factor, form, block, panel_count, PIPELINE_START};
    if (block.columns > 0)
        team_run(team_for(factor, team), panel_count, solve_panel, &s);
}

void half_matrix_solve(const HalfMatrix *factor, Transpose form, Matrix block, Team *team) {
    solve_panels(factor, form, factor->panel_count, block, team);
}

void half_matrix_solve_leading(const HalfMatrix *factor, size_t rows, Matrix block, Team *team) {
    solve_panels(factor, TRANSPOSED, divided_up(rows, (size_t)1 << factor->width_bits), block,
                 team);
}

typedef struct Inverting {
    const HalfMatrix *factor;
    const double *signs;
    Matrix inverse;
} Inverting;

/* From its own rows on, a panel of the inverse needs only the panels that follow it. Those are a
 * half matrix themselves. */
static void invert_panel(void *context, size_t p, int thread) {
    (void)thread;
    const Inverting *job = context;
    const HalfMatrix *m = job->factor;
    size_t first = panel_start(m, p), width = panel_start(m, p + 1) - first;
    const HalfMatrix rest = {m->size - first, m->panel_count - p, m->width_bits,
                             half_matrix_column(m, first) + first};
    Matrix panel = matrix_block(job->inverse, first, first, rest.size, width);
    for (size_t j = 0; j < width; j++)
        *matrix_at(panel, j, j) = 1;
    half_matrix_solve(&rest, AS_IS, panel, NULL);
    matrix_scale_rows(panel, job->signs + first);
    half_matrix_solve(&rest, TRANSPOSED, panel, NULL);
    matrix_transpose(matrix_rows(panel, width, rest.size - width),
                     matrix_block(job->inverse, first, first + width, width, rest.size - width));
}

Matrix half_matrix_invert(const HalfMatrix *factor, const double *signs, Team *team) {
    Inverting job = {factor, signs, matrix_create(factor->size, factor->size)};
    if (job.inverse.data)
        team_run(team_for(factor, team), factor->panel_count, invert_panel, &job);
    return job.inverse;
}
