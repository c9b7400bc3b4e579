/* By Cauchy and Schwarz an entry is at most the product of the roots of two energies. On an element
 * of radius R, a field whose magnitude integrates to Q has an energy below Q^2 / R times a
 * logarithm of the element's thinness. In a plane it is Q^2 times log(1 / kR). Terms that join two
 * different fields are of the size of those. */
#include "assembly/entry_bounds.h"

#include "assembly/samples.h"
#include "base/memory.h"

/* Above those logarithms, over 4 pi and 2 pi, for a thinness of 1e-8 and a wavenumber of 1e-100. */
static const double SPATIAL_BOUND = 8, PLANAR_BOUND = 256;

static void add_element(const Form *form, const Samples *samples, double unit_energy,
                        const uint32_t *dofs, double *roots) {
    for (const Term *term = form->terms; term < form->terms + form->term_count; term++) {
        if (term->fields[0] != term->fields[1])
            continue;
        const FieldTable *table = &samples->tables[term->fields[0]];
        double root = sqrt(fabs(term->coefficient) * unit_energy);
        for (size_t column = 0; column < table->values.columns; column++) {
            double weight = root * samples->points.weight[column % samples->points.count];
            for (size_t i = 0; i < table->values.rows; i++)
                roots[dofs[table->first + i]] +=
                    weight * fabs(*matrix_at(table->values, i, column));
        }
    }
}

static bool add_form(const Integrator *integrator, const Space *space, double *roots) {
    const ElementRule *rule = order_rule(integrator, space->kind.corners, 2 * space->kind.degree);
    Matrix room = matrix_allocate(samples_room(integrator->form, 0, space, rule->places.count), 1);
    const Side side = {space, space->layout};
    for (size_t e = 0; room.data && e < space->element_count; e++) {
        const Samples *samples =
            samples_take(integrator, 0, &side, e, rule, NULL, &(Arena){.next = room.data});
        add_element(integrator->form, samples,
                    space->kind.corners == 3 ? SPATIAL_BOUND / side.layout.elements[e].ball.radius
                                             : PLANAR_BOUND,
                    space->numbering.dofs + samples->first_incidence, roots);
    }
    bool ok = room.data != NULL;
    matrix_destroy(&room);
    return ok;
}

double *entry_bounds(const Integrator *integrators, size_t count, const Space *space) {
    double *bounds = array_create(space->numbering.dof_count, sizeof *bounds);
    for (size_t i = 0; bounds && i < count; i++)
        if (!add_form(&integrators[i], space, bounds)) {
            free(bounds);
            return NULL;
        }
    for (size_t i = 0; bounds && i < space->numbering.dof_count; i++)
        bounds[i] = bounds[i] > 0 ? ldexp(2, ilogb(bounds[i])) : 1;
    return bounds;
}
