#include "formats/repair/draft.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"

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

void note_count(Texts *notes, const char *opening, size_t count, const char *nouns,
                const char *ending) {
    int singular = (int)strcspn(nouns, "|");
    if (count == 1)
        texts_add(notes, "%s 1 %.*s%s", opening, singular, nouns, ending);
    else if (count)
        texts_add(notes, "%s %zu %s%s", opening, count, nouns + singular + 1, ending);
}

void note_place(Texts *notes, const char *opening, size_t count, const char *nouns, Vec3 place) {
    char ending[128];
    snprintf(ending, sizeof ending, "%s at %s.", count == 1 ? "," : ", the first",
             phrase_of_point(place).text);
    note_count(notes, opening, count, nouns, ending);
}

/* A triangle has no area if its height is lost in the arithmetic, or if its corners lie in a row
 * within the file's precision. The side of a thin plate is neither: its height is its short edge.
 */
static bool is_flat(const Draft *draft, size_t triangle) {
    double longest = 0, shortest = INFINITY;
    for (size_t h = 3 * triangle; h < 3 * triangle + 3; h++) {
        Vec3 edge = vec3_sub(draft_corner(draft, side_after(h)), draft_corner(draft, h));
        double square = vec3_dot(edge, edge);
        longest = square > longest ? square : longest;
        shortest = square < shortest ? square : shortest;
    }
    double height = longest > 0 ? vec3_norm(draft_normal(draft, triangle)) / sqrt(longest) : 0;
    return height <= draft->resolution ||
           (height <= draft->noise && height < 1e-3 * sqrt(shortest));
}

typedef struct Dropped {
    size_t flat, duplicate;
} Dropped;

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

/* Leaves the triangles linked. */
static bool drop_triangles(Draft *draft, Dropped *dropped) {
    size_t count = draft->triangle_count, kept = 0;
    bool *is_duplicate = array_create(count, sizeof *is_duplicate);
    bool ok = is_duplicate && draft_link(draft) && mark_duplicates(draft, is_duplicate);
    for (size_t t = 0; ok && t < count; t++) {
        if (is_flat(draft, t))
            dropped->flat++;
        else if (is_duplicate[t])
            dropped->duplicate++;
        else
            memmove(&draft->corners[3 * kept++], &draft->corners[3 * t], 3 * sizeof(uint32_t));
    }
    free(is_duplicate);
    draft->triangle_count = kept;
    return ok && (kept == count || draft_link(draft));
}

static bool has_rim(const Draft *draft) {
    for (size_t h = 0; h < 3 * draft->triangle_count; h++)
        if (draft->ring[h] == h)
            return true;
    return false;
}

static bool clean(Draft *draft) {
    Dropped dropped = {0, 0};
    if (!drop_triangles(draft, &dropped))
        return false;
    bool (*const mends[])(Draft *) = {weld_seams, mend_junctions};
    for (size_t i = 0; i < 2 && has_rim(draft); i++) {
        size_t repairs = draft->repairs.count;
        if (!mends[i](draft) ||
            (draft->repairs.count > repairs && !drop_triangles(draft, &dropped)))
            return false;
    }
    draft->closed = !has_rim(draft);
    note_count(&draft->repairs, "Dropped", dropped.flat, "zero-area triangle|zero-area triangles",
               ".");
    note_count(&draft->repairs, "Dropped", dropped.duplicate,
               "duplicate triangle|duplicate triangles", ".");
    return true;
}

CasimirStatus draft_build(const Soup *soup, const bool *chosen_labels, Draft *draft,
                          CasimirError *error) {
    *draft = (Draft){.soup = soup,
                     .chosen_labels = chosen_labels,
                     .vertices = soup->vertices,
                     .vertex_count = soup->vertex_count,
                     .welded = sets_create(soup->vertex_count)};
    if (!soup->cell_count)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "The mesh has no faces or volume elements. Mesh the surfaces before "
                            "exporting; in Gmsh, also put them into a physical group or save all.");
    if (soup->decimal_commas)
        texts_add(&draft->repairs, "Read commas in numbers as decimal points.");
    if (soup->lacks_end)
        texts_add(&draft->warnings,
                  "The file lacks its closing line, so it may have been cut short.");
    bool ok = draft->welded && weld_coincident(draft);
    for (size_t i = 0; ok && i < soup->bend_count; i++)
        ok = draft_add_bend(draft, soup->bends[i]);
    ok = ok && triangulate_cells(draft) && clean(draft);
    if (ok && !draft->triangle_count)
        draft->defect = "No triangle of the mesh has an area. Check its coordinates, and export "
                        "them with more digits or in a smaller unit.";
    if (draft->defect)
        return casimir_fail(error, CASIMIR_INVALID, NULL, "%s", draft->defect);
    return ok && orient(draft) && find_covered(draft) ? CASIMIR_OK : fail_no_memory(error);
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
