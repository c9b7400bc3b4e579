/* A function >= 0 through a table's rows: a monotone cubic (Steffen, 1990) in log y over log x. It
 * is exact for power laws and never overshoots noisy data. Next to a y of 0 it is linear in y. */
#ifndef CASIMIR_MATERIALS_CURVE_H
#define CASIMIR_MATERIALS_CURVE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct Knot {
    double log_x, y, log_y, slope;
} Knot;

typedef struct Curve {
    size_t count;
    Knot *knots; /* released with free() */
} Curve;

/* Through (x_scale x, y - y_offset), for ascending x > 0. False if memory ran out. */
bool curve_create(size_t count, const double *x, double x_scale, const double *y, double y_offset,
                  Curve *curve);

/* At a share from 0 to 1 of the way from one knot to the next. */
double curve_between(const Knot *knot, double share);

/* Within the range of at least two knots. */
double curve_at(const Curve *curve, double log_x);

#endif
