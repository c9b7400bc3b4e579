/* One surface's own block of V, which all bodies of that shape share in all poses. */
#ifndef CASIMIR_LOGDET_SELF_H
#define CASIMIR_LOGDET_SELF_H

#include "bem/quadrature/order.h"
#include "bem/space.h"
#include "linalg/half_matrix.h"

typedef struct Self {
    Side side;
    HalfMatrix matrix; /* or its Cholesky factor L */
    double *scales;    /* 1 / sqrt|diagonal| */
} Self;

/* Each fills a Self whose side is set, which must then be destroyed whatever the outcome. */
CasimirStatus self_assemble(const Integrator *integrator, Team *team, Self *self,
                            CasimirError *error);
CasimirStatus self_factor(const Integrator *integrator, Team *team, Self *self,
                          CasimirError *error);
void self_destroy(Self *self);

#endif
