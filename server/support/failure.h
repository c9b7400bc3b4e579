/* How a command or a worker reports that it failed. */
#ifndef CASIMIR_SUPPORT_FAILURE_H
#define CASIMIR_SUPPORT_FAILURE_H

#include "casimir/status.h"

/* Prints the error on standard error, with control characters made harmless, and returns the exit
 * status: 2 for bad input, otherwise 1. */
int error_print(const CasimirError *error);

#endif
