#include "pool/watchdog.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

#include "pool/protocol.h"
#include "support/clock.h"

/* Far above the microseconds by which the two clocks of clock_other_threads disagree. */
static const double LEAST_PROGRESS_SECONDS = 1e-3;

static pthread_mutex_t writing = PTHREAD_MUTEX_INITIALIZER;
static atomic_int interval_milliseconds = 100;
static atomic_size_t steps;
static _Atomic double step_limit_seconds = INFINITY;

typedef struct Watchdog {
    int output;
    Text report;
    size_t steps;      /* when it last looked */
    double step_began; /* the processor time at which it first saw the latest */
} Watchdog;

bool watchdog_write(int output, const Text *frame) {
    ssize_t count = 0;
    pthread_mutex_lock(&writing);
    for (size_t sent = 0; count >= 0 && sent < frame->size; sent += (size_t)count)
        count = TEMP_FAILURE_RETRY(write(output, frame->data + sent, frame->size - sent));
    pthread_mutex_unlock(&writing);
    return count >= 0;
}

/* The limit is read first, so that a new one is never held against the step before it. */
static bool is_spinning(Watchdog *watchdog, double used) {
    double limit = step_limit_seconds;
    size_t count = steps;
    if (count != watchdog->steps) {
        watchdog->steps = count;
        watchdog->step_began = used;
    }
    return used - watchdog->step_began > limit;
}

/* The parent's end of the input closes when it dies. A task in progress is then of no use. */
static void *watch(void *context) {
    Watchdog *watchdog = context;
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLRDHUP};
    for (double reported = 0; TEMP_FAILURE_RETRY(poll(&input, 1, interval_milliseconds)) == 0;) {
        double used = clock_other_threads();
        if (!is_spinning(watchdog, used) && used - reported >= LEAST_PROGRESS_SECONDS) {
            watchdog_write(watchdog->output, &watchdog->report);
            reported = used;
        }
    }
    _exit(0);
}

bool watchdog_start(int output) {
    static Watchdog watchdog;
    pthread_t thread;
    watchdog.output = output;
    protocol_write_empty(&watchdog.report, FRAME_PROGRESS);
    return !watchdog.report.failed && pthread_create(&thread, NULL, watch, &watchdog) == 0;
}

void watchdog_set_interval(double seconds) {
    interval_milliseconds = (int)(1e3 * seconds);
}

void watchdog_begin_step(double limit_seconds) {
    steps++;
    step_limit_seconds = limit_seconds;
}
