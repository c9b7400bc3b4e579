/* Each element's distinct traces are integrated against the waves component by component, and those
 * integrals are then mixed into the amplitudes. An element has one rule for all waves, the one that
 * its image would ask for, so that the sum over the waves is a quadrature of one smooth kernel. */
#include "assembly/plane/amplitudes.h"

#include <stdatomic.h>

#include "assembly/element_gradient.h"
#include "assembly/workspace.h"
#include "base/numbers.h"

enum { WAVE_ROWS = 2 * WAVE_BATCH };

/* What one stacked component of the bare form adds to one polarization, for each wave. */
typedef struct Mixing {
    size_t component, polarization;
    const Field *field;
    double factors[WAVE_ROWS]; /* the real parts, and then the imaginary ones */
} Mixing;

typedef struct Batch {
    const PlaneJob *job;
    const PlaneSide *own;
    Integrals distinct;
    Integrator integrator; /* of their bare form */
    double other_floor, ceiling;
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
    const Form *bare = &batch->distinct.bare;
    for (const WaveTerm *term = form->terms; term < form->terms + form->term_count; term++)
        for (int axis = 0; axis < (term->projection == WAVE_SCALAR ? 1 : 2); axis++) {
            Mixing *mixing = &batch->mixings[batch->mixing_count++];
            mixing->field = &form->fields.fields[term->field];
            int own = 0;
            while (bare->fields[own].trace != mixing->field->trace)
                own++;
            mixing->component = (size_t)form_component(bare, 0, own, axis);
            mixing->polarization = term->polarization;
            for (size_t j = 0; j < WAVE_BATCH; j++) {
                double complex factor =
                    term->coefficient * projection_of(batch, term->projection, axis, j);
                mixing->factors[j] = creal(factor);
                mixing->factors[WAVE_BATCH + j] = cimag(factor);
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
        .ceiling = shell_ceiling(shell, index),
        .integrator = own->integrator,
        .reached = &shell->reached[side],
        .waves = shell_batch(shell, index),
        .room = matrix_allocate(
            integrals + kernels + samples_room(form, 0, own->side.space, MAX_RULE_POINTS), 1)};
    if (!batch->room.data)
        return false;
    batch->integrals = batch->room.data;
    batch->kernels = batch->integrals + integrals;
    batch->samples = batch->kernels + kernels;
    integrals_list(form, (const Side[]){own->side, own->side}, &batch->distinct);
    batch->integrator.form = &batch->distinct.bare;
    list_mixings(batch);
    return true;
}

/* NULL if the batch does not reach the element. */
static const Samples *sample_element(const Batch *batch, size_t index) {
    const PlaneSide *own = batch->own;
    const Element *element = &own->side.layout.elements[index];
    double height = element_height(element);
    if (height >= batch->ceiling)
        return NULL;
    int degree = order_needed(&own->integrator, extent_of(element),
                              max(height, 0) + own->floor + batch->other_floor);
    return samples_take(&batch->integrator, 0, &own->side, index,
                        order_rule(&own->integrator, 3, degree), NULL,
                        &(Arena){.next = batch->samples});
}

/* From an element's integrals to the amplitudes, or by the transpose the other way. */
static void mix(const Batch *batch, size_t element, const Samples *samples, Transpose form,
                Matrix integrals, Matrix amplitudes) {
    const Numbering *numbering = &batch->own->side.space->numbering;
    const Backend *backend = batch->integrator.backend;
    for (const Mixing *mixing = batch->mixings; mixing < batch->mixings + batch->mixing_count;
         mixing++) {
        const uint32_t *starts =
            numbering->starts + element * GROUP_COUNT + (size_t)mixing->field->part * FAMILY_COUNT;
        size_t first = numbering->has_twin_parts ? starts[0] : samples->first_incidence;
        for (int family = 0; family < FAMILY_COUNT; family++) {
            double scale = mixing->field->scales[family];
            for (size_t i = starts[family]; scale != 0 && i < starts[family + 1]; i++) {
                double *integral = matrix_at(
                    integrals, 0, mixing->component * samples->incidence_count + i - first);
                double *amplitude = matrix_at(amplitudes, mixing->polarization * WAVE_ROWS,
                                              batch->reached->slots[numbering->dofs[i]]);
                if (form == AS_IS)
                    backend->multiply_waves(mixing->factors, scale, scale, integral, amplitude,
                                            WAVE_BATCH);
                else
                    backend->multiply_waves(mixing->factors, scale, -scale, amplitude, integral,
                                            WAVE_BATCH);
            }
        }
    }
}

static Matrix cleared_integrals(const Batch *batch, const Samples *samples) {
    return cleared_matrix(batch->integrals, WAVE_ROWS,
                          (size_t)batch->distinct.bare.sides->component_count *
                              samples->incidence_count);
}

/* No wave asks for a vector's component along z. */
static void test_waves(const Batch *batch, const Samples *samples, Matrix kernels,
                       Matrix integrals) {
    const Form *bare = &batch->distinct.bare;
    for (int field = 0; field < bare->field_count; field++)
        for (int c = 0; c < 2 && c < trace_components(bare->fields[field].trace); c++) {
            Matrix values = samples_component(samples, field, c);
            size_t first = (size_t)form_component(bare, 0, field, c) * samples->incidence_count +
                           samples->tables[field].first;
            batch->integrator.backend->combine(
                &(Combination){1, values.data, values.stride, 1, kernels,
                               matrix_columns(integrals, first, values.rows), NULL});
        }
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
        test_waves(&batch, samples, kernels, integrals);
        mix(&batch, e, samples, AS_IS, integrals, amplitudes);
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

typedef struct Filling {
    const PlaneJob *job;
    const Shell *shell;
    size_t first_batch;
    const Matrix *factors;
    atomic_bool failed;
} Filling;

static void fill_batch(void *context, size_t index, int thread) {
    (void)thread;
    Filling *filling = context;
    size_t batch = filling->first_batch + index;
    Matrix parts[2];
    for (int side = 0; side < 2; side++) {
        parts[side] = matrix_rows(filling->factors[side], index * AMPLITUDE_ROWS, AMPLITUDE_ROWS);
        if (side == 1 && filling->job->is_own) {
            matrix_copy(parts[0], parts[1]);
            continue;
        }
        matrix_clear(parts[side]);
        if (!amplitudes_find(filling->job, filling->shell, batch, side, parts[side]))
            filling->failed = true;
    }
    amplitudes_weigh(filling->shell, batch, parts[0]);
}

bool amplitudes_make_factors(const PlaneJob *job, const Shell *shell, size_t first_batch,
                             size_t batch_count, Matrix factors[2]) {
    for (int side = 0; side < 2; side++)
        factors[side] =
            matrix_allocate(batch_count * AMPLITUDE_ROWS, shell->reached[side].dof_count);
    if (!factors[0].data || !factors[1].data)
        return false;
    Filling filling = {job, shell, first_batch, factors, false};
    team_run(job->team, batch_count, fill_batch, &filling);
    return !filling.failed;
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
        mix(&batch, e, samples, TRANSPOSED, charges, density);
        element_gradient_add_waves(&batch.integrator, samples, &batch.waves, charges, batch.kernels,
                                   sum);
    }
    matrix_destroy(&batch.room);
    return true;
}
