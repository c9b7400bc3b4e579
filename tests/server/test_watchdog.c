/* What a worker reports as progress. */
#include "support/check.h"

#include <fcntl.h>
#include <math.h>
#include <time.h>
#include <unistd.h>

#include "pool/watchdog.h"

static const double STEP_SECONDS = 0.02;

/* Far more processor time than the watchdog needs to act, however busy the machine is. */
static const double PATIENCE_SECONDS = 20;

static int reports[2];

static void spin(double seconds) {
    for (clock_t start = clock(); (double)(clock() - start) < seconds * CLOCKS_PER_SEC;)
        ;
}

/* Whether there was a report during ten steps' worth of work, in steps or all in one. */
static bool reports_progress(bool in_steps) {
    char bytes[1 << 16];
    for (int tenth = 0; tenth < 100; tenth++) {
        spin(STEP_SECONDS / 10);
        if (in_steps)
            watchdog_begin_step(STEP_SECONDS);
    }
    return read(reports[0], bytes, sizeof bytes) > 0;
}

static bool comes_to_pass(bool progress, bool in_steps) {
    for (clock_t start = clock(); (double)(clock() - start) < PATIENCE_SECONDS * CLOCKS_PER_SEC;)
        if (reports_progress(in_steps) == progress)
            return true;
    return false;
}

static void work_is_progress_until_one_step_passes_its_limit(void **state) {
    (void)state;
    int input[2]; /* stays open, or the watchdog would end the process */
    assert_int_equal(pipe(input), 0);
    assert_int_equal(dup2(input[0], STDIN_FILENO), STDIN_FILENO);
    assert_int_equal(pipe2(reports, O_NONBLOCK), 0);
    watchdog_set_interval(STEP_SECONDS / 10);
    assert_true(watchdog_start(reports[1]));

    watchdog_begin_step(STEP_SECONDS);
    assert_true(comes_to_pass(true, true));
    assert_true(comes_to_pass(false, false));
    assert_true(comes_to_pass(true, true));
    assert_true(comes_to_pass(false, false));
    watchdog_begin_step(INFINITY);
    assert_true(comes_to_pass(true, false));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(work_is_progress_until_one_step_passes_its_limit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
