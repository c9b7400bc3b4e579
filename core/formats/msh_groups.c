#include "formats/msh_groups.h"

#include "base/memory.h"

static uint64_t key_of(int64_t dimension, int64_t tag) {
    return (uint64_t)tag << 2 | ((uint64_t)dimension & 3);
}

void msh_groups_name(MshGroups *groups, int dimension, int64_t tag, Word name) {
    scan_allocated(groups->in, table_put(&groups->named, key_of(dimension, tag),
                                         soup_group(groups->soup, groups->in, name)));
}

uint32_t msh_groups_label(MshGroups *groups, int64_t dimension, int64_t tag) {
    uint32_t label = table_find(&groups->labels, key_of(dimension, tag));
    if (label == NO_INDEX) {
        label = (uint32_t)groups->labels.count;
        scan_allocated(groups->in, table_put(&groups->labels, key_of(dimension, tag), label));
    }
    return label;
}

void msh_groups_link(MshGroups *groups, MshLink link) {
    if (link.dimension >= 2 && link.tag &&
        scan_allocated(groups->in, array_reserve(&groups->links, &groups->link_capacity,
                                                 groups->link_count + 1, sizeof link)))
        groups->links[groups->link_count++] = link;
}

/* The label of a bounding surface; NO_INDEX if it has no cells. */
static uint32_t boundary_label(const MshGroups *groups, const MshLink *link, const bool *has_cell) {
    uint32_t label = table_find(&groups->labels, key_of(2, link->tag));
    return label != NO_INDEX && has_cell[label] ? label : NO_INDEX;
}

/* The links of the surfaces around a volume that has no cells; none unless all are meshed. */
static size_t find_boundary(const MshGroups *groups, const MshLink *volume, const bool *has_cell,
                            const MshLink **first) {
    const MshLink *link = volume, *end = groups->links + groups->link_count;
    while (link < end && link->label == volume->label && link->kind != LINK_BOUNDARY)
        link++;
    for (*first = link; link < end && link->label == volume->label && link->kind == LINK_BOUNDARY;
         link++)
        if (boundary_label(groups, link, has_cell) == NO_INDEX)
            return 0;
    return (size_t)(link - *first);
}

/* A group without a name is called "surface 7" or "volume 7". Where a physical group and an entity
 * would be called alike, the physical group is. */
static void add_group(MshGroups *groups, const MshLink *link, const bool *has_cell,
                      size_t physical_count) {
    Soup *soup = groups->soup;
    const MshLink *boundary = NULL;
    size_t count = has_cell[link->label] ? 0 : find_boundary(groups, link, has_cell, &boundary);
    if (link->kind == LINK_UNNAMED && !has_cell[link->label] && !count)
        return;
    uint32_t group = link->kind == LINK_PHYSICAL
                         ? table_find(&groups->named, key_of(link->dimension, link->tag))
                         : NO_INDEX;
    if (group == NO_INDEX)
        group = soup_numbered_group(soup, groups->in, link->dimension, link->tag);
    if (group < physical_count)
        return;
    soup_add_membership(soup, groups->in, link->label, group);
    for (size_t i = 0; i < count; i++)
        soup_add_membership(soup, groups->in, boundary_label(groups, &boundary[i], has_cell),
                            group);
}

void msh_groups_finish(MshGroups *groups) {
    Soup *soup = groups->soup;
    bool *has_cell = array_create(groups->labels.count, sizeof *has_cell);
    if (has_cell && scan_ok(groups->in)) {
        for (size_t i = 0; i < soup->cell_count; i++)
            has_cell[soup->cells[i].label] = true;
        for (MshLinkKind kind = LINK_PHYSICAL; kind <= LINK_UNNAMED; kind++) {
            size_t physical_count = kind == LINK_UNNAMED ? soup->groups.count : 0;
            for (size_t i = 0; i < groups->link_count; i++)
                if (groups->links[i].kind == kind)
                    add_group(groups, &groups->links[i], has_cell, physical_count);
        }
    }
    scan_allocated(groups->in, has_cell != NULL);
    soup->declares_groups = true;
    free(has_cell);
    table_destroy(&groups->labels);
    table_destroy(&groups->named);
    free(groups->links);
}
