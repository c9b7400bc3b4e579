/* Spheres at imaginary wavenumber: one block for each azimuthal order m. */
#include <stdlib.h>

#include "multipole_translation.h"

/* The root of |Neumann's T_l / Dirichlet's|, which is (i_l' / i_l) / (k_l' / k_l). */
static double neumann_factor(const SphereRatios *sphere, int l) {
    return sqrt((l + sphere->regular[l]) / (sphere->outgoing[l] - l));
}

/* Turns a table for Dirichlet walls into that of the spheres' own. */
static void apply_walls(const Translation *t, const bool is_neumann[2], double *table) {
    for (int i = 0; table && is_neumann[0] && i < t->rows - t->m; i++) {
        double factor = neumann_factor(&t->spheres[0], t->m + i);
        for (int j = 0; j < t->columns - t->m; j++)
            table[i * t->width + j] *= factor;
    }
    for (int j = 0; table && is_neumann[1] && j < t->columns - t->m; j++) {
        double factor = neumann_factor(&t->spheres[1], t->m + j);
        for (int i = 0; i < t->rows - t->m; i++)
            table[i * t->width + j] *= factor;
    }
}

double multipole_spheres_xi(MultipolePair pair, MultipoleQuery query) {
    bool is_mirrored = pair.bodies == MULTIPOLE_SPHERE_AND_PLANE;
    const bool is_neumann[] = {pair.is_neumann[0], pair.is_neumann[is_mirrored ? 0 : 1]};
    double pace = is_mirrored ? 2 : 1; /* dL / d(gap) */
    Translation t = translation_make(pair.radii, pace * pair.gap,
                                     multipole_order_count(pair.radii[0], pair.gap, query),
                                     multipole_order_count(pair.radii[1], pair.gap, query), query);
    double sum = t.outgoing ? 0 : NAN;
    for (int m = 0; t.outgoing && m < t.rows; m++) {
        translation_advance(&t);
        apply_walls(&t, is_neumann, t.entries);
        apply_walls(&t, is_neumann, t.slopes);
        MultipoleBlock block = {t.rows - m,  t.columns - m,       t.width, t.entries, t.slopes,
                                is_mirrored, multipole_sign(pair)};
        double term = (m == 0 ? 1 : 2) * multipole_block_value(&block);
        sum += term;
        if (!(fabs(term) > exp(-query.depth) * fabs(sum)))
            break;
    }
    free(t.outgoing);
    return query.wants_slope ? pace * sum : sum;
}
