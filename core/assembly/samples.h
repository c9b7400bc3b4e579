/* The fields of an element's functions at the points of a rule. All product rules go through these
 * tables, so one tabulation of the Green's function serves every term of a form. */
#ifndef CASIMIR_ASSEMBLY_SAMPLES_H
#define CASIMIR_ASSEMBLY_SAMPLES_H

#include "assembly/quadrature/order.h"
#include "space/space.h"

/* A row for each incidence from the element's `first` on, with zero padding, and a column for each
 * point of each component. The field is zero on the other incidences. */
typedef struct FieldTable {
    Matrix values;
    size_t first;
} FieldTable;

typedef struct Samples {
    Points points;
    size_t first_incidence, incidence_count;
    const ElementRule *rule;
    struct Samples *next; /* for the caller's lists */
    FieldTable tables[];  /* by the form's index of each field that this side has */
} Samples;

/* Room that is handed out in order, in whole cache lines, and taken back all at once. */
typedef struct Arena {
    double *begin, *next, *end;
} Arena;

static inline double *arena_take(Arena *arena, size_t count) {
    double *taken = arena->next;
    arena->next += padded(count);
    return taken;
}

/* The most doubles that samples_take needs. */
size_t samples_room(const Form *form, int side, const Space *space, size_t point_count);

/* `side` is 0 or 1, as in the form. The points go to `where`, or if that is NULL to the arena. */
Samples *samples_take(const Integrator *integrator, int side, const Side *own, size_t element,
                      const ElementRule *rule, const Points *where, Arena *arena);

static inline Matrix samples_component(const Samples *samples, int field, int component) {
    size_t count = samples->points.count;
    return matrix_columns(samples->tables[field].values, (size_t)component * count, count);
}

/* Where sums over an element's points go. An incidence i adds to the column slots[i] of `matrix`,
 * or with no slots to the column i. Each stacked component lies `step` doubles after the last. */
typedef struct Target {
    Matrix matrix;
    size_t step;
    const uint32_t *slots;
} Target;

/* Tests the sources, which have a column for each point, with every component of a side's fields.
 * Each component's sources lie `source_step` doubles after the last's. */
void samples_test(const Integrator *integrator, int side, const Samples *samples, Matrix sources,
                  size_t source_step, Target target);

/* The form's kernels between the points: a row for each of y, and a column for each of x under each
 * kernel. */
Matrix kernels_tabulate(const Integrator *integrator, const Points *x, const Points *y,
                        double *room);

/* From the first side's samples and such kernels, adds the potentials that each component of the
 * second side is to be tested against. */
void samples_radiate(const Integrator *integrator, const Samples *samples, Matrix kernels,
                     Target potentials);

#endif
