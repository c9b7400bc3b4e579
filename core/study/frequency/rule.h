/* The rule "auto" at one sweep point: weights for the values at its nodes, and their errors. It is
 * kriging.h's in a band that has such nodes, and otherwise interpolant.h's. */
#ifndef CASIMIR_STUDY_FREQUENCY_RULE_H
#define CASIMIR_STUDY_FREQUENCY_RULE_H

#include "study/frequency/interpolant.h"
#include "study/frequency/kriging.h"
#include "study/task_list.h"

typedef struct FrequencyRule {
    /* Of the sum that was last weighed: it is that of the weights times the values, plus the
     * offset. */
    const double *weights;
    double offset;
    /* The rest is private. */
    const Measure *measures, *measure;
    KrigingSum kriging;
    Interpolant interpolant;
    Functional functional;
    bool has_underflowed; /* then all weights are 0 */
} FrequencyRule;

/* The measures are the band's, for each Integral. Kriging does not read them. */
void rule_fit(const CasimirStudy *study, const Band *band, double gap, const Measure *measures,
              const Series *series, FrequencyRule *rule);

/* The order is that of the derivative with a body's motion, and 0 for Xi. */
void rule_weigh(FrequencyRule *rule, Integral integral, int order);

/* Xi at the wavenumber mass + excess. False if memory ran out. */
bool rule_weigh_term(FrequencyRule *rule, double excess);

/* For values at the nodes that are given `stride` apart. */
RuleError rule_error(const FrequencyRule *rule, const double *values, size_t stride);

/* The same sum of a size that is known at the nodes, such as the change from one mesh to the next.
 */
double rule_sum_sizes(const FrequencyRule *rule, const double *sizes);

#endif
