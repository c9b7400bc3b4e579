#include "draw_narrow.h"

#include <math.h>
#include <stdio.h>

#include "base/random.h"

static const double GAP = 1;

static Trial facing(CasimirShapeSpec first, CasimirShapeSpec second, uint64_t *seed) {
    Trial trial = trial_of(first, second, 0, draw_log_uniform(seed, 5e-3, 5e-4));
    trial.sweep = (CasimirSweep){
        .type = CASIMIR_SWEEP_GAP, .count = 1, .values = &GAP, .body = 1, .direction = {0, 0, 1}};
    return trial;
}

/* Destroys both. */
static Draw compare(const Trial *trial, CasimirResult *result, CasimirResult *exact) {
    const CasimirPoint *point = result->points, *truth = exact->points;
    Draw draw = draw_begin(trial, point);
    draw_compare(&draw, fabs(point->energy - truth->energy), point->error, truth->energy);
    if (point->forces) {
        const double *found = point->forces[1].value, *force = truth->forces[1].value;
        draw_compare(&draw,
                     hypot(hypot(found[0] - force[0], found[1] - force[1]), found[2] - force[2]),
                     point->forces[1].error, force[2]);
    }
    casimir_result_destroy(result);
    casimir_result_destroy(exact);
    return draw;
}

Draw draw_narrow(uint64_t seed) {
    static const char *const WALLS[] = {"DD", "DD", "NN", "DN", "mirrors"};
    seed = random_mix(seed + 1);
    uint64_t walls = random_bits(&seed) % 5;
    double radius = draw_log_uniform(&seed, 5, walls < 2 ? 40 : 20),
           other = draw_one_in(&seed, 2) ? 0 : radius * draw_log_uniform(&seed, 1, 3);
    Trial trial = facing(other > 0 ? sphere_of(other) : (CasimirShapeSpec){.type = CASIMIR_PLANE},
                         sphere_of(radius), &seed);
    for (size_t b = 0; b < 2; b++)
        trial.bodies[b].boundary = WALLS[walls][b] == 'N' ? CASIMIR_NEUMANN : CASIMIR_DIRICHLET;
    trial.settings.field = walls == 4 ? CASIMIR_FIELD_ELECTROMAGNETIC : CASIMIR_FIELD_SCALAR;
    trial.settings.temperature = draw_one_in(&seed, 3) ? draw_log_uniform(&seed, 0.01, 1) : 0;
    trial.settings.force = draw_one_in(&seed, 3);
    Trial meshless = trial;
    meshless.settings.discretization.type = CASIMIR_DISCRETIZATION_AUTO;
    meshless.settings.tolerance = 1e-6;
    Draw draw = compare(&trial, trial_run(&trial), trial_run(&meshless));
    snprintf(draw.scene, sizeof draw.scene, "%s, radii %.3g and %.3g, T %.2g%s", WALLS[walls],
             radius, other > 0 ? other : INFINITY, trial.settings.temperature,
             trial.settings.force ? ", force" : "");
    return draw;
}

static CasimirShapeSpec draw_flat_shape(uint64_t *seed, const char **name) {
    static const char *const NAMES[] = {"sheet", "disk", "slab"};
    double a = draw_log_uniform(seed, 5, 14), b = draw_log_uniform(seed, 5, 10);
    const CasimirShapeSpec shapes[] = {{.type = CASIMIR_RECTANGLE, .size = {a, b}},
                                       {.type = CASIMIR_DISK, .radius = a / 2},
                                       box_of(0.7 * a, 0.7 * b, 1)};
    uint64_t kind = random_bits(seed) % 3;
    *name = NAMES[kind];
    return shapes[kind];
}

Draw draw_narrow_shapes(uint64_t seed) {
    seed = random_mix(seed + 1);
    const char *names[2] = {"plane"};
    CasimirShapeSpec first = draw_one_in(&seed, 2) ? (CasimirShapeSpec){.type = CASIMIR_PLANE}
                                                   : draw_flat_shape(&seed, &names[0]),
                     second = draw_flat_shape(&seed, &names[1]);
    Trial trial = facing(first, second, &seed), tight;
    double degrees = draw_one_in(&seed, 3) ? 0 : draw_log_uniform(&seed, 1, 20);
    trial.bodies[1].rotation = (CasimirRotation){{1, random_unit(&seed), 0}, degrees};
    CasimirResult *result = trial_run(&trial);
    tight = trial;
    tight.settings.tolerance = fabs(result->points->sources.mesh / result->points->energy) / 2;
    CasimirResult *exact = trial_run(&tight);
    bool is_finer = exact->points->level > result->points->level;
    Draw draw = compare(&trial, result, exact);
    snprintf(draw.scene, sizeof draw.scene, "%s and %s, %.2g degrees%s", names[0], names[1],
             degrees, is_finer ? "" : ", against a run that is NO FINER");
    return draw;
}
