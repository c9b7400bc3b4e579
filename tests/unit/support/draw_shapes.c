#include "draw_shapes.h"

#include <math.h>
#include <stdio.h>

#include "base/random.h"
#include "draw_materials.h"

/* Predicted seconds past which the tighter run refines no further. They are doubled until that run
 * has a higher level than the first. */
static const double TIGHT_SECONDS = 30;

typedef enum Kind { BOX, CYLINDER, DISK, TORUS, CONE } Kind;

/* The body's shape may point into it. */
typedef struct DrawnShape {
    const char *name;
    double profile[3][3];
} DrawnShape;

/* One of the kinds, of about this size, and turned at random. */
static void draw_shape(uint64_t *seed, const Kind *kinds, size_t count, double size,
                       DrawnShape *drawn, CasimirBody *body) {
    static const char *const NAMES[] = {"box", "cylinder", "disk", "torus", "cone"};
    double a = size * draw_log_uniform(seed, 0.4, 1.5), b = size * draw_log_uniform(seed, 0.4, 1.5);
    Kind kind = kinds[random_bits(seed) % count];
    *drawn = (DrawnShape){NAMES[kind], {{0, -b / 2, 0}, {a / 2, -b / 2, 0}, {0, b / 2, 0}}};
    const CasimirShapeSpec shapes[] = {
        box_of(size, a, b),
        {.type = CASIMIR_CYLINDER, .radius = a / 2, .height = b},
        {.type = CASIMIR_DISK, .radius = a / 2},
        {.type = CASIMIR_TORUS, .major_radius = size / 2, .minor_radius = a / 5},
        {.type = CASIMIR_REVOLUTION,
         .profile = (const double *)drawn->profile,
         .profile_count = 3}};
    body->shape = shapes[kind];
    draw_direction(seed, body->rotation.axis);
    body->rotation.degrees = draw_one_in(seed, 4) ? 0 : 180 * random_unit(seed);
}

static CasimirSweep gap_sweep(size_t body, const double *gap) {
    return (CasimirSweep){
        .type = CASIMIR_SWEEP_GAP, .count = 1, .values = gap, .body = body, .direction = {0, 0, 1}};
}

static CasimirResult *run_tighter(Trial trial, const CasimirPoint *loose) {
    trial.settings.tolerance /= 100;
    trial.settings.limits.seconds = TIGHT_SECONDS;
    CasimirResult *tight = trial_run(&trial);
    while (tight->points->level <= loose->level && !tight->points->converged &&
           trial.settings.limits.seconds < casimir_settings_default().limits.seconds) {
        casimir_result_destroy(tight);
        trial.settings.limits.seconds *= 2;
        tight = trial_run(&trial);
    }
    return tight;
}

static void compare_forces(Draw *draw, const CasimirLoad *load, const CasimirLoad *truth) {
    double difference = 0, size = 0;
    for (int c = 0; c < 3; c++) {
        difference = hypot(difference, load->value[c] - truth->value[c]);
        size = hypot(size, truth->value[c]);
    }
    draw_compare(draw, difference, load->error, size);
}

static Draw run_twice(const Trial *trial, const DrawnShape shapes[2], const char *description) {
    CasimirResult *loose = trial_run(trial), *tight = run_tighter(*trial, loose->points);
    const CasimirPoint *point = loose->points, *truth = tight->points;
    Draw draw = draw_begin(trial, point);
    draw_compare(&draw, fabs(point->energy - truth->energy), point->error, truth->energy);
    if (trial->settings.force)
        compare_forces(&draw, point->forces, truth->forces);
    snprintf(draw.scene, sizeof draw.scene,
             "%s and %s, %s, against %zu unknowns with the error %.1e%s", shapes[0].name,
             shapes[1].name, description, truth->unknowns, fabs(truth->error / truth->energy),
             truth->level > point->level ? "" : ", which is NO FINER");
    casimir_result_destroy(loose);
    casimir_result_destroy(tight);
    return draw;
}

static Draw run_walls(uint64_t seed, CasimirField field, bool has_neumann) {
    static const Kind KINDS[] = {BOX, CYLINDER, DISK, TORUS};
    seed = random_mix(seed + 1);
    Trial trial = trial_of(sphere_of(1), sphere_of(1), 0, draw_log_uniform(&seed, 3e-2, 1e-3));
    DrawnShape shapes[2];
    for (int b = 0; b < 2; b++)
        draw_shape(&seed, KINDS, 4, 1, &shapes[b], &trial.bodies[b]);
    double gap = draw_log_uniform(&seed, 0.3, 5);
    trial.sweep = gap_sweep(1, &gap);
    trial.settings.field = field;
    if (has_neumann)
        draw_neumann_walls(&seed, &trial);
    char description[32];
    snprintf(description, sizeof description, "gap %.3g", gap);
    return run_twice(&trial, shapes, description);
}

Draw draw_mirror_shapes(uint64_t seed) {
    return run_walls(seed, CASIMIR_FIELD_ELECTROMAGNETIC, false);
}

Draw draw_dirichlet_shapes(uint64_t seed) {
    return run_walls(seed, CASIMIR_FIELD_SCALAR, false);
}

Draw draw_neumann_shapes(uint64_t seed) {
    return run_walls(seed, CASIMIR_FIELD_SCALAR, true);
}

Draw draw_materials_shapes(uint64_t seed) {
    static const Kind KINDS[] = {BOX, CYLINDER, CONE};
    seed = random_mix(seed + 1);
    DrawnScene scene;
    do
        draw_material_scene(&seed, 1, 0.3, 5, &scene);
    while (scene.bodies[0].model.perfect_conductor);
    Trial trial = trial_of(sphere_of(1), (CasimirShapeSpec){.type = CASIMIR_PLANE}, 0,
                           draw_log_uniform(&seed, 3e-2, 3e-3));
    DrawnShape shapes[2] = {[1].name = "plane"};
    for (int b = 0; b < 2 && scene.pair.radii[b] > 0; b++)
        draw_shape(&seed, KINDS, 3, scene.pair.radii[b], &shapes[b], &trial.bodies[b]);
    trial.sweep = gap_sweep(0, &scene.pair.gap);
    trial_use_materials(&trial, &scene.pair);
    return run_twice(&trial, shapes, scene.description);
}
