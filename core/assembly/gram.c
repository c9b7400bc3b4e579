#include "assembly/gram.h"

#include "assembly/samples.h"
#include "base/memory.h"

/* A table holds a field times dS / dl, so a product of two is divided by that once. */
static void add_element(const Form *form, const Samples *samples, Matrix frames, Matrix entries) {
    const double *weights = samples->rule->places.weight;
    for (const Term *term = form->terms; term < form->terms + form->term_count; term++) {
        const FieldTable *table = &samples->tables[term->fields[0]];
        size_t count = table->values.rows;
        for (size_t column = 0;
             term->fields[0] == term->fields[1] && column < table->values.columns; column++) {
            size_t point = column % samples->points.count;
            double share = samples->points.weight[point];
            Matrix values = matrix_columns(table->values, column, 1);
            matrix_multiply(fabs(term->coefficient) * share * share /
                                (weights[point] * frame_area(frames, point)),
                            values, AS_IS, values, TRANSPOSED, 1,
                            matrix_block(entries, table->first, table->first, count, count));
        }
    }
}

bool gram_assemble(const Integrator *integrator, const Space *space, BlockMatrix *gram) {
    const Side side = {space, space->layout};
    const ElementRule *rule =
        order_rule(integrator, space->kind.corners, 2 * space->kind.degree + 4);
    Matrix room = matrix_allocate(samples_room(integrator->form, 0, space, rule->places.count), 1);
    Matrix numbers = matrix_allocate(MAX_RULE_POINTS, FRAME_COLUMNS + 4);
    *gram = (BlockMatrix){array_create(space->element_count, sizeof(LeafBlock)), 0};
    bool ok = room.data && numbers.data && gram->leaves;
    for (size_t e = 0; ok && e < space->element_count; e++) {
        const Samples *samples =
            samples_take(integrator, 0, &side, e, rule, NULL, &(Arena){.next = room.data});
        const uint32_t *dofs = space->numbering.dofs + samples->first_incidence;
        size_t count = samples->incidence_count;
        Points points = points_in(matrix_columns(numbers, FRAME_COLUMNS, 4), 0, rule->places.count);
        integrator->backend->locate(&space->kind, &side.layout.elements[e], &rule->places, &points,
                                    &numbers);
        LeafBlock *leaf = &gram->leaves[gram->count++];
        *leaf = (LeafBlock){.indices = {dofs, dofs},
                            .counts = {count, count},
                            .entries = matrix_create(count, count)};
        ok = leaf->entries.data != NULL;
        if (ok)
            add_element(integrator->form, samples, numbers, leaf->entries);
    }
    matrix_destroy(&room);
    matrix_destroy(&numbers);
    return ok;
}
