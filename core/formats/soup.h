/* What a file holds, before any repair: vertices, cells and named groups of cells. */
#ifndef CASIMIR_FORMATS_SOUP_H
#define CASIMIR_FORMATS_SOUP_H

#include "base/table.h"
#include "base/texts.h"
#include "formats/scanner.h"

/* Corners are in the order that Gmsh gives them. */
typedef enum CellShape {
    CELL_POLYGON,
    CELL_FACET, /* one polygon of a polyhedron */
    CELL_TETRAHEDRON,
    CELL_PYRAMID,
    CELL_PRISM,
    CELL_HEXAHEDRON
} CellShape;

typedef struct Cell {
    uint32_t first, count; /* its run of corners */
    uint32_t label;        /* cells of one label belong to the same groups */
    CellShape shape;
} Cell;

/* A curved edge: the parabola whose middle lies at `offset` from the middle of its chord. */
typedef struct Bend {
    uint32_t ends[2];
    Vec3 offset;
} Bend;

typedef struct Membership {
    uint32_t label, group;
} Membership;

typedef struct Soup {
    const char *format;
    bool repeats_corners; /* the format has no shared vertices, so welding them is no repair */
    bool decimal_commas;
    bool lacks_end;       /* the file stops between two cells, without its closing keyword */
    bool has_curves;      /* the file has line elements, which are left out */
    bool declares_groups; /* so a group without cells tells of some that were not saved */
    uint32_t label;       /* of the cells being added */
    Vec3 *vertices;
    size_t vertex_count, vertex_capacity;
    uint32_t *corners;
    size_t corner_count, corner_capacity;
    Cell *cells;
    size_t cell_count, cell_capacity;
    Bend *bends;
    size_t bend_count, bend_capacity;
    Membership *memberships;
    size_t membership_count, membership_capacity;
    Texts groups;
    Table group_of_name;
} Soup;

/* An element type whose nodes are its corners, then order - 1 nodes along each edge. */
typedef struct ElementType {
    CellShape shape;
    size_t corners, order;
    const char *edges; /* the two corners of each edge, as digits */
} ElementType;

/* How many nodes lie on corners and edges. */
size_t element_type_nodes(ElementType type);

/* A run of triangles, each made by one more vertex. Zeroed, it is empty. */
typedef struct Strip {
    int64_t last[2];
    size_t length;
} Strip;

/* These fail through the scanner, and do nothing once it has failed. */
void soup_add_vertex(Soup *soup, Scanner *in, Vec3 vertex);
/* `index` counts from 0, and must be below vertex_count. */
void soup_check_index(Scanner *in, int64_t index, size_t vertex_count);
void soup_add_corner(Soup *soup, Scanner *in, int64_t index, size_t vertex_count);
/* Makes a cell of the corners added since the last one; fewer than three are dropped. */
void soup_end_cell(Soup *soup, Scanner *in, CellShape shape);
void soup_extend_strip(Soup *soup, Scanner *in, Strip *strip, int64_t index, size_t vertex_count);
void soup_add_bend(Soup *soup, Scanner *in, uint32_t a, uint32_t b, Vec3 middle);
/* The nodes must be valid vertex indices. */
void soup_add_element(Soup *soup, Scanner *in, ElementType type, const uint32_t *nodes,
                      size_t node_count);
/* The index of the group of this name, made if new; NO_INDEX for an empty name. */
uint32_t soup_group(Soup *soup, Scanner *in, Word name);
/* The group "surface 7" or "volume 7". */
uint32_t soup_numbered_group(Soup *soup, Scanner *in, int dimension, int64_t number);
/* Puts the cells of a label into a group, unless that is NO_INDEX. */
void soup_add_membership(Soup *soup, Scanner *in, uint32_t label, uint32_t group);

/* One more than the greatest label of a cell. */
size_t soup_label_count(const Soup *soup);

void soup_release(Soup *soup);

#endif
