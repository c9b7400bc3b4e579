/* A task as the planner hands it to a worker. */
#ifndef CASIMIR_STUDY_REQUEST_H
#define CASIMIR_STUDY_REQUEST_H

#include "study/nodes.h"

typedef struct Request {
    uint64_t band, level, node_kind, node_count, node;
    double cutoff;
    uint64_t keeps_subspace; /* a later task may use this one's bases */
    uint64_t span_slot;      /* this and the next are the band's */
    Span borrowed;
    uint64_t point_count;
    uint64_t points[]; /* by ascending gap */
} Request;

static inline size_t request_size(size_t point_count) {
    return sizeof(Request) + point_count * sizeof(uint64_t);
}

static inline NodeSet request_nodes(const Request *request) {
    return (NodeSet){(NodeKind)request->node_kind, request->node_count, request->cutoff};
}

#endif
