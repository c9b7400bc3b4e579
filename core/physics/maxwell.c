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
 * plane wave by itself, which is summed over the waves or over a line of images. */
#include "physics/physics.h"

#include "base/numbers.h"

enum { ELECTRIC, MAGNETIC };

/* Between loops K is of the order of kappa^2, by cancellation, and it is divided by rho. Below this
 * rho times the scene's size, the cancellation is done by Stokes's theorem instead. */
static const double STOKES_BELOW = 0.05;

/* Two global loops keep a K, their linking number, so at k = 0 they are held fast by an infinite
 * entry. One that stops at this rho times the radius changes Xi by its square. */
static const double LEAST_CYCLE_RHO = 1e-7;

/* A faint body's field is what is left between those of J and M, so errors are magnified by up to
 * FAINT_GAIN over its contrast. No mesh's own response falls below the least contrast. */
static const double FAINT_GAIN = 7, LEAST_CONTRAST = 1e-4;

/* A body's currents, as they are scaled. */
typedef struct Currents {
    const Party *party;
    bool is_penetrable;
    double rho, gamma;
    double outside_share, inside_share; /* gamma^2 eps */
    double sensitivity;
} Currents;

/* The factors of the free forms. */
typedef struct Factors {
    double currents[2], charges[2]; /* of A and of D, for J and for M */
    double curls[2];                /* of K, with J on each side */
} Factors;

static const Factors DIRECT = {{1, -1}, {1, -1}, {1, 1}}, MIRRORED = {{-1, -1}, {-1, -1}, {1, -1}};

static bool is_penetrable(const Wall *wall) {
    return !material_is_perfect(wall->material);
}

static Currents currents_of(const Encounter *encounter, int side) {
    const Party *party = &encounter->parties[side];
    const Material *inside = party->wall->material, *outside = encounter->medium;
    Currents currents = {
        .party = party, .is_penetrable = is_penetrable(party->wall), .sensitivity = 1};
    if (!currents.is_penetrable)
        return currents;
    double k = encounter->k, mu_in = material_mu(inside), mu_out = material_mu(outside);
    Contrast eps = material_epsilon_contrast(inside, outside, k);
    currents.outside_share = eps.outside / (eps.inside + eps.outside);
    currents.inside_share = eps.inside / (eps.inside + eps.outside);
    currents.gamma = sqrt(currents.outside_share / material_epsilon(outside, k));
    currents.rho = sqrt(material_kappa_squared(inside, k) / mu_in +
                        material_kappa_squared(outside, k) / mu_out);
    double contrast =
        max(max(fabs(eps.difference), fabs(mu_in - mu_out) / max(mu_in, mu_out)), LEAST_CONTRAST);
    currents.sensitivity = (1 + (FAINT_GAIN - 1) * pow(1 - contrast, 3)) / contrast;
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
    double factor;
} Mixed;

