#include "support/clock.h"

#include <stdio.h>
#include <time.h>

static double read_clock(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

double clock_now(void) {
    return read_clock(CLOCK_REALTIME);
}

double clock_steady(void) {
    return read_clock(CLOCK_MONOTONIC);
}

double clock_other_threads(void) {
    double own = read_clock(CLOCK_THREAD_CPUTIME_ID);
    return read_clock(CLOCK_PROCESS_CPUTIME_ID) - own;
}

void clock_format(double time, char text[TIMESTAMP_SIZE]) {
    time_t seconds = (time_t)time;
    struct tm parts = {0};
    gmtime_r(&seconds, &parts);
    size_t length = strftime(text, TIMESTAMP_SIZE, "%Y-%m-%dT%H:%M:%S", &parts);
    snprintf(text + length, TIMESTAMP_SIZE - length, ".%03dZ",
             (int)(1000 * (time - (double)seconds)));
}
