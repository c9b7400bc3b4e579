#include "study/outputs.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "study/interpolant.h"
#include "study/value.h"

/* A force or torque is held to the tolerance down to this share of its natural size, and a spectral
 * shift, which crosses zero, down to this share of |Xi| / pi. */
static const double LOAD_FLOOR = 0.03, SHIFT_FLOOR = 0.1;

/* Slopes weigh the fine modes more than Xi does, so the same accuracy leaves them a larger error.
 */
static const double SLOPE_ERROR_GAIN = 3;

size_t outputs_count(const CasimirStudy *study) {
    if (study->settings.wavenumber_count)
        return study->settings.wavenumber_count;
    return INTEGRAL_COUNT +
           (study_wants_loads(study) ? 2 * (study->body_count + study->has_plane) : 0);
}

/* Which entries of the values an output sums, and with which factors. */
typedef struct Terms {
    size_t first_node, node_count, entry;
    bool vector;
    const double *factors;
    double natural;                 /* of a slope beside Xi */
    const Interpolant *interpolant; /* NULL unless the factors come from one, with this measure */
    const Measure *measure;
} Terms;

/* Without squaring, which would underflow for a heavy field. */
static double vec3_length(Vec3 v) {
    return hypot(hypot(v.x, v.y), v.z);
}

static Vec3 entry_of(const Series *series, const Terms *terms, size_t j) {
    const double *entry = series_value(series, terms->first_node + j) + terms->entry;
    return terms->vector ? vec3_scale(vec3_load(entry), -1) : (Vec3){*entry, 0, 0};
}

/* Sizes are summed, so that changes of opposite sign cannot hide each other. */
static double sum_changes(const Series *series, const Series *coarser, const Terms *terms) {
    double sum = 0, shares[MAX_INTERPOLATION_NODES];
    for (size_t j = 0; j < terms->node_count; j++) {
        double change =
            vec3_length(vec3_sub(entry_of(series, terms, j), entry_of(coarser, terms, j)));
        sum += fabs(terms->factors[j]) * change;
        if (terms->interpolant)
            shares[j] = change / fabs(terms->interpolant->xi[j]);
    }
    return terms->interpolant ? interpolant_sum_shares(terms->interpolant, terms->measure, shares)
                              : sum;
}

static Output sum_terms(const OutputsJob *job, const Series *series, const Series *coarser,
                        const Terms *terms) {
    Output output = {.wanted = true,
                     .errors = {.mesh = NAN},
                     .change = coarser ? sum_changes(series, coarser, terms) : NAN};
    const Level *level = &job->band->levels[series->level];
    double accuracy = level->accuracy + level->shear_error;
    for (size_t j = 0; j < terms->node_count; j++) {
        const double *value = series_value(series, terms->first_node + j);
        double factor = terms->factors[j], magnitude = value[VALUE_MAGNITUDE];
        Vec3 entry = entry_of(series, terms, j);
        double size =
            fabs(factor) *
            (terms->vector
                 ? SLOPE_ERROR_GAIN * (vec3_length(entry) + LOAD_FLOOR * terms->natural * magnitude)
                 : magnitude);
        output.value = vec3_step(output.value, factor, entry);
        output.natural += factor * terms->natural * magnitude;
        output.errors.integration += accuracy * size;
        output.errors.solver += magnitude > 0 ? value[VALUE_ERROR] / magnitude * size : 0;
        output.doubt += value[VALUE_DOUBT] * fabs(factor) * vec3_length(entry);
    }
    output.floor = LOAD_FLOOR * output.natural;
    return output;
}

/* Sums the loads, whose factors and, if it interpolates, functional are those given. */
static void find_loads(const OutputsJob *job, const Series *series, const Series *coarser,
                       const double *factors, const Interpolant *interpolant,
                       const Functional *functional, Output *outputs) {
    const CasimirStudy *study = job->study;
    double gap = study_gap(study, job->point);
    for (size_t i = 0; i < outputs_count(study) - INTEGRAL_COUNT; i++) {
        bool torque = i % 2;
        if (!(torque ? study->settings.torque : study->settings.force))
            continue;
        /* A torque's lever is the gap at most, and the offset of a mesh from its position. */
        const Shape *shape =
            i / 2 < study->body_count ? study->shapes[study->shape_of[i / 2]] : NULL;
        double lever = shape ? min(gap, shape->radius) + vec3_norm(shape->centre) : study->size;
        Terms terms = {0,           series->set.count, value_slopes_at(study) + 3 * i,
                       true,        factors,           (torque ? lever : 1) / gap,
                       interpolant, job->measures};
        Output *output = &outputs[INTEGRAL_COUNT + i];
        *output = sum_terms(job, series, coarser, &terms);
        output->errors.frequency = series->set.kind == NODES_TRAPEZOID ? NAN : 0;
        for (size_t c = 0; interpolant && c < 3; c++)
            output->errors.frequency =
                hypot(output->errors.frequency,
                      functional_slope_error(interpolant, functional,
                                             series->values + terms.entry + c, series->length));
    }
}

