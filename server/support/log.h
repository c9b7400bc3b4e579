/* The service's log: one line an event on standard error, from any thread. */
#ifndef CASIMIR_SUPPORT_LOG_H
#define CASIMIR_SUPPORT_LOG_H

/* Nothing is written before this call, so `run` stays quiet. */
void log_start(void);

/* Writes the time, the formatted fields, and then label="text". The fields must be the program's
 * own; text may be anyone's, and is escaped and shortened. label may be NULL. */
void log_event(const char *label, const char *text, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
