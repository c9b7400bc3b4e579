/* Lengths here are in radii, so kappa is x. Under the measure d kappa_z d angle, the reflection is
 * exp(y - kappa_z - kappa_z') / (2 pi) times an amplitude. A scalar field's is minus the sum of
 * mie_table.h.
 *
 * A multipole takes the polarization e of the wave n to e' of n' as P'(z) e.e' + P''(z) e.n' e'.n.
 * With the sums F and S of mie_table.h for P' and P'', the cosine c and the sine s of the angle,
 * and a = kappa_z q' c + q kappa_z', b = kappa_z' q c + q' kappa_z, electric multipoles give
 *
 *   TE to TE:  x^2 (F c - S q q' s^2)          TE to TM:  -x s (F kappa_z' + S q' b)
 *   TM to TM:  F (kappa_z kappa_z' c + q q') + S a b    TM to TE:  x s (F kappa_z + S q a).
 *
 * Magnetic ones give the same with TE and TM exchanged, and the opposite sign on the left. TM waves
 * take a factor i, which makes the matrix of each order real and symmetric. */
#include "spheres/sphere_matrix.h"

#include <math.h>
#include <stdatomic.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "spheres/mie_table.h"

/* The lanes of a sample: from the row's wave to the column's. A scalar field has only the first. */
enum { TE_TE, TM_TM, TE_TM, TM_TE };

/* One wave with those up to it, at the angles (a + 1/2) step. */
typedef struct SampleRow {
    double step, highest_order;
    size_t most_angles;
    size_t *angle_counts; /* for each column */
    Lanes *samples;       /* column after column, with all weights */
} SampleRow;

struct SphereSamples {
    const Grid *grid;
    const size_t *firsts;
    double radius;
    MieTable table;
    SampleRow *rows;
    atomic_bool failed;
};

static Wave in_radii(Wave wave, double radius) {
    return (Wave){wave.excess * radius, wave.kappa_z * radius, wave.q * radius,
                  wave.weight * radius};
}

/* What a row's columns share of their angles, and room for one column's numbers. */
typedef struct Angles {
    double *half_sines, *half_cosines, *rises, *factors;
} Angles;

static void polarize(Wave from, Wave to, double x, double c, double s, Lanes *sample) {
    Lanes sums = *sample;
    double a = from.kappa_z * to.q * c + from.q * to.kappa_z,
           b = to.kappa_z * from.q * c + to.q * from.kappa_z, qq = from.q * to.q;
    Lanes of_first = {x * x * c, from.kappa_z * to.kappa_z * c + qq, -x * s * to.kappa_z,
                      -x * s * from.kappa_z},
          of_second = {-x * x * qq * s * s, a * b, -x * s * to.q * b, -x * s * from.q * a};
    Lanes electric = sums[ELECTRIC_FIRST] * of_first + sums[ELECTRIC_SECOND] * of_second,
          magnetic = sums[MAGNETIC_FIRST] * of_first + sums[MAGNETIC_SECOND] * of_second;
    *sample =
        electric - (Lanes){magnetic[TM_TM], magnetic[TE_TE], magnetic[TM_TE], magnetic[TE_TM]};
}

