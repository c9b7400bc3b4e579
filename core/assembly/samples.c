#include "assembly/samples.h"

#include <string.h>

static size_t header_room(const Form *form) {
    return (sizeof(Samples) + (size_t)form->field_count * sizeof(FieldTable)) / sizeof(double);
}

size_t samples_room(const Form *form, int side, const Space *space, size_t point_count) {
    size_t tables = form_side_is_plain(form, side) ? 0 : (size_t)form->sides[side].component_count;
    return padded(header_room(form)) + 4 * padded(point_count) +
           tables * point_count * padded(space->numbering.most_incidences);
}

/* The incidences on which a field is not zero, and the factor of each one's shape function. */
typedef struct Columns {
    const uint8_t *shapes;
    const int8_t *signs;
    const double *scales;
    size_t ends[FAMILY_COUNT], count;
} Columns;

static Columns columns_of(const Numbering *numbering, size_t element, const Field *field,
                          size_t *first) {
    const uint32_t *starts =
        numbering->starts + element * GROUP_COUNT + (size_t)field->part * FAMILY_COUNT;
    int low = 0, high = FAMILY_COUNT;
    while (field->scales[low] == 0)
        low++;
    while (field->scales[high - 1] == 0)
        high--;
    Columns columns = {numbering->shapes + starts[low],
                       numbering->signs + starts[low],
                       field->scales,
                       {0},
                       starts[high] - starts[low]};
    for (int family = low; family < high; family++)
        columns.ends[family] = starts[family + 1] - starts[low];
    *first = starts[low] - numbering_start(numbering, element);
    return columns;
}

/* The scaled values of one polynomial of the shape functions, at one place. */
static void gather(const Columns *columns, const double *shapes, double *values) {
    for (size_t family = 0, f = 0; family < FAMILY_COUNT; family++)
        for (double scale = columns->scales[family]; f < columns->ends[family]; f++)
            values[f] = scale * columns->signs[f] * shapes[columns->shapes[f]];
    for (size_t f = columns->count; f < padded(columns->count); f++)
        values[f] = 0;
}

/* to = a x + b y, where x and y may be `to` itself. */
static void mix(double a, const double *x, double b, const double *y, size_t length, double *to) {
    for (size_t at = 0; at < length; at += WIDEST_VECTOR) {
        double sums[WIDEST_VECTOR];
        for (size_t i = 0; i < WIDEST_VECTOR; i++)
            sums[i] = a * x[at + i] + b * y[at + i];
        memcpy(to + at, sums, sizeof sums);
    }
}

/* The polynomials are gathered where the components go, and are then mixed in place. */
static void fill_place(const Basis *basis, const ElementRule *rule, Trace trace,
                       const Columns *columns, Matrix frames, size_t place, Matrix table) {
    size_t count = rule->places.count, length = table.stride;
    const double *shapes =
        matrix_at(rule->shapes, basis_row(basis, (int)trace_polynomial(trace), 0), place);
    double *x = matrix_at(table, 0, place);
    gather(columns, shapes, x);
    if (trace == TRACE_VALUE)
        mix(*matrix_at(frames, place, FRAME_WEIGHT), x, 0, x, length, x);
    if (trace_components(trace) == 1)
        return;
    double *y = x + count * length, *z = y + count * length;
    Vec3 s = frame_tangent(frames, place, 0), t = frame_tangent(frames, place, 1);
    if (trace == TRACE_NORMAL) {
        Vec3 normal = vec3_cross(s, t);
        mix(normal.z, x, 0, x, length, z);
        mix(normal.y, x, 0, x, length, y);
        mix(normal.x, x, 0, x, length, x);
        return;
    }
    gather(columns, shapes + basis->shape_count, y);
    for (size_t at = 0; at < length; at += WIDEST_VECTOR) {
        double along[2][WIDEST_VECTOR];
        memcpy(along[0], x + at, sizeof along[0]);
        memcpy(along[1], y + at, sizeof along[1]);
        mix(s.x, along[0], t.x, along[1], WIDEST_VECTOR, x + at);
        mix(s.y, along[0], t.y, along[1], WIDEST_VECTOR, y + at);
        mix(s.z, along[0], t.z, along[1], WIDEST_VECTOR, z + at);
    }
}

