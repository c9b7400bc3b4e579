#include "commands/options.h"

#include <ctype.h>
#include <math.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A CHOICE is one of the words in its `value`, which bars separate. */
typedef enum OptionKind { TEXT, CHOICE, INTEGER, NUMBER, SIZE } OptionKind;

typedef struct Option {
    const char *name, *value;
    unsigned commands;
    OptionKind kind;
    size_t offset;
    const char *variable, *preset;
    double least, most;
    const char *help;
} Option;

enum { FOR_POOL = FOR_RUN | FOR_SERVE, FOR_PLANS = FOR_POOL | FOR_ESTIMATE };

#define FIELD(name) offsetof(Options, name)

/* `run` ignores CASIMIR_DATA, which names the folder that a service has locked. */
static const Option OPTIONS[] = {
    {"format", "json|csv|table", FOR_RUN, CHOICE, FIELD(format), NULL, "json", 0, 0,
     "How to print the result"},
    {"data", "DIR", FOR_RUN, TEXT, FIELD(data), NULL, NULL, 0, 0,
     "Keep a cache here, and resume from it. Without it nothing is kept"},
    {"output", "OUT", FOR_MESH, TEXT, FIELD(output), NULL, NULL, 0, 0,
     "Also write the triangles to this file, whose name ends in .msh, .stl or .vtk"},
    {"size", "H", FOR_MESH, NUMBER, FIELD(mesh_size), NULL, NULL, 1e-30, 1e30,
     "Make the triangles that the uniform discretization uses at this mesh size"},
    {"format", "json|csv", FOR_MATERIAL, CHOICE, FIELD(format), NULL, "json", 0, 0,
     "How to print the material"},
    {"columns", "NAME,...", FOR_MATERIAL, TEXT, FIELD(columns), NULL, NULL, 0, 0,
     "What a table's columns hold, such as nm,n,k, where the file has no titles"},
    {"host", "ADDRESS", FOR_SERVE, TEXT, FIELD(host), "CASIMIR_HOST", "127.0.0.1", 0, 0,
     "Where to listen. Any address but loopback needs CASIMIR_TOKEN"},
    {"port", "PORT", FOR_SERVE, INTEGER, FIELD(port), "CASIMIR_PORT", "8080", 0, 65535,
     "0 picks a free one"},
    {"data", "DIR", FOR_SERVE, TEXT, FIELD(data), "CASIMIR_DATA", NULL, 0, 0,
     "Keep jobs, meshes and the cache here. Without it they end with the service"},
    {"data", "DIR", FOR_BACKUP, TEXT, FIELD(data), "CASIMIR_DATA", NULL, 0, 0,
     "The service's data folder"},
    {"workers", "N", FOR_PLANS, INTEGER, FIELD(workers), "CASIMIR_WORKERS", NULL, 1, 1024,
     "Cores to use (default: all); with Slurm, allocations to hold (default: 8)"},
    {"memory", "SIZE", FOR_PLANS, SIZE, FIELD(memory), "CASIMIR_MEMORY", NULL, 1e6, 1e15,
     "Memory for all tasks together (default: 3/4 of the machine's or container's)"},
    {"cache-size", "SIZE", FOR_POOL, SIZE, FIELD(cache_size), "CASIMIR_CACHE_SIZE", "4G", 0, 1e15,
     "Space for stored node values and subspaces"},
    {"idle-seconds", "S", FOR_POOL, NUMBER, FIELD(idle_seconds), "CASIMIR_IDLE_SECONDS", "30", 0.1,
     1e7, "A worker with nothing to do stops after this time"},
    {"stall-seconds", "S", FOR_POOL, NUMBER, FIELD(stall_seconds), "CASIMIR_STALL_SECONDS", "60",
     0.1, 1e9,
     "A worker that makes no progress for this time is ended, and its task is tried again"},
    {"allowed-hosts", "NAME,...", FOR_SERVE, TEXT, FIELD(allowed_hosts), "CASIMIR_ALLOWED_HOSTS",
     NULL, 0, 0, "Names under which a proxy offers the service"},
    {"max-upload", "SIZE", FOR_SERVE, SIZE, FIELD(max_upload), "CASIMIR_MAX_UPLOAD", "256M", 1e3,
     9e8, "The largest mesh file"},
    {"max-jobs", "N", FOR_SERVE, INTEGER, FIELD(max_jobs), "CASIMIR_MAX_JOBS", "10000", 1, 1e6,
     "The most unfinished jobs"},
    {"max-job-seconds", "S", FOR_SERVE, NUMBER, FIELD(max_job_seconds), "CASIMIR_MAX_JOB_SECONDS",
     NULL, 1e-3, 1e12,
     "Refuse a job that is predicted to take longer on all the cores (default: no limit)"},
    {"max-connections", "N", FOR_SERVE, INTEGER, FIELD(max_connections), "CASIMIR_MAX_CONNECTIONS",
     "256", 1, 10000, "The most open connections"},
    {"request-seconds", "S", FOR_SERVE, NUMBER, FIELD(request_seconds), "CASIMIR_REQUEST_SECONDS",
     "30", 1, 86400, "How long a connection may be idle, or take to send a small request"},
    {"executor", "local|slurm", FOR_POOL, CHOICE, FIELD(executor), "CASIMIR_EXECUTOR", "local", 0,
     0, "Start workers on this machine, or through srun"},
    {"slurm-partition", "NAME", FOR_POOL, TEXT, FIELD(slurm_partition), "CASIMIR_SLURM_PARTITION",
     NULL, 0, 0, "The workers' partition"},
    {"slurm-cores", "N", FOR_POOL, INTEGER, FIELD(slurm_cores), "CASIMIR_SLURM_CORES", "1", 1, 1024,
     "Cores of each worker"},
    {"slurm-memory", "SIZE", FOR_POOL, SIZE, FIELD(slurm_memory), "CASIMIR_SLURM_MEMORY", NULL, 1e6,
     1e15, "Memory of each worker (default: what --slurm-options asks for, or 4G)"},
    {"slurm-time", "TIME", FOR_POOL, TEXT, FIELD(slurm_time), "CASIMIR_SLURM_TIME", NULL, 0, 0,
     "Time limit of each worker, as srun --time takes it"},
    {"slurm-options", "WORDS", FOR_POOL, TEXT, FIELD(slurm_options), "CASIMIR_SLURM_OPTIONS", NULL,
     0, 0, "More arguments for srun, separated by spaces"},
    {"slurm-program", "PATH", FOR_POOL, TEXT, FIELD(slurm_program), "CASIMIR_SLURM_PROGRAM", NULL,
     0, 0, "This program's path on the nodes (default: the same as here)"},
};

