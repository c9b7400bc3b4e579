#include "support/machine.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The number at that position in the file; NaN if there is none, or if it stands for no limit. */
static double read_limit(const char *folder, const char *name, int position) {
    char path[PATH_MAX + 32], line[64];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file)
        return NAN;
    double limit = NAN;
    char *next = fgets(line, sizeof line, file);
    for (int i = 0; next && i <= position; i++)
        limit = strtod(next, &next);
    fclose(file);
    return limit > 0 ? limit : NAN;
}

/* Both versions of the interface. fmin passes over NaN. */
static void apply_group(Machine *machine, const char *folder) {
    double cores = fmin(read_limit(folder, "cpu.max", 0) / read_limit(folder, "cpu.max", 1),
                        read_limit(folder, "cpu.cfs_quota_us", 0) /
                            read_limit(folder, "cpu.cfs_period_us", 0));
    double memory =
        fmin(read_limit(folder, "memory.max", 0), read_limit(folder, "memory.limit_in_bytes", 0));
    machine->cores = (int)fmin(machine->cores, ceil(cores));
    machine->memory_bytes = fmin(machine->memory_bytes, memory);
}

void machine_apply_cgroups(Machine *machine, const char *membership, const char *root) {
    FILE *file = fopen(membership, "re");
    char line[1024], folder[PATH_MAX];
    while (file && fgets(line, sizeof line, file)) {
        char *path = line;
        strsep(&path, ":");
        const char *controllers = strsep(&path, ":");
        if (!path ||
            (*controllers && !strstr(controllers, "cpu") && !strstr(controllers, "memory")))
            continue;
        path[strcspn(path, "\n")] = '\0';
        for (char *end = path + strlen(path); end; end = strrchr(path, '/')) {
            *end = '\0';
            snprintf(folder, sizeof folder, "%s/%s%s", root, controllers, path);
            apply_group(machine, folder);
        }
    }
    if (file)
        fclose(file);
}

/* The call fails on a machine with more processors than the set holds. */
static int allowed_cores(void) {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed)
                                                               : (int)sysconf(_SC_NPROCESSORS_ONLN);
}

Machine machine_detect(void) {
    Machine machine = {allowed_cores(),
                       (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE)};
    machine_apply_cgroups(&machine, "/proc/self/cgroup", "/sys/fs/cgroup");
    return machine;
}
