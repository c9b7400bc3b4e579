/* Joins vertices that stand for one point.
 *
 * One tolerance for all vertices would either leave seams open or crush thin plates. So only
 * vertices that arithmetic cannot tell apart are always joined. Wider tolerances apply to vertices
 * on open edges alone, the narrowest first, and never reach far along a vertex's own edges. */
#include <float.h>
#include <stdio.h>

#include "base/box.h"
#include "base/memory.h"
#include "base/random.h"
#include "base/sets.h"
#include "formats/repair/draft.h"

/* Relative to the model's size. The widest covers text of six digits. */
static const double SEAM_TOLERANCES[] = {1e-9, 1e-7, 1e-6, 1e-5};
static const double EDGE_SHARE = 0.2;
static const double SMALLEST_LENGTH = 1e-70;

/* Cells are so many tolerances wide that most searches stay within one. */
enum { CELL_WIDTH = 32, LONGEST_SEARCH = 256 };

typedef struct Grid {
    Draft *draft;
    const double *reaches; /* how far each vertex may move; negative for those left out */
    double tolerance;
    Vec3 origin;
    size_t mask;
    uint32_t *heads, *next; /* a chain of vertices for each hash of a cell; indices count from 1 */
} Grid;

static void cell_of(const Grid *grid, Vec3 point, double shift, int64_t cell[3]) {
    /* The odd offset keeps round coordinates away from the walls, and all cells positive. */
    Vec3 place = vec3_scale(vec3_sub(point, grid->origin), 1 / (CELL_WIDTH * grid->tolerance));
    double offset = 0x1p42 + 0.377 + shift / CELL_WIDTH;
    cell[0] = (int64_t)(place.x + offset);
    cell[1] = (int64_t)(place.y + offset);
    cell[2] = (int64_t)(place.z + offset);
}

static uint32_t *head_of(const Grid *grid, int64_t x, int64_t y, int64_t z) {
    uint64_t key = random_mix(random_mix(random_mix((uint64_t)x) ^ (uint64_t)y) ^ (uint64_t)z);
    return &grid->heads[key & grid->mask];
}

typedef struct Nearest {
    uint32_t vertex;
    double distance;
} Nearest;

static void search_chain(const Grid *grid, uint32_t link, uint32_t vertex, Nearest *nearest) {
    for (int steps = 0; link && steps < LONGEST_SEARCH; link = grid->next[link - 1], steps++) {
        const Vec3 *vertices = grid->draft->vertices;
        double distance = vec3_distance(vertices[vertex], vertices[link - 1]);
        if (distance <= nearest->distance && distance <= grid->reaches[link - 1])
            *nearest = (Nearest){link - 1, distance};
    }
}

static Nearest find_nearest(const Grid *grid, uint32_t vertex) {
    Nearest nearest = {NO_INDEX, min(grid->tolerance, grid->reaches[vertex])};
    int64_t low[3], high[3];
    cell_of(grid, grid->draft->vertices[vertex], -1.1, low);
    cell_of(grid, grid->draft->vertices[vertex], 1.1, high);
    for (int64_t x = low[0]; x <= high[0]; x++)
        for (int64_t y = low[1]; y <= high[1]; y++)
            for (int64_t z = low[2]; z <= high[2]; z++)
                search_chain(grid, *head_of(grid, x, y, z), vertex, &nearest);
    return nearest;
}

typedef struct Welds {
    size_t count, inexact;
    double widest;
} Welds;

/* Joins each vertex to the nearest earlier one within the tolerance and the reach of both. */
static bool weld(Draft *draft, const double *reaches, double tolerance, Welds *welds) {
    Grid grid = {.draft = draft, .reaches = reaches, .tolerance = tolerance, .mask = 63};
    while (grid.mask < draft->vertex_count)
        grid.mask = 2 * grid.mask + 1;
    grid.heads = array_create(grid.mask + 1, sizeof *grid.heads);
    grid.next = array_create(draft->vertex_count, sizeof *grid.next);
    bool ok = grid.heads && grid.next, has_origin = false;
    for (uint32_t v = 0; ok && v < draft->vertex_count; v++) {
        if (reaches[v] < 0)
            continue;
        if (!has_origin)
            grid.origin = draft->vertices[v];
        has_origin = true;
        Nearest nearest = find_nearest(&grid, v);
        if (nearest.vertex == NO_INDEX) {
            int64_t cell[3];
            cell_of(&grid, draft->vertices[v], 0, cell);
            uint32_t *head = head_of(&grid, cell[0], cell[1], cell[2]);
            grid.next[v] = *head;
            *head = v + 1;
        } else {
            sets_join(draft->welded, v, nearest.vertex);
            welds->count++;
            welds->inexact += nearest.distance > 0;
            welds->widest = fmax(welds->widest, nearest.distance);
        }
    }
    free(grid.heads);
    free(grid.next);
    return ok;
}

