/* Finds the surface among a soup's cells: the faces that only one volume element has, and the
 * polygons that do not lie within the volume mesh. */
#include "base/memory.h"
#include "base/sets.h"
#include "formats/repair/draft.h"
#include "formats/repair/rows.h"

/* So many least corners tell a face, or a volume element, from all others. */
enum { FACE_KEY = 4, VOLUME_KEY = 5 };

/* The corners of each face as digits, anticlockwise from outside. */
static const char *const FACES[][7] = {
    [CELL_TETRAHEDRON] = {"021", "013", "032", "123"},
    [CELL_PYRAMID] = {"0321", "014", "124", "234", "304"},
    [CELL_PRISM] = {"021", "345", "0143", "1254", "2035"},
    [CELL_HEXAHEDRON] = {"0321", "4567", "0154", "1265", "2376", "3047"},
};

typedef struct Face {
    uint32_t cell, side;
} Face;

typedef struct Cells {
    Draft *draft;
    const Cell *all;
    uint32_t *corners; /* the soup's, welded */
    bool *in_volume;   /* for each vertex */
    uint32_t *volumes;
    size_t volume_count;
    Face *faces;
    size_t face_count, face_capacity;
    Table diagonals; /* from the first corner of each quadrangle that the file lists */
} Cells;

/* A face's corners, in the buffer or elsewhere. */
static const uint32_t *face_corners(const Cells *cells, Face face, uint32_t buffer[4],
                                    size_t *count) {
    const Cell *cell = &cells->all[face.cell];
    const uint32_t *corners = cells->corners + cell->first;
    *count = cell->count;
    if (cell->shape == CELL_FACET)
        return corners;
    const char *digits = FACES[cell->shape][face.side];
    for (*count = 0; digits[*count]; ++*count)
        buffer[*count] = corners[digits[*count] - '0'];
    return buffer;
}

static bool add_face(Cells *cells, uint32_t cell, uint32_t side) {
    if (!array_reserve(&cells->faces, &cells->face_capacity, cells->face_count + 1, sizeof(Face)))
        return false;
    cells->faces[cells->face_count++] = (Face){cell, side};
    return true;
}

/* MSH 2 repeats an element for each of its groups, and that must not cancel its faces. */
static bool list_faces(Cells *cells) {
    uint32_t *rows = array_create(cells->volume_count, VOLUME_KEY * sizeof *rows), *ring = NULL;
    for (size_t i = 0; rows && i < cells->volume_count; i++) {
        const Cell *cell = &cells->all[cells->volumes[i]];
        least_indices(cells->corners + cell->first, cell->count, &rows[VOLUME_KEY * i], VOLUME_KEY);
    }
    if (rows)
        ring = link_equal_rows(rows, cells->volume_count, VOLUME_KEY, cells->draft->vertex_count);
    bool ok = ring != NULL;
    for (size_t i = 0; ok && i < cells->volume_count; i++) {
        CellShape shape = cells->all[cells->volumes[i]].shape;
        if (shape == CELL_FACET)
            ok = add_face(cells, cells->volumes[i], 0);
        for (uint32_t side = 0; ok && ring[i] <= i && FACES[shape][side]; side++)
            ok = add_face(cells, cells->volumes[i], side);
    }
    free(rows);
    free(ring);
    return ok;
}

/* Keeps the faces that no other equals, in the order of their cells. */
static bool keep_boundary(Cells *cells) {
    uint32_t *rows = array_create(cells->face_count, FACE_KEY * sizeof *rows), buffer[4];
    if (!rows)
        return false;
    size_t proper = 0, count;
    for (size_t i = 0; i < cells->face_count; i++) {
        const uint32_t *corners = face_corners(cells, cells->faces[i], buffer, &count);
        /* A hexahedron that stands for a prism has a face collapsed to a line. */
        if (least_indices(corners, count, &rows[FACE_KEY * proper], FACE_KEY) >= 3)
            cells->faces[proper++] = cells->faces[i];
    }
    uint32_t *ring = link_equal_rows(rows, proper, FACE_KEY, cells->draft->vertex_count);
    free(rows);
    if (!ring)
        return false;
    cells->face_count = 0;
    for (size_t i = 0; i < proper; i++)
        if (ring[i] == i)
            cells->faces[cells->face_count++] = cells->faces[i];
    free(ring);
    return true;
}

