#include "study/early_nodes.h"

#include <string.h>

#include "base/memory.h"
#include "study/value.h"

bool early_nodes_report(const CasimirStore *store, const OutputsJob *job, NodeSet listed,
                        CasimirResult *result) {
    const CasimirStudy *study = job->study;
    CasimirPoint *point = &result->points[job->point];
    point->nodes = array_create(listed.count, sizeof(CasimirNode));
    if (!point->nodes)
        return false;
    point->node_count = listed.count;
    CasimirKey series = value_series_key(study, job->band, &job->band->levels[0], listed);
    for (size_t j = 0; j < listed.count; j++) {
        CasimirNode *node = &point->nodes[j];
        *node = (CasimirNode){
            .k = nodes_wavenumber(study, job->band, listed, j), .value = NAN, .error = NAN};
        CasimirKey key = value_key(study, &series, job->point, j, node->k);
        CasimirBytes found;
        if (store->find_value(store->context, &key, &found) &&
            found.size == value_length(study) * sizeof(double))
            memcpy(&node->value, (char *)found.data + VALUE_XI * sizeof(double), sizeof(double));
    }
    return true;
}
