/* The tree of boxes, against a search of all of them. */
#include "base/box_tree.h"
#include "base/random.h"
#include "support/check.h"

enum { COUNT = 1000, LEAF_SIZE = 3 };

static Box listed_box(const void *boxes, size_t item) {
    return ((const Box *)boxes)[item];
}

static void check_searches(const Box *boxes, size_t count) {
    BoxTree tree;
    assert_true(box_tree_build((BoxItems){boxes, listed_box, count}, LEAF_SIZE, &tree));
    for (size_t i = 0; i < tree.node_count; i++)
        assert_in_range(tree.nodes[i].count, 0, LEAF_SIZE);
    for (size_t query = 0; query < COUNT; query += 7) {
        uint32_t found[COUNT];
        int times_found[COUNT] = {0};
        size_t steps = 0;
        for (size_t left = box_tree_find(&tree, boxes[query], found, &steps); left > 0; left--)
            times_found[found[left - 1]]++;
        for (size_t i = 0; i < count; i++)
            assert_in_range(times_found[i], boxes_meet(boxes[i], boxes[query]), 1);
    }
    box_tree_release(&tree);
}

static void scattered_boxes_are_found_once(void **state) {
    (void)state;
    uint64_t seed = 1;
    Box boxes[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        double centre[3];
        for (int axis = 0; axis < 3; axis++)
            centre[axis] = random_unit(&seed) + 1e6 * (double)(i % 2);
        boxes[i] = box_widened(box_at(vec3_load(centre)), 0.1 * random_unit(&seed));
    }
    for (size_t count = 0; count <= COUNT; count = 3 * count + 1)
        check_searches(boxes, count);
}

/* Halving space parts the first set one box at a time, and the second not at all. */
static void crowded_boxes_leave_the_tree_shallow(void **state) {
    (void)state;
    Box boxes[COUNT];
    for (int i = 0; i < COUNT; i++)
        boxes[i] = box_with(box_at((Vec3){0, 0, 0}), (Vec3){-ldexp(1, -i - 70), 0, 0});
    check_searches(boxes, COUNT);
    for (int i = 0; i < COUNT; i++)
        boxes[i] = box_widened(box_at((Vec3){0, 0, 0}), i);
    check_searches(boxes, COUNT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scattered_boxes_are_found_once),
        cmocka_unit_test(crowded_boxes_leave_the_tree_shallow),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
