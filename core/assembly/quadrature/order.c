#include "assembly/quadrature/order.h"

#include "base/numbers.h"

/* The other element lies mostly farther than its nearest point, by up to this share of a radius. */
static const double SPREAD = 0.6;

/* The share of the nepers that the basis's highest order needs: half, by the argument of order.h,
 * within a body. Xi is about minus half the sum of the squares of the coupling's entries, so
 * between bodies n such errors e add n e^2 / 2 and cannot cancel. The second share is fitted to
 * facing edge layers, where n is thousands. */
static const double HIGH_SHARE_WITHIN = 0.5, HIGH_SHARE_BETWEEN = 0.7;

/* Where a form's terms cancel, the highest order errs by about this power of its sensitivity more.
 * It is fitted to faint spheres on flat triangles. */
static const double HIGH_SENSITIVITY_POWER = 0.35;

/* Below these a matrix can lose its definiteness. */
static const double LEAST_NEPERS = 4, LEAST_HIGH_NEPERS = 3;

/* In a plane a large constant, -log(k), rides on the kernel; and segments cost little. A gradient's
 * poles are of a higher order. */
static const double PLANAR_NEPERS = 5, GRADIENT_NEPERS = 1;

/* From this k times an element's radius on, g counts as screened. The entries are then smaller than
 * those at k = 0, and the faces' integrals have poles of a higher order. */
static const double SCREENED_FROM = 4, SCREENED_NEPERS = 2;

/* The greatest a for which the Chebyshev coefficient n of exp(a (t - 1)) is below exp(-nepers). By
 * Debye's formula its logarithm is sqrt(n^2 + a^2) - a - n asinh(n / a). */
static double greatest_exponent(int n, double nepers) {
    double a = 2 * n * exp(-nepers / n - 1);
    for (int step = 0; step < 4; step++) {
        double root = hypot(n, a);
        a *= exp(-(root - a - n * asinh(n / a) + nepers) / (root - a));
    }
    return a;
}

/* A symmetric rule of even degree errs first in an odd term, whose sign varies from one element to
 * the next, so that it averages down until the next even term remains. */
static void set_reaches(Integrator *integrator) {
    int p = integrator->rules->kind.degree;
    double nepers = integrator->nepers, high_nepers = integrator->high_nepers;
    for (int degree = p; degree <= MAX_RULE_DEGREE; degree++) {
        int spare = degree + 1 - p;
        double rate = degree % 2
                          ? nepers / (degree + 1)
                          : max(integrator->odd_nepers / (degree + 1), nepers / (degree + 2));
        integrator->least_rho[degree] = exp(max(rate, high_nepers / spare));
        integrator->inverse_wave[degree] =
            1 / min(greatest_exponent(degree + 1, nepers), greatest_exponent(spare, high_nepers));
    }
}

/* Among n elements a neighbourhood holds about 1 / sqrt(n) of the energy, and its errors count that
 * much less. Those of varying sign average down by sqrt(n) again. */
Integrator integrator_make(const Backend *backend, const Rules *rules, const Form *form,
                           double accuracy, size_t element_count) {
    double averaging = max(sqrt((double)element_count / UNAVERAGED_ELEMENTS), 1);
    double nepers = -log(accuracy * averaging) + (form->green.dimension == 2 ? PLANAR_NEPERS : 0) +
                    (form->has_gradient ? GRADIENT_NEPERS : 0);
    Integrator made = {.backend = backend,
                       .rules = rules,
                       .form = form,
                       .accuracy = accuracy,
                       .noise = accuracy,
                       .nepers = max(nepers, LEAST_NEPERS),
                       .averaged_nepers = log(averaging) - max(LEAST_NEPERS - nepers, 0),
                       .odd_nepers = nepers - log(averaging),
                       .high_nepers = max(HIGH_SHARE_WITHIN * nepers, LEAST_HIGH_NEPERS)};
    set_reaches(&made);
    return made;
}

void integrator_screen(Integrator *integrator, double greatest_radius) {
    const Green *green = &integrator->form->green;
    if (green->dimension == 2 || green_decay(green) * greatest_radius < SCREENED_FROM)
        return;
    integrator->is_screened = true;
    integrator->nepers += SCREENED_NEPERS;
    integrator->odd_nepers += SCREENED_NEPERS;
    integrator->high_nepers += HIGH_SHARE_WITHIN * SCREENED_NEPERS;
    set_reaches(integrator);
}

/* What cancels must do so in every function of the basis, so all orders gain. */
Integrator integrator_between_bodies(Integrator within, double magnification) {
    const FormSide *sides = within.form->sides;
    double gain = log(magnification);
    within.high_nepers =
        max(HIGH_SHARE_BETWEEN * within.nepers, LEAST_HIGH_NEPERS) + gain +
        HIGH_SENSITIVITY_POWER * log(max(sides[0].sensitivity, sides[1].sensitivity));
    within.noise /= magnification * magnification;
    within.nepers += gain;
    within.odd_nepers += gain;
    set_reaches(&within);
    return within;
}

/* The three bounds share a degree's allowance as squares. This is what the other two leave. */
static double allowance_left(const Integrator *integrator, Extent extent, double k, int degree) {
    double bend = extent.bend * integrator->least_rho[degree];
    double wave = k * extent.radius * integrator->inverse_wave[degree];
    return 1 - bend * bend - wave * wave;
}

static double resolved_wavenumber(const Integrator *integrator) {
    return integrator->is_screened ? 0 : integrator->form->green.k;
}

int order_needed(const Integrator *integrator, Extent extent, double distance) {
    double apart = distance + min(distance, SPREAD * extent.radius);
    double inverse_rho =
        extent.radius / (apart + sqrt(apart * apart + extent.radius * extent.radius));
    for (int degree = integrator->rules->kind.degree; degree < MAX_RULE_DEGREE; degree++) {
        double used = inverse_rho * integrator->least_rho[degree];
        if (used <= 1 && used * used <= allowance_left(integrator, extent,
                                                       resolved_wavenumber(integrator), degree))
            return degree;
    }
    return MAX_RULE_DEGREE + !(inverse_rho * integrator->least_rho[MAX_RULE_DEGREE] <= 1);
}

int order_smooth(const Integrator *integrator, Extent extent) {
    int degree = integrator->rules->kind.degree;
    while (degree < MAX_RULE_DEGREE &&
           allowance_left(integrator, extent, integrator->form->green.k, degree) < 0)
        degree++;
    return degree;
}

double order_reach(const Integrator *integrator, Extent extent, int degree) {
    double left = allowance_left(integrator, extent, resolved_wavenumber(integrator), degree);
    if (left <= 0)
        return INFINITY;
    double rho = integrator->least_rho[degree] / sqrt(left), radii = (rho - 1 / rho) / 2;
    return extent.radius * max(radii - SPREAD, radii / 2);
}

int order_offered(const Integrator *integrator, int degree) {
    int corners = integrator->rules->kind.corners;
    while (degree < MAX_RULE_DEGREE &&
           order_rule(integrator, corners, degree + 1) == order_rule(integrator, corners, degree))
        degree++;
    return degree < MAX_RULE_DEGREE ? degree : MAX_RULE_DEGREE;
}
