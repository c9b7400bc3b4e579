/* The threads of one task. */
#include "support/check.h"

#include <stdatomic.h>
#include <unistd.h>

#include "base/team.h"

enum { INDICES = 30000 };

typedef struct Visits {
    atomic_int counts[INDICES];
    atomic_bool helped;
} Visits;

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

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_thread_joins_a_loop_under_way)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
