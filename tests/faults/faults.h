/* Injected failures, after the manner of SQLite's own tests: an operation is run with its first
 * allocation or disk access failing, then its second, and so on until it meets no failure. */
#ifndef CASIMIR_TESTS_FAULTS_H
#define CASIMIR_TESTS_FAULTS_H

#include <stdbool.h>

#include "support/check.h"

typedef enum FaultKind {
    FAULT_MEMORY = 1, /* ours, cJSON's and SQLite's */
    FAULT_IO = 2,     /* of SQLite's files */
    FAULT_DISK_FULL = 4
} FaultKind;

typedef struct Trial {
    /* Runs with the fault armed, and must not assert. */
    CasimirStatus (*attempt)(void *context, CasimirError *error);
    /* Runs after it, with no fault. */
    void (*check)(void *context, CasimirStatus status);
    void *context;
    unsigned kinds;
    int stride; /* only every so many places are tried; 0 for all */
} Trial;

/* Before SQLite or cJSON is first used. */
void faults_install(void);

/* With a fault at each place in turn, both one that passes and one that lasts. A failure must have
 * a message and must not blame the input, and without a fault the attempt must succeed. */
void faults_try_all(Trial trial);

#endif
