#include "draw_materials.h"

#include <stdio.h>

#include "base/random.h"
#include "draw.h"
#include "models.h"

/* An ultraviolet oscillator of this strength, and at times an infrared one. */
static void add_oscillators(uint64_t *seed, double strength, DrawnMaterial *material) {
    CasimirLorentz *terms = material->oscillators;
    terms[0] = (CasimirLorentz){strength, draw_log_uniform(seed, 3, 20), 0};
    terms[1].strength = draw_log_uniform(seed, 0.3, 6);
    terms[1].resonance = draw_log_uniform(seed, 0.01, 0.4);
    terms[1].damping = draw_one_in(seed, 2) ? terms[1].resonance / 2 : 0;
    material->model.lorentz = terms;
    material->model.lorentz_count = 1 + draw_one_in(seed, 2);
}

static void draw_solid(uint64_t *seed, DrawnMaterial *material) {
    enum { PERFECT, DRUDE, PLASMA, DOPED, DIELECTRIC, CONSTANT, MAGNET };
    static const char *const NAMES[] = {"perfect",    "Drude",    "plasma", "doped",
                                        "dielectric", "constant", "magnet"};
    static const int KINDS[] = {PERFECT, DRUDE,      DRUDE,      DRUDE,    PLASMA,
                                DOPED,   DIELECTRIC, DIELECTRIC, CONSTANT, MAGNET};
    int kind = KINDS[random_bits(seed) % (sizeof KINDS / sizeof *KINDS)];
    *material =
        (DrawnMaterial){NAMES[kind], .model = {kind == PERFECT, .frequency_unit = ELECTRONVOLT}};
    CasimirMaterial *model = &material->model;
    if (kind == DRUDE || kind == PLASMA || kind == DOPED)
        model->drude.plasma =
            kind == DOPED ? draw_log_uniform(seed, 0.003, 0.5) : draw_log_uniform(seed, 3, 15);
    if (kind == DRUDE || kind == DOPED)
        model->drude.damping = draw_log_uniform(seed, 0.01, 0.3);
    if (kind == DOPED || kind == DIELECTRIC)
        add_oscillators(seed, draw_log_uniform(seed, 0.5, 11), material);
    if (kind == CONSTANT || kind == MAGNET)
        model->epsilon = 1 + draw_log_uniform(seed, 0.02, 20);
    if (kind == MAGNET)
        model->mu = draw_log_uniform(seed, 1.5, 30);
}

/* False for a vacuum. */
static bool draw_medium(uint64_t *seed, DrawnMaterial *medium) {
    *medium = (DrawnMaterial){"vacuum", .model.frequency_unit = ELECTRONVOLT};
    if (draw_one_in(seed, 2))
        return false;
    add_oscillators(seed, draw_log_uniform(seed, 0.7, 1.6), medium);
    medium->relaxation.strength = draw_log_uniform(seed, 10, 80);
    medium->relaxation.relaxation = draw_log_uniform(seed, 4e-6, 1e-4);
    medium->model.debye = &medium->relaxation;
    medium->model.debye_count = draw_one_in(seed, 2);
    medium->name = medium->model.debye_count ? "polar liquid" : "liquid";
    return true;
}

void draw_material_scene(uint64_t *seed, double greatest_ratio, double least_gap,
                         double greatest_gap, DrawnScene *scene) {
    MiePair *pair = &scene->pair;
    double radius = draw_log_uniform(seed, 0.01, 50);
    *pair = (MiePair){.radii = {radius},
                      .gap = radius * draw_log_uniform(seed, least_gap, greatest_gap),
                      .layers = &scene->layer};
    pair->radii[1] = draw_one_in(seed, 2) ? radius * draw_log_uniform(seed, 1, greatest_ratio) : 0;
    for (int b = 0; b < 2; b++) {
        draw_solid(seed, &scene->bodies[b]);
        pair->materials[b] = &scene->bodies[b].model;
    }
    pair->medium = draw_medium(seed, &scene->medium) ? &scene->medium.model : NULL;
    draw_solid(seed, &scene->coating);
    scene->layer =
        (CasimirLayer){&scene->coating.model, pair->gap * draw_log_uniform(seed, 0.03, 2)};
    pair->layer_count = pair->radii[1] == 0 && draw_one_in(seed, 3);
    double kelvin = draw_one_in(seed, 3)   ? 0
                    : draw_one_in(seed, 2) ? 300
                                           : draw_log_uniform(seed, 1, 1000);
    pair->temperature = kelvin * KELVIN;
    pair->wants_slope = draw_one_in(seed, 3);
    snprintf(scene->description, sizeof scene->description,
             "%s %.3g, %s %.3g%s%s, in %s, gap %.3g, %.0f K%s", scene->bodies[0].name, radius,
             scene->bodies[1].name, pair->radii[1], pair->layer_count ? " under " : "",
             pair->layer_count ? scene->coating.name : "", scene->medium.name, pair->gap, kelvin,
             pair->wants_slope ? ", force" : "");
}

void trial_use_materials(Trial *trial, const MiePair *pair) {
    trial->settings.field = CASIMIR_FIELD_ELECTROMAGNETIC;
    trial->settings.temperature = pair->temperature;
    trial->settings.force = pair->wants_slope;
    trial->medium = pair->medium;
    for (int b = 0; b < 2; b++)
        trial->bodies[b].material = pair->materials[b];
    trial->bodies[1].layers = pair->layers;
    trial->bodies[1].layer_count = pair->layer_count;
}
