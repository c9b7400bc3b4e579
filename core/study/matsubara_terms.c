#include "study/matsubara_terms.h"

#include "base/memory.h"
#include "study/frequency/rule.h"
#include "study/value.h"

bool matsubara_terms_list(const OutputsJob *job, const Series *series, CasimirPoint *point) {
    const CasimirSettings *settings = &job->study->settings;
    if (settings->matsubara_terms == 0)
        return true;
    point->terms = array_create((size_t)settings->matsubara_terms, sizeof *point->terms);
    if (!point->terms)
        return false;
    FrequencyRule rule;
    rule_fit(job->study, job->band, study_gap(job->study, job->point), job->measures, series,
             &rule);
    for (int n = 0; n < settings->matsubara_terms; n++) {
        double excess = frequency_excess(n * (2 * M_PI * settings->temperature), settings->mass),
               xi = 0;
        if (!rule_weigh_term(&rule, excess))
            return false;
        for (size_t j = 0; j < series->set.count; j++)
            xi += rule.weights[j] * series_value(series, j)[VALUE_XI];
        RuleError error = rule_error(&rule, series->values + VALUE_XI, series->length);
        double weight = settings->temperature * (n == 0 ? 0.5 : 1);
        point->terms[point->term_count++] = (CasimirTerm){
            settings->mass + excess, weight * xi, weight * (error.interpolation + error.tail)};
    }
    return true;
}
