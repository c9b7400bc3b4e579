/* The order of the repairs. */
#include "base/memory.h"
#include "base/sets.h"
#include "formats/repair/draft.h"

static bool has_rim(const Draft *draft) {
    for (size_t h = 0; h < 3 * draft->triangle_count; h++)
        if (draft->ring[h] == h)
            return true;
    return false;
}

static bool clean(Draft *draft) {
    if (!drop_triangles(draft))
        return false;
    bool (*const mends[])(Draft *) = {weld_seams, mend_junctions};
    for (size_t i = 0; i < 2 && has_rim(draft); i++) {
        size_t repairs = draft->repairs.count;
        if (!mends[i](draft) || (draft->repairs.count > repairs && !drop_triangles(draft)))
            return false;
    }
    draft->closed = !has_rim(draft);
    note_count(&draft->repairs, "Dropped", draft->flat_count,
               "zero-area triangle|zero-area triangles", ".");
    note_count(&draft->repairs, "Dropped", draft->duplicate_count,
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
    if (!soup->cell_count && soup->has_curves)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "The mesh has curves, but no faces. Two dimensions take no mesh: give "
                            "\"dimension\": 2, and the curve's points in order as the \"vertices\" "
                            "of a \"polygon\". In three, give them as the \"outline\" of a "
                            "\"prism\", or mesh the surfaces.");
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
    return ok && orient(draft) && find_covered(draft) && find_lost_groups(draft)
               ? CASIMIR_OK
               : fail_no_memory(error);
}
