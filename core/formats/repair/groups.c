/* Warns of the groups that a file has, and that its whole surface does not show. */
#include "base/memory.h"
#include "base/sets.h"
#include "formats/repair/draft.h"

/* What the cells of a label or a group are. */
enum { HAS_CELL = 1, HAS_VOLUME = 2, IS_ON_SURFACE = 4 };

static void mark_labels(Draft *draft, const bool *is_on_surface, unsigned char *labels) {
    const Soup *soup = draft->soup;
    for (const Cell *cell = soup->cells; cell < soup->cells + soup->cell_count; cell++) {
        labels[cell->label] |= HAS_CELL | (cell->shape == CELL_POLYGON ? 0 : HAS_VOLUME);
        for (size_t i = 0; i < cell->count && !(labels[cell->label] & IS_ON_SURFACE); i++)
            if (is_on_surface[sets_find(draft->welded, soup->corners[cell->first + i])])
                labels[cell->label] |= IS_ON_SURFACE;
    }
}

static void note_groups(Draft *draft, const unsigned char *groups) {
    const Texts *names = &draft->soup->groups;
    size_t hidden = 0, first_hidden = 0, empty = names->count;
    for (size_t g = names->count; g-- > 0;) {
        if ((groups[g] & HAS_VOLUME) && !(groups[g] & IS_ON_SURFACE)) {
            hidden++;
            first_hidden = g;
        }
        empty = groups[g] ? empty : g;
    }
    if (hidden)
        texts_add(&draft->warnings,
                  "Only the outer surface is kept, which leaves out %zu inner %s \"%.100s\". If "
                  "the outer volume is the air, choose each body by its \"group\".",
                  hidden, hidden == 1 ? "volume," : "volumes, such as", names->items[first_hidden]);
    if (empty < names->count && !draft->closed && draft->soup->declares_groups)
        texts_add(&draft->warnings,
                  "The surface is open, and the group \"%.100s\" has no elements, so a solid may "
                  "have lost faces. In Gmsh, put all its faces into physical groups, or save all.",
                  names->items[empty]);
}

bool find_lost_groups(Draft *draft) {
    const Soup *soup = draft->soup;
    if (draft->chosen_labels || !soup->groups.count)
        return true;
    size_t label_count = soup_label_count(soup);
    bool *is_on_surface = array_create(draft->vertex_count, sizeof *is_on_surface);
    unsigned char *labels = array_create(label_count, 1),
                  *groups = array_create(soup->groups.count, 1);
    bool ok = is_on_surface && labels && groups;
    if (ok) {
        for (size_t h = 0; h < 3 * draft->triangle_count; h++)
            is_on_surface[draft->corners[h]] = true;
        mark_labels(draft, is_on_surface, labels);
        for (size_t i = 0; i < soup->membership_count; i++)
            if (soup->memberships[i].label < label_count)
                groups[soup->memberships[i].group] |= labels[soup->memberships[i].label];
        note_groups(draft, groups);
    }
    free(is_on_surface);
    free(labels);
    free(groups);
    return ok;
}
