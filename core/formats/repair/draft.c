#include "formats/repair/draft.h"

#include "base/memory.h"
#include "base/sets.h"

bool draft_add_triangle(Draft *draft, uint32_t a, uint32_t b, uint32_t c) {
    size_t used = 3 * draft->triangle_count;
    if (!array_reserve(&draft->corners, &draft->corner_capacity, used + 3, sizeof a))
        return false;
    draft->corners[used] = a;
    draft->corners[used + 1] = b;
    draft->corners[used + 2] = c;
    draft->triangle_count++;
    return true;
}

bool draft_link(Draft *draft) {
    free(draft->ring);
    draft->ring = topology_rings(draft->corners, draft->triangle_count, draft->vertex_count);
    return draft->ring != NULL;
}

const Vec3 *draft_bend(const Draft *draft, uint32_t a, uint32_t b) {
    uint32_t bend = table_find(&draft->bend_of_edge, edge_key(a, b));
    return bend == NO_INDEX ? NULL : &draft->bends[bend].offset;
}

/* The first bend of an edge holds, so that the triangles on both sides agree. */
bool draft_add_bend(Draft *draft, Bend bend) {
    for (int i = 0; i < 2; i++)
        bend.ends[i] = sets_find(draft->welded, bend.ends[i]);
    if (draft_bend(draft, bend.ends[0], bend.ends[1]))
        return true;
    if (!array_reserve(&draft->bends, &draft->bend_capacity, draft->bend_count + 1, sizeof bend))
        return false;
    draft->bends[draft->bend_count] = bend;
    return table_put(&draft->bend_of_edge, edge_key(bend.ends[0], bend.ends[1]),
                     (uint32_t)draft->bend_count++);
}

bool draft_weld_bends(Draft *draft) {
    bool ok = true;
    for (size_t i = 0, count = draft->bend_count; ok && i < count; i++)
        ok = draft_add_bend(draft, draft->bends[i]);
    return ok;
}

void draft_release(Draft *draft) {
    free(draft->welded);
    free(draft->corners);
    free(draft->ring);
    free(draft->bends);
    table_destroy(&draft->bend_of_edge);
    texts_clear(&draft->repairs);
    texts_clear(&draft->warnings);
}
