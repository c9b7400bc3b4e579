#include "support/processors.h"

#include <sched.h>
#include <stdbool.h>

/* Found at the first use, before anything is confined. Empty if the system does not say. */
static cpu_set_t allowed;
static bool confined;

int processor_after_own(int steps) {
    int processor = sched_getcpu();
    if (processor < 0 ||
        (CPU_COUNT(&allowed) == 0 && sched_getaffinity(0, sizeof allowed, &allowed) != 0))
        return -1;
    while (steps > 0) {
        processor = (processor + 1) % CPU_SETSIZE;
        steps -= CPU_ISSET(processor, &allowed) != 0;
    }
    return processor;
}

void processor_confine(pid_t pid, int processor) {
    if (processor < 0)
        return;
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(processor, &one);
    if (sched_setaffinity(pid, sizeof one, &one) == 0 && pid == 0)
        confined = true;
}

void processor_release(void) {
    if (confined)
        sched_setaffinity(0, sizeof allowed, &allowed);
    confined = false;
}
