#include "materials/curve.h"

#include <math.h>

#include "base/memory.h"
#include "base/numbers.h"

/* From this knot to the next; NaN if there is no power law between them. */
static double secant(const Knot *knot) {
    double width = knot[1].log_x - knot[0].log_x;
    return knot[0].y > 0 && knot[1].y > 0 && width > 0 ? (knot[1].log_y - knot[0].log_y) / width
                                                       : NAN;
}

/* The slope of the parabola through three knots, limited so that the cubics stay monotone. */
static double slope_at(const Curve *curve, size_t index) {
    const Knot *knot = &curve->knots[index];
    double before = index > 0 ? secant(knot - 1) : NAN;
    double after = index + 1 < curve->count ? secant(knot) : NAN;
    if (isnan(before) || isnan(after))
        return isnan(before) ? (isnan(after) ? 0 : after) : before;
    if (before * after <= 0)
        return 0;
    double share = (knot[0].log_x - knot[-1].log_x) / (knot[1].log_x - knot[-1].log_x);
    double parabola = (1 - share) * before + share * after;
    return copysign(min(fabs(parabola), 2 * min(fabs(before), fabs(after))), after);
}

bool curve_create(size_t count, const double *x, double x_scale, const double *y, double y_offset,
                  Curve *curve) {
    *curve = (Curve){count, array_create(count, sizeof(Knot))};
    if (!curve->knots)
        return false;
    for (size_t i = 0; i < count; i++)
        curve->knots[i] = (Knot){log(x_scale * x[i]), y[i] - y_offset, log(y[i] - y_offset), 0};
    for (size_t i = 0; i < count; i++)
        curve->knots[i].slope = slope_at(curve, i);
    return true;
}

double curve_between(const Knot *knot, double share) {
    double rest = 1 - share;
    if (knot[0].y == 0 || knot[1].y == 0)
        return rest * knot[0].y + share * knot[1].y;
    double width = knot[1].log_x - knot[0].log_x, rise = knot[1].log_y - knot[0].log_y;
    double bend = rest * (width * knot[0].slope - rise) - share * (width * knot[1].slope - rise);
    return exp(knot[0].log_y + share * (rise + rest * bend));
}

double curve_at(const Curve *curve, double log_x) {
    size_t low = 0, high = curve->count - 1;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (curve->knots[middle].log_x <= log_x)
            low = middle;
        else
            high = middle;
    }
    const Knot *knot = &curve->knots[low];
    double width = knot[1].log_x - knot[0].log_x;
    return width > 0 ? curve_between(knot, clamp((log_x - knot->log_x) / width, 0, 1)) : knot->y;
}
