/* Holding a process on one processor for a moment. */
#ifndef CASIMIR_SUPPORT_PROCESSORS_H
#define CASIMIR_SUPPORT_PROCESSORS_H

#include <sys/types.h>

/* The processor that is `steps` after the caller's, among those that this program may use. */
int processor_after_own(int steps);

/* pid is the caller's child, or 0 for the calling thread. */
void processor_confine(pid_t pid, int processor);

/* If the calling thread has confined itself, it may again use all that the program could. */
void processor_release(void);

#endif
