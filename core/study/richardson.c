#include "study/richardson.h"

#include "study/level.h"
#include "study/value.h"

static double size_ratio(const CasimirStudy *study, const Band *band) {
    return level_mesh_size(study, &band->levels[0]) / level_mesh_size(study, &band->levels[1]);
}

static double step_of(double ratio) {
    return 1 / (ratio * ratio - 1);
}

static bool have_one_sign(const Series *coarse, const Series *fine) {
    double sign = copysign(1, fine->values[VALUE_XI]);
    bool alike = true;
    for (size_t j = 0; j < fine->set.count; j++)
        alike &= sign * series_value(coarse, j)[VALUE_XI] >= 0 &&
                 sign * series_value(fine, j)[VALUE_XI] >= 0;
    return alike;
}

/* Where the meshes disagree so wildly that the step would halve a Xi of one sign, or reverse it,
 * the step is taken in log|Xi|. */
static double extrapolate_xi(double coarse, double fine, double step, bool keeps_sign) {
    double xi = fine + step * (fine - coarse);
    return keeps_sign && coarse != 0 && copysign(1, coarse) * xi < fabs(fine) / 2
               ? fine * pow(fine / coarse, step)
               : xi;
}

void richardson_extrapolate(const CasimirStudy *study, const Band *band, const Series *coarse,
                            Series *fine) {
    double step = step_of(size_ratio(study, band));
    bool keeps_sign = study->axis->decays && have_one_sign(coarse, fine);
    for (size_t j = 0; j < fine->set.count; j++) {
        double *to = fine->values + j * fine->length;
        const double *from = series_value(coarse, j);
        to[VALUE_XI] = extrapolate_xi(from[VALUE_XI], to[VALUE_XI], step, keeps_sign);
        to[VALUE_ERROR] += step * (to[VALUE_ERROR] + from[VALUE_ERROR]);
        for (size_t entry = value_gradients_at(study); entry < fine->length; entry++)
            to[entry] += step * (to[entry] - from[entry]);
    }
}

/* Near an edge the order is lower, down to h at a rim. */
void richardson_set_errors(const CasimirStudy *study, const Band *band, Output *outputs) {
    double ratio = size_ratio(study, band), step = step_of(ratio);
    bool smooth = true;
    for (size_t s = 0; s < study->shape_count; s++)
        smooth &= shape_is_smooth(study->shapes[s]);
    /* `change` is (1 + step) times the difference of the two meshes. */
    double left = (smooth ? step : 1.1 / (ratio - 1) - step) / (1 + step);
    for (Output *output = outputs; output < outputs + outputs_count(study); output++) {
        output->errors.mesh = left * output->change;
        output->errors.integration *= 1 + 2 * step;
    }
}