static void sample_pair(const SphereSamples *sphere, size_t i, size_t j, Angles angles,
                        size_t count, Lanes *samples) {
    const Grid *grid = sphere->grid;
    Wave from = in_radii(grid->waves[i], sphere->radius),
         to = in_radii(grid->waves[j], sphere->radius);
    double x = grid->kappa * sphere->radius, qq = from.q * to.q;
    double weight = sqrt(from.weight * to.weight) * sphere->rows[i].step / M_PI;
    /* kappa_z kappa_z' - q q' - x^2 */
    double opposite = max(x * (from.excess + to.excess) + from.excess * to.excess - qq, 0);
    for (size_t a = 0; a < count; a++) {
        double sine = angles.half_sines[a], cosine = angles.half_cosines[a];
        double above = 2 * opposite + 4 * qq * cosine * cosine, y = sqrt(above + 4 * x * x);
        double apart = (from.q - to.q) * (from.q - to.q) + 4 * qq * sine * sine;
        angles.rises[a] = above / (y + 2 * x);
        angles.factors[a] = weight * exp(-apart / (from.kappa_z + to.kappa_z + y));
    }
    mie_table_evaluate(&sphere->table, count, angles.rises, samples);
    for (size_t a = 0; a < count; a++) {
        double sine = angles.half_sines[a], cosine = angles.half_cosines[a];
        if (grid->pair->medium)
            polarize(from, to, x, 1 - 2 * sine * sine, 2 * sine * cosine, &samples[a]);
        samples[a] *= grid->pair->medium ? angles.factors[a] : -angles.factors[a];
    }
}

/* Returns the number of samples. The order m is aliased with that of the angles in a turn less m.
 */
static size_t choose_angles(const SphereSamples *sphere, size_t i, SampleRow *row) {
    const Grid *grid = sphere->grid;
    row->highest_order = grid_highest_order(grid, sphere->radius, i);
    double wanted = (double)(grid_order_count(grid, grid->least_gap) + LANE_COUNT);
    double half_turn = ceil((row->highest_order + min(row->highest_order, wanted) + 1) / 2);
    row->step = M_PI / half_turn;
    size_t total = 0;
    for (size_t j = sphere->firsts[i]; j <= i; j++) {
        size_t count =
            (size_t)min(grid_reach(grid, sphere->radius, i, j) / row->step + 1, half_turn);
        total += row->angle_counts[j - sphere->firsts[i]] = count;
        row->most_angles = max_size(row->most_angles, count);
    }
    return total;
}

static bool sample_row(const SphereSamples *sphere, size_t i) {
    SampleRow *row = &sphere->rows[i];
    size_t first = sphere->firsts[i];
    row->angle_counts = array_create(i + 1 - first, sizeof(size_t));
    row->samples = row->angle_counts ? lanes_allocate(choose_angles(sphere, i, row)) : NULL;
    size_t most = row->most_angles;
    double *room = row->samples ? array_create(4 * most, sizeof *room) : NULL;
    if (!room)
        return false;
    Angles angles = {room, room + most, room + 2 * most, room + 3 * most};
    for (size_t a = 0; a < most; a++)
        sincos(((double)a + 0.5) * row->step / 2, &angles.half_sines[a], &angles.half_cosines[a]);
    Lanes *samples = row->samples;
    for (size_t j = first; j <= i; samples += row->angle_counts[j++ - first])
        sample_pair(sphere, i, j, angles, row->angle_counts[j - first], samples);
    free(room);
    return true;
}

static void sample_row_of(void *context, size_t i, int thread) {
    (void)thread;
    SphereSamples *sphere = context;
    if (!sample_row(sphere, i))
        sphere->failed = true;
}

SphereSamples *sphere_samples_create(const Grid *grid, size_t body, const size_t *firsts,
                                     Team *team) {
    SphereSamples *sphere = calloc(1, sizeof *sphere);
    if (!sphere)
        return NULL;
    sphere->grid = grid;
    sphere->firsts = firsts;
    sphere->radius = grid->pair->bodies[body].radius;
    sphere->table =
        mie_table_create(grid->pair, body, grid->k,
                         2 * sphere->radius * grid->waves[grid->count - 1].excess, grid->depth);
    sphere->rows = array_create(grid->count, sizeof(SampleRow));
    sphere->failed = !sphere->table.coefficients || !sphere->rows;
    if (!sphere->failed)
        team_run(team, grid->count, sample_row_of, sphere);
    if (!sphere->failed)
        return sphere;
    sphere_samples_destroy(sphere);
    return NULL;
}

