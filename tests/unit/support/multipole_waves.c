/* Circles at any wavenumber, and spheres at a real one, from the logarithms of Bessel functions.
 *
 * The argument is kappa r, where kappa is k on the imaginary axis and -ik on the real one. For
 * circles U_ln = K_(l-n)(kappa L) +- K_(l+n)(kappa L), for the waves that are even or odd about
 * the line of centres. For spheres U is that of multipole_translation.h. */
#include <cblas.h>
#include <complex.h>
#include <lapacke.h>
#include <stdlib.h>

#include "multipole_blocks.h"

typedef struct Waves {
    bool is_round; /* spheres */
    double complex kappa;
    double distance;
    int counts[2], width;
    double complex *outgoing;  /* log K_n(kappa L), or log k_n */
    double complex *scales[2]; /* log sqrt|T_n| of each body */
} Waves;

/* e^x K_order(x) = int_0^inf exp(-2 x sinh^2(t / 2)) cosh(order t) dt */
static double scaled_bessel_k(int order, double x) {
    double step = 0.2 / sqrt(1 + x / 4), sum = 0.5;
    for (int i = 1;; i++) {
        double half = sinh(i * step / 2), exponent = 2 * x * half * half;
        if (!(exponent < 45))
            return sum * step;
        sum += exp(-exponent) * cosh(order * i * step);
    }
}

static double complex log_first_outgoing(bool is_round, int order, double complex z) {
    if (is_round)
        return clog((order ? 1 + 1 / z : 1) / z) - z;
    if (cimag(z) == 0)
        return log(scaled_bessel_k(order, creal(z))) - z;
    double x = -cimag(z);
    return clog(M_PI / 2 * (order ? -1 : I) * (jn(order, x) + I * yn(order, x)));
}

static void fill_outgoing(bool is_round, double complex z, int count, double complex *logs) {
    logs[0] = log_first_outgoing(is_round, 0, z);
    double complex ratio = cexp(log_first_outgoing(is_round, 1, z) - logs[0]);
    for (int n = 1; n < count; n++) {
        logs[n] = logs[n - 1] + clog(ratio);
        ratio = (2 * n + is_round) / z + 1 / ratio;
    }
}

/* The Wronskian gives I_n from K_n and the continued fraction I_(n+1) / I_n. Neumann's T_n is
 * Dirichlet's times (I_n' / I_n) / (K_n' / K_n). */
static void fill_scales(bool is_round, bool is_neumann, double complex z, int count,
                        double complex *scales) {
    fill_outgoing(is_round, z, count + 1, scales);
    double complex regular = 0, above = scales[count];
    for (int n = count + 40 + (int)(2 * cabs(z)); n >= 0; n--) {
        regular = 1 / ((2 * n + 2 + is_round) / z + regular);
        if (n >= count)
            continue;
        double complex here = scales[n];
        scales[n] = -here - clog((is_round ? z * z : z) * (cexp(above - here) + regular)) / 2;
        if (is_neumann)
            scales[n] += clog((n + z * regular) / (z * cexp(above - here) - n)) / 2;
        above = here;
    }
}

/* The caller frees `outgoing`, which is NULL on failure. */
static Waves make_waves(MultipolePair pair, double complex kappa, MultipoleQuery query) {
    Waves waves = {.is_round = pair.bodies == MULTIPOLE_SPHERES,
                   .kappa = kappa,
                   .distance = pair.radii[0] + pair.radii[1] + pair.gap};
    for (int i = 0; i < 2; i++) {
        double travelling = -cimag(kappa) * pair.radii[i]; /* orders that do not decay */
        waves.counts[i] = multipole_order_count(pair.radii[i], pair.gap, query) +
                          (int)(travelling + 6 * cbrt(travelling));
    }
    waves.width = waves.counts[0] + waves.counts[1];
    size_t width = (size_t)waves.width;
    waves.outgoing = calloc(3 * width, sizeof *waves.outgoing);
    if (!waves.outgoing)
        return waves;
    fill_outgoing(waves.is_round, kappa * waves.distance, waves.width, waves.outgoing);
    for (size_t i = 0; i < 2; i++) {
        waves.scales[i] = waves.outgoing + (i + 1) * width;
        fill_scales(waves.is_round, pair.is_neumann[i], kappa * pair.radii[i], waves.width - 1,
                    waves.scales[i]);
    }
    return waves;
}

/* A_ln, with the orders of K moved by `shift`. The odd block's row and column 0 come out as 0. */
static double complex circle_entry(const Waves *waves, bool is_odd, int l, int n, int shift) {
    double complex scale = waves->scales[0][l] + waves->scales[1][n];
    double complex direct = cexp(scale + waves->outgoing[abs(abs(l - n) + shift)]);
    double complex mirror = cexp(scale + waves->outgoing[abs(l + n + shift)]);
    return (is_odd ? direct - mirror : direct + mirror) * (l ? 1 : M_SQRT1_2) * (n ? 1 : M_SQRT1_2);
}

