#include "base/partition.h"

#include <math.h>

#include "base/box.h"
#include "base/numbers.h"

enum { SLICES = 16 };

/* Another split must cost less than this share of the middle's. */
static const double WORTH_LEAVING_MIDDLE = 0.8;

static Box box_of(const Sortable *items, size_t count) {
    Box box = EMPTY_BOX;
    for (size_t i = 0; i < count; i++)
        box = box_with(box, vec3_load(items[i].centre));
    return box;
}

static int longest_axis(Box box) {
    double spans[3];
    vec3_store(spans, vec3_sub(box.most, box.least));
    int longer = spans[1] > spans[0];
    return spans[2] > spans[longer] ? 2 : longer;
}

/* Hoare's selection: afterwards no item before `split` lies beyond one after it, along the longest
 * axis. */
static void partition_at(Sortable *items, size_t count, size_t split) {
    int axis = longest_axis(box_of(items, count));
    ptrdiff_t low = 0, high = (ptrdiff_t)count - 1, wanted = (ptrdiff_t)split;
    while (low < high) {
        double pivot = items[low + (high - low) / 2].centre[axis];
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (items[i].centre[axis] < pivot)
                i++;
            while (items[j].centre[axis] > pivot)
                j--;
            if (i <= j) {
                Sortable held = items[i];
                items[i++] = items[j];
                items[j--] = held;
            }
        }
        if (j < wanted)
            low = i;
        if (wanted < i)
            high = j;
    }
}

/* Each item counts the square of its part's size, as in the surface area heuristic. */
static double cost_of(Box box, size_t count) {
    return count ? (double)count * vec3_dot(box_half(box), box_half(box)) : 0;
}

/* Among the cuts between equal slices of the longest axis. Gives the items before the best. */
static size_t cheapest_cut(const Sortable *items, size_t count, double *cost) {
    Box whole = box_of(items, count), boxes[SLICES], after[SLICES], before = EMPTY_BOX;
    size_t counts[SLICES] = {0}, passed = 0, best = 0;
    double least[3], most[3];
    vec3_store(least, whole.least);
    vec3_store(most, whole.most);
    int axis = longest_axis(whole);
    for (int s = 0; s < SLICES; s++)
        boxes[s] = EMPTY_BOX;
    for (size_t i = 0; most[axis] > least[axis] && i < count; i++) {
        double share = (items[i].centre[axis] - least[axis]) / (most[axis] - least[axis]);
        size_t s = min_size((size_t)(share * SLICES), SLICES - 1);
        boxes[s] = box_with(boxes[s], vec3_load(items[i].centre));
        counts[s]++;
    }
    for (int s = SLICES; s-- > 0;)
        after[s] = s == SLICES - 1 ? boxes[s] : box_union(boxes[s], after[s + 1]);
    for (int s = 1; s < SLICES; s++) {
        before = box_union(before, boxes[s - 1]);
        passed += counts[s - 1];
        double own = cost_of(before, passed) + cost_of(after[s], count - passed);
        if (passed > 0 && own < *cost) {
            *cost = own;
            best = passed;
        }
    }
    return best;
}

size_t partition_compactly(Sortable *items, size_t count, size_t unit) {
    size_t units = divided_up(count, unit), middle = units / 2 * unit;
    partition_at(items, count, middle);
    if (units <= 2)
        return middle;
    double cost =
        WORTH_LEAVING_MIDDLE * (cost_of(box_of(items, middle), middle) +
                                cost_of(box_of(items + middle, count - middle), count - middle));
    size_t cut = cheapest_cut(items, count, &cost);
    if (cut == 0)
        return middle;
    cut = min_size(max_size((cut + unit / 2) / unit, 1), units - 1) * unit;
    partition_at(items, count, cut);
    return cut;
}
