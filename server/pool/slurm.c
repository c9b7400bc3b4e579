#include "pool/slurm.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The text after that option, as --name=VALUE or --name VALUE, the last time; or NULL. */
static const char *find_option(const char *options, const char *name) {
    const char *value = NULL;
    size_t length = strlen(name);
    for (const char *word = options; word && *(word += strspn(word, " "));
         word += strcspn(word, " "))
        if (strncmp(word, name, length) == 0 && (word[length] == '=' || word[length] == ' '))
            value = word + length + strspn(word + length, "= ");
    return value;
}

/* Slurm's sizes are in megabytes, unless they end in K, M, G or T. 0 for none. */
static double option_bytes(const char *options, const char *name) {
    static const char UNITS[] = "KMGT";
    const char *value = find_option(options, name);
    char *end = NULL;
    double number = value ? strtod(value, &end) : 0;
    const char *unit = end && *end ? strchr(UNITS, toupper((unsigned char)*end)) : NULL;
    return ldexp(number, unit ? 10 * (int)(unit - UNITS + 1) : 20);
}

double slurm_memory_in_options(const SlurmSettings *slurm) {
    return fmax(option_bytes(slurm->options, "--mem"),
                slurm->cores * option_bytes(slurm->options, "--mem-per-cpu"));
}

/* srun takes only one of the three. */
static bool options_give_memory(const char *options) {
    return find_option(options, "--mem") || find_option(options, "--mem-per-cpu") ||
           find_option(options, "--mem-per-gpu");
}

static bool is_inside_job(void) {
    return getenv("SLURM_JOB_ID") || getenv("SLURM_JOBID");
}

/* Workers are charged and placed as the job that this program runs in. Later options win. */
static void add_inherited_options(Texts *words) {
    static const char *const INHERITED[][2] = {{"SLURM_JOB_PARTITION", "partition"},
                                               {"SLURM_JOB_ACCOUNT", "account"},
                                               {"SLURM_JOB_QOS", "qos"},
                                               {"SLURM_JOB_RESERVATION", "reservation"}};
    for (size_t i = 0; i < sizeof INHERITED / sizeof *INHERITED; i++) {
        const char *value = getenv(INHERITED[i][0]);
        if (value && *value)
            texts_add(words, "--%s=%s", INHERITED[i][1], value);
    }
}

void slurm_add_command(Texts *words, const SlurmSettings *slurm) {
    static const char *const FIXED[] = {"srun", "--job-name=casimir", "--nodes=1", "--ntasks=1"};
    for (size_t i = 0; i < sizeof FIXED / sizeof *FIXED; i++)
        texts_add(words, "%s", FIXED[i]);
    add_inherited_options(words);
    texts_add(words, "--cpus-per-task=%d", slurm->cores);
    if (!options_give_memory(slurm->options))
        texts_add(words, "--mem=%.0fM", ceil(slurm->memory_bytes / (1 << 20)));
    if (slurm->partition)
        texts_add(words, "--partition=%s", slurm->partition);
    if (slurm->time)
        texts_add(words, "--time=%s", slurm->time);
    for (const char *next = slurm->options ? slurm->options : ""; *(next += strspn(next, " "));) {
        size_t size = strcspn(next, " ");
        texts_add(words, "%.*s", (int)size, next);
        next += size;
    }
}

static bool starts_with_any(const char *text, const char *const *prefixes) {
    while (*prefixes && strncmp(text, *prefixes, strlen(*prefixes)) != 0)
        prefixes++;
    return *prefixes != NULL;
}

bool slurm_passes_variable(const char *variable) {
    /* These would label, redirect or translate the bytes of the protocol. */
    static const char *const STREAMS[] = {
        "SLURM_LABELIO=",    "SLURM_UNBUFFEREDIO=", "SLURM_STDINMODE=",
        "SLURM_STDOUTMODE=", "SLURM_STDERRMODE=",   "SRUN_INPUT=",
        "SRUN_OUTPUT=",      "SRUN_ERROR=",         NULL};
    /* With a job's own variables, srun would make the worker a step of that job. The exceptions are
     * those that only a user or a site sets. */
    static const char *const OF_JOB[] = {"SLURM_", "SLURMD_", NULL};
    static const char *const OF_SITE[] = {
        "SLURM_CONF", "SLURM_JWT=",       "SLURM_CLUSTERS=",   "SLURM_ACCOUNT=", "SLURM_PARTITION=",
        "SLURM_QOS=", "SLURM_TIMELIMIT=", "SLURM_CONSTRAINT=", "SLURM_WCKEY=",   NULL};
    if (starts_with_any(variable, STREAMS))
        return false;
    return !is_inside_job() || !starts_with_any(variable, OF_JOB) ||
           starts_with_any(variable, OF_SITE);
}
