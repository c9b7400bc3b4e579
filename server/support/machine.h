/* What this process may use, with the limits of its container or systemd unit. */
#ifndef CASIMIR_SUPPORT_MACHINE_H
#define CASIMIR_SUPPORT_MACHINE_H

typedef struct Machine {
    int cores;
    double memory_bytes;
} Machine;

Machine machine_detect(void);

/* Lowers the figures to those of the control groups in `membership` (in the form of
 * /proc/self/cgroup) and of their ancestors, which are mounted below `root`. */
void machine_apply_cgroups(Machine *machine, const char *membership, const char *root);

#endif
