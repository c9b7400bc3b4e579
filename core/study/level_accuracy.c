#include "study/level_accuracy.h"

#include "assembly/quadrature/order.h"
#include "study/integral_gain.h"
#include "study/level.h"
#include "study/size_field.h"

/* On a fixed mesh, the share of the tolerance's decade that quadrature may leave. Slopes and
 * extrapolation magnify its errors. */
static const double PLAIN_SHARE = 0.3, RICHARDSON_SHARE = 0.1, LOADS_SHARE = 0.03,
                    GRADIENT_SHARE = 3e-4;

/* A gap is narrow where the largest body is over this many times as wide. The modes that couple the
 * bodies then span fewer elements, over which the integrals' errors can average. And I + S K is
 * nearly singular on the long ones, which magnifies the errors of C up to the second number. */
static const double NARROW_FROM = 6, GREATEST_NARROW_GAIN = 3;

/* Where the basis lags, the level of order 1 is often lifted, and its integrals then count. */
static const double LIFTED_GAIN = 3;

/* The fit of shear_error_of: nothing below the onset, and then the error for each unit of
 * slenderness, which is reached past the knee. */
static const double SHEAR_ONSET = 6, SHEAR_KNEE = 40, SHEAR_SLOPE = 3e-5;

/* Under `auto` it follows the level's own error and not the tolerance, so that a job with a tighter
 * tolerance finds the lower levels stored, if it has the same mesh. */
static double accuracy_of(const CasimirStudy *study, const Level *level) {
    const Calibration *calibration = study->calibration;
    if (study_is_adaptive(study))
        return calibration->first_accuracy *
               pow(level->has_graded_edges || level->has_plain_creases ? EDGE_GAIN
                                                                       : calibration->smooth_gain,
                   1 - max(level->order, 1)) /
               (level->order == 1 && level->degree > 1 ? LIFTED_GAIN : 1);
    return pow(10, floor(log10(study->settings.tolerance) + 1e-9)) *
           (study->settings.force_gradient ? GRADIENT_SHARE
            : study_wants_gradients(study) ? LOADS_SHARE
            : level_count(study) == 2      ? RICHARDSON_SHARE
                                           : PLAIN_SHARE);
}

/* An ellipsoid's map shears its elements along the axis, and on a needle by more than their width.
 * The rules for near pairs then grade toward the wrong places, and converge only slowly. This is
 * twice the envelope of the errors in the exact capacitances, from 10:1 to 10,000:1. */
static double shear_error_of(const CasimirStudy *study, const Level *level) {
    double slenderness = 0;
    for (size_t s = 0; study_is_adaptive(study) && s < study->shape_count; s++)
        if (study->shapes[s]->spec.type == CASIMIR_ELLIPSOID)
            slenderness = max(slenderness, shape_slenderness(study->shapes[s]));
    if (slenderness < SHEAR_ONSET)
        return 0;
    return SHEAR_SLOPE * slenderness / (1 + pow(SHEAR_KNEE / slenderness, 4)) /
           pow(max(level->degree - 1, 1), 1.5);
}

/* In steps, so that near gaps have the same own blocks. */
static void allow_for_narrowness(const CasimirStudy *study, const Band *band, Level *level) {
    double narrowness = exp2(max(round(log2(study->size / (NARROW_FROM * band->gap))), 0));
    size_t fewest = SIZE_MAX;
    for (size_t s = 0; s < study->shape_count; s++)
        fewest = min_size(fewest, level->meshes[s].surface->element_count);
    level->averaged_elements =
        max_size((size_t)((double)fewest / (narrowness * narrowness)), UNAVERAGED_ELEMENTS);
    level->coupling_gain = min(narrowness, GREATEST_NARROW_GAIN);
    /* A torque's natural lever is the gap, but that of the integrals' errors is the radius. */
    if (study_wants_gradients(study) && !study_is_adaptive(study))
        level->coupling_gain *= max(study->size / (2 * band->gap), 1);
}

void level_accuracy_set(const CasimirStudy *study, const Band *band, Level *level) {
    level->accuracy = accuracy_of(study, level);
    level->shear_error = shear_error_of(study, level);
    allow_for_narrowness(study, band, level);
    level->integral_gain = integral_gain_of(study, band, level);
}
