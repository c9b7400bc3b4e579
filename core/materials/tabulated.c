/* A table of the loss Im eps(w) gives, by the Kramers-Kronig relation,
 *
 *   eps(ik) - 1 = (2 / pi) integral of Im eps(w) / (1 + k^2 / w^2) d log w,
 *
 * a sum of undamped oscillators. In log w the kernel is analytic within pi / 2 of the real axis for
 * every k, so on panels of width 1 it can be interpolated at Chebyshev points with an error of
 * 6.4^-points. That moves all the oscillators to those points, once, and leaves a function that is
 * analytic in k however rough the data are.
 *
 * Past the last row the loss falls as w^-3, as that of free electrons does. Below the first it is
 * the Drude term's or, with none, an insulator's, which is proportional to w.
 *
 * A table of eps(ik) is interpolated. Past its last row eps - 1 falls as k^-2. Below the first it
 * grows as the Drude term does, or stays level. */
#include "materials/tabulated.h"

#include <math.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "materials/curve.h"

enum { PANEL_POINTS = 13 };

typedef struct Oscillator {
    double strength, inverse_square_resonance;
} Oscillator;

struct Tabulated {
    CasimirTableKind kind;
    CasimirDrude drude;
    double least, greatest; /* the wavenumbers of the first knot and the last */
    double at_zero;         /* eps - 1 from a row at k = 0, or NaN */
    Curve curve;
    Oscillator *oscillators;
    size_t oscillator_count;
};

/* Shares an oscillator among a panel's points by the barycentric formula. */
static void spread(double strength, double at, const double points[PANEL_POINTS],
                   Oscillator panel[PANEL_POINTS]) {
    double terms[PANEL_POINTS], sum = 0;
    for (int j = 0; j < PANEL_POINTS; j++) {
        if (at == points[j]) {
            panel[j].strength += strength;
            return;
        }
        double weight = (j % 2 ? -1 : 1) * (j == 0 || j == PANEL_POINTS - 1 ? 0.5 : 1);
        terms[j] = weight / (at - points[j]);
        sum += terms[j];
    }
    for (int j = 0; j < PANEL_POINTS; j++)
        panel[j].strength += strength * (terms[j] / sum);
}

/* Integrates from a knot to the next, by Gauss's three-point rule on short pieces. */
static void spread_segment(Tabulated *table, const Knot *knot, const double points[PANEL_POINTS]) {
    static const double AT[] = {0.11270166537925831, 0.5, 0.88729833462074169};
    static const double WEIGHT[] = {5.0 / 18, 8.0 / 18, 5.0 / 18};
    double width = knot[1].log_x - knot[0].log_x, start = knot->log_x - table->curve.knots->log_x;
    double rise = knot[0].y > 0 && knot[1].y > 0 ? fabs(knot[1].log_y - knot[0].log_y) : 0;
    int pieces = 1 + (int)(8 * width + min(4 * rise, 16));
    for (int piece = 0; piece < pieces; piece++)
        for (int g = 0; g < 3; g++) {
            double share = (piece + AT[g]) / pieces, at = start + share * width;
            size_t panel = min_size((size_t)at, table->oscillator_count / PANEL_POINTS - 1);
            spread(M_2_PI * WEIGHT[g] * width / pieces * curve_between(knot, share),
                   at - (double)panel, points, table->oscillators + panel * PANEL_POINTS);
        }
}

static bool make_oscillators(Tabulated *table) {
    table->oscillator_count = PANEL_POINTS * (1 + (size_t)log(table->greatest / table->least));
    table->oscillators = array_create(table->oscillator_count, sizeof(Oscillator));
    if (!table->oscillators)
        return false;
    double points[PANEL_POINTS];
    for (int j = 0; j < PANEL_POINTS; j++)
        points[j] = (1 - cos(M_PI * j / (PANEL_POINTS - 1))) / 2;
    for (size_t i = 0; i < table->oscillator_count; i++) {
        size_t panel = i / PANEL_POINTS;
        double resonance = table->least * exp((double)panel + points[i % PANEL_POINTS]);
        table->oscillators[i].inverse_square_resonance = 1 / (resonance * resonance);
    }
    for (size_t i = 0; i + 1 < table->curve.count; i++)
        spread_segment(table, &table->curve.knots[i], points);
    return true;
}

