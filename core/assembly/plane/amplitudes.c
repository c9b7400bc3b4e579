/* Each element's fields are integrated against the waves component by component, and those
 * integrals are then mixed into the amplitudes. An element has one rule for all waves, the one that
 * its image would ask for, so that the sum over the waves is a quadrature of one smooth kernel. */
#include "assembly/plane/amplitudes.h"

#include "assembly/element_gradient.h"
#include "assembly/workspace.h"
#include "base/numbers.h"

enum { WAVE_ROWS = 2 * WAVE_BATCH };

/* What one stacked component adds to one polarization, for each wave. */
typedef struct Mixing {
    size_t component, polarization;
    int field;
    double real[WAVE_BATCH], imaginary[WAVE_BATCH];
} Mixing;

typedef struct Batch {
    const PlaneJob *job;
    const PlaneSide *own;
    double other_floor;
    const Reached *reached;
    Waves waves;
    size_t mixing_count;
    Mixing mixings[2 * MAX_TERMS];
    Matrix room; /* for the three below */
    double *integrals, *kernels, *samples;
} Batch;

/* A wave of the padding has q = w = 0. */
static double projection_of(const Batch *batch, WaveProjection projection, int axis, size_t j) {
    const Waves *waves = &batch->waves;
    const double along[2] = {waves->qx[j], waves->qy[j]}, across[2] = {-along[1], along[0]};
    double q = hypot(along[0], along[1]);
    if (q == 0)
        return 0;
    return projection == WAVE_SCALAR ? q / waves->w[j]
           : projection == WAVE_ACROSS
               ? across[axis] / q
               : along[axis] / q * batch->own->form->fields.green.k / waves->w[j];
}

static void list_mixings(Batch *batch) {
    const WaveForm *form = batch->own->form;
    for (const WaveTerm *term = form->terms; term < form->terms + form->term_count; term++)
        for (int axis = 0; axis < (term->projection == WAVE_SCALAR ? 1 : 2); axis++) {
            Mixing *mixing = &batch->mixings[batch->mixing_count++];
            mixing->component = (size_t)form_component(&form->fields, 0, term->field, axis);
            mixing->polarization = term->polarization;
            mixing->field = term->field;
            for (size_t j = 0; j < WAVE_BATCH; j++) {
                double complex factor =
                    term->coefficient * projection_of(batch, term->projection, axis, j);
                mixing->real[j] = creal(factor);
                mixing->imaginary[j] = cimag(factor);
            }
        }
}

static bool batch_begin(const PlaneJob *job, const Shell *shell, size_t index, int side,
                        Batch *batch) {
    const PlaneSide *own = &job->sides[side];
    const Form *form = &own->form->fields;
    size_t integrals = WAVE_ROWS * (size_t)form->sides->component_count *
                       own->side.space->numbering.most_incidences;
    size_t kernels =
        max_size((size_t)WAVE_ROWS * MAX_RULE_POINTS, element_gradient_room(WAVE_ROWS));
    *batch = (Batch){
        .job = job,
        .own = own,
        .other_floor = job->sides[!side].floor,
        .reached = &shell->reached[side],
        .waves = shell_batch(shell, index),
        .room = matrix_allocate(
            integrals + kernels + samples_room(form, 0, own->side.space, MAX_RULE_POINTS), 1)};
    if (!batch->room.data)
        return false;
    batch->integrals = batch->room.data;
    batch->kernels = batch->integrals + integrals;
    batch->samples = batch->kernels + kernels;
    list_mixings(batch);
    return true;
}

/* NULL if the shell does not reach the element. */
static const Samples *sample_element(const Batch *batch, size_t index) {
    const PlaneSide *own = batch->own;
    const Element *element = &own->side.layout.elements[index];
    double height = element_height(element);
    if (height >= batch->reached->ceiling)
        return NULL;
    int degree = order_needed(&own->integrator, extent_of(element),
                              max(height, 0) + own->floor + batch->other_floor);
    return samples_take(&own->integrator, 0, &own->side, index,
                        order_rule(&own->integrator, 3, degree), NULL,
                        &(Arena){.next = batch->samples});
}

