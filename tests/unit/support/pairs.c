#include "pairs.h"

#include <stdlib.h>

#include "assembly/moments.h"
#include "assembly/own_block.h"
#include "assembly/pair.h"
#include "check.h"

Bench bench_of_form(const Backend *backend, int degree, const Form *form, double accuracy) {
    Bench bench = {.rules = rules_create(element_kind(form->green.dimension, degree), true),
                   .form = malloc(sizeof *form)};
    *bench.form = *form;
    bench.integrator = integrator_make(backend, bench.rules, bench.form, accuracy, 1);
    return bench;
}

Bench bench_make(const Backend *backend, int degree, Green green, double accuracy) {
    const Field density = {TRACE_VALUE, 0, {[FAMILY_NODAL] = 1}};
    Form form;
    form_begin(&form, green);
    form_add(&form, 1, density, PRODUCT_GREEN, density);
    return bench_of_form(backend, degree, &form, accuracy);
}

void bench_destroy(Bench *bench) {
    rules_destroy(bench->rules);
    free(bench->form);
}

/* The first element's incidences that some term joins to a field of the second. */
typedef struct Range {
    size_t begin, end;
} Range;

static Range joined_incidences(const Form *form, const Samples *first, int field) {
    Range range = {SIZE_MAX, 0};
    for (const Term *term = form->terms; term < form->terms + form->term_count; term++)
        if (term->fields[1] == field) {
            const FieldTable *table = &first->tables[term->fields[0]];
            range = (Range){min_size(range.begin, table->first),
                            max_size(range.end, table->first + table->values.rows)};
        }
    return range;
}

/* Term by term, in doubles, and with none of the pair loops. */
static Matrix pair_by_product(const Integrator *integrator, const Samples *first,
                              const Samples *second, Workspace *work) {
    const Form *form = integrator->form;
    const FormSide *tested = &form->sides[1];
    size_t count = first->incidence_count;
    Matrix kernels = kernels_tabulate(integrator, &first->points, &second->points, work->kernels);
    Matrix potentials =
        cleared_matrix(work->potentials, kernels.rows, (size_t)tested->component_count * count);
    samples_radiate(integrator, first, kernels,
                    (Target){potentials, count * potentials.stride, NULL});
    Matrix block = workspace_block(work, count, second->incidence_count);
    for (int i = 0; i < tested->field_count; i++) {
        int field = tested->fields[i];
        Range range = joined_incidences(form, first, field);
        for (int c = 0; c < trace_components(form->fields[field].trace); c++) {
            Matrix values = samples_component(second, field, c);
            size_t column = (size_t)form_component(form, 1, field, c) * count + range.begin;
            integrator->backend->combine(
                &(Combination){1, matrix_at(potentials, 0, column), 1, potentials.stride, values,
                               matrix_block(block, second->tables[field].first, range.begin,
                                            values.rows, range.end - range.begin),
                               NULL});
        }
    }
    return block;
}

static Matrix block_of(const Integrator *integrator, const Side *side, size_t i, size_t j,
                       bool with_product_rules, Workspace *work) {
    const Space *space = side->space;
    const Element *const pair[2] = {&space->layout.elements[i], &space->layout.elements[j]};
    Adjacency adjacency =
        adjacency_between(space->vertices[i], space->vertices[j], space->kind.corners);
    const ElementRule *rules[2];
    if (with_product_rules && adjacency.count == 0 &&
        pair_choose_rules(integrator, pair, element_distance(pair[0], pair[1], space->kind.corners),
                          rules)) {
        work->samples.next = work->samples.begin;
        const Samples *first = samples_take(integrator, 0, side, i, rules[0], NULL, &work->samples);
        return pair_by_product(integrator, first,
                               samples_take(integrator, 1, side, j, rules[1], NULL, &work->samples),
                               work);
    }
    moments_integrate(integrator, pair, &adjacency, work);
    return moments_make_block(integrator,
                              (const Counterpart[]){{space, i, {0, 1, 2}}, {space, j, {0, 1, 2}}},
                              false, work);
}

Matrix pairs_assemble(const Bench *bench, const Space *space, bool with_product_rules) {
    const Side sides[2] = {{space, space->layout}, {space, space->layout}};
    const Numbering *numbering = &space->numbering;
    Workspace *work = workspace_create(&bench->integrator, sides);
    Matrix matrix = matrix_create(numbering->dof_count, numbering->dof_count);
    for (size_t i = 0; i < space->element_count; i++)
        for (size_t j = 0; j <= i; j++) {
            Matrix block = block_of(&bench->integrator, sides, i, j, with_product_rules, work);
            const uint32_t *columns = numbering->dofs + numbering_start(numbering, i),
                           *rows = numbering->dofs + numbering_start(numbering, j);
            for (size_t a = 0; a < block.columns; a++)
                for (size_t b = 0; b < block.rows; b++) {
                    *matrix_at(matrix, rows[b], columns[a]) += *matrix_at(block, b, a);
                    *matrix_at(matrix, columns[a], rows[b]) += *matrix_at(block, b, a);
                }
        }
    free(work);
    return matrix;
}

Matrix tiles_assemble(const Bench *bench, const Space *space, Team *team) {
    size_t n = space->numbering.dof_count;
    HalfMatrix half = half_matrix_create(n, team);
    Matrix whole = matrix_create(n, n);
    assert_true(own_block_assemble(&bench->integrator, 1, space, team, &half));
    for (size_t j = 0; j < n; j++)
        for (size_t i = j; i < n; i++)
            *matrix_at(whole, i, j) = *matrix_at(whole, j, i) = half_matrix_column(&half, j)[i];
    half_matrix_destroy(&half);
    return whole;
}

double scaled_difference(Matrix a, Matrix b) {
    double worst = 0;
    for (size_t j = 0; j < a.columns; j++)
        for (size_t i = 0; i < a.rows; i++)
            worst = max(worst, fabs(*matrix_at(a, i, j) - *matrix_at(b, i, j)) /
                                   sqrt(fabs(*matrix_at(b, i, i) * *matrix_at(b, j, j))));
    return worst;
}