enum { OPTION_COUNT = sizeof OPTIONS / sizeof *OPTIONS };

static const Option *const OPTIONS_END = OPTIONS + OPTION_COUNT;

static bool is_among(const char *word, const char *choices) {
    for (size_t length; *choices; choices += length + (choices[length] == '|')) {
        length = strcspn(choices, "|");
        if (length == strlen(word) && strncmp(word, choices, length) == 0)
            return true;
    }
    return false;
}

/* NaN unless the whole text is a number. A size may end in K, M, G or T: powers of 1024. */
static double read_number(const char *text, OptionKind kind) {
    static const char UNITS[] = "KMGT";
    char *end;
    double number = strtod(text, &end);
    if (end == text || (kind == INTEGER && number != floor(number)))
        return NAN;
    const char *unit = kind == SIZE && *end ? strchr(UNITS, toupper((unsigned char)*end)) : NULL;
    if (unit && is_among(end + 1, "|B|iB"))
        return ldexp(number, 10 * (int)(unit - UNITS + 1));
    return *end ? NAN : number;
}

/* source is what the user wrote to name the option. */
static CasimirStatus set(const Option *option, const char *source, const char *text,
                         Options *options, CasimirError *error) {
    void *field = (char *)options + option->offset;
    if (option->kind == CHOICE && !is_among(text, option->value))
        return casimir_fail(error, CASIMIR_INVALID, NULL, "%s must be %s, not \"%s\".", source,
                            option->value, text);
    if (option->kind == TEXT || option->kind == CHOICE) {
        *(const char **)field = text;
        return CASIMIR_OK;
    }
    double number = read_number(text, option->kind);
    if (!(number >= option->least && number <= option->most))
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "%s must be %s from %g to %g, not \"%s\".", source,
                            option->kind == SIZE      ? "a size in bytes (such as 500M or 4G)"
                            : option->kind == INTEGER ? "a whole number"
                                                      : "a number",
                            option->least, option->most, text);
    if (option->kind == INTEGER)
        *(int *)field = (int)number;
    else
        *(double *)field = number;
    return CASIMIR_OK;
}