static void fill_tables(const Integrator *integrator, int side, const Side *own, size_t element,
                        Samples *samples, Arena *arena) {
    const Form *form = integrator->form;
    const ElementRule *rule = samples->rule;
    size_t count = rule->places.count;
    double numbers[FRAME_COLUMNS * MAX_RULE_POINTS];
    Matrix frames = {numbers, count, FRAME_COLUMNS, padded(count)};
    integrator->backend->locate(&integrator->rules->kind, &own->layout.elements[element],
                                &rule->places, &samples->points, &frames);
    for (int i = 0; i < form->sides[side].field_count; i++) {
        const Field *field = &form->fields[form->sides[side].fields[i]];
        FieldTable *table = &samples->tables[form->sides[side].fields[i]];
        Columns columns = columns_of(&own->space->numbering, element, field, &table->first);
        size_t width = count * (size_t)trace_components(field->trace);
        table->values = (Matrix){arena_take(arena, padded(columns.count) * width), columns.count,
                                 width, padded(columns.count)};
        for (size_t place = 0; place < count; place++)
            fill_place(&integrator->rules->basis, rule, field->trace, &columns, frames, place,
                       table->values);
    }
}

Samples *samples_take(const Integrator *integrator, int side, const Side *own, size_t element,
                      const ElementRule *rule, const Points *where, Arena *arena) {
    const Form *form = integrator->form;
    const Numbering *numbering = &own->space->numbering;
    size_t count = rule->places.count, first = numbering_start(numbering, element);
    Samples *samples = (Samples *)arena_take(arena, header_room(form));
    *samples = (Samples){
        where ? *where
              : points_in((Matrix){arena_take(arena, 4 * padded(count)), count, 4, padded(count)},
                          0, count),
        first, numbering_start(numbering, element + 1) - first, rule, NULL};
    if (!form_side_is_plain(form, side)) {
        fill_tables(integrator, side, own, element, samples, arena);
        return samples;
    }
    /* The points' weights carry the Jacobian, so all elements share the rule's own table. */
    integrator->backend->locate(&integrator->rules->kind, &own->layout.elements[element],
                                &rule->places, &samples->points, NULL);
    samples->tables[form->sides[side].fields[0]] = (FieldTable){rule->lagrange, 0};
    return samples;
}

static void spread(const Backend *backend, const Samples *samples, int field, int component,
                   double scale, Matrix sources, Target target, size_t stacked) {
    Matrix values = samples_component(samples, field, component), into = target.matrix;
    size_t first = samples->tables[field].first;
    into.data += stacked * target.step + (target.slots ? 0 : first * into.stride);
    into.columns = values.rows;
    backend->combine(&(Combination){scale, values.data, values.stride, 1, sources, into,
                                    target.slots ? target.slots + first : NULL});
}

void samples_test(const Integrator *integrator, int side, const Samples *samples, Matrix sources,
                  size_t source_step, Target target) {
    const Form *form = integrator->form;
    for (size_t i = 0, stacked = 0; i < (size_t)form->sides[side].field_count; i++) {
        int field = form->sides[side].fields[i];
        for (int c = 0; c < trace_components(form->fields[field].trace); c++, stacked++) {
            Matrix own = sources;
            own.data += stacked * source_step;
            spread(integrator->backend, samples, field, c, 1, own, target, stacked);
        }
    }
}

Matrix kernels_tabulate(const Integrator *integrator, const Points *x, const Points *y,
                        double *room) {
    const Form *form = integrator->form;
    size_t stride = padded(y->count), step = x->count * stride;
    integrator->backend->tabulate(&form->green, x, y, room, stride);
    if (!form->has_gradient)
        return (Matrix){room, y->count, x->count, stride};
    Green slope = green_with(form->green, GREEN_SLOPE);
    integrator->backend->tabulate(&slope, x, y, room + 3 * step, stride);
    integrator->backend->differentiate(x, y, room + 3 * step, room + step, stride, step);
    return (Matrix){room, y->count, KERNEL_COUNT * x->count, stride};
}

void samples_radiate(const Integrator *integrator, const Samples *samples, Matrix kernels,
                     Target potentials) {
    const Form *form = integrator->form;
    size_t count = samples->points.count;
    for (int t = 0; t < form->scalar_term_count; t++) {
        const ScalarTerm *term = &form->scalar_terms[t];
        spread(integrator->backend, samples, term->fields[0], term->components[0],
               term->coefficient, matrix_columns(kernels, (size_t)term->kernel * count, count),
               potentials, (size_t)form_component(form, 1, term->fields[1], term->components[1]));
    }
}