static void list_volumes(Cells *cells) {
    for (uint32_t i = 0; i < cells->draft->soup->cell_count; i++) {
        const Cell *cell = &cells->all[i];
        if (cell->shape == CELL_POLYGON || !draft_has_cell(cells->draft, cell))
            continue;
        cells->volumes[cells->volume_count++] = i;
        for (size_t j = 0; j < cell->count; j++)
            cells->in_volume[cells->corners[cell->first + j]] = true;
    }
}

static bool lies_in_volume(const Cells *cells, const Cell *cell) {
    for (size_t i = 0; i < cell->count; i++)
        if (!cells->in_volume[cells->corners[cell->first + i]])
            return false;
    return true;
}

static bool list_diagonals(Cells *cells) {
    bool ok = true;
    for (uint32_t i = 0; ok && i < cells->draft->soup->cell_count; i++) {
        const uint32_t *corners = cells->corners + cells->all[i].first;
        if (cells->all[i].shape == CELL_POLYGON && cells->all[i].count == 4)
            ok = table_put(&cells->diagonals, edge_key(corners[0], corners[2]), i);
    }
    return ok;
}

/* A warped face that the file also lists is cut as it would be without the volume elements. */
static bool triangulate_face(const Cells *cells, Face face) {
    uint32_t buffer[4];
    size_t count;
    const uint32_t *corners = face_corners(cells, face, buffer, &count);
    if (count != 4 || table_find(&cells->diagonals, edge_key(corners[1], corners[3])) == NO_INDEX)
        return triangulate_polygon(cells->draft, corners, count);
    const uint32_t turned[4] = {corners[1], corners[2], corners[3], corners[0]};
    return triangulate_polygon(cells->draft, turned, count);
}

static bool add_surface(const Cells *cells) {
    Draft *draft = cells->draft;
    size_t face = 0, replaced = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < draft->soup->cell_count; i++) {
        const Cell *cell = &cells->all[i];
        for (; ok && face < cells->face_count && cells->faces[face].cell == i; face++)
            ok = triangulate_face(cells, cells->faces[face]);
        if (cell->shape != CELL_POLYGON || !draft_has_cell(draft, cell))
            continue;
        if (lies_in_volume(cells, cell))
            replaced++;
        else
            ok = triangulate_polygon(draft, cells->corners + cell->first, cell->count);
    }
    note_count(&draft->repairs, "Took the boundary of the volume elements:", cells->face_count,
               "face|faces", ".");
    note_count(&draft->repairs, "Ignored", replaced, "surface element|surface elements",
               " on or within the volume elements.");
    note_count(&draft->repairs, "Triangulated", draft->polygon_count, "polygon|polygons", ".");
    return ok;
}

bool triangulate_cells(Draft *draft) {
    const Soup *soup = draft->soup;
    Cells cells = {.draft = draft,
                   .all = soup->cells,
                   .corners = array_create(soup->corner_count, sizeof(uint32_t)),
                   .in_volume = array_create(soup->vertex_count, sizeof(bool)),
                   .volumes = array_create(soup->cell_count, sizeof(uint32_t))};
    bool ok = cells.corners && cells.in_volume && cells.volumes &&
              array_reserve(&draft->corners, &draft->corner_capacity, soup->corner_count,
                            sizeof(uint32_t));
    if (ok) {
        for (size_t i = 0; i < soup->corner_count; i++)
            cells.corners[i] = sets_find(draft->welded, soup->corners[i]);
        list_volumes(&cells);
    }
    ok = ok &&
         (!cells.volume_count ||
          (list_faces(&cells) && keep_boundary(&cells) && list_diagonals(&cells))) &&
         add_surface(&cells);
    free(cells.corners);
    free(cells.in_volume);
    free(cells.volumes);
    free(cells.faces);
    table_destroy(&cells.diagonals);
    return ok;
}
