/* These figures are typical of the examples; `tests/bench/speed estimate` checks them. */
#include "study/expected_error.h"

/* At degree 2, and the gain with each further degree. */
typedef struct Decline {
    double error, gain;
} Decline;

/* For a basis that does not lag and for one that does; see Calibration. */
static const Decline SMOOTH[] = {{2.5e-3, 35}, {1.4e-2, 15}}, GRADED[] = {{4e-3, 7}, {2e-2, 6}};

/* Forces and torques have so many times the energy's error: on smooth bodies, at edges, and with no
 * mesh. */
static const double SMOOTH_LOADS = 8, GRADED_LOADS = 2, MESHLESS_LOADS = 3.5;

/* Segments leave this share of the error of triangles, and their corners nothing that counts. */
static const double PLANAR_SHARE = 0.3;

/* Past this share of the greatest diameter only the monopoles count, which any mesh resolves. */
static const double WIDE_GAP = 0.5;

static double error_by(Decline decline, const Level *level) {
    return decline.error * pow(decline.gain, 2 - level->degree);
}

double expected_error(const CasimirStudy *study, const Level *level, double gap) {
    bool has_loads = study_wants_gradients(study);
    if (study_is_meshless(study))
        return (has_loads ? MESHLESS_LOADS : 1) * level->accuracy;
    bool lags = study->calibration->degree_lag > 0, is_planar = study->dimension == 2,
         has_edges = !is_planar && (level->has_graded_edges || level->has_plain_creases);
    double closeness = !study->traits.has_monopoles ? 1 : min(WIDE_GAP * study->size / gap, 1);
    double error =
        error_by(SMOOTH[lags], level) * closeness * closeness * (is_planar ? PLANAR_SHARE : 1) +
        (has_edges ? error_by(GRADED[lags], level) : 0);
    if (has_loads)
        error *= has_edges || is_planar ? GRADED_LOADS : SMOOTH_LOADS;
    return error * study->axis->error_factor + level->accuracy + level->shear_error;
}
