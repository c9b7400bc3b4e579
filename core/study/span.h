/* A band's meshes and wavenumbers are made for the span of its gaps. It may instead borrow the span
 * of an earlier study whose gaps enclose its own, and so meet that study's subspaces. */
#ifndef CASIMIR_STUDY_SPAN_H
#define CASIMIR_STUDY_SPAN_H

#include "casimir/task.h"
#include "study/study.h"

/* False unless the band's poses differ only in where one body is on a straight line. The key covers
 * that line, the shapes, and the rest of the pose. */
bool span_find_line(const CasimirStudy *study, const Band *band, CasimirKey *line);

Span span_of(const CasimirStudy *study, const Band *band);

/* Whether the band may borrow it. */
bool span_encloses(const CasimirStudy *study, const Span *span, const Band *band);

/* The store lists the spans of each line as values, in slots from 1 up. */
CasimirKey span_key(const CasimirKey *line, size_t slot);

/* Adds the band's own span to the outcome's values. False if memory ran out. */
bool span_list(const CasimirStudy *study, const Band *band, size_t slot, CasimirOutcome *outcome);

/* Remakes the band for a span that encloses it, or for its own if that is zero. Adaptive levels are
 * then unmade. False if memory ran out. */
bool span_borrow(CasimirStudy *study, Band *band, const Span *span);

/* As size_field_mesh, and fine enough for the narrowest pose of a borrowed span too. */
CasimirStatus span_mesh(const CasimirStudy *study, const Band *band, size_t shape, int order,
                        size_t max_elements, Surface **surface, CasimirError *error);

#endif
