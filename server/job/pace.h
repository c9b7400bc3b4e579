/* How fast this machine is. */
#ifndef CASIMIR_JOB_PACE_H
#define CASIMIR_JOB_PACE_H

/* casimir_machine_pace(), measured once for the process. Any thread may ask. It serves the times
 * that are shown, and must not decide what is computed or refused. */
double machine_pace(void);

#endif
