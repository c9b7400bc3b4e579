#include "study/outputs.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "study/frequency/rule.h"
#include "study/value.h"

/* A sum is held to the tolerance down to this share of the size that it would have if nothing
 * cancelled, and a spectral shift, which crosses zero, down to this share of |Xi| / pi. */
static const double CANCELLATION_FLOOR = 0.03, SHIFT_FLOOR = 0.1;

/* Slopes weigh the fine modes more than Xi does, so the same accuracy leaves them a larger error.
 */
static const double SLOPE_ERROR_GAIN = 3;

/* The integrals' errors have no symmetry, so a load that nearly cancels keeps this share of those
 * of its natural size. Under `auto` the mesh's error covers that. */
static const double UNCANCELLED_SHARE = 0.5;

size_t outputs_count(const CasimirStudy *study) {
    if (study->settings.wavenumber_count)
        return study->settings.wavenumber_count;
    return INTEGRAL_COUNT +
           (study_wants_gradients(study) ? 2 * (study->body_count + study->has_plane) : 0) +
           study->settings.force_gradient;
}

/* The values of one point, and those on a coarser level or NULL. */
typedef struct Inputs {
    const OutputsJob *job;
    const Series *series, *coarser;
} Inputs;

/* The weights of some consecutive nodes. */
typedef struct Weights {
    size_t first_node, node_count;
    const double *factors;
    const FrequencyRule *rule; /* that has made them, or NULL */
} Weights;

/* The entries of a value that an output sums: Xi, or minus three of its slopes. */
typedef struct Summand {
    size_t entry;
    bool is_load;
    double natural; /* of a slope beside Xi */
} Summand;

static const Summand XI = {VALUE_XI, false, 0};

/* Without squaring, which would underflow for a heavy field. */
static double vec3_length(Vec3 v) {
    return hypot(hypot(v.x, v.y), v.z);
}

static Vec3 summand_at(const Series *series, Summand summand, size_t node) {
    const double *entry = series_value(series, node) + summand.entry;
    return summand.is_load ? vec3_scale(vec3_load(entry), -1) : (Vec3){*entry, 0, 0};
}

/* Sizes are summed, so that changes of opposite sign cannot hide each other. */
static double sum_changes(const Inputs *in, const Weights *weights, Summand summand) {
    double sum = 0, changes[MAX_INTERPOLATION_NODES];
    for (size_t j = 0; j < weights->node_count; j++) {
        size_t node = weights->first_node + j;
        double change = vec3_length(vec3_sub(summand_at(in->series, summand, node),
                                             summand_at(in->coarser, summand, node)));
        sum += fabs(weights->factors[j]) * change;
        if (weights->rule)
            changes[j] = change;
    }
    return weights->rule ? rule_sum_sizes(weights->rule, changes) : sum;
}

static double sum_doubts(const Inputs *in, const Weights *weights, Summand summand) {
    Series doubts = *in->series;
    double sum = 0;
    doubts.values = (double *)in->series->doubts;
    for (size_t j = 0; doubts.values && j < weights->node_count; j++)
        sum += fabs(weights->factors[j]) * vec3_length(summand_at(&doubts, summand, j));
    return sum;
}

static void add_term(const Inputs *in, Summand summand, size_t node, double weight,
                     Output *output) {
    const Level *level = &in->job->band->levels[in->series->level];
    const double *value = series_value(in->series, node);
    double magnitude = value[VALUE_MAGNITUDE];
    Vec3 term = summand_at(in->series, summand, node);
    double size = fabs(weight) *
                  (summand.is_load
                       ? SLOPE_ERROR_GAIN *
                             (vec3_length(term) + CANCELLATION_FLOOR * summand.natural * magnitude)
                       : magnitude);
    output->value = vec3_step(output->value, weight, term);
    output->magnitude += weight * magnitude;
    output->errors.integration += (level->accuracy + level->shear_error) * size;
    if (summand.is_load && !study_is_adaptive(in->job->study))
        output->errors.integration +=
            level->accuracy * UNCANCELLED_SHARE * fabs(weight) * summand.natural * magnitude;
    output->errors.solver += magnitude > 0 ? value[VALUE_ERROR] / magnitude * size : 0;
    output->subspace_change += value[VALUE_SUBSPACE_CHANGE] * fabs(weight) * vec3_length(term);
}

