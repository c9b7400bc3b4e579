#include "draw_rule.h"

#include <math.h>
#include <stdio.h>

#include "base/random.h"
#include "draw_materials.h"
#include "feed.h"
#include "mie_blocks.h"
#include "multipole.h"

/* Fed values have no error, so an energy is judged by the rule's own error alone, and this much for
 * the truth. */
static const double TRUTH_ERROR = 1e-8;

static Trial rule_trial(CasimirShapeSpec first, CasimirShapeSpec second, double gap,
                        uint64_t *seed) {
    Trial trial = trial_of(first, second, -(first.radius + second.radius + gap),
                           draw_log_uniform(seed, 1e-2, 1e-6));
    trial.settings.limits.seconds = trial.settings.limits.memory_bytes = 1e12;
    return trial;
}

/* Sizes are those that the tolerance is relative to. A force's bar has all its sources. */
static Draw judge(const Trial *trial, Feed feed, double energy, double force, double size) {
    CasimirResult *result = feed_run(trial, feed);
    const CasimirPoint *point = result->points;
    Draw draw = draw_begin(trial, point);
    draw_compare(&draw, fabs(point->energy - energy), point->sources.frequency + TRUTH_ERROR * size,
                 size);
    if (trial->settings.force)
        draw_compare(&draw, fabs(point->forces[0].value[0] - force), point->forces[0].error, force);
    casimir_result_destroy(result);
    return draw;
}

static Fed multipole_value(const void *context, double gap, double k) {
    MultipolePair pair = *(const MultipolePair *)context;
    pair.gap = gap;
    return (Fed){multipole_xi(pair, k), multipole_slope(pair, k), 0};
}

static MultipolePair draw_walls(MultipoleBodies bodies, uint64_t *seed) {
    MultipolePair pair = {.bodies = bodies, .radii = {1, draw_log_uniform(seed, 1, 5)}};
    pair.gap = draw_log_uniform(seed, 0.3, 300);
    for (int b = 0; b < 2; b++)
        pair.is_neumann[b] = draw_one_in(seed, 2);
    return pair;
}

static Trial trial_for(MultipolePair pair, uint64_t *seed) {
    CasimirShapeType type = pair.bodies == MULTIPOLE_CIRCLES ? CASIMIR_CIRCLE : CASIMIR_SPHERE;
    Trial trial =
        rule_trial((CasimirShapeSpec){.type = type, .radius = pair.radii[0]},
                   (CasimirShapeSpec){.type = type, .radius = pair.radii[1]}, pair.gap, seed);
    if (pair.bodies == MULTIPOLE_SPHERE_AND_PLANE)
        trial.bodies[1] = (CasimirBody){
            .name = "plane", .shape.type = CASIMIR_PLANE, .position[2] = -1 - pair.gap};
    for (int b = 0; b < 2; b++)
        trial.bodies[b].boundary = pair.is_neumann[b] ? CASIMIR_NEUMANN : CASIMIR_DIRICHLET;
    trial.settings.temperature = pair.temperature;
    trial.settings.mass = pair.mass;
    return trial;
}

static void describe_walls(MultipolePair pair, const CasimirSettings *settings, Draw *draw) {
    snprintf(draw->scene, sizeof draw->scene,
             "%c%c, ratio %.3g, gap %.3g, T %.2g, mass %.2g, trace %.2g%s",
             "DN"[pair.is_neumann[0]], "DN"[pair.is_neumann[1]],
             pair.bodies == MULTIPOLE_SPHERE_AND_PLANE ? INFINITY : pair.radii[1], pair.gap,
             pair.temperature, pair.mass, settings->trace_exponent,
             settings->force ? ", force" : "");
}

