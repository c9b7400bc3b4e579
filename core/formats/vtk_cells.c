#include "formats/vtk_cells.h"

enum { VTK_PIXEL = 8, VTK_VOXEL = 11, VTK_POLYHEDRON = 42, MOST_ORDER = 10 };

/* A family's type numbers: linear, quadratic with and without nodes on faces, and Lagrange. */
static const struct {
    ElementType type;
    int linear, quadratic[2], lagrange;
    const char *lagrange_edges; /* where they differ */
} FAMILIES[] = {
    {{CELL_POLYGON, 3, 1, "011220"}, VTK_TRIANGLE, {VTK_QUADRATIC_TRIANGLE, 34}, 69, NULL},
    {{CELL_POLYGON, 4, 1, "01122330"}, 9, {23, 28}, 70, "01123203"},
    {{CELL_TETRAHEDRON, 4, 1, "011220031323"}, 10, {24, 24}, 71, NULL},
    {{CELL_HEXAHEDRON, 8, 1, "011223304556677404152637"}, 12, {25, 29}, -1, NULL},
    {{CELL_PRISM, 6, 1, "011220344553031425"}, 13, {26, 32}, -1, NULL},
    {{CELL_PYRAMID, 5, 1, "0112233004142434"}, 14, {27, 37}, -1, NULL},
};

/* The order of a complete Lagrange triangle, quadrangle or tetrahedron; 0 if none fits. */
static size_t lagrange_order(ElementType type, size_t nodes) {
    for (size_t order = 1; order <= MOST_ORDER; order++) {
        size_t expected = (order + 1) * (order + 2) / 2;
        if (type.shape == CELL_TETRAHEDRON)
            expected = expected * (order + 3) / 3;
        else if (type.corners == 4)
            expected = (order + 1) * (order + 1);
        if (expected == nodes)
            return order;
    }
    return 0;
}

/* The order is 0 for an unknown type. */
static ElementType element_type_of(int64_t number, size_t nodes) {
    for (size_t i = 0; i < sizeof FAMILIES / sizeof *FAMILIES && number > 0; i++) {
        ElementType type = FAMILIES[i].type;
        if (number == FAMILIES[i].quadratic[0] || number == FAMILIES[i].quadratic[1]) {
            type.order = 2;
        } else if (number == FAMILIES[i].lagrange) {
            type.order = lagrange_order(type, nodes);
            if (FAMILIES[i].lagrange_edges)
                type.edges = FAMILIES[i].lagrange_edges;
        } else if (number != FAMILIES[i].linear) {
            continue;
        }
        return type;
    }
    return (ElementType){0};
}

static void add_element(Soup *soup, Scanner *in, int64_t number, const uint32_t *nodes,
                        size_t count) {
    ElementType type = element_type_of(number, count);
    if (!type.order || count < element_type_nodes(type) ||
        (type.order == 1 && count > type.corners))
        scan_fail(in,
                  "a cell of type %lld with %zu points cannot be read. Extract the surface in "
                  "ParaView, and save that.",
                  (long long)number, count);
    for (size_t i = 0; i < count; i++)
        soup_check_index(in, nodes[i], soup->vertex_count);
    soup_add_element(soup, in, type, nodes, count);
}

static void add_polygon(Soup *soup, Scanner *in, CellShape shape, const uint32_t *corners,
                        size_t count) {
    for (size_t i = 0; i < count; i++)
        soup_add_corner(soup, in, corners[i], soup->vertex_count);
    soup_end_cell(soup, in, shape);
}

/* The entries are the number of faces, then each face's length and corners. */
static void add_polyhedron(Soup *soup, Scanner *in, const uint32_t *entries, size_t count) {
    for (size_t at = 1; at < count && scan_ok(in); at += (size_t)entries[at] + 1) {
        if (entries[at] < count - at)
            add_polygon(soup, in, CELL_FACET, entries + at + 1, entries[at]);
        else
            scan_fail(in, "a face runs beyond its polyhedron. Export the mesh again.");
    }
}

/* Pixels and voxels list their corners row by row, instead of around each face. */
static void add_box(Soup *soup, Scanner *in, const uint32_t *corners, size_t count) {
    for (size_t i = 0; i < count; i++)
        soup_add_corner(soup, in, corners[i ^ (i >> 1 & 1)], soup->vertex_count);
    soup_end_cell(soup, in, count == 4 ? CELL_POLYGON : CELL_HEXAHEDRON);
}

void vtk_add_cell(Soup *soup, Scanner *in, int64_t type, const uint32_t *entries, size_t count) {
    bool is_point_or_line =
        (type >= 0 && type < VTK_TRIANGLE) || type == 21 || type == 35 || type == 68;
    if (type == VTK_POLYGON) {
        add_polygon(soup, in, CELL_POLYGON, entries, count);
    } else if (type == VTK_STRIP) {
        Strip strip = {0};
        for (size_t i = 0; i < count; i++)
            soup_extend_strip(soup, in, &strip, entries[i], soup->vertex_count);
    } else if (type == VTK_POLYHEDRON) {
        add_polyhedron(soup, in, entries, count);
    } else if ((type == VTK_PIXEL && count == 4) || (type == VTK_VOXEL && count == 8)) {
        add_box(soup, in, entries, count);
    } else if (!is_point_or_line) {
        add_element(soup, in, type, entries, count);
    }
}

void vtk_add_grid(Soup *soup, Scanner *in, const size_t sizes[3]) {
    for (size_t vertex = 0; vertex < soup->vertex_count && scan_ok(in); vertex++) {
        /* Each axis of more than one point doubles the corners; the last point begins no cell. */
        uint32_t corners[8] = {(uint32_t)vertex};
        size_t count = 1;
        for (size_t axis = 0, stride = 1; axis < 3; stride *= sizes[axis++]) {
            if (sizes[axis] == 1)
                continue;
            if (vertex / stride % sizes[axis] == sizes[axis] - 1)
                count = 0;
            for (size_t i = 0; i < count; i++)
                corners[count + i] = corners[i] + (uint32_t)stride;
            count *= 2;
        }
        if (count >= 4)
            add_box(soup, in, corners, count);
    }
}
