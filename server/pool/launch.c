#include "pool/launch.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "pool/slurm.h"

/* Still this very program after an upgrade has replaced its file. */
static const char SELF[] = "/proc/self/exe";

static void add_remote_worker(Texts *words, const SlurmSettings *slurm) {
    char own_path[PATH_MAX] = "casimir";
    ssize_t length = readlink(SELF, own_path, sizeof own_path - 1);
    if (length > 0)
        own_path[length] = '\0';
    texts_add(words, "--");
    slurm_add_command(words, slurm);
    texts_add(words, "%s", slurm->program ? slurm->program : own_path);
    texts_add(words, "worker");
}

static bool names(const char *variable, const char *prefix) {
    return strncmp(variable, prefix, strlen(prefix)) == 0;
}

/* The words, ending in NULL; NULL if any is missing. */
static char **finish_words(Texts *words) {
    if (!words->failed &&
        array_reserve(&words->items, &words->capacity, words->count + 1, sizeof(char *)))
        words->items[words->count] = NULL;
    else
        texts_clear(words);
    return words->items;
}

CasimirStatus launch_prepare(const SlurmSettings *slurm, Launch *launch, CasimirError *error) {
    Texts arguments = {0}, environment = {0};
    texts_add(&arguments, "casimir");
    texts_add(&arguments, "worker");
    if (slurm)
        add_remote_worker(&arguments, slurm);
    /* The core runs its own threads. srun would hand the token to the cluster. */
    texts_add(&environment, "OPENBLAS_NUM_THREADS=1");
    for (char **variable = environ; *variable; variable++)
        if (!names(*variable, "OPENBLAS_NUM_THREADS=") && !names(*variable, "CASIMIR_TOKEN=") &&
            (!slurm || slurm_passes_variable(*variable)))
            texts_add(&environment, "%s", *variable);
    *launch = (Launch){SELF, finish_words(&arguments), finish_words(&environment)};
    return launch->arguments && launch->environment ? CASIMIR_OK : fail_no_memory(error);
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