/* The offset is found from the values, so their relative errors are taken to hold for it too. */
static void add_offset(double offset, Output *output) {
    double gain = output->magnitude > 0 ? 1 + fabs(offset) / output->magnitude : 1;
    output->value.x += offset;
    output->magnitude *= gain;
    output->errors.integration *= gain;
    output->errors.solver *= gain;
}

static void add_rule_error(const Inputs *in, const Weights *weights, Summand summand,
                           Output *output) {
    for (size_t c = 0; c < (summand.is_load ? 3U : 1U); c++) {
        RuleError error =
            rule_error(weights->rule, in->series->values + summand.entry + c, in->series->length);
        output->errors.frequency =
            hypot(output->errors.frequency, error.interpolation + error.tail);
        output->tail_error = hypot(output->tail_error, error.tail);
    }
}

static Output sum_up(const Inputs *in, const Weights *weights, Summand summand) {
    Output output = {
        .wanted = true,
        .errors = {.mesh = NAN, .frequency = in->series->set.kind == NODES_TRAPEZOID ? NAN : 0},
        .change = in->coarser ? sum_changes(in, weights, summand) : NAN,
        .doubt = sum_doubts(in, weights, summand)};
    for (size_t j = 0; j < weights->node_count; j++)
        add_term(in, summand, weights->first_node + j, weights->factors[j], &output);
    output.magnitude = fabs(output.magnitude);
    if (weights->rule) {
        add_offset(weights->rule->offset, &output);
        add_rule_error(in, weights, summand, &output);
    }
    output.natural = summand.natural * output.magnitude;
    output.floor = CANCELLATION_FLOOR * (summand.is_load ? output.natural : output.magnitude);
    return output;
}

static void find_loads(const Inputs *in, const Weights *weights, Output *outputs) {
    const CasimirStudy *study = in->job->study;
    double gap = study_gap(study, in->job->point);
    for (size_t i = 0; i < 2 * (study->body_count + study->has_plane); i++) {
        bool torque = i % 2;
        if (!(torque ? study->settings.torque : study->settings.force))
            continue;
        /* A torque's lever is the gap at most, and the offset of a mesh from its position. */
        const Shape *shape =
            i / 2 < study->body_count ? study->shapes[study->shape_of[i / 2]] : NULL;
        double lever = shape ? min(gap, shape->radius) + vec3_norm(shape->centre) : study->size;
        outputs[INTEGRAL_COUNT + i] =
            sum_up(in, weights,
                   (Summand){value_gradients_at(study) + 3 * i, true, (torque ? lever : 1) / gap});
    }
}

/* Minus the sum of the curvatures, which come with their own errors. */
static void find_gradient(const Inputs *in, const Weights *weights, Output *outputs) {
    const CasimirStudy *study = in->job->study;
    if (!study->settings.force_gradient)
        return;
    size_t entry = value_curvature_at(study);
    double gap = study_gap(study, in->job->point);
    Output *output = &outputs[outputs_count(study) - 1];
    *output = sum_up(in, weights, (Summand){entry + CURVATURE, false, 1 / (gap * gap)});
    output->value.x = -output->value.x;
    output->floor = CANCELLATION_FLOOR * output->natural;
    output->errors.integration = output->errors.solver = 0;
    for (size_t j = 0; j < weights->node_count; j++)
        output->errors.integration +=
            fabs(weights->factors[j] * series_value(in->series, j)[entry + CURVATURE_ERROR]);
}

