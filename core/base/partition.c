#include "base/partition.h"

#include <math.h>

#include "base/numbers.h"

static int longest_axis(const Sortable *items, size_t count) {
    double spans[3];
    for (int axis = 0; axis < 3; axis++) {
        double least = INFINITY, most = -INFINITY;
        for (size_t i = 0; i < count; i++) {
            least = min(least, items[i].centre[axis]);
            most = max(most, items[i].centre[axis]);
        }
        spans[axis] = most - least;
    }
    int longer = spans[1] > spans[0];
    return spans[2] > spans[longer] ? 2 : longer;
}

/* Hoare's selection. */
void partition_at(Sortable *items, size_t count, size_t split) {
    int axis = longest_axis(items, count);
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
