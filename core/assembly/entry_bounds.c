/* By Cauchy and Schwarz an entry is at most the product of the roots of two energies. On an element
 * of radius R, a field whose magnitude integrates to Q has an energy below Q^2 / R times a
 * logarithm of the element's thinness. In a plane it is Q^2 times log(1 / kR). Terms that join two
 * different fields are of the size of those. */
#include "assembly/entry_bounds.h"

#include "assembly/samples.h"
#include "base/memory.h"

/* Above those logarithms, over 4 pi and 2 pi, for a thinness of 1e-8 and a wavenumber of 1e-100. */
static const double SPATIAL_BOUND = 8, PLANAR_BOUND = 256;

/* The usual energies in those units. In space, screening lowers it by k R. */
static const double SPATIAL_ENERGY = 0.15, PLANAR_ENERGY = 0.3;

typedef struct Measure {
    double (*unit_energy)(const Green *green, double radius);
    bool sums_squares; /* of the elements' roots, and not those themselves */
} Measure;

static double bound_of(const Green *green, double radius) {
    return green->dimension == 3 ? SPATIAL_BOUND / radius : PLANAR_BOUND;
}

static double estimate_of(const Green *green, double radius) {
    return (green->dimension == 3 ? SPATIAL_ENERGY / radius : PLANAR_ENERGY) /
           (1 + green_decay(green) * radius / 2);
}

static void add_element(const Form *form, const Samples *samples, double unit_energy,
                        bool sums_squares, const uint32_t *dofs, double *sums) {
    for (const Term *term = form->terms; term < form->terms + form->term_count; term++) {
        if (term->fields[0] != term->fields[1])
            continue;
        const FieldTable *table = &samples->tables[term->fields[0]];
        for (size_t i = 0; i < table->values.rows; i++) {
            double root = 0;
            for (size_t column = 0; column < table->values.columns; column++)
                root += samples->points.weight[column % samples->points.count] *
                        fabs(*matrix_at(table->values, i, column));
            root *= sqrt(fabs(term->coefficient) * unit_energy);
            sums[dofs[table->first + i]] += sums_squares ? root * root : root;
        }
    }
}

static bool add_form(const Integrator *integrator, const Space *space, Measure measure,
                     double *sums) {
    const ElementRule *rule = order_rule(integrator, space->kind.corners, 2 * space->kind.degree);
    Matrix room = matrix_allocate(samples_room(integrator->form, 0, space, rule->places.count), 1);
    const Side side = {space, space->layout};
    for (size_t e = 0; room.data && e < space->element_count; e++) {
        const Samples *samples =
            samples_take(integrator, 0, &side, e, rule, NULL, &(Arena){.next = room.data});
        add_element(
            integrator->form, samples,
            measure.unit_energy(&integrator->form->green, side.layout.elements[e].ball.radius),
            measure.sums_squares, space->numbering.dofs + samples->first_incidence, sums);
    }
    bool ok = room.data != NULL;
    matrix_destroy(&room);
    return ok;
}

static double *measure_dofs(const Integrator *integrators, size_t count, const Space *space,
                            Measure measure) {
    double *sums = array_create(space->numbering.dof_count, sizeof *sums);
    for (size_t i = 0; sums && i < count; i++)
        if (!add_form(&integrators[i], space, measure, sums)) {
            free(sums);
            return NULL;
        }
    return sums;
}

double *entry_bounds(const Integrator *integrators, size_t count, const Space *space) {
    double *bounds = measure_dofs(integrators, count, space, (Measure){bound_of, false});
    for (size_t i = 0; bounds && i < space->numbering.dof_count; i++)
        bounds[i] = bounds[i] > 0 ? ldexp(2, ilogb(bounds[i])) : 1;
    return bounds;
}

double *entry_scales(const Integrator *integrators, size_t count, const Space *space) {
    double *scales = measure_dofs(integrators, count, space, (Measure){estimate_of, true});
    for (size_t i = 0; scales && i < space->numbering.dof_count; i++)
        scales[i] = scales[i] > 0 ? 1 / sqrt(scales[i]) : 1;
    return scales;
}
