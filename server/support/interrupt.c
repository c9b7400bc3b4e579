#include "support/interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <unistd.h>

#include "support/clock.h"

enum { SIGNALLED_STATUS = 128 };

static const double ECHO_SECONDS = 1;

static atomic_bool deferring;
static atomic_int noted_status;
static _Atomic double noted_at;

static void on_signal(int number) {
    if (deferring && !noted_status) {
        noted_at = clock_steady();
        noted_status = SIGNALLED_STATUS + number;
    } else if (!deferring || clock_steady() - noted_at > ECHO_SECONDS) {
        _exit(SIGNALLED_STATUS + number);
    }
}

void interrupt_handle(void) {
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

void interrupt_defer(void) {
    deferring = true;
}

int interrupt_status(void) {
    return noted_status;
}