/* At small k the spectral shift is small beside Xi, but as accurate as Xi is. */
static void judge_as_shift(const Inputs *in, size_t node, Output *output) {
    const CasimirStudy *study = in->job->study;
    double phase = min(
        study->settings.wavenumbers[node] * (study_gap(study, in->job->point) + study->size), 1);
    output->floor = SHIFT_FLOOR * phase * output->magnitude;
    output->errors.integration *= phase;
    /* The imaginary part alone may agree between two meshes by chance. */
    if (in->coarser)
        output->change =
            hypot(output->change,
                  phase * (output->magnitude - series_value(in->coarser, node)[VALUE_MAGNITUDE]));
}

static void find_listed(const Inputs *in, Output *outputs) {
    const double one = 1;
    for (size_t j = 0; j < in->series->set.count; j++) {
        outputs[j] = sum_up(in, &(Weights){.first_node = j, .node_count = 1, .factors = &one}, XI);
        if (!in->job->study->axis->decays)
            judge_as_shift(in, j, &outputs[j]);
    }
}

static bool find_by_trapezoid(const Inputs *in, Output *outputs) {
    size_t count = in->series->set.count;
    double *factors = array_create(count, sizeof *factors);
    if (!factors)
        return false;
    Weights weights = {.node_count = count, .factors = factors};
    for (int integral = 0; integral < INTEGRAL_COUNT; integral++) {
        if (!integral_is_wanted(in->job->study, integral))
            continue;
        for (size_t j = 0; j < count; j++) {
            double weight, q = nodes_trapezoid(in->series->set, j, &weight);
            factors[j] = weight * integral_density(in->job->study, integral, q);
        }
        outputs[integral] = sum_up(in, &weights, XI);
        if (integral != INTEGRAL_ENERGY)
            continue;
        find_loads(in, &weights, outputs);
        find_gradient(in, &weights, outputs);
    }
    free(factors);
    return true;
}

static void find_by_rule(const Inputs *in, Output *outputs) {
    const OutputsJob *job = in->job;
    FrequencyRule rule;
    rule_fit(job->study, job->band, study_gap(job->study, job->point), job->measures, in->series,
             &rule);
    Weights weights = {0, in->series->set.count, rule.weights, &rule};
    for (int integral = 0; integral < INTEGRAL_COUNT; integral++) {
        if (!integral_is_wanted(job->study, integral))
            continue;
        rule_weigh(&rule, integral, 0);
        outputs[integral] = sum_up(in, &weights, XI);
    }
    if (study_wants_gradients(job->study))
        rule_weigh(&rule, INTEGRAL_ENERGY, 1);
    find_loads(in, &weights, outputs);
    if (job->study->settings.force_gradient)
        rule_weigh(&rule, INTEGRAL_ENERGY, 2);
    find_gradient(in, &weights, outputs);
}

bool outputs_find(const OutputsJob *job, const Series *series, const Series *coarser,
                  Output *outputs) {
    Inputs in = {job, series, coarser};
    if (series->set.kind == NODES_TRAPEZOID)
        return find_by_trapezoid(&in, outputs);
    if (series->set.kind == NODES_LISTED)
        find_listed(&in, outputs);
    else
        find_by_rule(&in, outputs);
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

/* A load that is zero within the tolerance, as by symmetry, is judged by its natural size. */
double output_allowance(const CasimirStudy *study, const Output *output) {
    double size = output_size(output), tolerance = study->settings.tolerance;
    return tolerance *
               (size < tolerance * output->natural ? output->natural : max(size, output->floor)) -
           output->reserved;
}

double outputs_error_ratio(const CasimirStudy *study, const Output *outputs, bool with_frequency) {
    double error_ratio = 0;
    for (const Output *output = outputs; output < outputs + outputs_count(study); output++) {
        double error =
            output_error(output) - (with_frequency ? 0 : known(output->errors.frequency));
        if (output->wanted && error > 0)
            error_ratio = max(error_ratio, error / output_allowance(study, output));
    }
    return error_ratio;
}