Draw draw_rule_walls(uint64_t seed) {
    seed = random_mix(seed + 1);
    MultipolePair pair =
        draw_walls(draw_one_in(&seed, 3) ? MULTIPOLE_SPHERE_AND_PLANE : MULTIPOLE_SPHERES, &seed);
    pair.temperature = draw_one_in(&seed, 3) ? draw_log_uniform(&seed, 0.02, 2) / pair.gap : 0;
    pair.mass = draw_one_in(&seed, 6) ? draw_log_uniform(&seed, 0.1, 5) / pair.gap : 0;
    Trial trial = trial_for(pair, &seed);
    trial.settings.force = draw_one_in(&seed, 3);
    double energy = multipole_energy(pair);
    Draw draw = judge(&trial, (Feed){multipole_value, &pair, 0, false}, energy,
                      trial.settings.force ? multipole_force(pair) : 0, fabs(energy));
    describe_walls(pair, &trial.settings, &draw);
    return draw;
}

Draw draw_rule_circles(uint64_t seed) {
    seed = random_mix(seed + 1);
    MultipolePair pair = draw_walls(MULTIPOLE_CIRCLES, &seed);
    Trial trial = trial_for(pair, &seed);
    double exponent = draw_log_uniform(&seed, 0.003, 3);
    trial.settings.trace_exponent = exponent;
    if (exponent < 0.02)
        trial.settings.tolerance = fmax(trial.settings.tolerance, 1e-4);
    CasimirResult *result = feed_run(&trial, (Feed){multipole_value, &pair, 0, false});
    const CasimirPoint *point = result->points;
    Draw draw = draw_begin(&trial, point);
    double energy = multipole_energy(pair), per_length = multipole_energy_per_length(pair),
           trace = multipole_trace(pair, exponent);
    draw_compare(&draw, fabs(point->energy - energy),
                 point->sources.frequency + TRUTH_ERROR * fabs(energy), energy);
    draw_compare(&draw, fabs(point->energy_per_length - per_length), point->energy_per_length_error,
                 per_length);
    draw_compare(&draw, fabs(point->trace - trace), point->trace_error, trace);
    describe_walls(pair, &trial.settings, &draw);
    casimir_result_destroy(result);
    return draw;
}

/* Xi = the sum over the parts of factor (k d)^power exp(-2 k d), at the gap 1. */
typedef struct Parts {
    int count;
    struct {
        double factor, power, distance;
    } items[4];
} Parts;

/* The slope is with all the distances at once, in the exponent alone. */
static Fed parts_value(const void *context, double gap, double k) {
    const Parts *parts = context;
    Fed fed = {0};
    for (int i = 0; i < parts->count; i++) {
        double x = k * parts->items[i].distance * gap;
        double term = parts->items[i].factor * pow(x, parts->items[i].power) * exp(-2 * x);
        fed.xi += term;
        fed.slope -= (2 * k + 1) * term;
    }
    return fed;
}

/* Term by term at a temperature, and otherwise by the trapezoid rule in log k. */
static Fed sum_parts(const Parts *parts, double temperature) {
    Fed sum = {0};
    for (int n = 0;; n++) {
        double k = temperature > 0 ? 2 * M_PI * temperature * n : exp(0.2 * n - 35);
        double weight = temperature > 0 ? temperature / (n ? 1 : 2) : 0.2 * k / (2 * M_PI);
        if (k > 40)
            return sum;
        Fed fed = parts_value(parts, 1, k);
        sum.xi += weight * fed.xi;
        sum.slope += weight * fed.slope;
        sum.magnitude += weight * fabs(fed.xi);
    }
}

