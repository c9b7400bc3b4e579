/* The electromagnetic field. A perfect conductor carries an electric current J, and a penetrable
 * body a magnetic current M as well. In a region with kappa = k sqrt(eps mu), and g its Green's
 * function,
 *
 *     [ k mu A + D / (k eps)              K           ]     A = g u . v
 *     [           K            - k eps A - D / (k mu) ]     D = g div u div v
 *                                                           K = u . (grad g x v)
 *
 * joins the currents on its boundary. The medium joins all bodies, and a penetrable one adds its
 * inside to its own block. That is the electric-field equation for conductors, and Poggio, Miller,
 * Chang, Harrington, Wu and Tsai's for the rest, as in Reid, White and Johnson (2013).
 *
 * So that every block keeps its limit at k = 0, fluxes are scaled by sqrt(k), the loops of J by
 * 1 / sqrt(k), and those of M by gamma / sqrt(k). Here gamma^2 = 1 / (eps outside + eps inside),
 * and rho = k / gamma is finite for dielectrics, Drude metals and plasmas alike.
 *
 * A perfect mirror reflects J with a minus sign, and M with a plus. Any other plane reflects each
 * plane wave by itself. */
#include "physics/physics.h"

#include "base/numbers.h"

enum { ELECTRIC, MAGNETIC };

/* Between loops K is of the order of kappa^2, by cancellation, and it is divided by rho. Below this
 * rho times the scene's size, the cancellation is done by Stokes's theorem instead. */
static const double STOKES_BELOW = 0.05;

/* Two global loops keep a K, their linking number, so at k = 0 they are held fast by an infinite
 * entry. One that stops at this rho times the radius changes Xi by its square. */
static const double LEAST_CYCLE_RHO = 1e-7;

/* A faint body's field is what is left between those of J and M. Errors are magnified by one over
 * its contrast, which is not followed below this: Xi is then near a change of sign. */
static const double LEAST_CONTRAST = 1e-3;

/* A body's currents, as they are scaled. */
typedef struct Currents {
    const Party *party;
    bool is_penetrable;
    double rho, gamma;
    double outside_share, inside_share; /* gamma^2 eps */
    double contrast;
    double signs[2]; /* of J and of M */
} Currents;

static bool is_penetrable(const Wall *wall) {
    return !material_is_perfect(wall->material);
}

static Currents currents_of(const Encounter *encounter, int side) {
    const Party *party = &encounter->parties[side];
    const Material *inside = party->wall->material, *outside = encounter->medium;
    Currents currents = {.party = party,
                         .is_penetrable = is_penetrable(party->wall),
                         .contrast = 1,
                         .signs = {side == 1 && encounter->mirror ? -1 : 1, 1}};
    if (!currents.is_penetrable)
        return currents;
    double k = encounter->k, mu_in = material_mu(inside), mu_out = material_mu(outside);
    Contrast eps = material_epsilon_contrast(inside, outside, k);
    currents.outside_share = eps.outside / (eps.inside + eps.outside);
    currents.inside_share = eps.inside / (eps.inside + eps.outside);
    currents.gamma = sqrt(currents.outside_share / material_epsilon(outside, k));
    currents.rho = sqrt(material_kappa_squared(inside, k) / mu_in +
                        material_kappa_squared(outside, k) / mu_out);
    currents.contrast =
        max(max(fabs(eps.difference), fabs(mu_in - mu_out) / max(mu_in, mu_out)), LEAST_CONTRAST);
    return currents;
}

static Field current(int part, double loops, double fluxes) {
    return (Field){TRACE_CURRENT,
                   part,
                   {[FAMILY_NODAL] = loops, [FAMILY_CYCLE] = loops, [FAMILY_FLUX] = fluxes}};
}

static Field only(Trace trace, int part, Family family) {
    Field field = {trace, part, {0}};
    field.scales[family] = 1;
    return field;
}

/* A form in the making, and the side of it that carries J in the terms with K. */
typedef struct Mixed {
    Form *form;
    int electric_side;
    double sign;
} Mixed;

