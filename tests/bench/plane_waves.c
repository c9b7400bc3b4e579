/* Checks the margins of core/spheres/grid.c: on drawn pairs, the errors of Xi and its derivatives
 * as shares of the accuracy that was asked for, against a run at 1e-13. Each must stay below 1. A
 * third are interpolated, as in a long sweep. Usage: bench_plane_waves [COUNT [FIRST_SEED
 * [GREATEST_RADIUS_OVER_GAP]]] */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/random.h"
#include "spheres/gap_series.h"
#include "spheres/lifshitz.h"

enum { ACCURACY_COUNT = 4, MATERIAL_COUNT = 4 };
static const double ACCURACIES[ACCURACY_COUNT] = {1e-3, 1e-5, 1e-7, 1e-9};

static double between(uint64_t *state, double least, double most) {
    return least * pow(most / least, random_unit(state));
}

/* The gap is about 1. */
static Material *draw_material(uint64_t *state, bool is_medium) {
    CasimirLorentz line = {between(state, 1e-3, 80), between(state, 1e-2, 100), 0};
    CasimirMaterial spec = {.lorentz = &line, .lorentz_count = random_bits(state) % 2};
    uint64_t kind = is_medium ? 5 : random_bits(state) % 6;
    spec.perfect_conductor = kind == 0;
    if (kind == 1 || kind == 2)
        spec.drude =
            (CasimirDrude){between(state, 0.1, 300), kind == 1 ? between(state, 1e-3, 1) : 0};
    if (kind == 3)
        spec.mu = between(state, 1, 100);
    if (kind == 4)
        spec.epsilon = 1 + between(state, 1e-8, 10);
    Material *material;
    CasimirError error;
    if (material_create(&spec, &material, &error))
        abort();
    return material;
}

static GapValue solve(const ScattererPair *pair, double k, double gap, double accuracy,
                      bool in_sweep) {
    if (isinf(pair->bodies[0].radius))
        return lifshitz_xi(pair, 3, k, gap, accuracy);
    GapValue value;
    CasimirError error;
    PlaneWaveJob job = {pair, k, accuracy, 1, true};
    GapSeries series = gap_series_plan(&job, in_sweep ? 100 : 1, 1, fmax(gap, 2));
    if (gap_series_xi(&job, series, 1, &gap, NULL, &value, &error))
        abort();
    return value;
}

/* A derivative that vanishes by chance is judged by the magnitude. */
static double worst_error(GapValue value, GapValue truth, double gap) {
    double errors[] = {fabs(value.xi - truth.xi) / truth.magnitude,
                       fabs(value.slope - truth.slope) /
                           (fabs(truth.slope) + truth.magnitude / gap),
                       fabs(value.curvature - truth.curvature) /
                           (fabs(truth.curvature) + truth.magnitude / gap / gap)};
    return truth.magnitude > 0 ? fmax(fmax(errors[0], errors[1]), errors[2]) : 0;
}

static void try_pair(uint64_t seed, double greatest, double worst[ACCURACY_COUNT]) {
    uint64_t state = seed, kind = random_bits(&state) % 8;
    Material *materials[MATERIAL_COUNT];
    for (int i = 0; i < MATERIAL_COUNT; i++)
        materials[i] = draw_material(&state, i == 0);
    bool is_scalar = random_bits(&state) % 4 == 0;
    ScattererPair pair = {.medium = is_scalar ? NULL : materials[0]};
    Layer layer = {materials[3], between(&state, 1e-3, 1e3)};
    double radius = between(&state, random_bits(&state) % 3 ? 0.1 : 1e-5, greatest);
    const double radii[2] = {kind == 0 ? INFINITY : radius,
                             kind < 5 ? INFINITY : radius * between(&state, 1e-3, 1)};
    for (int b = 0; b < 2; b++)
        pair.bodies[b] = (Scatterer){radii[b],
                                     is_scalar ? NULL : materials[b + 1],
                                     {b == 1 && kind < 3, &layer},
                                     random_bits(&state) % 2};
    double gap = random_bits(&state) % 2 ? 1 : between(&state, 1, 10);
    uint64_t regime = random_bits(&state) % 4;
    double k = regime == 0 ? 0 : between(&state, regime == 1 ? 1e-8 : 1e-2, 20) / gap;
    GapValue truth = solve(&pair, k, gap, 1e-13, false);
    for (int a = 0; a < ACCURACY_COUNT; a++) {
        double share = worst_error(solve(&pair, k, gap, ACCURACIES[a], seed % 3 == 0), truth, gap) /
                       ACCURACIES[a];
        if (!(share <= worst[a]) || share > 1)
            printf("%6zu  %.0e %8.2g  %s, radii %.3g and %.3g, gap %.2g, k %.2g\n", (size_t)seed,
                   ACCURACIES[a], share, is_scalar ? "scalar" : "electromagnetic", radii[0],
                   radii[1], gap, k);
        worst[a] = share <= worst[a] ? worst[a] : share;
    }
    for (int i = 0; i < MATERIAL_COUNT; i++)
        material_destroy(materials[i]);
}

int main(int argc, char **argv) {
    uint64_t count = argc > 1 ? strtoull(argv[1], NULL, 10) : 1000,
             first = argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
    double worst[ACCURACY_COUNT] = {0};
    for (uint64_t seed = first; seed < first + count; seed++)
        try_pair(seed, argc > 3 ? strtod(argv[3], NULL) : 300, worst);
    bool ok = true;
    for (int a = 0; a < ACCURACY_COUNT; a++) {
        printf("At %.0e the worst error is %.2g of that.\n", ACCURACIES[a], worst[a]);
        ok = ok && worst[a] < 1;
    }
    return !ok;
}
