/* Drops the triangles that have no area, and those that repeat another. */
#include <string.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "formats/repair/draft.h"

/* A triangle has no area if its height is lost in the arithmetic, or if its corners lie in a row
 * within the file's precision. The side of a thin plate is neither: its height is its short edge.
 */
static bool is_flat(const Draft *draft, size_t triangle) {
    double longest = 0, shortest = INFINITY;
    for (size_t h = 3 * triangle; h < 3 * triangle + 3; h++) {
        Vec3 edge = vec3_sub(draft_corner(draft, side_after(h)), draft_corner(draft, h));
        double square = vec3_dot(edge, edge);
        longest = max(longest, square);
        shortest = min(shortest, square);
    }
    double height = longest > 0 ? vec3_norm(draft_normal(draft, triangle)) / sqrt(longest) : 0;
    return height <= draft->resolution ||
           (height <= draft->noise && height < 1e-3 * sqrt(shortest));
}

/* Triangles on one edge are equal if their third corners are. The first of them is no duplicate. */
static bool mark_duplicates(const Draft *draft, bool *is_duplicate) {
    /* For each vertex, the last side of the latest ring that had it for a third corner. */
    uint32_t *rings_seen = array_create(draft->vertex_count, sizeof *rings_seen);
    if (!rings_seen)
        return false;
    for (uint32_t last = 0; last < 3 * draft->triangle_count; last++) {
        if (draft->ring[last] >= last)
            continue;
        uint32_t h = last;
        do {
            h = draft->ring[h];
            uint32_t *seen = &rings_seen[draft->corners[side_after(side_after(h))]];
            is_duplicate[h / 3] |= *seen == last;
            *seen = last;
        } while (h != last);
    }
    free(rings_seen);
    return true;
}

bool drop_triangles(Draft *draft) {
    size_t count = draft->triangle_count, kept = 0;
    bool *is_duplicate = array_create(count, sizeof *is_duplicate);
    bool ok = is_duplicate && draft_link(draft) && mark_duplicates(draft, is_duplicate);
    for (size_t t = 0; ok && t < count; t++) {
        if (is_flat(draft, t))
            draft->flat_count++;
        else if (is_duplicate[t])
            draft->duplicate_count++;
        else
            memmove(&draft->corners[3 * kept++], &draft->corners[3 * t], 3 * sizeof(uint32_t));
    }
    free(is_duplicate);
    draft->triangle_count = kept;
    return ok && (kept == count || draft_link(draft));
}
