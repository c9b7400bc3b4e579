#include "job/optics/measurements.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

CasimirStatus measurements_blame(Measurements *data, size_t place, CasimirError *error) {
    data->has_fault_place = true;
    data->fault_place = place;
    return error->status;
}

static CasimirStatus add_sample(Measurements *data, Column quantity, Sample sample,
                                CasimirError *error) {
    Series *series = &data->series[quantity];
    if (!(fabs(sample.value) <= 1e20))
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "\"%s\" is %g, which no material has. Check the row.",
                            COLUMN_NAMES[quantity], sample.value);
    if (sample.value < 0 && quantity != COLUMN_EPS_REAL && quantity != COLUMN_EPS)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "\"%s\" is %g. A negative one means gain, which has no equilibrium. If "
                            "it is noise, put 0; if your data are n - ik, change the sign.",
                            COLUMN_NAMES[quantity], sample.value);
    Span *span = &data->spans[quantity], earlier = data->earlier_spans[quantity];
    if (sample.ev > earlier.least && sample.ev < earlier.greatest)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "An earlier block already gives \"%s\" around this frequency. Keep one "
                            "sample's data; or, to mix the two, remove the titles between them.",
                            COLUMN_NAMES[quantity]);
    *span = (Span){series->count ? fmin(span->least, sample.ev) : sample.ev,
                   fmax(span->greatest, sample.ev)};
    if (series->count == MAX_TABLE_ROWS)
        return casimir_fail(error, CASIMIR_TOO_LARGE, NULL,
                            "The table has over %d rows. Thin it out.", MAX_TABLE_ROWS);
    if (!array_reserve(&series->samples, &series->capacity, series->count + 1, sizeof sample))
        return fail_no_memory(error);
    series->samples[series->count++] = sample;
    return CASIMIR_OK;
}

static CasimirStatus add_cell(Measurements *data, const Layout *layout, const double *values,
                              size_t column, size_t place, CasimirError *error) {
    size_t axis = layout_axis_of(layout, column);
    if (isnan(values[axis]))
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "Column %zu is empty, where the frequency belongs. Correct or remove "
                            "the row.",
                            axis + 1);
    double ev = column_to_ev(layout->columns[axis], values[axis]);
    if (!(ev >= 0 && isfinite(ev)))
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "%g is no frequency or wavelength. Give a positive one.", values[axis]);
    return add_sample(data, layout->columns[column], (Sample){ev, values[column], place}, error);
}

CasimirStatus measurements_add(Measurements *data, const Layout *layout, const double *values,
                               size_t place, CasimirError *error) {
    for (size_t i = 0; i < layout->count; i++)
        if (column_is_quantity(layout->columns[i]) && !isnan(values[i]) &&
            add_cell(data, layout, values, i, place, error))
            return measurements_blame(data, place, error);
    return CASIMIR_OK;
}

void measurements_begin_block(Measurements *data) {
    memcpy(data->earlier_spans, data->spans, sizeof data->spans);
}

static int compare_samples(const void *first, const void *second) {
    const Sample *a = first, *b = second;
    if (a->ev != b->ev)
        return a->ev < b->ev ? -1 : 1;
    return (a->value > b->value) - (a->value < b->value);
}

static void sort_and_average(Series *series) {
    Sample *samples = series->samples;
    if (series->count)
        qsort(samples, series->count, sizeof *samples, compare_samples);
    size_t kept = 0;
    for (size_t first = 0, end = 0; first < series->count; first = end) {
        double excess = 0;
        for (; end < series->count && samples[end].ev == samples[first].ev; end++)
            excess += samples[end].value - samples[first].value;
        samples[kept] = samples[first];
        samples[kept++].value += excess / (double)(end - first);
    }
    series->count = kept;
}

/* Brings the real series to the frequencies of the imaginary one, within the range of both. */
static bool pair_up(Series *real, Series *imaginary) {
    Sample *paired = array_create(imaginary->count, sizeof *paired);
    if (!paired)
        return false;
    size_t kept = 0;
    const Sample *above = real->samples, *last = real->samples + real->count - 1;
    for (size_t i = 0; i < imaginary->count; i++) {
        Sample sample = imaginary->samples[i];
        if (sample.ev < real->samples->ev || sample.ev > last->ev || sample.ev == 0)
            continue;
        while (above->ev < sample.ev)
            above++;
        imaginary->samples[kept] = sample;
        sample.value = above->value;
        if (above->ev > sample.ev)
            sample.value += (above[-1].value - above->value) * (above->ev - sample.ev) /
                            (above->ev - above[-1].ev);
        paired[kept++] = sample;
    }
    free(real->samples);
    *real = (Series){paired, kept, imaginary->count};
    imaginary->count = kept;
    return true;
}

static void swap(Series *a, Series *b) {
    Series kept = *a;
    *a = *b;
    *b = kept;
}

/* eps = (n + ik)^2 */
static void square_index(Series *real, Series *imaginary) {
    for (size_t i = 0; i < real->count; i++) {
        double n = real->samples[i].value, k = imaginary->samples[i].value;
        real->samples[i].value = n * n - k * k;
        imaginary->samples[i].value = 2 * n * k;
    }
}

CasimirStatus measurements_merge(Measurements *data, CasimirError *error) {
    Series *all = data->series, *real = &all[COLUMN_EPS_REAL], *imaginary = &all[COLUMN_EPS_IMAG];
    for (int quantity = 0; quantity < QUANTITY_COUNT; quantity++)
        sort_and_average(&all[quantity]);
    bool is_optical = real->count || imaginary->count || all[COLUMN_N].count || all[COLUMN_K].count;
    if (is_optical == (all[COLUMN_EPS].count > 0))
        return casimir_fail(error, CASIMIR_INVALID, NULL, "%s",
                            is_optical ? "The table has both eps(i xi) and optical data. Keep one."
                                       : "The table has no rows of numbers.");
    if (!is_optical)
        return CASIMIR_OK;
    bool is_index = !real->count || !imaginary->count;
    if (is_index) {
        swap(real, &all[COLUMN_N]);
        swap(imaginary, &all[COLUMN_K]);
    }
    if (!real->count || !imaginary->count)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "The Kramers-Kronig relation needs the absorption: both \"n\" and "
                            "\"k\", or both \"eps_real\" and \"eps_imag\". Choose data that have "
                            "them, or describe a transparent material by \"lorentz\" terms.");
    if (!pair_up(real, imaginary))
        return fail_no_memory(error);
    if (is_index)
        square_index(real, imaginary);
    if (real->count < 2)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "A table needs both its parts at two frequencies or more.");
    return CASIMIR_OK;
}

void measurements_release(Measurements *data) {
    for (int quantity = 0; quantity < QUANTITY_COUNT; quantity++)
        free(data->series[quantity].samples);
    free(data->source.data);
}