/* A variable that an argument overrides is not read, since it may be anything: Kubernetes sets
 * CASIMIR_PORT to a URL if it has a service of that name. */
static CasimirStatus set_presets(CommandFlag command, const bool is_given[OPTION_COUNT],
                                 Options *options, CasimirError *error) {
    for (const Option *option = OPTIONS; option < OPTIONS_END; option++) {
        const char *variable = option->variable ? getenv(option->variable) : NULL;
        const char *text = variable && *variable ? variable : option->preset;
        if (option->commands & command && !is_given[option - OPTIONS] && text &&
            set(option, option->variable, text, options, error))
            return error->status;
    }
    return CASIMIR_OK;
}

/* Reads --name=value or --name value, and leaves *next at the last argument that it used. */
static CasimirStatus read_option(CommandFlag command, char ***next, bool is_given[OPTION_COUNT],
                                 Options *options, CasimirError *error) {
    const char *argument = **next;
    size_t length = strcspn(argument, "=");
    for (const Option *option = OPTIONS; option < OPTIONS_END; option++) {
        char flag[32];
        snprintf(flag, sizeof flag, "--%s", option->name);
        if (!(option->commands & command) || strlen(flag) != length ||
            strncmp(flag, argument, length) != 0)
            continue;
        const char *text = argument[length] ? argument + length + 1 : *++*next;
        if (!text || !*text)
            return casimir_fail(error, CASIMIR_INVALID, NULL, "%s needs a value: %s %s.", flag,
                                flag, option->value);
        is_given[option - OPTIONS] = true;
        return set(option, flag, text, options, error);
    }
    return casimir_fail(error, CASIMIR_INVALID, NULL, "Unknown option %.*s. See --help.",
                        (int)length, argument);
}

CasimirStatus options_parse(CommandFlag command, const char *operand_name, char **arguments,
                            Options *options, CasimirError *error) {
    *options = (Options){0};
    CasimirStatus status = CASIMIR_OK;
    bool only_operands = false, is_given[OPTION_COUNT] = {false};
    for (char **next = arguments; !status && !options->rest && *next; next++) {
        if (!only_operands && strcmp(*next, "--") == 0) {
            only_operands = true;
            options->rest = command == FOR_WORKER && next[1] ? next + 1 : NULL;
        } else if (!only_operands && (*next)[0] == '-' && (*next)[1]) {
            status = read_option(command, &next, is_given, options, error);
        } else if (operand_name && !options->operand) {
            options->operand = *next;
        } else {
            status = casimir_fail(error, CASIMIR_INVALID, NULL,
                                  "Unexpected argument \"%s\". See --help.", *next);
        }
    }
    if (!status && operand_name && *operand_name != '[' && !options->operand)
        return casimir_fail(error, CASIMIR_INVALID, NULL, "%s is missing. See --help.",
                            operand_name);
    return status ? status : set_presets(command, is_given, options, error);
}

void options_print_help(CommandFlag command) {
    for (const Option *option = OPTIONS; option < OPTIONS_END; option++) {
        if (!(option->commands & command))
            continue;
        printf("  --%s %s", option->name, option->value);
        if (option->variable)
            printf("  [%s]", option->variable);
        printf("\n      %s", option->help);
        if (option->preset)
            printf(" (default: %s)", option->preset);
        printf(".\n");
    }
    printf("  --help\n      Print this text.\n");
}