static Draw judge_parts(const Parts *parts, double radius, uint64_t *seed) {
    CasimirShapeSpec sphere = sphere_of(radius);
    Trial trial = rule_trial(sphere, sphere, 1, seed);
    trial.bodies[0].boundary = CASIMIR_NEUMANN;
    if (parts->items[1].distance > 1)
        trial_add(&trial, sphere, 2 * radius + parts->items[1].distance, 0, 0);
    trial.settings.temperature = draw_one_in(seed, 3) ? draw_log_uniform(seed, 0.003, 1) : 0;
    trial.settings.force = draw_one_in(seed, 3);
    Fed sum = sum_parts(parts, trial.settings.temperature);
    Draw draw = judge(&trial, (Feed){parts_value, parts, 0, false}, sum.xi, -sum.slope,
                      fmax(fabs(sum.xi), 0.03 * sum.magnitude));
    snprintf(draw.scene, sizeof draw.scene, "radius %.2g, T %.2g, sum / magnitude %.2g%s",
             sphere.radius, trial.settings.temperature, sum.xi / sum.magnitude,
             trial.settings.force ? ", force" : "");
    return draw;
}

Draw draw_rule_parts(uint64_t seed) {
    seed = random_mix(seed + 1);
    Parts parts = {.count = 2 + (int)(random_bits(&seed) % 3)};
    double radius = draw_log_uniform(&seed, 0.03, 10);
    for (int i = 0; i < parts.count; i++) {
        parts.items[i].factor = draw_log_uniform(&seed, 0.03, 1);
        parts.items[i].factor *= draw_one_in(&seed, 2) ? 1 : -1;
        parts.items[i].power = draw_one_in(&seed, 2) ? 0 : (double)(random_bits(&seed) % 5);
        parts.items[i].distance = i ? draw_log_uniform(&seed, 1, 30) : 1;
        parts.items[i].factor *= pow((2 * radius + 1) / (2 * radius + parts.items[i].distance), 2);
    }
    return judge_parts(&parts, radius, &seed);
}

Draw draw_rule_roots(uint64_t seed) {
    seed = random_mix(seed + 1);
    Parts parts = {.count = 4};
    double c[4] = {1}, root = 0;
    int degree = 1 + (int)(random_bits(&seed) % 3);
    bool touches = degree == 2 && draw_one_in(&seed, 2);
    for (int d = 1; d <= degree; d++) {
        root = touches && d == 2 ? root : draw_log_uniform(&seed, 0.02, 6);
        for (int i = d; i > 0; i--)
            c[i] -= c[i - 1] / root;
    }
    c[0] += touches ? draw_log_uniform(&seed, 1e-8, 0.1) : 0;
    for (int i = 0; i < 4; i++) {
        parts.items[i].factor = c[i];
        parts.items[i].power = i;
        parts.items[i].distance = 1;
    }
    return judge_parts(&parts, draw_log_uniform(&seed, 0.03, 2), &seed);
}

static Fed mie_value(const void *context, double gap, double k) {
    MiePair pair = *(const MiePair *)context;
    pair.gap = gap;
    MieValue found = mie_xi(&pair, k);
    return (Fed){found.value, found.slope, 0};
}

Feed feed_mie(const MiePair *pair) {
    return (Feed){mie_value, pair, 0, false};
}

Trial trial_of_pair(const MiePair *pair, double tolerance) {
    Trial trial = trial_of(sphere_of(pair->radii[0]), sphere_of(pair->radii[1]),
                           -(pair->radii[0] + pair->radii[1] + pair->gap), tolerance);
    if (pair->radii[1] == 0)
        trial.bodies[1] = (CasimirBody){.name = "plane",
                                        .shape.type = CASIMIR_PLANE,
                                        .position[2] = -pair->radii[0] - pair->gap};
    trial.settings.limits.seconds = trial.settings.limits.memory_bytes = 1e12;
    trial_use_materials(&trial, pair);
    return trial;
}

static Draw judge_pair(const MiePair *pair, uint64_t *seed) {
    Trial trial = trial_of_pair(pair, draw_log_uniform(seed, 1e-2, 1e-6));
    MieValue truth = mie_energy(pair);
    return judge(&trial, feed_mie(pair), truth.value, -truth.slope, fabs(truth.value));
}

