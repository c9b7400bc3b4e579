/* What is stored for one pose at one wavenumber, and under which key. */
#ifndef CASIMIR_STUDY_VALUE_H
#define CASIMIR_STUDY_VALUE_H

#include "study/nodes.h"

/* A value is an array of doubles: these, then the eigenvalues, then a Gradient for each body and
 * for the plane. They are the fields of a Solution. */
enum {
    VALUE_XI,
    VALUE_ERROR,
    VALUE_SUBSPACE_CHANGE,
    VALUE_RESONANCE_GAIN,
    VALUE_MAGNITUDE,
    VALUE_DIMENSION,
    VALUE_EIGENVALUES
};

/* For a force gradient these follow: the second derivative of Xi along the sweep, and its error. */
enum { CURVATURE, CURVATURE_ERROR, CURVATURE_ENTRIES };

size_t value_gradients_at(const CasimirStudy *study);
size_t value_curvature_at(const CasimirStudy *study);
size_t value_length(const CasimirStudy *study);

/* Covers all that a value depends on but its pose and its node. */
CasimirKey value_series_key(const CasimirStudy *study, const Band *band, const Level *level,
                            NodeSet set);
CasimirKey value_key(const CasimirStudy *study, const CasimirKey *series, size_t point, size_t node,
                     double k);

/* Covers all that the bodies' own blocks depend on, but which elements are left out. */
CasimirKey subspace_key(const Level *level, double k);

/* Of the vectors that a recycled chain last handed on. */
CasimirKey chain_key(const CasimirStudy *study, const CasimirKey *series, const uint64_t *points,
                     size_t count);

#endif
