/* A worker's second thread. It reports progress, and ends the process when the parent is gone.
 *
 * Progress is processor time used by the other threads. A task shows that even within one long
 * LAPACK call; a worker that is stopped, deadlocked or stuck in the kernel does not. */
#ifndef CASIMIR_POOL_WATCHDOG_H
#define CASIMIR_POOL_WATCHDOG_H

#include "job/text.h"

/* After the greeting, which must be the first frame. False if there is no thread for it. */
bool watchdog_start(int output);

/* The least time between two reports. */
void watchdog_set_interval(double seconds);

/* Writes a whole frame between the watchdog's own. False, with errno, if it cannot. */
bool watchdog_write(int output, const Text *frame);

#endif