/* Both products are symmetric, so J and M can change sides. */
static void add_mixed(const Mixed *mixed, double coefficient, Field electric, Product product,
                      Field magnetic) {
    form_add(mixed->form, mixed->sign * coefficient, mixed->electric_side ? magnetic : electric,
             product, mixed->electric_side ? electric : magnetic);
}

/* For a local loop u = n x grad f and a current v without divergence, K = kappa^2 g f n . v. */
static void add_curl_by_families(const Mixed *mixed, double k, const Currents *j,
                                 const Currents *m) {
    double kappa = mixed->form->green.k, stokes = m->rho > 0 ? kappa * (kappa / m->rho) : 0;
    Field loops = current(MAGNETIC, 1, 0), cycles = only(TRACE_CURRENT, ELECTRIC, FAMILY_CYCLE);
    add_mixed(mixed, 1, current(ELECTRIC, 1, k), PRODUCT_CURL, current(MAGNETIC, 0, 1));
    add_mixed(mixed, m->gamma, current(ELECTRIC, 0, 1), PRODUCT_CURL, loops);
    add_mixed(mixed, stokes, only(TRACE_NORMAL, ELECTRIC, FAMILY_NODAL), PRODUCT_GREEN, loops);
    if (j->party->has_cycles)
        add_mixed(mixed, stokes, cycles, PRODUCT_GREEN, only(TRACE_NORMAL, MAGNETIC, FAMILY_NODAL));
    if (j->party->has_cycles && m->party->has_cycles)
        add_mixed(mixed, 1 / max(m->rho, LEAST_CYCLE_RHO / m->party->radius), cycles, PRODUCT_CURL,
                  only(TRACE_CURRENT, MAGNETIC, FAMILY_CYCLE));
}

/* Returns the factor by which cancellation in K magnifies errors. */
static double add_curl(Form *form, const Encounter *encounter, const Currents sides[2],
                       int electric_side) {
    const Currents *j = &sides[electric_side], *m = &sides[!electric_side];
    if (!m->is_penetrable)
        return 1;
    const Mixed mixed = {form, electric_side, j->signs[ELECTRIC] * m->signs[MAGNETIC]};
    double phase = m->rho * max(encounter->distance, m->party->radius);
    if (phase < STOKES_BELOW) {
        add_curl_by_families(&mixed, encounter->k, j, m);
        return 1;
    }
    add_mixed(&mixed, 1 / m->rho, current(ELECTRIC, 1, encounter->k), PRODUCT_CURL,
              current(MAGNETIC, 1, m->rho));
    return max(1 / phase, 1);
}

/* `share` is gamma gamma' eps in the region. */
static void make_form(const Encounter *encounter, const Currents sides[2], const Material *region,
                      double share, Form *form) {
    double k = encounter->k, mu = material_mu(region), sign = sides[1].signs[ELECTRIC];
    form_begin(form, (Green){GREEN_DECAYING, 3, physics_decay(region, k)});
    Field charge = only(TRACE_CHARGE, ELECTRIC, FAMILY_FLUX);
    form_add(form, sign * mu, current(ELECTRIC, 1, k), PRODUCT_GREEN, current(ELECTRIC, 1, k));
    form_add(form, sign / material_epsilon(region, k), charge, PRODUCT_GREEN, charge);
    if (sides[0].is_penetrable && sides[1].is_penetrable) {
        charge.part = MAGNETIC;
        form_add(form, -share, current(MAGNETIC, 1, sides[0].rho), PRODUCT_GREEN,
                 current(MAGNETIC, 1, sides[1].rho));
        form_add(form, -1 / mu, charge, PRODUCT_GREEN, charge);
    }
    double sensitivity = add_curl(form, encounter, sides, 0);
    sensitivity = max(sensitivity, add_curl(form, encounter, sides, 1));
    for (int side = 0; side < 2; side++) {
        form->sides[side].is_neutral = true;
        form->sides[side].sensitivity = sensitivity / sides[side].contrast;
    }
}

