/* Stored subspaces, at sizes that the tests of the whole service cannot afford. */
#include <stdlib.h>

#include "store/store.h"
#include "support/check.h"

enum { COUNT = 1300001 }; /* doubles: two and a half parts */

static void save(Store *store, unsigned char name, CasimirBytes bytes, const CasimirKey *start) {
    CasimirError error;
    CasimirOutcome outcome = {.subspace = {{{name}}, bytes}, .used_start = start != NULL};
    assert_ok(store_save_outcome(store, &outcome, start, 0, &error), &error);
}

static CasimirEntry find(Store *store, unsigned char name) {
    CasimirKey starts[] = {{{99}}, {{name}}};
    return store_find_start(store, &(CasimirTask){.start_count = 2, .starts = starts});
}

static size_t stored_size(Store *store, unsigned char name) {
    CasimirBytes found = find(store, name).bytes;
    free(found.data);
    return found.size;
}

static void large_subspaces_come_back_whole_and_the_least_used_goes(void **state) {
    (void)state;
    static double numbers[COUNT];
    for (size_t i = 0; i < COUNT; i++)
        numbers[i] = (double)i;
    CasimirBytes basis = {numbers, sizeof numbers};
    Store *store;
    CasimirError error;
    assert_ok(store_open(NULL, 2.5 * sizeof numbers, &store, &error), &error);
    save(store, 1, basis, NULL);
    save(store, 2, basis, NULL);
    CasimirEntry first = find(store, 1);
    assert_int_equal(first.bytes.size, sizeof numbers);
    assert_memory_equal(first.bytes.data, numbers, sizeof numbers);
    free(first.bytes.data);

    save(store, 3, basis, &first.key);
    assert_int_equal(stored_size(store, 1), sizeof numbers);
    assert_int_equal(stored_size(store, 2), 0);

    save(store, 3, (CasimirBytes){numbers, 8}, NULL);
    assert_int_equal(stored_size(store, 3), 8);
    assert_near(store_cache_bytes(store), sizeof numbers + 8, 0);
    store_close(store);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(large_subspaces_come_back_whole_and_the_least_used_goes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
