#include "pool/launch.h"

#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"

/* Still this very program after an upgrade has replaced its file. */
static const char SELF[] = "/proc/self/exe";

/* Always ends in NULL. */
typedef struct Words {
    char **items;
    size_t count, capacity;
    bool failed;
} Words;

__attribute__((format(printf, 2, 3))) static void add(Words *words, const char *format, ...) {
    char *word = NULL;
    va_list arguments;
    va_start(arguments, format);
    if (array_reserve(&words->items, &words->capacity, words->count + 2, sizeof word) &&
        vasprintf(&word, format, arguments) >= 0)
        words->items[words->count++] = word;
    else
        words->failed = true;
    va_end(arguments);
    if (words->items)
        words->items[words->count] = NULL;
}

static void add_srun(Words *words, const SlurmSettings *slurm) {
    char own_path[PATH_MAX] = "casimir";
    ssize_t length = readlink(SELF, own_path, sizeof own_path - 1);
    if (length > 0)
        own_path[length] = '\0';
    static const char *const FIXED[] = {"--", "srun", "--job-name=casimir", "--nodes=1",
                                        "--ntasks=1"};
    for (size_t i = 0; i < sizeof FIXED / sizeof *FIXED; i++)
        add(words, "%s", FIXED[i]);
    add(words, "--cpus-per-task=%d", slurm->cores);
    add(words, "--mem=%.0fM", ceil(slurm->memory_bytes / (1 << 20)));
    if (slurm->partition)
        add(words, "--partition=%s", slurm->partition);
    if (slurm->time)
        add(words, "--time=%s", slurm->time);
    for (const char *next = slurm->options ? slurm->options : ""; *(next += strspn(next, " "));) {
        size_t size = strcspn(next, " ");
        add(words, "%.*s", (int)size, next);
        next += size;
    }
    add(words, "%s", slurm->program ? slurm->program : own_path);
    add(words, "worker");
}

static bool names(const char *variable, const char *prefix) {
    return strncmp(variable, prefix, strlen(prefix)) == 0;
}

CasimirStatus launch_prepare(const SlurmSettings *slurm, Launch *launch, CasimirError *error) {
    Words arguments = {0}, environment = {0};
    add(&arguments, "casimir");
    add(&arguments, "worker");
    if (slurm)
        add_srun(&arguments, slurm);
    /* The core runs its own threads. srun would hand the token to the cluster. */
    add(&environment, "OPENBLAS_NUM_THREADS=1");
    for (char **variable = environ; *variable; variable++)
        if (!names(*variable, "OPENBLAS_NUM_THREADS=") && !names(*variable, "CASIMIR_TOKEN="))
            add(&environment, "%s", *variable);
    *launch = (Launch){SELF, arguments.items, environment.items};
    return arguments.failed || environment.failed ? fail_no_memory(error) : CASIMIR_OK;
}

static void release_words(char **words) {
    for (char **word = words; word && *word; word++)
        free(*word);
    free(words);
}

void launch_release(Launch *launch) {
    release_words(launch->arguments);
    release_words(launch->environment);
}