/* At k = 0 the order 0 drops out, since its T falls as 1 / log k or faster. The other orders have
 * reached their limits long before. */
double multipole_circles_xi(MultipolePair pair, MultipoleQuery query) {
    bool is_static = query.k == 0;
    if (is_static && !pair.is_neumann[0] && !pair.is_neumann[1])
        return query.wants_slope ? NAN : -INFINITY;
    if (is_static)
        query.k = 1e-10 / (pair.radii[1] + pair.gap);
    Waves waves = make_waves(pair, query.k, query);
    if (is_static && waves.outgoing)
        waves.scales[0][0] = waves.scales[1][0] = -1000;
    int rows = waves.counts[0], columns = waves.counts[1];
    size_t size = (size_t)rows * (size_t)columns;
    double *entries = calloc(2 * size, sizeof *entries), sum = entries && waves.outgoing ? 0 : NAN;
    for (int is_odd = 0; is_odd < 2 && entries && waves.outgoing; is_odd++) {
        double *slopes = query.wants_slope ? entries + size : NULL;
        for (int i = 0; i < rows * columns; i++) {
            int l = i / columns, n = i % columns;
            entries[i] = creal(circle_entry(&waves, is_odd, l, n, 0));
            if (slopes) /* K_n' = -(K_(n-1) + K_(n+1)) / 2 */
                slopes[i] = -query.k / 2 *
                            creal(circle_entry(&waves, is_odd, l, n, -1) +
                                  circle_entry(&waves, is_odd, l, n, 1));
        }
        sum += multipole_block_value(&(MultipoleBlock){rows, columns, columns, entries, slopes,
                                                       false, multipole_sign(pair)});
    }
    free(entries);
    free(waves.outgoing);
    return sum;
}

/* Fills rows that are waves->width apart. Indices count from m. */
static void fill_sphere_block(const Waves *waves, int m, double complex *row) {
    const double complex *s = waves->scales[0] + m, *t = waves->scales[1] + m;
    int length = waves->width - 2 * m - 1;
    double complex common =
        s[0] - m * clog(2 * waves->kappa * waves->distance) + lgamma(2 * m + 2) / 2 - lgamma(m + 1);
    for (int j = 0; j < length; j++)
        row[j] = cexp(common + waves->outgoing[m + j] + t[j] +
                      (log(2 * (m + j) + 1) + lgamma(2 * m + j + 1) - lgamma(j + 1)) / 2);
    for (int i = 0; i + m + 1 < waves->counts[0]; i++, row += waves->width)
        for (int j = 0; j < length - i - 1; j++) {
            double complex sum =
                legendre_coupling(m + j + 1, m) * cexp(t[j] - t[j + 1]) * row[j + 1];
            if (j > 0)
                sum += legendre_coupling(m + j, m) * cexp(t[j] - t[j - 1]) * row[j - 1];
            if (i > 0)
                sum -= legendre_coupling(m + i, m) * cexp(s[i] - s[i - 1]) * row[j - waves->width];
            row[j + waves->width] = sum * cexp(s[i + 1] - s[i]) / legendre_coupling(m + i + 1, m);
        }
}

/* Im log det(1 - A A^T). The principal branch for each eigenvalue is that of the series in the
 * number of reflections, so that series must converge. */
static double block_phase(const double complex *entries, int rows, int columns, int stride) {
    size_t n = (size_t)rows;
    double complex *trip = calloc(n * (n + 2), sizeof *trip);
    if (!trip)
        return NAN;
    double complex *eigenvalues = trip + n * (n + 1);
    cblas_zgemm(CblasRowMajor, CblasNoTrans, CblasTrans, rows, rows, columns, &(double complex){1},
                entries, stride, entries, stride, &(double complex){0}, trip, rows);
    double phase =
        LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'N', rows, trip, rows, eigenvalues, NULL, 1, NULL, 1)
            ? NAN
            : 0;
    for (int i = 0; i < rows; i++)
        phase += cabs(eigenvalues[i]) < 1 ? carg(1 - eigenvalues[i]) : NAN;
    free(trip);
    return phase;
}

double multipole_wave_phase(MultipolePair pair, double k) {
    Waves waves = make_waves(pair, -I * k, (MultipoleQuery){.depth = MULTIPOLE_DEPTH});
    int rows = waves.counts[0], columns = waves.counts[1];
    double complex *entries = calloc((size_t)rows * (size_t)waves.width, sizeof *entries);
    double phase = entries && waves.outgoing ? 0 : NAN;
    for (int m = 0; m < (waves.is_round ? rows : 2) && entries && waves.outgoing; m++) {
        if (waves.is_round) {
            fill_sphere_block(&waves, m, entries);
            phase += (m ? 2 : 1) * block_phase(entries, rows - m, columns - m, waves.width);
            continue;
        }
        for (int i = 0; i < rows * columns; i++)
            entries[i] = circle_entry(&waves, m == 1, i / columns, i % columns, 0);
        phase += block_phase(entries, rows, columns, columns);
    }
    free(entries);
    free(waves.outgoing);
    return phase;
}
