/* Each pole gets the stretch of the interval that is nearest to it. There the substitution
 * x = at + width sinh(s) moves it to s = +- i pi / 2, so that the number of points grows only with
 * the logarithm of 1 / width. */
#include "assembly/quadrature/line.h"

#include "base/numbers.h"

/* Grading toward `near` puts points about their distance from it apart. */
static bool covers(Pole near, Pole other) {
    return hypot(other.at - near.at, near.width) <= 1.5 * other.width;
}

void poles_add(Poles *poles, double at, double width) {
    Pole pole = {clamp(at, 0, 1), hypot(at - clamp(at, 0, 1), width)};
    for (int i = 0; i < poles->count; i++)
        if (poles->poles[i].width <= pole.width && covers(poles->poles[i], pole))
            return;
    int kept = 0;
    for (int i = 0; i < poles->count; i++)
        if (!covers(pole, poles->poles[i]))
            poles->poles[kept++] = poles->poles[i];
    poles->count = kept + 1;
    for (; kept > 0 && poles->poles[kept - 1].at > pole.at; kept--)
        poles->poles[kept] = poles->poles[kept - 1];
    poles->poles[kept] = pole;
}

/* The logarithm of the Bernstein ellipse of [from, to] through at + i height. */
static double log_rho(double from, double to, double at, double height) {
    return acosh((hypot(at - from, height) + hypot(at - to, height)) / (to - from));
}

static const LineRule *gauss(const Integrator *integrator, double count) {
    return &integrator->rules->lines[(int)clamp(ceil(count), 1, MAX_LINE_POINTS)];
}

static void add_stretch(const Integrator *integrator, Pole pole, double from, double to,
                        int smooth_degree, GradedLine *line) {
    double nepers = integrator->nepers, smooth = (smooth_degree + 1) / 2.0;
    double basis = integrator->rules->kind.degree / 2.0;
    double plain = nepers / (2 * log_rho(from, to, pole.at, pole.width));
    plain = hypot(max(plain, basis + plain / 2), 0.7 * smooth);
    double start = asinh((from - pole.at) / pole.width), end = asinh((to - pole.at) / pole.width);
    /* A polynomial becomes exp(a t) on [-1, 1], whose coefficient n is about exp(-n^2 / 2a). As on
     * plain rules, its high orders need half the nepers. */
    /* A screened g, exp(-k width cosh s), is bounded only within that height all along the way. */
    double for_pole =
        nepers /
        (2 * log_rho(start, end, integrator->is_screened ? (start + end) / 2 : 0, M_PI / 2));
    double for_polynomial = sqrt(smooth * (end - start) * nepers) / 2 + nepers / 20;
    double mapped = max(hypot(0.8 * for_pole, for_polynomial), smooth + for_pole / 2);
    plain = max(plain, smooth);
    const LineRule *rule = gauss(integrator, min(plain, mapped));
    double *at = line->at + line->count, *weight = line->weight + line->count;
    line->count += rule->count;
    for (int i = 0; i < rule->count; i++) {
        if (plain <= mapped) {
            at[i] = from + (to - from) * rule->at[i];
            weight[i] = (to - from) * rule->weight[i];
        } else {
            double rising = exp(start + (end - start) * rule->at[i]) / 2, falling = 0.25 / rising;
            at[i] = pole.at + pole.width * (rising - falling);
            weight[i] = pole.width * (rising + falling) * (end - start) * rule->weight[i];
        }
    }
}

void graded_line(const Integrator *integrator, const Poles *poles, int smooth_degree,
                 GradedLine *line) {
    line->count = 0;
    double from = 0;
    for (int i = 0; i < poles->count; i++) {
        Pole pole = poles->poles[i];
        double to = 1;
        if (i + 1 < poles->count) {
            /* The point equally far from both poles, but well between them. */
            Pole next = poles->poles[i + 1];
            double apart = next.at - pole.at;
            double lean = (next.width * next.width - pole.width * pole.width) / (apart * apart);
            to = pole.at + apart * clamp(0.5 + lean / 2, 0.2, 0.8);
        }
        if (to > from)
            add_stretch(integrator, pole, from, to, smooth_degree, line);
        from = to;
    }
}