static Unknowns unknowns(const Wall *wall) {
    return (Unknowns){{1 + is_penetrable(wall), {CONFORMITY_CURRENT, CONFORMITY_CURRENT}}, 1};
}

static void coupling_form(const Encounter *encounter, Form *form) {
    const Currents sides[2] = {currents_of(encounter, 0), currents_of(encounter, 1)};
    make_form(encounter, sides, encounter->medium,
              sqrt(sides[0].outside_share) * sqrt(sides[1].outside_share), form);
}

static size_t own_forms(const Encounter *encounter, Form forms[MAX_OWN_FORMS]) {
    const Currents own = currents_of(encounter, 0), sides[2] = {own, own};
    make_form(encounter, sides, encounter->medium, own.outside_share, &forms[0]);
    if (own.is_penetrable)
        make_form(encounter, sides, own.party->wall->material, own.inside_share, &forms[1]);
    return 1 + own.is_penetrable;
}

/* With each current standing for its integral against the wave, along the wave's direction or
 * across it,
 *
 *     F_te = sqrt(k mu) J_across + i (q div M - i kappa^2 M_along) / (w sqrt(k mu)),
 *     F_tm = (q div J - i kappa^2 J_along) / (w sqrt(k eps)) + i sqrt(k eps) M_across,
 *
 * and the plane adds r_te F_te conj(F_te') - r_tm F_tm conj(F_tm'). In this form no term cancels
 * another, at small k or at small q. */
static void wave_form(const Encounter *encounter, WaveForm *form) {
    const Currents own = currents_of(encounter, 0);
    double k = encounter->k, mu = sqrt(material_mu(encounter->medium)),
           share = sqrt(own.outside_share);
    const Field j = current(ELECTRIC, 1, k), m = current(MAGNETIC, 1, own.rho);
    wave_form_begin(form, physics_decay(encounter->medium, k));
    wave_form_add(form, POLARIZATION_TE, mu, j, WAVE_ACROSS);
    wave_form_add(form, POLARIZATION_TM, -I * mu, j, WAVE_ALONG);
    wave_form_add(form, POLARIZATION_TM, 1 / sqrt(material_epsilon(encounter->medium, k)),
                  only(TRACE_CHARGE, ELECTRIC, FAMILY_FLUX), WAVE_SCALAR);
    if (own.is_penetrable) {
        wave_form_add(form, POLARIZATION_TM, I * share, m, WAVE_ACROSS);
        wave_form_add(form, POLARIZATION_TE, share, m, WAVE_ALONG);
        wave_form_add(form, POLARIZATION_TE, I / mu, only(TRACE_CHARGE, MAGNETIC, FAMILY_FLUX),
                      WAVE_SCALAR);
    }
    form->fields.sides[0].is_neutral = true;
    form->fields.sides[0].sensitivity = 1 / own.contrast;
}

/* On a wedge whose static response has the reflection r, the exponent e is the least root of
 * sin(pi e) = r sin(e (angle - pi)), where the field fills `angle` (Meixner, 1972). No wavenumber
 * has a greater contrast than the greater of the two responses has with a vacuum. */
static double edge_exponent(const Wall *wall, const Material *medium, double ideal) {
    double response = max(max(material_epsilon(wall->material, 0), material_epsilon(medium, 0)),
                          max(material_mu(wall->material) / material_mu(medium),
                              material_mu(medium) / material_mu(wall->material)));
    double reflection = 1 - 2 / (response + 1), low = ideal, high = 1;
    for (int step = 0; step < 20 && reflection < 1; step++) {
        double e = (low + high) / 2;
        *(sin(M_PI * e) > reflection * sin(e * M_PI * (1 / ideal - 1)) ? &low : &high) = e;
    }
    return low;
}

static const Calibration *calibration(const Wall *wall) {
    return is_penetrable(wall) ? &CALIBRATION_PENETRABLE : &CALIBRATION_CONDUCTOR;
}

const Physics PHYSICS_MAXWELL = {"maxwell", unknowns,      own_forms,  coupling_form,
                                 wave_form, edge_exponent, calibration};
