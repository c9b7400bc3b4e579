/* What can be said of a job without computing it. For a large scene that takes minutes, and the
 * core cannot be interrupted, so a worker process can do it instead and be killed. */
#ifndef CASIMIR_POOL_INSPECTION_H
#define CASIMIR_POOL_INSPECTION_H

#include "pool/protocol.h"

/* In this process. The caller frees document->data. */
CasimirStatus inspection_perform(Job *job, Inspection inspection, CasimirBytes *document,
                                 CasimirError *error);

/* Asked a few times a second. */
typedef struct Patience {
    bool (*is_exhausted)(void *context);
    void *context;
} Patience;

/* The same in a worker of its own, from any thread. With patience exhausted, it fails. */
CasimirStatus inspection_delegate(const Job *job, double memory_bytes, Inspection inspection,
                                  Patience patience, CasimirBytes *document, CasimirError *error);

#endif
