/* Container limits, read from the imitation of /sys/fs/cgroup in cgroups/. */
#include "support/check.h"
#include "support/machine.h"

static void expect(const char *membership, Machine machine, Machine limited) {
    machine_apply_cgroups(&machine, membership, "cgroups");
    assert_int_equal(machine.cores, limited.cores);
    assert_near(machine.memory_bytes, limited.memory_bytes, 0);
}

static void the_tightest_limit_of_a_group_and_its_ancestors_holds(void **state) {
    (void)state;
    expect("cgroups/version-2", (Machine){64, 1e12}, (Machine){3, 2e9});
}

/* A container sees its own group at the root, under a path that only the host has. */
static void the_first_version_has_a_tree_for_each_controller(void **state) {
    (void)state;
    expect("cgroups/version-1", (Machine){64, 1e12}, (Machine){1, 3e9});
}

static void limits_never_raise_the_figures(void **state) {
    (void)state;
    expect("cgroups/version-2", (Machine){2, 1e9}, (Machine){2, 1e9});
    expect("cgroups/absent", (Machine){64, 1e12}, (Machine){64, 1e12});
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tightest_limit_of_a_group_and_its_ancestors_holds),
        cmocka_unit_test(the_first_version_has_a_tree_for_each_controller),
        cmocka_unit_test(limits_never_raise_the_figures)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
