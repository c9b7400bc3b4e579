#include "assembly/pair.h"

#include "base/numbers.h"

bool pair_choose_rules(const Integrator *integrator, const Element *const elements[2],
                       double distance, const ElementRule *rules[2]) {
    int corners = integrator->rules->kind.corners;
    for (int side = 0; side < 2; side++) {
        int degree = order_needed(integrator, extent_of(elements[side]), distance);
        if (degree > MAX_RULE_DEGREE)
            return false;
        rules[side] = order_rule(integrator, corners, degree);
    }
    return true;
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

Matrix pair_by_product(const Integrator *integrator, const Samples *first, const Samples *second,
                       Workspace *work) {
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
