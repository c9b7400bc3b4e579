#include "commands/progress.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include "job/time_limit.h"
#include "support/clock.h"

#define CLEAR_LINE "\r\033[K"

enum { BAR_WIDTH = 30, NOTES_SIZE = 160 };

/* The pause between lines doubles, so that a log of days stays short. */
static const double FIRST_PAUSE_SECONDS = 3, LONGEST_PAUSE_SECONDS = 300;

ProgressDisplay progress_display_begin(void) {
    return (ProgressDisplay){.is_terminal = isatty(STDERR_FILENO),
                             .line_at = clock_steady() + FIRST_PAUSE_SECONDS,
                             .pause_seconds = FIRST_PAUSE_SECONDS};
}

static void write_notes(const Progress *progress, char notes[NOTES_SIZE]) {
    char duration[DURATION_SIZE], left[DURATION_SIZE + 8] = "", waiting[60] = "";
    duration_format(fmax(ceil(progress->eta_seconds), 2), duration);
    if (isfinite(progress->eta_seconds))
        snprintf(left, sizeof left, ", %s left", duration);
    if (progress->waiting_workers)
        snprintf(waiting, sizeof waiting, ", %zu waiting for Slurm", progress->waiting_workers);
    snprintf(notes, NOTES_SIZE, "%s%s%s", left, waiting,
             progress->waiting_for_disk ? ", paused: the disk is full or failing" : "");
}

static void draw_bar(const Progress *progress, const char *notes) {
    char cells[BAR_WIDTH + 1] = "";
    for (size_t i = 0; i < BAR_WIDTH; i++)
        cells[i] = i * progress->total < progress->done * BAR_WIDTH ? '#' : '-';
    fprintf(stderr, CLEAR_LINE "[%s] %zu/%zu%s", cells, progress->done, progress->total, notes);
}

void progress_display_update(ProgressDisplay *display, const Progress *progress) {
    char notes[NOTES_SIZE];
    write_notes(progress, notes);
    if (display->is_terminal) {
        draw_bar(progress, notes);
        display->has_bar = true;
    } else if (clock_steady() >= display->line_at ||
               progress->waiting_for_disk != display->was_waiting_for_disk) {
        fprintf(stderr, "casimir: %zu/%zu tasks done%s\n", progress->done, progress->total, notes);
        display->pause_seconds = fmin(2 * display->pause_seconds, LONGEST_PAUSE_SECONDS);
        display->line_at = clock_steady() + display->pause_seconds;
    }
    display->was_waiting_for_disk = progress->waiting_for_disk;
}

void progress_display_clear(ProgressDisplay *display) {
    if (display->has_bar)
        fputs(CLEAR_LINE, stderr);
    display->has_bar = false;
}
