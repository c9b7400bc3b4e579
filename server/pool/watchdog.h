/* A worker's second thread. It reports progress, and ends the process when the parent is gone.
 *
 * Progress is processor time used by the other threads. A task shows that even within one long
 * LAPACK call; a worker that is stopped, deadlocked or stuck in the kernel does not. So that an
 * endless loop does not either, one step of a task counts only up to a limit. */
#ifndef CASIMIR_POOL_WATCHDOG_H
#define CASIMIR_POOL_WATCHDOG_H

#include "job/text.h"

/* After the greeting, which must be the first frame. False if there is no thread for it. */
bool watchdog_start(int output);

/* The least time between two reports. */
void watchdog_set_interval(double seconds);

/* The worker has moved on, to a step that may take this much processor time, or INFINITY. */
void watchdog_begin_step(double limit_seconds);

/* Writes a whole frame between the watchdog's own. False, with errno, if it cannot. */
bool watchdog_write(int output, const Text *frame);

#endif
