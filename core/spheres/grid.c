/* A sphere couples two waves with the factor exp(-R (kappa_z + kappa_z' - y)), where
 * y^2 = 2 (kappa^2 + kappa_z kappa_z' + q.q'), times powers. The bounds here follow from that. */
#include "spheres/grid.h"

#include <math.h>

#include "base/memory.h"
#include "base/numbers.h"

/* Powers of t stand beside each exp(-t^2), so a bound of d e-folds needs a multiple of log d more.
 * The multiples are checked by tests/bench/plane_waves.c: one for all bounds, and a further one for
 * the step in log t and the last wave, where a second derivative between dipoles has t^10. */
static const double COMMON_POWER = 1.2, TAIL_POWER = 3.9;

static const double GAP_RANGE = 10;

/* Of the spheres alone. */
static double radius_sum(const ScattererPair *pair) {
    double sum = 0;
    for (int b = 0; b < 2; b++)
        sum += isinf(pair->bodies[b].radius) ? 0 : pair->bodies[b].radius;
    return sum;
}

static bool has_plane(const ScattererPair *pair) {
    return isinf(pair->bodies[0].radius) || isinf(pair->bodies[1].radius);
}

/* A round trip through the wave t is at most exp(-rate t^2). A plane sends it back as it came. Two
 * spheres can send back a lower wave t', at the price exp(-(R1 + R2) (t - t')^2 / 2). */
static double decay_rate(const ScattererPair *pair, double gap) {
    return has_plane(pair) ? 2 * gap : gap + gap / (1 + 2 * gap / radius_sum(pair));
}

static double tail_margin(const Grid *grid) {
    return TAIL_POWER * log(grid->depth);
}

static double last_excess(const Grid *grid, double gap) {
    return (grid->depth + tail_margin(grid)) / decay_rate(grid->pair, gap);
}

Grid grid_plan(const ScattererPair *pair, double k, double least_gap, double accuracy) {
    Grid grid = {.pair = pair,
                 .k = k,
                 .kappa = pair_kappa(pair, k),
                 .least_gap = least_gap,
                 .mean_radius = 1 / (1 / pair->bodies[0].radius + 1 / pair->bodies[1].radius)};
    /* The greatest eigenvalue of the round trip is about 1 - sqrt(2 gap / radius), and errors must
     * not take it past 1. */
    grid.depth = max(-log(accuracy), log(grid.mean_radius / least_gap) / 2 + 1);
    grid.depth += COMMON_POWER * log(grid.depth);
    /* The trapezoid rule leaves exp(-pi^2 / (a step^2)) of exp(-a t^2), and in log t it leaves
     * exp(-pi^2 / (2 step)). */
    double radii = radius_sum(pair) * (has_plane(pair) ? 2 : 1);
    grid.spacing.step = M_PI / sqrt((radii + 2 * least_gap) * grid.depth);
    grid.spacing.log_step = M_PI * M_PI / (2 * (grid.depth + tail_margin(&grid)));
    /* The lumped wave is exact to first order in the excess, unless kappa is as small as that. */
    double scale = 1 / (radii + 2 * GAP_RANGE * least_gap), small = exp(-grid.depth / 2);
    grid.spacing.least = scale * small;
    if (pair->medium && grid.kappa > 0)
        grid.spacing.least = clamp(grid.kappa / 10, scale * small * small, scale * small);
    grid.spacing.most = last_excess(&grid, least_gap);
    grid.count = radial_rule_count(grid.spacing);
    return grid;
}

bool grid_make_waves(Grid *grid) {
    grid->waves = array_create(grid->count, sizeof(Wave));
    for (size_t i = 0; grid->waves && i < grid->count; i++)
        grid->waves[i] = radial_rule_wave(grid->spacing, grid->kappa, i);
    return grid->waves != NULL;
}

size_t grid_wave_count(const Grid *grid, double gap) {
    RadialSpacing spacing = grid->spacing;
    spacing.most = clamp(last_excess(grid, gap), spacing.least, spacing.most);
    return radial_rule_count(spacing);
}

/* Paraxial waves fall most slowly with m: as the modes of an open resonator, by exp(-2 m mu) with
 * cosh^2 mu = (1 + gap / R1) (1 + gap / R2). Their spin shifts m by one. */
size_t grid_order_count(const Grid *grid, double gap) {
    const Scatterer *bodies = grid->pair->bodies;
    double mu =
        asinh(sqrt(gap / grid->mean_radius + gap / bodies[0].radius * gap / bodies[1].radius));
    return 3 + (size_t)(grid->depth / (2 * mu));
}

/* The e-folds that are left for the reflection of a wave, after those of crossing the gap. */
static double depth_left(const Grid *grid, size_t i) {
    double crossing = (has_plane(grid->pair) ? 2 : 1) * grid->least_gap * grid->waves[i].excess;
    return max(grid->depth - max(crossing - tail_margin(grid) / 2, 0), 2);
}

/* (kappa_z + kappa_z')^2 - y^2 = |q - q'|^2. */
double grid_reach(const Grid *grid, double radius, size_t i, size_t j) {
    const Wave *a = &grid->waves[i], *b = &grid->waves[j];
    double allowed = depth_left(grid, i) / radius, sum = a->kappa_z + b->kappa_z;
    if (allowed >= sum)
        return M_PI;
    double room = allowed * (2 * sum - allowed) - (a->q - b->q) * (a->q - b->q);
    return 2 * asin(sqrt(clamp(room / (4 * a->q * b->q), 0, 1)));
}

void grid_find_band(const Grid *grid, double radius, size_t *firsts) {
    for (size_t i = 0, first = 0; i < grid->count; i++) {
        while (first < i && grid_reach(grid, radius, i, first) == 0)
            first++;
        firsts[i] = first;
    }
}

/* Near its peak the coupling is exp(b cos(angle)), whose orders I_m(b) have Poisson's tail. */
double grid_highest_order(const Grid *grid, double radius, size_t i) {
    const Wave *wave = &grid->waves[i];
    double b = radius * wave->q * wave->q / (2 * wave->kappa_z), depth = depth_left(grid, i);
    return sqrt(2 * depth * b) + depth / 3 + 2;
}
