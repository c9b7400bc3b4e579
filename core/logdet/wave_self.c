#include "logdet/wave.h"

#include <lapacke.h>

#include "base/memory.h"
#include "base/random.h"

/* The factors are of the block scaled to a diagonal of about 1. */
static void add_part(const HalfMatrix *part, double complex unit, WaveSelf *wave) {
    size_t size = part->size;
    const double *scales = wave->self.scales;
    for (size_t j = 0; j < size; j++)
        for (size_t i = j; i < size; i++)
            wave->factors[i * size + j] = wave->factors[j * size + i] +=
                unit * half_matrix_column(part, j)[i] * scales[i] * scales[j];
}

/* The greatest eigenvalue of inv(V(k)) V(ik), by the power method. */
static bool find_gain(WaveSelf *wave) {
    size_t size = wave->self.matrix.size;
    const double *scales = wave->self.scales;
    Matrix both = matrix_create(size, 4);
    double complex *vector = array_create(size, sizeof *vector);
    bool ok = both.data && vector;
    uint64_t seed = 0;
    for (size_t i = 0; ok && i < size; i++)
        both.data[i] = scales[i] * random_centred(&seed);
    for (int step = 0; ok && step < 8; step++) {
        Matrix densities = matrix_columns(both, 0, 2), potentials = matrix_columns(both, 2, 2);
        half_matrix_multiply(&wave->self.matrix, densities, potentials);
        wave->gain = sqrt(matrix_dot(densities, potentials));
        for (size_t i = 0; i < size; i++)
            vector[i] = (*matrix_at(potentials, i, 0) + I * *matrix_at(potentials, i, 1)) *
                        scales[i] / wave->gain;
        LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, 'N', (int)size, 1, wave->factors, (int)size,
                            wave->pivots, vector, (int)size);
        for (size_t i = 0; i < size; i++) {
            *matrix_at(densities, i, 0) = creal(vector[i]) * scales[i];
            *matrix_at(densities, i, 1) = cimag(vector[i]) * scales[i];
        }
    }
    matrix_destroy(&both);
    free(vector);
    return ok;
}

CasimirStatus wave_self_factor(const Integrator integrators[2], Team *team, WaveSelf *wave,
                               CasimirError *error) {
    size_t size = wave->self.side.space->unknown_count;
    Integrator decaying = integrators[0];
    decaying.green.part = GREEN_DECAYING;
    if (self_assemble(&decaying, team, &wave->self, error))
        return error->status;
    wave->factors = array_create(size * size, sizeof *wave->factors);
    wave->pivots = array_create(size, sizeof *wave->pivots);
    CasimirStatus status = wave->factors && wave->pivots ? CASIMIR_OK : fail_no_memory(error);
    for (int imaginary = 0; !status && imaginary < 2; imaginary++) {
        Self part = {.side = wave->self.side};
        status = self_assemble(&integrators[imaginary], team, &part, error);
        if (!status)
            add_part(&part.matrix, imaginary ? I : 1, wave);
        self_destroy(&part);
    }
    if (!status && LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, (int)size, (int)size, wave->factors,
                                       (int)size, wave->pivots) != 0)
        status = casimir_fail(
            error, CASIMIR_NUMERICAL, "/real_wavenumbers",
            "k = %g is exactly an interior resonance of a body's mesh. Move it slightly.",
            decaying.green.k);
    if (!status && !find_gain(wave))
        status = fail_no_memory(error);
    half_matrix_destroy(&wave->self.matrix);
    return status;
}

void wave_self_destroy(WaveSelf *wave) {
    self_destroy(&wave->self);
    free(wave->factors);
    free(wave->pivots);
}
