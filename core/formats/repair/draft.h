/* A surface on its way from a soup to a mesh, and the steps that take it there.
 *
 * Half-edges are the sides of base/topology.h. A step that returns false has run out of memory,
 * unless it has set `defect`. */
#ifndef CASIMIR_FORMATS_REPAIR_DRAFT_H
#define CASIMIR_FORMATS_REPAIR_DRAFT_H

#include "base/topology.h"
#include "formats/repair/notes.h"
#include "formats/soup.h"

typedef struct Draft {
    const Soup *soup;
    const bool *chosen_labels; /* NULL for all the cells */
    const Vec3 *vertices;      /* the soup's */
    size_t vertex_count;
    uint32_t *welded;  /* disjoint sets of the vertices that have become one */
    double size;       /* the diagonal of the bounding box */
    double resolution; /* lengths below this are lost in double-precision arithmetic */
    double noise;      /* and below this, in the precision of the file */
    uint32_t *corners; /* three a triangle, so that half-edge h starts at corners[h] */
    size_t triangle_count, corner_capacity;
    uint32_t *ring; /* from topology_rings() */
    Bend *bends;
    size_t bend_count, bend_capacity;
    Table bend_of_edge;
    size_t polygon_count, ear_tests;
    size_t flat_count, duplicate_count; /* of the triangles dropped */
    const char *defect;
    Texts repairs, warnings;
    bool closed;
    size_t buried_vertex_count; /* all of whose triangles other triangles cover */
    Vec3 buried_vertex;
} Draft;

static inline Vec3 draft_corner(const Draft *draft, size_t half_edge) {
    return draft->vertices[draft->corners[half_edge]];
}

/* The normal whose length is twice the triangle's area. */
static inline Vec3 draft_normal(const Draft *draft, size_t triangle) {
    Vec3 a = draft_corner(draft, 3 * triangle);
    return vec3_cross(vec3_sub(draft_corner(draft, 3 * triangle + 1), a),
                      vec3_sub(draft_corner(draft, 3 * triangle + 2), a));
}

static inline bool draft_has_cell(const Draft *draft, const Cell *cell) {
    return !draft->chosen_labels || draft->chosen_labels[cell->label];
}

/* Makes the draft of a soup's cells of the chosen labels. Release it even after a failure. */
CasimirStatus draft_build(const Soup *soup, const bool *chosen_labels, Draft *draft,
                          CasimirError *error);
void draft_release(Draft *draft);

bool draft_add_triangle(Draft *draft, uint32_t a, uint32_t b, uint32_t c);
/* Sets `ring` for the present triangles. */
bool draft_link(Draft *draft);
bool draft_add_bend(Draft *draft, Bend bend);
/* Carries the bends over to the welded vertices. */
bool draft_weld_bends(Draft *draft);
/* The offset of an edge's middle from its chord; NULL if it is straight. */
const Vec3 *draft_bend(const Draft *draft, uint32_t a, uint32_t b);

/* The steps, in their order. */
bool weld_coincident(Draft *draft);
bool triangulate_cells(Draft *draft);
bool triangulate_polygon(Draft *draft, const uint32_t *corners, size_t count);
bool drop_triangles(Draft *draft); /* and links those that stay */
bool weld_seams(Draft *draft);
bool mend_junctions(Draft *draft);
bool orient(Draft *draft);
bool find_covered(Draft *draft);
bool find_lost_groups(Draft *draft);

#endif
