#include "spheres/plane_waves.h"

#include <math.h>
#include <stdatomic.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "spheres/multipoles.h"
#include "spheres/plane_response.h"
#include "spheres/sphere_matrix.h"

/* Multipoles are cheaper if they have fewer rows than this many times the band. Their waves would
 * underflow past this radius over the gap. */
static const double MULTIPOLE_ROWS = 2.5, GREATEST_MULTIPOLE_SPHERE = 30;

/* One body's reflection. */
typedef struct Mirror {
    size_t *firsts; /* of a sphere */
    BandShape shape;
    SphereSamples *samples; /* of a sphere */
    Lanes *entries;         /* of a plane, the same for every order */
} Mirror;

typedef struct Cavity {
    const PlaneWaveJob *job;
    Grid grid;
    Mirror mirrors[2]; /* the larger body's first */
    MieOrder *orders;  /* if not NULL, the smaller sphere's, which then has no mirror */
    BandShape shape;   /* of the round trip */
    size_t gap_count;
    const double *gaps;
    double *crossings; /* [gap][passed, exponents][row] */
    GapValue *parts;   /* [group of orders][gap] */
    atomic_bool failed;
} Cavity;

static bool make_plane(const Grid *grid, size_t body, Mirror *mirror) {
    size_t polarizations = pair_polarizations(grid->pair);
    mirror->shape = band_shape_create(NULL, grid->count * polarizations, 1);
    mirror->entries = lanes_allocate(grid->count * polarizations);
    PlaneResponse response;
    plane_response_prepare(&response, grid->pair, body, grid->k);
    for (size_t i = 0; mirror->entries && i < grid->count; i++) {
        double coefficients[2];
        plane_response_at(&response, grid->waves[i].q, coefficients);
        for (size_t p = 0; p < polarizations; p++)
            mirror->entries[i * polarizations + p] = (Lanes){0} + coefficients[p];
    }
    return mirror->shape.rows && mirror->entries;
}

/* The caller frees *firsts whatever the outcome. */
static BandShape shape_for(const Grid *grid, double radius, size_t **firsts) {
    *firsts = array_create(grid->count, sizeof(size_t));
    if (!*firsts)
        return (BandShape){0};
    grid_find_band(grid, radius, *firsts);
    return band_shape_create(*firsts, grid->count, pair_polarizations(grid->pair));
}

static bool make_mirror(const Grid *grid, size_t body, Team *team, Mirror *mirror) {
    double radius = grid->pair->bodies[body].radius;
    if (isinf(radius))
        return make_plane(grid, body, mirror);
    mirror->shape = shape_for(grid, radius, &mirror->firsts);
    mirror->samples =
        mirror->shape.rows ? sphere_samples_create(grid, body, mirror->firsts, team) : NULL;
    return mirror->samples != NULL;
}

/* A row of the round trip's band, before the diagonal. */
static double band_reach(const Grid *grid, double radius) {
    return (double)pair_polarizations(grid->pair) *
           min(sqrt(grid->depth / radius) / grid->spacing.step, (double)grid->count / 2);
}

/* 0 if the smaller body is better taken among the plane waves. */
static size_t multipole_rows(const Grid *grid) {
    const Scatterer *bodies = grid->pair->bodies;
    if (isinf(bodies[0].radius) || isinf(bodies[1].radius) ||
        min(bodies[0].radius, bodies[1].radius) > GREATEST_MULTIPOLE_SPHERE * grid->least_gap)
        return 0;
    size_t rows = multipoles_degree_count(grid, grid->least_gap) * pair_polarizations(grid->pair);
    return (double)rows < MULTIPOLE_ROWS * band_reach(grid, grid->mean_radius) ? rows : 0;
}

static bool make_smaller(Cavity *cavity, size_t body, Team *team) {
    const Grid *grid = &cavity->grid;
    if (multipole_rows(grid)) {
        cavity->orders = mie_orders_create(grid->pair, &grid->pair->bodies[body], grid->k,
                                           multipoles_degree_count(grid, grid->least_gap));
        return cavity->orders != NULL;
    }
    /* The product of two Gaussians' matrices is a Gaussian's, with the mean radius. */
    size_t *firsts;
    cavity->shape = shape_for(grid, grid->mean_radius, &firsts);
    free(firsts);
    return cavity->shape.rows && make_mirror(grid, body, team, &cavity->mirrors[1]);
}

