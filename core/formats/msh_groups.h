/* The groups of an MSH file.
 *
 * A cell's label is its geometric entity from version 4 on. Before that it is its physical group,
 * or for a volume in none, its entity. All are known by a dimension and a tag. */
#ifndef CASIMIR_FORMATS_MSH_GROUPS_H
#define CASIMIR_FORMATS_MSH_GROUPS_H

#include "formats/soup.h"

typedef enum MshLinkKind {
    LINK_PHYSICAL, /* the label's cells belong to the physical group */
    LINK_UNNAMED,  /* they make the volume entity, which is in no physical group */
    LINK_BOUNDARY  /* the label is a volume's, which the surface entity bounds */
} MshLinkKind;

typedef struct MshLink {
    MshLinkKind kind;
    uint32_t label;
    int dimension;
    int64_t tag;
} MshLink;

/* Fails through the scanner. */
typedef struct MshGroups {
    Scanner *in;
    Soup *soup;
    Table labels, named;
    MshLink *links;
    size_t link_count, link_capacity;
} MshGroups;

void msh_groups_name(MshGroups *groups, int dimension, int64_t tag, Word name);
uint32_t msh_groups_label(MshGroups *groups, int64_t dimension, int64_t tag);
/* A volume's boundary must follow its other links. */
void msh_groups_link(MshGroups *groups, MshLink link);

/* Gives the soup its groups once it has all its cells, and releases the rest. */
void msh_groups_finish(MshGroups *groups);

#endif
