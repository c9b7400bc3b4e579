/* The worker's end of protocol.h. It never uses the database, so it may run on any machine. */
#ifndef CASIMIR_POOL_CHILD_H
#define CASIMIR_POOL_CHILD_H

#include "casimir/status.h"

/* Computes the tasks that come on standard input, until that ends. */
CasimirStatus child_work(CasimirError *error);

#endif
