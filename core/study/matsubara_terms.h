/* The terms of a free energy's sum over Matsubara's frequencies, for a result to list. */
#ifndef CASIMIR_STUDY_MATSUBARA_TERMS_H
#define CASIMIR_STUDY_MATSUBARA_TERMS_H

#include "study/outputs.h"

/* Gives the point as many as the settings ask for. False if memory ran out. */
bool matsubara_terms_list(const OutputsJob *job, const Series *series, CasimirPoint *point);

#endif
