/* The row l = m is a multiple of k_n(kL). Multiplying the integrand by x can raise either index,
 * which gives each next row, and also the slope with L. */
#include "multipole_translation.h"

#include <stdlib.h>

static void fill_outgoing(double z, int count, double *ratios) {
    for (int l = 0; l < count; l++)
        ratios[l] = l == 0 ? 1 + z : 2 * l + 1 + z * z / ratios[l - 1];
}

SphereRatios sphere_ratios(double k, double radius, int count, double *memory) {
    SphereRatios ratios = {memory, memory + count, memory + 2 * (size_t)count,
                           sqrt(k > 0 ? -expm1(-2 * k * radius) / (2 * k) : radius)};
    double z = k * radius, fraction = 0; /* i_(l+1)(z) / (z i_l(z)), a continued fraction */
    fill_outgoing(z, count, ratios.outgoing);
    for (int l = count + 20 + (int)(7 * sqrt(z)); l >= 0; l--) {
        fraction = 1 / (2 * l + 3 + z * z * fraction);
        if (l >= count)
            continue;
        ratios.regular[l] = z * z * fraction;
        ratios.growth[l] = radius * sqrt(fraction / ratios.outgoing[l]);
    }
    return ratios;
}

Translation translation_make(const double radii[2], double gap, int rows, int columns,
                             MultipoleQuery query) {
    Translation made = {query.k, radii[0] + radii[1] + gap, rows, columns,
                        -1,      .width = rows + columns};
    size_t width = (size_t)made.width, size = width * ((size_t)rows + 1);
    double *memory = made.outgoing =
        calloc(9 * width + (query.wants_slope ? 2 : 1) * size, sizeof *memory);
    if (!memory)
        return made;
    fill_outgoing(made.k * made.distance, made.width, made.outgoing);
    made.raise = memory + width;
    made.lower = memory + 2 * width;
    for (size_t i = 0; i < 2; i++)
        made.spheres[i] = sphere_ratios(made.k, radii[i], made.width, memory + 3 * (i + 1) * width);
    made.entries = memory + 9 * width;
    made.slopes = query.wants_slope ? made.entries + size : NULL;
    made.corner =
        exp(-made.k * gap) * made.spheres[0].monopole * made.spheres[1].monopole / made.distance;
    return made;
}

/* Each row of the recurrence is one shorter than the last. */
void translation_advance(Translation *t) {
    int m = ++t->m, length = t->width - 2 * m;
    const double *u = t->spheres[0].growth + m, *v = t->spheres[1].growth + m;
    double k2 = t->k * t->k, *row = t->entries, entry = t->corner;
    for (int j = 0; j < length; j++) {
        double n = m + j;
        row[j] = entry;
        entry *= sqrt((2 * n + 3) * (n + 1 + m) / ((2 * n + 1) * (n + 1 - m))) *
                 t->outgoing[m + j] * v[j] / t->distance;
        t->raise[j] = legendre_coupling(n + 1, m) / v[j];
        t->lower[j] = j > 0 ? k2 * legendre_coupling(n, m) * v[j - 1] : 0;
    }
    for (int i = 0; i < t->rows - m; i++) {
        double forward = u[i] / legendre_coupling(m + i + 1, m);
        double back = i > 0 ? k2 * legendre_coupling(m + i, m) * u[i - 1] : 0;
        const double *previous = i > 0 ? row - t->width : row;
        double *next = row + t->width;
        for (int j = 0; j < length - i - 1; j++) {
            double fall = t->raise[j] * row[j + 1] + t->lower[j] * row[j - (j > 0)];
            next[j] = forward * (fall - back * previous[j]);
            if (t->slopes)
                t->slopes[i * t->width + j] = -fall;
        }
        row = next;
    }
    t->corner *= (2 * m + 3) * t->outgoing[m] * (*u / t->distance) * (*v / t->distance);
}
