#include "logdet/wave.h"

#include <lapacke.h>

#include "base/memory.h"
#include "base/random.h"

/* The factors are of the block scaled to a diagonal of about 1. */
bool wave_block_add(WaveBlock *wave, const HalfMatrix *part, double complex unit) {
    size_t size = part->size;
    const double *scales = wave->decaying.scales;
    if (!wave->factors)
        wave->factors = array_create(size * size, sizeof *wave->factors);
    for (size_t j = 0; wave->factors && j < size; j++)
        for (size_t i = j; i < size; i++)
            wave->factors[i * size + j] = wave->factors[j * size + i] +=
                unit * half_matrix_column(part, j)[i] * scales[i] * scales[j];
    return wave->factors != NULL;
}

/* The greatest eigenvalue of inv(V(k)) V(ik), by the power method. */
static bool find_gain(WaveBlock *wave) {
    size_t size = wave->decaying.matrix.size;
    const double *scales = wave->decaying.scales;
    Matrix both = matrix_create(size, 4);
    double complex *vector = array_create(size, sizeof *vector);
    bool ok = both.data && vector;
    uint64_t seed = 0;
    for (size_t i = 0; ok && i < size; i++)
        both.data[i] = scales[i] * random_centred(&seed);
    for (int step = 0; ok && step < 8; step++) {
        Matrix densities = matrix_columns(both, 0, 2), potentials = matrix_columns(both, 2, 2);
        half_matrix_multiply(&wave->decaying.matrix, densities, potentials);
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

CasimirStatus wave_block_factor(WaveBlock *wave, double k, CasimirError *error) {
    size_t size = wave->decaying.size;
    wave->pivots = array_create(size, sizeof *wave->pivots);
    CasimirStatus status = wave->pivots ? CASIMIR_OK : fail_no_memory(error);
    if (!status && LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, (int)size, (int)size, wave->factors,
                                       (int)size, wave->pivots) != 0)
        status = casimir_fail(
            error, CASIMIR_NUMERICAL, "/real_wavenumbers",
            "k = %g is exactly an interior resonance of a body's mesh. Move it slightly.", k);
    if (!status && !find_gain(wave))
        status = fail_no_memory(error);
    return status;
}

void wave_block_clear(WaveBlock *wave) {
    free(wave->factors);
    free(wave->pivots);
    wave->factors = NULL;
    wave->pivots = NULL;
}

void wave_block_destroy(WaveBlock *wave) {
    own_block_destroy(&wave->decaying);
    wave_block_clear(wave);
}
