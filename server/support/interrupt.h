/* SIGINT and SIGTERM for a command. Process 1 of a container gets only the signals that it handles.
 */
#ifndef CASIMIR_SUPPORT_INTERRUPT_H
#define CASIMIR_SUPPORT_INTERRUPT_H

/* From now on either ends the process at once, with the status 128 + its number. */
void interrupt_handle(void);

/* From now on the first is only noted. So is one within a second of it, since `timeout` and others
 * signal both a process and its group. */
void interrupt_defer(void);

/* The exit status that the noted signal calls for, or 0. */
int interrupt_status(void);

#endif
