/* How far `run` is, on standard error: a bar on a terminal, and elsewhere a line now and then. */
#ifndef CASIMIR_COMMANDS_PROGRESS_H
#define CASIMIR_COMMANDS_PROGRESS_H

#include "scheduler/status_table.h"

typedef struct ProgressDisplay {
    bool is_terminal, has_bar, was_waiting_for_disk;
    double line_at, pause_seconds;
} ProgressDisplay;

ProgressDisplay progress_display_begin(void);

/* Call it a few times a second. */
void progress_display_update(ProgressDisplay *display, const Progress *progress);

/* Before anything else is printed. */
void progress_display_clear(ProgressDisplay *display);

#endif
