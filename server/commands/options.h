/* The command line. One table in options.c gives every option's name, default, range and help. */
#ifndef CASIMIR_COMMANDS_OPTIONS_H
#define CASIMIR_COMMANDS_OPTIONS_H

#include <stdbool.h>

#include "casimir/status.h"

typedef enum CommandFlag {
    FOR_RUN = 1,
    FOR_ESTIMATE = 2,
    FOR_MESH = 4,
    FOR_SERVE = 8,
    FOR_BACKUP = 16,
    FOR_WORKER = 32,
    FOR_MATERIAL = 64
} CommandFlag;

/* Text that was not given and has no default is NULL; such a number is 0. */
typedef struct Options {
    const char *operand;
    char **rest; /* for `worker`, what follows a lone --; or NULL */
    const char *format, *data, *host, *allowed_hosts, *executor;
    const char *output, *columns;
    double mesh_size;
    int port, workers;
    double memory, cache_size, idle_seconds, stall_seconds;
    double max_upload, request_seconds, max_job_seconds;
    int max_jobs, max_connections;
    const char *slurm_partition, *slurm_time, *slurm_options, *slurm_program;
    int slurm_cores;
    double slurm_memory;
} Options;

/* Takes each option from the arguments, which end in NULL, or else from its CASIMIR_* variable or
 * its default. operand_name is NULL for a command that takes none, and in square brackets
 * if it may be left out. */
CasimirStatus options_parse(CommandFlag command, const char *operand_name, char **arguments,
                            Options *options, CasimirError *error);

void options_print_help(CommandFlag command);

#endif