/* Both products are symmetric, so J and M can change sides. */
static void add_mixed(const Mixed *mixed, double coefficient, Field electric, Product product,
                      Field magnetic) {
    form_add(mixed->form, mixed->factor * coefficient, mixed->electric_side ? magnetic : electric,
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
                       int electric_side, double factor) {
    const Currents *j = &sides[electric_side], *m = &sides[!electric_side];
    if (!m->is_penetrable)
        return 1;
    const Mixed mixed = {form, electric_side, factor};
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
                      double share, const Factors *factors, Form *form) {
    double k = encounter->k, mu = material_mu(region);
    form_begin(form, (Green){GREEN_DECAYING, 3, physics_decay(region, k)});
    Field charge = only(TRACE_CHARGE, ELECTRIC, FAMILY_FLUX);
    form_add(form, factors->currents[ELECTRIC] * mu, current(ELECTRIC, 1, k), PRODUCT_GREEN,
             current(ELECTRIC, 1, k));
    form_add(form, factors->charges[ELECTRIC] / material_epsilon(region, k), charge, PRODUCT_GREEN,
             charge);
    if (sides[0].is_penetrable && sides[1].is_penetrable) {
        charge.part = MAGNETIC;
        form_add(form, factors->currents[MAGNETIC] * share, current(MAGNETIC, 1, sides[0].rho),
                 PRODUCT_GREEN, current(MAGNETIC, 1, sides[1].rho));
        form_add(form, factors->charges[MAGNETIC] / mu, charge, PRODUCT_GREEN, charge);
    }
    double sensitivity = add_curl(form, encounter, sides, 0, factors->curls[0]);
    sensitivity = max(sensitivity, add_curl(form, encounter, sides, 1, factors->curls[1]));
    for (int side = 0; side < 2; side++) {
        form->sides[side].is_neutral = true;
        form->sides[side].sensitivity = sensitivity * sides[side].sensitivity;
    }
}

static Unknowns unknowns(const Wall *wall) {
    return (Unknowns){{1 + is_penetrable(wall), {CONFORMITY_CURRENT, CONFORMITY_CURRENT}}, 1};
}

/* A current V, and the charge s with div V = kappa s, as multiples of two fields. */
typedef struct Source {
    Field current, charge;
    double current_scale, charge_scale;
} Source;

/* Both scales are 0 for the M of a conductor. */
static Source source_of(const Encounter *encounter, const Currents *own, int part) {
    double mu = sqrt(material_mu(encounter->medium));
    Field charge = only(TRACE_CHARGE, part, FAMILY_FLUX);
    if (part == ELECTRIC)
        return (Source){current(part, 1, encounter->k), charge, mu,
                        1 / sqrt(material_epsilon(encounter->medium, encounter->k))};
    return (Source){current(part, 1, own->rho), charge, sqrt(own->outside_share),
                    own->is_penetrable / mu};
}

/* By parts, i q V_along = w V_z - kappa s. That turns wave_form's sum over the polarizations into
 * free forms between each source and the other's mirror image. With e = (te + tm) / q^2, it is
 *
 *     te J . J' - (tm + kappa^2 e) s s' + kappa w e (J_z s' - s J'_z) + kappa^2 e J_z J'_z
 *
 * between electric sources, and the same with -tm, -te and -e between magnetic ones. Between the
 * two kinds it is -te times a mirror's K, and
 *
 *     e (w s - kappa J_z) z . (grad x M') + e M . (grad x z) (w s' + kappa J'_z);
 *
 * or tm times that K, and these with J and M exchanged. The K of the weaker polarization is taken,
 * so that the stronger is never cancelled. */
static Factors factors_of_image(const Image *image, double kappa) {
    double te = image->strengths[RESPONSE_TE], tm = image->strengths[RESPONSE_TM],
           excess = kappa * kappa * image->strengths[RESPONSE_EXCESS];
    double curl = image->is_te_weaker ? -te : tm;
    return (Factors){{te, -tm}, {-tm - excess, te + excess}, {curl, -curl}};
}

static void add_axial_terms(const Encounter *encounter, const Currents sides[2], Form *form) {
    const Image *image = encounter->image;
    double kappa = form->green.k, we = image->strengths[RESPONSE_W_EXCESS],
           ke = kappa * image->strengths[RESPONSE_EXCESS];
    for (int part = ELECTRIC; part <= MAGNETIC; part++) {
        Source a = source_of(encounter, &sides[0], part), b = source_of(encounter, &sides[1], part);
        double factor = part == ELECTRIC ? kappa : -kappa;
        form_add(form, factor * we * a.current_scale * b.charge_scale, a.current, PRODUCT_Z_Z,
                 b.charge);
        form_add(form, -factor * we * a.charge_scale * b.current_scale, a.charge, PRODUCT_Z_Z,
                 b.current);
        form_add(form, factor * ke * a.current_scale * b.current_scale, a.current, PRODUCT_Z_Z,
                 b.current);
    }
    int axial = image->is_te_weaker ? ELECTRIC : MAGNETIC;
    Source a = source_of(encounter, &sides[0], axial), b = source_of(encounter, &sides[1], !axial);
    form_add(form, we * a.charge_scale * b.current_scale, a.charge, PRODUCT_Z_CURL, b.current);
    form_add(form, -ke * a.current_scale * b.current_scale, a.current, PRODUCT_Z_CURL, b.current);
    a = source_of(encounter, &sides[0], !axial);
    b = source_of(encounter, &sides[1], axial);
    form_add(form, we * a.current_scale * b.charge_scale, a.current, PRODUCT_CURL_Z, b.charge);
    form_add(form, ke * a.current_scale * b.current_scale, a.current, PRODUCT_CURL_Z, b.current);
}

static void coupling_form(const Encounter *encounter, Form *form) {
    const Currents sides[2] = {currents_of(encounter, 0), currents_of(encounter, 1)};
    Factors factors = encounter->mirror ? MIRRORED : DIRECT;
    if (encounter->image)
        factors =
            factors_of_image(encounter->image, physics_decay(encounter->medium, encounter->k));
    make_form(encounter, sides, encounter->medium,
              sqrt(sides[0].outside_share) * sqrt(sides[1].outside_share), &factors, form);
    if (encounter->image)
        add_axial_terms(encounter, sides, form);
}

static size_t own_forms(const Encounter *encounter, Form forms[MAX_OWN_FORMS]) {
    const Currents own = currents_of(encounter, 0), sides[2] = {own, own};
    make_form(encounter, sides, encounter->medium, own.outside_share, &DIRECT, &forms[0]);
    if (own.is_penetrable)
        make_form(encounter, sides, own.party->wall->material, own.inside_share, &DIRECT,
                  &forms[1]);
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
    const Source j = source_of(encounter, &own, ELECTRIC), m = source_of(encounter, &own, MAGNETIC);
    wave_form_begin(form, physics_decay(encounter->medium, encounter->k));
    wave_form_add(form, POLARIZATION_TE, j.current_scale, j.current, WAVE_ACROSS);
    wave_form_add(form, POLARIZATION_TM, -I * j.current_scale, j.current, WAVE_ALONG);
    wave_form_add(form, POLARIZATION_TM, j.charge_scale, j.charge, WAVE_SCALAR);
    wave_form_add(form, POLARIZATION_TM, I * m.current_scale, m.current, WAVE_ACROSS);
    wave_form_add(form, POLARIZATION_TE, m.current_scale, m.current, WAVE_ALONG);
    wave_form_add(form, POLARIZATION_TE, I * m.charge_scale, m.charge, WAVE_SCALAR);
    form->fields.sides[0].is_neutral = true;
    form->fields.sides[0].sensitivity = own.sensitivity;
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
