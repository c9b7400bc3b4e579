/* The command line and the environment that start a worker, here or through Slurm. */
#ifndef CASIMIR_POOL_LAUNCH_H
#define CASIMIR_POOL_LAUNCH_H

#include <stdbool.h>

#include "casimir/status.h"

/* NULL leaves a text setting to Slurm, and `program` at this program's path. */
typedef struct SlurmSettings {
    const char *partition, *time, *options, *program;
    int cores;
    double memory_bytes;
} SlurmSettings;

/* What the options' own --mem or --mem-per-cpu gives a worker; 0 if they do not say. */
double slurm_memory_in_options(const SlurmSettings *slurm);

typedef struct Launch {
    const char *file;
    char **arguments, **environment;
} Launch;

/* slurm is NULL for a local worker. Release the launch even after a failure. */
CasimirStatus launch_prepare(const SlurmSettings *slurm, Launch *launch, CasimirError *error);
void launch_release(Launch *launch);

#endif
