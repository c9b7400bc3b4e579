/* The scalar field. With g the Green's function, a Dirichlet wall carries a density s, and a
 * Neumann wall a jump m of the field, which is zero on rims. Their field is
 *
 *     u(x) = integral of g s dS + integral of (dg/dn_y) m dS.
 *
 * Testing u on Dirichlet walls and du/dn on Neumann ones gives the symmetric forms
 *
 *     Dirichlet, Dirichlet:   g s s'
 *     Dirichlet, Neumann:     s (dg/dn_y) m'
 *     Neumann, Neumann:     - g (curl m . curl m' + k^2 m n . m' n'),   by Maue's (1949) identity.
 *
 * A constant jump on a closed surface has no curl, and an energy of k^2 times the volume. It is a
 * dof of its own, scaled by 1/k, so that every block keeps its limit at k = 0.
 *
 * A plane adds the field of the reflected sources: with a minus sign if it is Dirichlet's.
 *
 * The electromagnetic field between parallel conducting cylinders is two such fields that do not
 * mix: E_z with Dirichlet walls, and B_z with Neumann ones. */
#include "physics/physics.h"

#include "base/numbers.h"

/* A Dirichlet body sees a constant jump through the flux of g over a closed surface. That is
 * k^2 times g's integral over the volume, and what is left after cancellation. With L the scene's
 * size, it adds (kL)^2 to Xi, relative to the rest, and an error e in the flux adds (e / kL)^2. So
 * it is left out below kL = FLUX_MARGIN sqrt(accuracy), and e is FLUX_MARGIN accuracy. */
static const double FLUX_MARGIN = 0.03;

static Field density(int part) {
    return (Field){TRACE_VALUE, part, {[FAMILY_NODAL] = 1}};
}

static void add_dirichlet(Form *form, double factor, int part) {
    form_add(form, factor, density(part), PRODUCT_GREEN, density(part));
}

static void add_neumann(Form *form, double factor, int part) {
    const Field curl = {TRACE_CURRENT, part, {[FAMILY_NODAL] = 1}},
                normal = {
                    TRACE_NORMAL, part, {[FAMILY_NODAL] = form->green.k, [FAMILY_CONSTANT] = 1}};
    form_add(form, -factor, curl, PRODUCT_GREEN, curl);
    form_add(form, -factor, normal, PRODUCT_GREEN, normal);
    form->sides[0].is_neutral = form->sides[1].is_neutral = true;
}

/* The gradient is by x, so it changes sign if the Neumann wall is the second. */
static void add_double_layer(Form *form, double factor, int neumann_side,
                             const Encounter *encounter) {
    double size = encounter->distance + encounter->parties[0].radius + encounter->parties[1].radius;
    bool sees_constant = encounter->k * size > FLUX_MARGIN * sqrt(encounter->accuracy);
    const Field normal = {
        TRACE_NORMAL,
        0,
        {[FAMILY_NODAL] = 1, [FAMILY_CONSTANT] = sees_constant ? 1 / encounter->k : 0}};
    if (neumann_side == 0)
        form_add(form, factor, normal, PRODUCT_GRADIENT, density(0));
    else
        form_add(form, -factor, density(0), PRODUCT_GRADIENT, normal);
    form->sides[neumann_side].is_neutral = true;
    if (sees_constant)
        form->sides[neumann_side].sensitivity =
            clamp(1 / (encounter->k * size), 1, 1 / FLUX_MARGIN);
}

static bool is_neumann(const Wall *wall) {
    return wall->boundary == CASIMIR_NEUMANN;
}

static Unknowns scalar_unknowns(const Wall *wall) {
    return is_neumann(wall) ? (Unknowns){{1, {CONFORMITY_JUMP}}, 0}
                            : (Unknowns){{1, {CONFORMITY_DENSITY}}, 1};
}

/* A reflected mesh has its normals, t1 x t2, turned around, and with them its jumps. */
static void scalar_coupling(const Encounter *encounter, Form *form) {
    bool first = is_neumann(encounter->parties[0].wall),
         second = is_neumann(encounter->parties[1].wall);
    double factor =
        encounter->mirror ? (is_neumann(encounter->mirror) ? 1 : -1) * (second ? -1 : 1) : 1;
    form_begin(form, (Green){GREEN_DECAYING, encounter->dimension, encounter->k});
    if (first != second)
        add_double_layer(form, factor, second, encounter);
    else if (first)
        add_neumann(form, factor, 0);
    else
        add_dirichlet(form, factor, 0);
}

static size_t scalar_own(const Encounter *encounter, Form forms[MAX_OWN_FORMS]) {
    scalar_coupling(encounter, forms);
    return 1;
}

/* The curl of a jump is as singular as a density. */
static double ideal_exponent(const Wall *wall, const Material *medium, double ideal) {
    (void)wall, (void)medium;
    return ideal;
}

static const Calibration *scalar_calibration(const Wall *wall) {
    return is_neumann(wall) ? &CALIBRATION_NEUMANN : &CALIBRATION_DIRICHLET;
}

const Physics PHYSICS_SCALAR = {"scalar", scalar_unknowns, scalar_own,        scalar_coupling,
                                NULL,     ideal_exponent,  scalar_calibration};

static Unknowns cylinders_unknowns(const Wall *wall) {
    (void)wall;
    return (Unknowns){{2, {CONFORMITY_DENSITY, CONFORMITY_JUMP}}, 2};
}

/* The two fields do not meet, so the second's sign is free, and is taken to make V definite. */
static void cylinders_coupling(const Encounter *encounter, Form *form) {
    form_begin(form, (Green){GREEN_DECAYING, encounter->dimension, encounter->k});
    add_dirichlet(form, 1, 0);
    add_neumann(form, -1, 1);
}

static size_t cylinders_own(const Encounter *encounter, Form forms[MAX_OWN_FORMS]) {
    cylinders_coupling(encounter, forms);
    return 1;
}

static const Calibration *cylinders_calibration(const Wall *wall) {
    (void)wall;
    return &CALIBRATION_NEUMANN;
}

const Physics PHYSICS_CYLINDERS = {
    "conducting cylinders", cylinders_unknowns,   cylinders_own, cylinders_coupling, NULL,
    ideal_exponent,         cylinders_calibration};