static void find_listed(const OutputsJob *job, const Series *series, const Series *coarser,
                        Output *outputs) {
    const double one = 1;
    for (size_t j = 0; j < series->set.count; j++) {
        outputs[j] =
            sum_terms(job, series, coarser, &(Terms){j, 1, VALUE_XI, false, &one, 0, NULL, NULL});
        if (!job->study->settings.real_wavenumbers)
            continue;
        /* At small k the shift is small beside Xi, but as accurate as Xi is. */
        double phase = min(job->study->settings.wavenumbers[j] *
                               (study_gap(job->study, job->point) + job->study->size),
                           1);
        outputs[j].floor = SHIFT_FLOOR * phase * series_value(series, j)[VALUE_MAGNITUDE];
        outputs[j].errors.integration *= phase;
        /* The imaginary part alone may agree between two meshes by chance. */
        if (coarser)
            outputs[j].change =
                hypot(outputs[j].change, phase * (series_value(series, j)[VALUE_MAGNITUDE] -
                                                  series_value(coarser, j)[VALUE_MAGNITUDE]));
    }
}

static bool find_by_trapezoid(const OutputsJob *job, const Series *series, const Series *coarser,
                              Output *outputs) {
    size_t count = series->set.count;
    double *factors = array_create(count, sizeof *factors);
    for (int integral = INTEGRAL_COUNT - 1; factors && integral >= 0; integral--) {
        if (!integral_is_wanted(job->study, integral))
            continue;
        for (size_t j = 0; j < count; j++) {
            double weight, q = nodes_trapezoid(series->set, j, &weight);
            factors[j] = weight * integral_density(job->study, integral, q);
        }
        outputs[integral] = sum_terms(job, series, coarser,
                                      &(Terms){0, count, VALUE_XI, false, factors, 0, NULL, NULL});
        outputs[integral].errors.frequency = NAN;
        if (integral == INTEGRAL_ENERGY)
            find_loads(job, series, coarser, factors, NULL, NULL, outputs);
    }
    bool ok = factors != NULL;
    free(factors);
    return ok;
}

/* Where Xi has underflowed all factors are 0, and so is every output. */
static void find_by_interpolation(const OutputsJob *job, const Series *series,
                                  const Series *coarser, Output *outputs) {
    const CasimirStudy *study = job->study;
    Interpolant interpolant = {.count = series->set.count,
                               .body_count = study->body_count,
                               .gap = study_gap(study, job->point),
                               .knee =
                                   max(stretch_of(study, job->band).knee, 0.1 / job->band->gap)};
    for (size_t j = 0; j < interpolant.count; j++) {
        interpolant.excess[j] =
            nodes_wavenumber(study, job->band, series->set, j) - study->settings.mass;
        interpolant.xi[j] = series_value(series, j)[VALUE_XI];
    }
    bool fitted = interpolant_fit(&interpolant);
    Functional functional = {0};
    for (int integral = 0; integral < INTEGRAL_COUNT; integral++) {
        if (!integral_is_wanted(study, integral))
            continue;
        if (fitted)
            functional_make(&interpolant, &job->measures[integral], false, &functional);
        outputs[integral] =
            sum_terms(job, series, coarser,
                      &(Terms){0, interpolant.count, VALUE_XI, false, functional.factors, 0,
                               fitted ? &interpolant : NULL, &job->measures[integral]});
        outputs[integral].errors.frequency =
            fitted ? functional_error(&interpolant, &functional) : 0;
    }
    if (fitted && study_wants_loads(study))
        functional_make(&interpolant, &job->measures[INTEGRAL_ENERGY], true, &functional);
    find_loads(job, series, coarser, functional.factors, fitted ? &interpolant : NULL, &functional,
               outputs);
}

bool outputs_find(const OutputsJob *job, const Series *series, const Series *coarser,
                  Output *outputs) {
    if (series->set.kind == NODES_TRAPEZOID)
        return find_by_trapezoid(job, series, coarser, outputs);
    if (series->set.kind == NODES_LISTED)
        find_listed(job, series, coarser, outputs);
    else
        find_by_interpolation(job, series, coarser, outputs);
    return true;
}

double output_size(const Output *output) {
    return vec3_length(output->value);
}

static double known(double error) {
    return isnan(error) ? 0 : error;
}

double output_error(const Output *output) {
    const CasimirErrorSources *e = &output->errors;
    return known(e->mesh) + known(e->frequency) + known(e->integration) + known(e->solver);
}

double outputs_error_ratio(const CasimirStudy *study, const Output *outputs, bool with_frequency) {
    double error_ratio = 0, tolerance = study->settings.tolerance;
    for (size_t i = 0; i < outputs_count(study); i++) {
        const Output *output = &outputs[i];
        double size = output_size(output);
        double error =
            output_error(output) - (with_frequency ? 0 : known(output->errors.frequency));
        /* A load that is zero within the tolerance, as by symmetry, is judged by its natural size.
         */
        size = size < tolerance * output->natural ? output->natural : max(size, output->floor);
        if (output->wanted && error > 0)
            error_ratio = max(error_ratio, error / (tolerance * size));
    }
    return error_ratio;
}
