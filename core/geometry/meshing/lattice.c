/* Boxes and Menger sponges, as the faces between the full and the empty cells of a lattice. A
 * rectangle is the top of a box without height. */
#include "base/table.h"
#include "geometry/meshing/polyhedra.h"

typedef struct Lattice {
    Surface *surface;
    Table vertices;
    int cells;
    const uint32_t *parts;
    Vec3 cell;
} Lattice;

static int cells_along(const CasimirShapeSpec *spec) {
    return spec->type == CASIMIR_MENGER ? (int)lround(pow(3, spec->level)) : 1;
}

Vec3 lattice_cell(const CasimirShapeSpec *spec) {
    double side = spec->size[0] / cells_along(spec);
    return spec->type == CASIMIR_MENGER ? (Vec3){side, side, side} : vec3_load(spec->size);
}

/* A sponge lacks the cells that are in the middle along two axes at any scale. */
static bool is_full(int cells, const int at[3]) {
    for (int axis = 0; axis < 3; axis++)
        if (at[axis] < 0 || at[axis] >= cells)
            return false;
    for (int scale = 1; scale < cells; scale *= 3)
        if ((at[0] / scale % 3 == 1) + (at[1] / scale % 3 == 1) + (at[2] / scale % 3 == 1) >= 2)
            return false;
    return true;
}

static uint32_t vertex_at(Lattice *lattice, const uint32_t at[3]) {
    uint32_t *vertex =
        table_entry(&lattice->vertices, (uint64_t)at[0] << 42 | (uint64_t)at[1] << 21 | at[2]);
    double cells[3];
    for (int axis = 0; axis < 3; axis++)
        cells[axis] = (2.0 * at[axis] - (double)lattice->cells * lattice->parts[axis]) /
                      (2.0 * lattice->parts[axis]);
    if (*vertex == NO_INDEX)
        *vertex = surface_add_vertex(lattice->surface,
                                     (Vec3){cells[0] * lattice->cell.x, cells[1] * lattice->cell.y,
                                            cells[2] * lattice->cell.z + 0.0});
    return *vertex;
}

static void add_face(Lattice *lattice, const int cell[3], int axis, int upper) {
    const uint32_t *parts = lattice->parts;
    int u = (axis + 2 - upper) % 3, v = (axis + 1 + upper) % 3;
    for (uint32_t i = 0; i < parts[u]; i++)
        for (uint32_t j = 0; j < parts[v]; j++) {
            uint32_t at[3], corners[4];
            for (uint32_t c = 0; c < 4; c++) {
                at[axis] = (uint32_t)(cell[axis] + upper) * parts[axis];
                at[u] = (uint32_t)cell[u] * parts[u] + i + (c == 1 || c == 2);
                at[v] = (uint32_t)cell[v] * parts[v] + j + (c >= 2);
                corners[c] = vertex_at(lattice, at);
            }
            /* Diagonals alternate, which favours no direction. */
            uint32_t first = (at[0] + at[1] + at[2]) % 2;
            surface_add_element(lattice->surface, corners[first], corners[first + 1],
                                corners[first + 2], NULL);
            surface_add_element(lattice->surface, corners[first], corners[first + 2],
                                corners[(first + 3) % 4], NULL);
        }
}

Surface *lattice_surface(const CasimirShapeSpec *spec, const uint32_t parts[3]) {
    Lattice lattice = {surface_create(3), {0}, cells_along(spec), parts, lattice_cell(spec)};
    if (!lattice.surface)
        return NULL;
    int n = lattice.cells;
    lattice.surface->closed = spec->type != CASIMIR_RECTANGLE;
    for (int index = 0; index < n * n * n; index++) {
        const int cell[3] = {index % n, index / n % n, index / (n * n)};
        for (int face = lattice.surface->closed ? 0 : 5; face < 6 && is_full(n, cell); face++) {
            int beyond[3] = {cell[0], cell[1], cell[2]};
            beyond[face / 2] += face % 2 ? 1 : -1;
            if (!is_full(n, beyond))
                add_face(&lattice, cell, face / 2, face % 2);
        }
    }
    lattice.surface->failed |= !table_destroy(&lattice.vertices);
    return lattice.surface;
}