static bool cavity_prepare(Cavity *cavity, size_t group_count, Team *team) {
    Grid *grid = &cavity->grid;
    size_t larger = grid->pair->bodies[1].radius > grid->pair->bodies[0].radius;
    if (!grid_make_waves(grid) || !make_mirror(grid, larger, team, &cavity->mirrors[0]) ||
        !make_smaller(cavity, 1 - larger, team))
        return false;
    size_t rows = cavity->mirrors[0].shape.row_count;
    cavity->crossings = array_create(2 * rows * cavity->gap_count, sizeof(double));
    cavity->parts = array_create(group_count * cavity->gap_count, sizeof(GapValue));
    for (size_t g = 0; cavity->crossings && g < cavity->gap_count; g++)
        for (size_t row = 0; row < rows; row++) {
            double exponent =
                grid->waves[row / pair_polarizations(grid->pair)].kappa_z * cavity->gaps[g];
            cavity->crossings[2 * g * rows + row] = exp(-exponent);
            cavity->crossings[(2 * g + 1) * rows + row] = exponent;
        }
    return cavity->crossings && cavity->parts;
}

static void cavity_clear(Cavity *cavity) {
    for (int b = 0; b < 2; b++) {
        sphere_samples_destroy(cavity->mirrors[b].samples);
        free(cavity->mirrors[b].firsts);
        free(cavity->mirrors[b].shape.rows);
        free(cavity->mirrors[b].entries);
    }
    free(cavity->orders);
    free(cavity->grid.waves);
    free(cavity->shape.rows);
    free(cavity->crossings);
    free(cavity->parts);
}

/* Waves near the axis have no high orders. */
static size_t first_wave_with(const Grid *grid, size_t order) {
    const Scatterer *bodies = grid->pair->bodies;
    double radius = max(bodies[0].radius, bodies[1].radius);
    radius = isinf(radius) ? grid->mean_radius : radius;
    size_t wave = 0;
    while (wave < grid->count && grid_highest_order(grid, radius, wave) < (double)order)
        wave++;
    return wave;
}

static void sum_orders(const Cavity *cavity, size_t group, const Multipoles *multipoles,
                       RoundTrip *trip) {
    const Grid *grid = &cavity->grid;
    size_t rows = cavity->mirrors[0].shape.row_count, first_order = group * LANE_COUNT;
    for (size_t g = 0; g < cavity->gap_count; g++) {
        if (first_order >= grid_order_count(grid, cavity->gaps[g]))
            continue;
        trip->end = grid_wave_count(grid, cavity->gaps[g]) * pair_polarizations(grid->pair);
        trip->passed = cavity->crossings + 2 * g * rows;
        trip->exponents = trip->passed + rows;
        GapValue values[LANE_COUNT];
        if (cavity->orders)
            multipoles_log_det(multipoles, trip, cavity->gaps[g], values);
        else
            round_trip_log_det(trip, values);
        /* The order -m is the mirror image of m. */
        for (size_t lane = 0; lane < LANE_COUNT; lane++)
            gap_value_add(&cavity->parts[group * cavity->gap_count + g], first_order + lane ? 2 : 1,
                          values[lane]);
    }
}

