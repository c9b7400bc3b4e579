/* The threads of one task. */
#include "support/check.h"

#include <cblas.h>
#include <stdatomic.h>
#include <unistd.h>

#include "base/team.h"

enum { INDICES = 30000 };

typedef struct Visits {
    atomic_int counts[INDICES];
    atomic_bool helped;
} Visits;

static int blas_threading = OPENBLAS_THREAD;

/* In place of the library's, to play any build of it. */
int openblas_get_parallel(void) {
    return blas_threading;
}

static int offer_more_once_begun(void *context) {
    Visits *visits = context;
    return visits->counts[0] ? 2 : 1;
}

/* The caller dawdles until it has help, so the loop cannot end before a thread could join. */
static void visit(void *context, size_t index, int thread) {
    Visits *visits = context;
    visits->counts[index]++;
    if (thread > 0)
        visits->helped = true;
    else if (!visits->helped)
        usleep(1000);
}

static void a_thread_joins_a_loop_under_way(void **state) {
    (void)state;
    static Visits visits;
    Team *team = team_create((CasimirThreads){1, offer_more_once_begun, &visits});
    team_run(team, INDICES, visit, &visits);
    assert_true(visits.helped);
    assert_int_equal(team_size(team), 2);
    for (size_t i = 0; i < INDICES; i++)
        assert_int_equal(visits.counts[i], 1);
    team_destroy(team);
}

static int offer_two(void *unused) {
    (void)unused;
    return 2;
}

static void do_nothing(void *context, size_t index, int thread) {
    (void)context, (void)index, (void)thread;
}

static void a_sequential_openblas_gets_no_threads(void **state) {
    (void)state;
    blas_threading = OPENBLAS_SEQUENTIAL;
    Team *team = team_create((CasimirThreads){2, offer_two, NULL});
    team_run(team, INDICES, do_nothing, NULL);
    assert_int_equal(team_size(team), 1);
    team_destroy(team);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_thread_joins_a_loop_under_way),
                                       cmocka_unit_test(a_sequential_openblas_gets_no_threads)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
