/* What srun is told, and what it must not be told. */
#ifndef CASIMIR_POOL_SLURM_H
#define CASIMIR_POOL_SLURM_H

#include "base/texts.h"
#include "pool/launch.h"

/* Appends srun and its options. */
void slurm_add_command(Texts *words, const SlurmSettings *slurm);

/* Whether srun may see this NAME=VALUE of the environment. */
bool slurm_passes_variable(const char *variable);

#endif