Draw draw_rule_materials(uint64_t seed) {
    seed = random_mix(seed + 1);
    DrawnScene scene;
    draw_material_scene(&seed, 3, 0.5, 100, &scene);
    scene.layer.thickness *= draw_one_in(&seed, 2) ? 0.01 : 1;
    Draw draw = judge_pair(&scene.pair, &seed);
    snprintf(draw.scene, sizeof draw.scene, "%s", scene.description);
    return draw;
}

Draw draw_rule_mirror(uint64_t seed) {
    seed = random_mix(seed + 1);
    MiePair pair = {{1}, .gap = draw_log_uniform(&seed, 0.3, 300)};
    pair.radii[1] = draw_one_in(&seed, 3) ? 0 : draw_log_uniform(&seed, 1, 3);
    pair.temperature = draw_one_in(&seed, 3) ? draw_log_uniform(&seed, 0.003, 1) / pair.gap : 0;
    pair.wants_slope = draw_one_in(&seed, 3);
    Draw draw = judge_pair(&pair, &seed);
    snprintf(draw.scene, sizeof draw.scene, "ratio %.3g, gap %.3g, T %.2g%s", pair.radii[1],
             pair.gap, pair.temperature, pair.wants_slope ? ", force" : "");
    return draw;
}

/* Small ellipsoids of the volume 1, with these depolarization factors across the axis. */
typedef struct Dipoles {
    const MiePair *pair;
    double depolarizations[2];
} Dipoles;

/* Xi = -alpha_1 alpha_2 (1 + x + x^2)^2 exp(-2 x), with x = kappa gap, up to a constant. */
static Fed dipoles_value(const void *context, double gap, double k) {
    const Dipoles *dipoles = context;
    const MiePair *pair = dipoles->pair;
    MieResponse medium = pair->medium ? mie_response(pair->medium, k) : (MieResponse){1, 1, k};
    double x = medium.kappa * gap, xi = -pow(1 + x + x * x, 2) * exp(-2 * x);
    for (int b = 0; b < 2; b++) {
        double inverse =
            mie_response(pair->materials[b], k).inverse_epsilon / medium.inverse_epsilon;
        xi *= (1 - inverse) / (inverse + dipoles->depolarizations[b] * (1 - inverse));
    }
    return (Fed){xi, 0, 0};
}

Draw draw_rule_ellipsoids(uint64_t seed) {
    seed = random_mix(seed + 1);
    DrawnScene scene;
    draw_material_scene(&seed, 1, 5, 100, &scene);
    MiePair *pair = &scene.pair;
    pair->radii[1] = pair->radii[0];
    pair->layer_count = pair->wants_slope = 0;
    pair->temperature = 0;
    Dipoles dipoles = {
        pair, {draw_log_uniform(&seed, 0.002, 0.99), draw_log_uniform(&seed, 0.002, 0.99)}};
    Trial trial = trial_of_pair(pair, draw_log_uniform(&seed, 1e-2, 1e-5));
    for (int b = 0; b < 2; b++)
        trial.bodies[b].shape = (CasimirShapeSpec){
            CASIMIR_ELLIPSOID, .semi_axes = {pair->radii[0], pair->radii[0], pair->radii[0] / 2}};
    double energy = 0;
    for (int n = 0; n < 200; n++) {
        double k = exp(0.2 * n - 36) / pair->gap;
        energy += 0.2 * k * dipoles_value(&dipoles, pair->gap, k).xi / (2 * M_PI);
    }
    Draw draw = judge(&trial, (Feed){dipoles_value, &dipoles, 0, false}, energy, 0, fabs(energy));
    snprintf(draw.scene, sizeof draw.scene, "%s %.2g, %s %.2g, in %s, gap %.3g",
             scene.bodies[0].name, dipoles.depolarizations[0], scene.bodies[1].name,
             dipoles.depolarizations[1], scene.medium.name, pair->gap);
    return draw;
}
