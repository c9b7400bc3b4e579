/* Rules for faces that are close beside their size: long thin triangles, and thin plates. */
#ifndef CASIMIR_ASSEMBLY_QUADRATURE_GRADED_H
#define CASIMIR_ASSEMBLY_QUADRATURE_GRADED_H

#include "assembly/quadrature/paired.h"

void graded_add_faces(Pairing *pairing, const Integrator *integrator, const Face faces[2],
                      double bend);

#endif
