#include "draw.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/random.h"
#include "multipole.h"

/* A sphere of radius 1, and a larger sphere or a plane. The job has all lengths times the scale. */
typedef struct RoundPair {
    bool has_plane;
    double ratio, gap, scale, temperature, mass;
    double job_gap; /* what the trial's sweep points to */
    Trial trial;
} RoundPair;

double draw_log_uniform(uint64_t *seed, double least, double most) {
    return least * pow(most / least, random_unit(seed));
}

bool draw_one_in(uint64_t *seed, unsigned count) {
    return random_bits(seed) % count == 0;
}

/* Draws the tolerance, the direction and which body moves. */
static void set_up(RoundPair *pair, uint64_t *seed) {
    double tolerance = draw_log_uniform(seed, 1e-2, 1e-5);
    if (pair->scale == 0)
        pair->scale = draw_log_uniform(seed, 1e-9, 1e3);
    CasimirShapeSpec second = pair->has_plane ? (CasimirShapeSpec){.type = CASIMIR_PLANE}
                                              : sphere_of(pair->ratio * pair->scale);
    pair->trial = trial_of(sphere_of(pair->scale), second, 0, tolerance);
    pair->trial.settings.temperature = pair->temperature / pair->scale;
    pair->trial.settings.mass = pair->mass / pair->scale;
    pair->job_gap = pair->gap * pair->scale;
    double z = pair->has_plane ? 1 : 2 * random_unit(seed) - 1,
           angle = 2 * M_PI * random_unit(seed);
    pair->trial.sweep = (CasimirSweep){
        .type = CASIMIR_SWEEP_GAP,
        .count = 1,
        .values = &pair->job_gap,
        .body = pair->has_plane ? 0 : random_bits(seed) % 2,
        .direction = {sqrt(1 - z * z) * cos(angle), sqrt(1 - z * z) * sin(angle), z}};
}

void draw_compare(Draw *draw, double difference, double error, double size) {
    if (draw->reported > 0 && difference / error <= draw->actual / draw->reported)
        return;
    draw->reported = error / fabs(size);
    draw->actual = difference / fabs(size);
}

Draw draw_begin(const Trial *trial, const CasimirPoint *point) {
    return (Draw){.tolerance = trial->settings.tolerance,
                  .converged = point->converged,
                  .unknowns = point->unknowns,
                  .nodes = point->node_count};
}

/* The true energy and force are those at the scale 1. */
static Draw run_round_pair(const RoundPair *pair, const char *make, double energy, double force) {
    const Trial *trial = &pair->trial;
    CasimirResult *result = trial_run(trial);
    const CasimirPoint *point = result->points;
    Draw draw = draw_begin(trial, point);
    energy /= pair->scale;
    force /= pair->scale * pair->scale;
    draw_compare(&draw, fabs(point->energy - energy), point->error, energy);
    if (trial->settings.force) {
        const CasimirLoad *load = &point->forces[trial->sweep.body];
        double difference = 0;
        for (int c = 0; c < 3; c++)
            difference = hypot(difference, load->value[c] - force * trial->sweep.direction[c]);
        draw_compare(&draw, difference, load->error, force);
    }
    snprintf(draw.scene, sizeof draw.scene, "%s, ratio %.3g, gap %.3g, T %.2g, mass %.2g%s", make,
             pair->has_plane ? INFINITY : pair->ratio, pair->gap, pair->temperature, pair->mass,
             trial->settings.force ? ", force" : "");
    casimir_result_destroy(result);
    return draw;
}

static Draw run_scalar(const RoundPair *pair) {
    const CasimirBody *bodies = pair->trial.bodies;
    MultipolePair truth = {
        pair->has_plane ? MULTIPOLE_SPHERE_AND_PLANE : MULTIPOLE_SPHERES,
        {1, pair->ratio},
        pair->gap,
        pair->mass,
        pair->temperature,
        {bodies[0].boundary == CASIMIR_NEUMANN, bodies[1].boundary == CASIMIR_NEUMANN}};
    const char walls[] = {"DN"[truth.is_neumann[0]], "DN"[truth.is_neumann[1]], 0};
    return run_round_pair(pair, walls, multipole_energy(truth),
                          pair->trial.settings.force ? multipole_force(truth) : 0);
}

Draw draw_dirichlet(uint64_t seed) {
    seed = random_mix(seed + 1);
    RoundPair pair = {.ratio = draw_log_uniform(&seed, 1, 20)};
    pair.gap = draw_log_uniform(&seed, 0.1, 100);
    set_up(&pair, &seed);
    return run_scalar(&pair);
}

Draw draw_neumann(uint64_t seed) {
    seed = random_mix(seed + 1);
    RoundPair pair = {.has_plane = draw_one_in(&seed, 3)};
    pair.ratio = draw_log_uniform(&seed, 1, 10);
    pair.gap = draw_log_uniform(&seed, 0.2, 100);
    pair.temperature = draw_one_in(&seed, 3) ? draw_log_uniform(&seed, 0.01, 1) / pair.gap : 0;
    pair.mass = draw_one_in(&seed, 10) ? draw_log_uniform(&seed, 0.1, 3) / pair.gap : 0;
    set_up(&pair, &seed);
    pair.trial.settings.force = draw_one_in(&seed, 3);
    uint64_t dirichlet = random_bits(&seed) % 3;
    for (size_t b = 0; b < 2; b++)
        pair.trial.bodies[b].boundary = b == dirichlet ? CASIMIR_DIRICHLET : CASIMIR_NEUMANN;
    return run_scalar(&pair);
}
