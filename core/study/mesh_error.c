#include "study/mesh_error.h"

/* The fitted constants of this file are checked by bench_error_bars. */

/* A source is a spot beyond this k times the gap, below this radius over the gap, or if it is a rod
 * this many times longer than wide. */
static const double SPOT_DECAY = 3, SPOT_RADIUS = 0.3, SPOT_SLENDERNESS = 8;

/* The ratio of two changes is raised by this margin, but not above the greatest ratio. */
static const double RATIO_MARGIN = 1.2, GREATEST_RATIO = 0.7;

/* The least error of a load, over the energy's relative one: so many times the load itself, and so
 * many times its natural size. */
typedef struct Ripple {
    double of_load, of_natural;
} Ripple;
static const Ripple SMOOTH_RIPPLE = {4, 0.7}, EDGED_RIPPLE = {1, 0.1};

/* Whether the field that reaches a body comes from a spot: a body far smaller than the gap, a rod's
 * end, or the nearest point of any body if the field decays fast. In two dimensions a few segments
 * face any source. A trace peaks where k gap is half its exponent. */
static bool has_point_source(const CasimirStudy *study, double gap) {
    bool found = study->dimension == 2 || study_fixed_wavenumber(study) * gap > SPOT_DECAY ||
                 study->settings.trace_exponent > 2 * SPOT_DECAY;
    for (size_t s = 0; s < study->shape_count; s++)
        found |= study->shapes[s]->radius < SPOT_RADIUS * gap ||
                 shape_slenderness(study->shapes[s]) > SPOT_SLENDERNESS;
    return found;
}

/* Smooth surfaces reach a ratio of 1/10 or less, layers are cut for 1/6, and an ungraded crease
 * converges only as 1 / (p + 1)^2. A point source leaves the error in the few elements that face
 * it, where it falls in stairs, with hardly a gain at some degrees. So do blunt edges, which get
 * their layers late. */
static ConvergenceRate safe_rate(const OutputsJob *job, const Level *level) {
    const Calibration *calibration = job->study->calibration;
    ConvergenceRate rate = level->has_graded_edges ? calibration->graded : calibration->smooth;
    if (has_point_source(job->study, study_gap(job->study, job->point)) || level->has_blunt_edges)
        rate = calibration->stairs;
    double p = level->degree;
    if (level->has_plain_creases)
        rate.ratio = max(rate.ratio, p * p / ((p + 1) * (p + 1)));
    return rate;
}

/* If errors shrink by the ratio q each level, what is left is q / (1 - q) of the last change. */
static double remainder_after(ConvergenceRate rate, double change, double change_before) {
    double ratio = rate.ratio;
    change = max(change, rate.chance * change_before);
    if (change_before > 0)
        ratio = clamp(RATIO_MARGIN * change / change_before, ratio, max(ratio, GREATEST_RATIO));
    return change * ratio / (1 - ratio);
}

/* A load's error is the slope of the energy's error, which ripples as the nearest point crosses the
 * elements. So two levels can agree on a load by chance, as they hardly can on the energy. The
 * ripple is less where edges, which move with the body, hold most of the error. */
static double least_load_error(const Level *level, const Output *energy, const Output *load) {
    Ripple ripple =
        level->has_graded_edges || level->has_plain_creases ? EDGED_RIPPLE : SMOOTH_RIPPLE;
    if (load->natural == 0 || energy->magnitude == 0)
        return 0;
    return energy->errors.mesh / energy->magnitude *
           (ripple.of_load * output_size(load) + ripple.of_natural * load->natural);
}

void mesh_errors_estimate(const OutputsJob *job, const Level *level, const double *changes_before,
                          Output *outputs) {
    ConvergenceRate rate = safe_rate(job, level);
    for (size_t i = 0; i < outputs_count(job->study); i++)
        outputs[i].errors.mesh =
            max(remainder_after(rate, outputs[i].change, changes_before[i]) + outputs[i].doubt,
                least_load_error(level, &outputs[INTEGRAL_ENERGY], &outputs[i]));
}
