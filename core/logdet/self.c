#include "logdet/self.h"

#include "base/memory.h"
#include "bem/self_block.h"

CasimirStatus self_assemble(const Integrator *integrator, Team *team, Self *self,
                            CasimirError *error) {
    size_t size = self->side.space->unknown_count;
    self->matrix = half_matrix_create(size, team);
    self->scales = array_create(size, sizeof(double));
    if (!self->matrix.data || !self->scales ||
        !self_block_assemble(integrator, &self->side, team, &self->matrix))
        return fail_no_memory(error);
    for (size_t i = 0; i < size; i++)
        self->scales[i] = 1 / sqrt(fabs(half_matrix_column(&self->matrix, i)[i]));
    return CASIMIR_OK;
}

/* Opposite charges on the two faces of a thin plate have so little energy that quadrature errors
 * can make it negative. Further attempts integrate better, and raise the diagonal by these
 * multiples of the error allowed. The diagonal holds only a small share of a smooth density's
 * energy. */
static const double DIAGONAL_RAISES[] = {0, 1, 10};

CasimirStatus self_factor(const Integrator *integrator, Team *team, Self *self,
                          CasimirError *error) {
    Integrator used = *integrator;
    for (size_t attempt = 0; attempt < sizeof DIAGONAL_RAISES / sizeof *DIAGONAL_RAISES;
         attempt++) {
        self_destroy(self);
        if (self_assemble(&used, team, self, error))
            return error->status;
        for (size_t i = 0; i < self->matrix.size; i++)
            half_matrix_column(&self->matrix, i)[i] *=
                1 + DIAGONAL_RAISES[attempt] * integrator->accuracy;
        if (half_matrix_factor(&self->matrix, team, NULL))
            return CASIMIR_OK;
        used = integrator_make(used.kernel, used.rules, used.green, used.accuracy * 1e-3, 1);
    }
    return casimir_fail(error, CASIMIR_NUMERICAL, NULL,
                        "A body's own matrix is not positive definite at k = %g. Its surface "
                        "nearly covers itself, or its triangles are far larger than 1/k. Model a "
                        "very thin plate as one sheet, or refine the mesh.",
                        integrator->green.k);
}

void self_destroy(Self *self) {
    half_matrix_destroy(&self->matrix);
    free(self->scales);
    self->scales = NULL;
}
