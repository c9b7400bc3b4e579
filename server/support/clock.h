#ifndef CASIMIR_SUPPORT_CLOCK_H
#define CASIMIR_SUPPORT_CLOCK_H

enum { TIMESTAMP_SIZE = 32 };

/* Seconds since 1970, for records. */
double clock_now(void);

/* Seconds on a clock that is never set, for durations. */
double clock_steady(void);

/* Processor seconds used by all threads of the process but the caller. */
double clock_other_threads(void);

/* RFC 3339 in UTC, to the millisecond. */
void clock_format(double time, char text[TIMESTAMP_SIZE]);

#endif