/* to += (real + i sign imaginary) from, for columns of real and then imaginary parts. */
static void multiply_add(const Mixing *mixing, double sign, const double *restrict from,
                         double *restrict to) {
    for (size_t j = 0; j < WAVE_BATCH; j++) {
        double imaginary = sign * mixing->imaginary[j];
        to[j] += mixing->real[j] * from[j] - imaginary * from[WAVE_BATCH + j];
        to[WAVE_BATCH + j] += mixing->real[j] * from[WAVE_BATCH + j] + imaginary * from[j];
    }
}

/* From an element's integrals to the amplitudes, or by the transpose the other way. */
static void mix(const Batch *batch, const Samples *samples, Transpose form, Matrix integrals,
                Matrix amplitudes) {
    const uint32_t *dofs = batch->own->side.space->numbering.dofs + samples->first_incidence;
    for (const Mixing *mixing = batch->mixings; mixing < batch->mixings + batch->mixing_count;
         mixing++) {
        const FieldTable *table = &samples->tables[mixing->field];
        for (size_t i = table->first; i < table->first + table->values.rows; i++) {
            double *integral =
                matrix_at(integrals, 0, mixing->component * samples->incidence_count + i);
            double *amplitude = matrix_at(amplitudes, mixing->polarization * WAVE_ROWS,
                                          batch->reached->slots[dofs[i]]);
            if (form == AS_IS)
                multiply_add(mixing, 1, integral, amplitude);
            else
                multiply_add(mixing, -1, amplitude, integral);
        }
    }
}

static Matrix cleared_integrals(const Batch *batch, const Samples *samples) {
    return cleared_matrix(batch->integrals, WAVE_ROWS,
                          (size_t)batch->own->form->fields.sides->component_count *
                              samples->incidence_count);
}

bool amplitudes_find(const PlaneJob *job, const Shell *shell, size_t index, int side,
                     Matrix amplitudes) {
    Batch batch;
    if (!batch_begin(job, shell, index, side, &batch))
        return false;
    const Integrator *integrator = &batch.own->integrator;
    for (size_t e = 0; e < batch.own->side.space->element_count; e++) {
        const Samples *samples = sample_element(&batch, e);
        if (!samples)
            continue;
        Matrix kernels = {batch.kernels, WAVE_ROWS, samples->points.count, WAVE_ROWS},
               integrals = cleared_integrals(&batch, samples);
        integrator->backend->tabulate_waves(&samples->points, &batch.waves, kernels.data,
                                            kernels.stride);
        samples_test(integrator, 0, samples, kernels, 0,
                     (Target){integrals, samples->incidence_count * WAVE_ROWS, NULL});
        mix(&batch, samples, AS_IS, integrals, amplitudes);
    }
    matrix_destroy(&batch.room);
    return true;
}

void amplitudes_weigh(const Shell *shell, size_t batch, Matrix amplitudes) {
    for (size_t column = 0; column < amplitudes.columns; column++)
        for (size_t part = 0; part < AMPLITUDE_ROWS / WAVE_BATCH; part++) {
            const double *restrict weights =
                matrix_at(shell->waves, batch * WAVE_BATCH, SHELL_WEIGHTS + part / 2);
            double *restrict values = matrix_at(amplitudes, part * WAVE_BATCH, column);
            for (size_t j = 0; j < WAVE_BATCH; j++)
                values[j] *= weights[j];
        }
}

bool amplitudes_add_gradient(const PlaneJob *job, const Shell *shell, size_t index, int side,
                             Matrix density, Gradient *sum) {
    Batch batch;
    if (!batch_begin(job, shell, index, side, &batch))
        return false;
    for (size_t e = 0; e < batch.own->side.space->element_count; e++) {
        const Samples *samples = sample_element(&batch, e);
        if (!samples)
            continue;
        Matrix charges = cleared_integrals(&batch, samples);
        mix(&batch, samples, TRANSPOSED, charges, density);
        element_gradient_add_waves(&batch.own->integrator, samples, &batch.waves, charges,
                                   batch.kernels, sum);
    }
    matrix_destroy(&batch.room);
    return true;
}
