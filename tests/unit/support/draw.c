#include "draw.h"

#include <math.h>
#include <stdio.h>

#include "base/random.h"
#include "draw_materials.h"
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

void draw_direction(uint64_t *seed, double direction[3]) {
    double z = 2 * random_unit(seed) - 1, angle = 2 * M_PI * random_unit(seed);
    direction[0] = sqrt(1 - z * z) * cos(angle);
    direction[1] = sqrt(1 - z * z) * sin(angle);
    direction[2] = z;
}

/* Draws the tolerance, the direction, which body moves, and the scale if it has none. */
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
    CasimirSweep *sweep = &pair->trial.sweep;
    *sweep = (CasimirSweep){
        .type = CASIMIR_SWEEP_GAP, .count = 1, .values = &pair->job_gap, .direction = {0, 0, 1}};
    if (pair->has_plane)
        return;
    draw_direction(seed, sweep->direction);
    sweep->body = random_bits(seed) % 2;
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
static Draw run_round_pair(const RoundPair *pair, double energy, double force) {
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
    casimir_result_destroy(result);
    return draw;
}

static void describe(const RoundPair *pair, const char *make, Draw *draw) {
    snprintf(draw->scene, sizeof draw->scene, "%s, ratio %.3g, gap %.3g, T %.2g, mass %.2g%s", make,
             pair->has_plane ? INFINITY : pair->ratio, pair->gap, pair->temperature, pair->mass,
             pair->trial.settings.force ? ", force" : "");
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
    Draw draw = run_round_pair(pair, multipole_energy(truth),
                               pair->trial.settings.force ? multipole_force(truth) : 0);
    describe(pair, walls, &draw);
    return draw;
}

Draw draw_dirichlet(uint64_t seed) {
    seed = random_mix(seed + 1);
    RoundPair pair = {.ratio = draw_log_uniform(&seed, 1, 20)};
    pair.gap = draw_log_uniform(&seed, 0.1, 100);
    set_up(&pair, &seed);
    return run_scalar(&pair);
}

void draw_neumann_walls(uint64_t *seed, Trial *trial) {
    uint64_t dirichlet = random_bits(seed) % 3;
    for (size_t b = 0; b < 2; b++)
        trial->bodies[b].boundary = b == dirichlet ? CASIMIR_DIRICHLET : CASIMIR_NEUMANN;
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
    draw_neumann_walls(&seed, &pair.trial);
    return run_scalar(&pair);
}

Draw draw_mirror(uint64_t seed) {
    seed = random_mix(seed + 1);
    RoundPair pair = {.ratio = draw_log_uniform(&seed, 1, 10)};
    pair.gap = draw_log_uniform(&seed, 0.2, 1000);
    pair.temperature = draw_one_in(&seed, 4) ? draw_log_uniform(&seed, 0.01, 1) / pair.gap : 0;
    set_up(&pair, &seed);
    pair.trial.settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
    pair.trial.settings.force = draw_one_in(&seed, 4);
    MieValue truth = mie_energy(&(MiePair){{1, pair.ratio},
                                           pair.gap,
                                           .temperature = pair.temperature,
                                           .wants_slope = pair.trial.settings.force});
    Draw draw = run_round_pair(&pair, truth.value, -truth.slope);
    describe(&pair, "mirrors", &draw);
    return draw;
}

Draw draw_materials(uint64_t seed) {
    seed = random_mix(seed + 1);
    DrawnScene scene;
    draw_material_scene(&seed, 5, 0.3, 100, &scene);
    double radius = scene.pair.radii[0];
    RoundPair pair = {scene.pair.radii[1] == 0, scene.pair.radii[1] / radius,
                      scene.pair.gap / radius, .scale = radius};
    set_up(&pair, &seed);
    pair.trial.settings.tolerance = draw_log_uniform(&seed, 1e-2, 1e-4);
    trial_use_materials(&pair.trial, &scene.pair);
    MieValue truth = mie_energy(&scene.pair);
    Draw draw = run_round_pair(&pair, truth.value * radius, -truth.slope * radius * radius);
    snprintf(draw.scene, sizeof draw.scene, "%s", scene.description);
    return draw;
}