static void solve_group(void *context, size_t group, int thread) {
    (void)thread;
    Cavity *cavity = context;
    size_t first_wave = first_wave_with(&cavity->grid, group * LANE_COUNT);
    bool with_derivatives = cavity->job->with_derivatives;
    RoundTrip trip = {.shape = &cavity->shape,
                      .first = first_wave * pair_polarizations(cavity->job->pair),
                      .with_derivatives = with_derivatives,
                      .room = lanes_allocate(round_trip_room(&cavity->shape, with_derivatives))};
    Lanes *owned[2] = {NULL, NULL};
    Multipoles multipoles = {0};
    bool ok = trip.room && (!cavity->orders || multipoles_prepare(&cavity->grid, cavity->orders,
                                                                  group * LANE_COUNT, &multipoles));
    for (int b = 0; ok && b < 2; b++) {
        const Mirror *mirror = &cavity->mirrors[b];
        owned[b] = mirror->samples ? lanes_allocate(mirror->shape.entry_count) : NULL;
        trip.reflections[b] =
            (Banded){mirror->shape.rows, mirror->samples ? owned[b] : mirror->entries};
        ok =
            !mirror->samples || (owned[b] && sphere_matrix_fill(mirror->samples, group * LANE_COUNT,
                                                                first_wave, trip.reflections[b]));
    }
    if (ok)
        sum_orders(cavity, group, &multipoles, &trip);
    else
        cavity->failed = true;
    free(owned[0]);
    free(owned[1]);
    free(trip.room);
    multipoles_clear(&multipoles);
}

CasimirStatus plane_waves_xi(const PlaneWaveJob *job, size_t count, const double *gaps, Team *team,
                             GapValue *values, CasimirError *error) {
    Cavity cavity = {.job = job,
                     .grid = grid_plan(job->pair, job->k, job->least_gap, job->accuracy),
                     .gap_count = count,
                     .gaps = gaps};
    double narrowest = INFINITY;
    for (size_t g = 0; g < count; g++) {
        narrowest = min(narrowest, gaps[g]);
        values[g] = (GapValue){0};
    }
    if (count == 0 || exp(-2 * cavity.grid.kappa * narrowest) == 0)
        return CASIMIR_OK;
    size_t group_count = divided_up(grid_order_count(&cavity.grid, narrowest), LANE_COUNT);
    bool is_prepared = cavity_prepare(&cavity, group_count, team);
    if (is_prepared)
        team_run(team, group_count, solve_group, &cavity);
    CasimirStatus status = is_prepared && !cavity.failed ? CASIMIR_OK : fail_no_memory(error);
    for (size_t g = 0; !status && g < count; g++) {
        for (size_t group = group_count; group-- > 0;)
            gap_value_add(&values[g], 1, cavity.parts[group * count + g]);
        values[g].slope /= gaps[g];
        values[g].curvature /= gaps[g] * gaps[g];
        if (!isfinite(values[g].xi))
            status = casimir_fail(error, CASIMIR_NUMERICAL, NULL,
                                  "The plane waves' determinant is not positive at k = %g and the "
                                  "gap %g. Use the discretization \"elements\".",
                                  job->k, gaps[g]);
    }
    cavity_clear(&cavity);
    return status;
}

/* A sphere's entry has a dozen samples, and each thread has a ring of series. */
PlaneWaveSize plane_waves_size(const PlaneWaveJob *job) {
    Grid grid = grid_plan(job->pair, job->k, job->least_gap, job->accuracy);
    PlaneWaveSize size = {.rows = grid.count * pair_polarizations(job->pair)};
    double rows = (double)size.rows,
           orders = (double)grid_order_count(&grid, job->least_gap) + LANE_COUNT / 2.0,
           multipoles = (double)multipole_rows(&grid), band = band_reach(&grid, grid.mean_radius),
           widths = 0;
    double larger = max(job->pair->bodies[0].radius, job->pair->bodies[1].radius);
    for (int b = 0; b < 2; b++)
        widths += band_reach(&grid, multipoles > 0 ? (b ? INFINITY : larger)
                                                   : job->pair->bodies[b].radius);
    size.entries = rows * widths;
    size.transformed = orders * (size.entries + 4 * rows * multipoles);
    size.products =
        orders * (multipoles > 0
                      ? rows * multipoles * (multipoles + 4 * widths) / 4 + pow(multipoles, 3) / 3
                      : rows * band * (band + 4 * band_reach(&grid, larger)));
    double ring = multipoles > 0 ? multipoles : 2 * band;
    size.bytes =
        sizeof(Lanes) * (12 * size.entries + rows * multipoles + 9 * ring * ring + 2 * orders);
    return size;
}