Tabulated *tabulated_create(const CasimirTable *table, double unit, CasimirDrude drude) {
    Tabulated *made = malloc(sizeof *made);
    if (!made)
        return NULL;
    size_t first = table->frequencies[0] == 0;
    bool is_loss = table->kind == CASIMIR_TABLE_LOSS;
    *made = (Tabulated){.kind = table->kind,
                        .drude = drude,
                        .least = unit * table->frequencies[first],
                        .greatest = unit * table->frequencies[table->count - 1],
                        .at_zero = first ? table->values[0] - 1 : NAN};
    if (curve_create(table->count - first, table->frequencies + first, unit, table->values + first,
                     is_loss ? 0 : 1, &made->curve) &&
        (!is_loss || make_oscillators(made)))
        return made;
    tabulated_destroy(made);
    return NULL;
}

void tabulated_destroy(Tabulated *tabulated) {
    if (!tabulated)
        return;
    free(tabulated->curve.knots);
    free(tabulated->oscillators);
    free(tabulated);
}

static double atan_ratio(double x) {
    return x == 0 ? 1 : atan(x) / x;
}

/* (1 - atan(x) / x) / x^2 */
static double atan_remainder(double x) {
    double s = x * x;
    return x < 0.02 ? 1.0 / 3 - s * (1.0 / 5 - s * (1.0 / 7 - s / 9)) : (1 - atan(x) / x) / s;
}

/* The integral over w < a of the Drude loss p^2 g / (w (w^2 + g^2)), which is
 * p^2 (atan(a / g) - (g / k) atan(a / k)) / (k^2 - g^2), written to hold at k = g and at g = 0. */
static double drude_below(CasimirDrude drude, double a, double k) {
    double g = drude.damping, scale = a / (k * g + a * a);
    return drude.plasma * drude.plasma / (k + g) *
           (scale * atan_ratio(scale * (k - g)) + atan(a / k) / k);
}

/* The integral over w < a of the loss w / a. */
static double insulator_below(double a, double k) {
    return k < a ? 1 - k / a * atan2(a, k) : a / k * (a / k) * atan_remainder(a / k);
}

static double from_loss(const Tabulated *table, double k) {
    double sum = 0;
    for (size_t i = 0; i < table->oscillator_count; i++)
        sum += table->oscillators[i].strength /
               (1 + k * k * table->oscillators[i].inverse_square_resonance);
    const Knot *knots = table->curve.knots;
    double below = table->drude.plasma > 0 ? drude_below(table->drude, table->least, k)
                                           : knots[0].y * insulator_below(table->least, k);
    double above = knots[table->curve.count - 1].y * atan_remainder(k / table->greatest);
    return sum + M_2_PI * (below + above);
}

static double interpolated(const Tabulated *table, double k) {
    double first = table->curve.knots[0].y, last = table->curve.knots[table->curve.count - 1].y;
    if (k >= table->greatest)
        return last * (table->greatest / k) * (table->greatest / k);
    if (k >= table->least)
        return curve_at(&table->curve, log(k));
    if (isnan(table->at_zero))
        return first + drude_susceptibility(table->drude, k) -
               drude_susceptibility(table->drude, table->least);
    /* The one oscillator that passes through the rows at 0 and at the least wavenumber. */
    double share = k / table->least * (k / table->least);
    double mean = (1 - share) * first + share * table->at_zero;
    return mean > 0 ? table->at_zero * first / mean : table->at_zero;
}

double tabulated_susceptibility(const Tabulated *tabulated, double k) {
    return tabulated->kind == CASIMIR_TABLE_LOSS ? from_loss(tabulated, k)
                                                 : interpolated(tabulated, k);
}