static bool is_single(double value) {
    return fabs(value) <= FLT_MAX && (double)(float)value == value;
}

/* Sets the draft's scales from the vertices that take part. */
static void measure(Draft *draft, const double *reaches) {
    Box bounds = EMPTY_BOX;
    double magnitude = 0;
    bool all_single = true;
    for (size_t v = 0; v < draft->vertex_count; v++) {
        Vec3 point = draft->vertices[v];
        if (reaches[v] >= 0) {
            bounds = box_with(bounds, point);
            magnitude = max(magnitude, max(fabs(point.x), max(fabs(point.y), fabs(point.z))));
            all_single =
                all_single && is_single(point.x) && is_single(point.y) && is_single(point.z);
        }
    }
    draft->size = vec3_distance(bounds.least, bounds.most);
    draft->resolution = fmax(1e-12 * draft->size + 8 * DBL_EPSILON * magnitude, SMALLEST_LENGTH);
    /* Round coordinates far from the origin pass for single precision, hence the ceiling. */
    double rounding = all_single ? fmin(2 * FLT_EPSILON * magnitude, 1e-5 * draft->size) : 0;
    draft->noise = fmax(draft->resolution, rounding);
}

static double *reaches_create(const Draft *draft) {
    double *reaches = array_create(draft->vertex_count, sizeof *reaches);
    for (size_t v = 0; reaches && v < draft->vertex_count; v++)
        reaches[v] = -1;
    return reaches;
}

bool weld_coincident(Draft *draft) {
    const Soup *soup = draft->soup;
    double *reaches = reaches_create(draft);
    if (!reaches)
        return false;
    for (const Cell *cell = soup->cells; cell < soup->cells + soup->cell_count; cell++)
        for (size_t i = 0; i < cell->count && draft_has_cell(draft, cell); i++)
            reaches[soup->corners[cell->first + i]] = INFINITY;
    measure(draft, reaches);
    Welds welds = {0};
    bool ok = weld(draft, reaches, draft->resolution, &welds);
    free(reaches);
    note_count(&draft->repairs, "Welded", soup->repeats_corners ? welds.inexact : welds.count,
               "repeated vertex|repeated vertices", ".");
    return ok;
}

static void find_reaches(const Draft *draft, double *reaches) {
    size_t count = 3 * draft->triangle_count;
    for (size_t v = 0; v < draft->vertex_count; v++)
        reaches[v] = -1;
    for (size_t h = 0; h < count; h++)
        if (draft->ring[h] == h)
            reaches[draft->corners[h]] = reaches[draft->corners[side_after(h)]] = INFINITY;
    for (size_t h = 0; h < count; h++) {
        uint32_t ends[2] = {draft->corners[h], draft->corners[side_after(h)]};
        if (reaches[ends[0]] < 0 && reaches[ends[1]] < 0)
            continue;
        double length = vec3_distance(draft->vertices[ends[0]], draft->vertices[ends[1]]);
        for (int i = 0; i < 2 && length > draft->noise; i++)
            reaches[ends[i]] = fmin(reaches[ends[i]], EDGE_SHARE * length);
    }
}

bool weld_seams(Draft *draft) {
    double *reaches = reaches_create(draft);
    Welds welds = {0};
    bool ok = reaches != NULL;
    size_t known = SIZE_MAX;
    for (size_t i = 0; ok && i < sizeof SEAM_TOLERANCES / sizeof *SEAM_TOLERANCES; i++) {
        if (known != welds.count)
            find_reaches(draft, reaches);
        known = welds.count;
        ok =
            weld(draft, reaches, fmax(SEAM_TOLERANCES[i] * draft->size, draft->resolution), &welds);
        if (!ok || welds.count == known)
            continue;
        for (size_t h = 0; h < 3 * draft->triangle_count; h++)
            draft->corners[h] = sets_find(draft->welded, draft->corners[h]);
        ok = draft_link(draft);
    }
    free(reaches);
    char ending[96];
    snprintf(ending, sizeof ending, " across seams at most %.24s wide.",
             phrase_of_number(welds.widest, 2).text);
    note_count(&draft->repairs, "Welded", welds.count, "vertex|vertices", ending);
    return ok && draft_weld_bends(draft);
}