void sphere_samples_destroy(SphereSamples *samples) {
    if (!samples)
        return;
    for (size_t i = 0; samples->rows && i < samples->grid->count; i++) {
        free(samples->rows[i].angle_counts);
        free(samples->rows[i].samples);
    }
    free(samples->rows);
    free(samples->table.coefficients);
    free(samples);
}

/* cos(m angle) and sin(m angle) at a row's angles, in turn; 0 for orders that the row lacks. */
LANES_INLINE void find_phases(const SampleRow *row, size_t first_order, Lanes *phases) {
    Lanes cosine, sine;
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        double m = (double)(first_order + lane), c = 0, s = 0;
        if (m <= row->highest_order)
            sincos(m * row->step / 2, &s, &c);
        cosine[lane] = c;
        sine[lane] = s;
    }
    Lanes turn_cosine = 1 - 2 * sine * sine, turn_sine = 2 * sine * cosine;
    for (size_t a = 0; a < row->most_angles; a++) {
        phases[2 * a] = cosine;
        phases[2 * a + 1] = sine;
        cosine = cosine * turn_cosine - sine * turn_sine;
        sine = sine * turn_cosine + phases[2 * a] * turn_sine;
    }
}

LANES_INLINE void transform_row(const SphereSamples *sphere, size_t i, size_t first_order,
                                size_t first_wave, Lanes *phases, Banded matrix) {
    const SampleRow *row = &sphere->rows[i];
    find_phases(row, first_order, phases);
    const Lanes *samples = row->samples;
    for (size_t j = sphere->firsts[i], count; j <= i; j++, samples += count) {
        count = row->angle_counts[j - sphere->firsts[i]];
        if (j < first_wave)
            continue;
        Lanes te_te = {0}, tm_tm = {0}, te_tm = {0}, tm_te = {0};
        if (!sphere->grid->pair->medium) {
            for (size_t a = 0; a < count; a++)
                te_te += samples[a][TE_TE] * phases[2 * a];
            *banded_at(matrix, i, j) = *banded_at(matrix, j, i) = te_te;
            continue;
        }
        for (size_t a = 0; a < count; a++) {
            te_te += samples[a][TE_TE] * phases[2 * a];
            tm_tm += samples[a][TM_TM] * phases[2 * a];
            te_tm += samples[a][TE_TM] * phases[2 * a + 1];
            tm_te += samples[a][TM_TE] * phases[2 * a + 1];
        }
        *banded_at(matrix, 2 * j, 2 * i) = te_te;
        *banded_at(matrix, 2 * j + 1, 2 * i + 1) = tm_tm;
        *banded_at(matrix, 2 * j + 1, 2 * i) = te_tm;
        *banded_at(matrix, 2 * j, 2 * i + 1) = tm_te;
        *banded_at(matrix, 2 * i, 2 * j) = te_te;
        *banded_at(matrix, 2 * i + 1, 2 * j + 1) = tm_tm;
        *banded_at(matrix, 2 * i, 2 * j + 1) = te_tm;
        *banded_at(matrix, 2 * i + 1, 2 * j) = tm_te;
    }
}

LANES_WIDE void transform_row_wide(const SphereSamples *sphere, size_t i, size_t first_order,
                                   size_t first_wave, Lanes *phases, Banded matrix) {
    transform_row(sphere, i, first_order, first_wave, phases, matrix);
}

bool sphere_matrix_fill(const SphereSamples *samples, size_t first_order, size_t first_wave,
                        Banded matrix) {
    size_t most = 0, count = samples->grid->count;
    for (size_t i = first_wave; i < count; i++)
        most = max_size(most, samples->rows[i].most_angles);
    Lanes *phases = lanes_allocate(2 * most);
    if (!phases)
        return false;
    for (size_t i = first_wave; i < count; i++)
        if (lanes_are_wide())
            transform_row_wide(samples, i, first_order, first_wave, phases, matrix);
        else
            transform_row(samples, i, first_order, first_wave, phases, matrix);
    free(phases);
    return true;
}
