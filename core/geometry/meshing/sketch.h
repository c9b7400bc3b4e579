/* A surface of triangles in a form that is cheap to change.
 *
 * Every triangle is straight in its parameter space: its chart's coordinates, stretched to be
 * roughly isometric to the surface, so that lengths and angles may be judged there.
 *
 * Triangles belong to faces. A face lies in one plane of one parameter space, and edges may be
 * flipped within it. Every other edge is a seam: a rim, a crease, a border between charts or a
 * non-manifold edge. Corner i of triangle t has the number 3 t + i, and so has the side that runs
 * from it to the next corner.
 *
 * Failure is sticky: once `status` is set, changes do nothing. */
#ifndef CASIMIR_GEOMETRY_MESHING_SKETCH_H
#define CASIMIR_GEOMETRY_MESHING_SKETCH_H

#include "base/table.h"
#include "geometry/surface.h"

typedef struct ChartName {
    ChartKind kind;
    uint32_t index;
} ChartName;

/* A vertex, and its parameter in some chart. */
typedef struct Spot {
    uint32_t vertex;
    Vec3 at;
} Spot;

typedef struct SketchTriangle {
    Spot spots[3];
    ChartName chart;
    uint32_t face;
    uint32_t next[3], previous[3]; /* lists of the corners at each vertex */
    bool alive, settled;           /* `settled` is false when new, and free for a pass to use */
} SketchTriangle;

typedef struct SketchVertex {
    Vec3 point;
    uint32_t first_corner, valence;
} SketchVertex;

typedef struct Sketch {
    CasimirStatus status;
    SketchVertex *vertices;
    SketchTriangle *triangles;
    const Surface *model; /* borrowed, for what its charts refer to */
    size_t vertex_count, slot_count, triangle_count, max_triangles;
    size_t vertex_capacity, slot_capacity;
    uint32_t free_slot;
    bool has_graded_edges, has_blunt_edges, has_plain_creases;
} Sketch;

/* Curved triangles with the same chart make a face; each flat one is a face of its own. */
Sketch sketch_of(const Surface *model);
/* A sketch with the same vertices, and no triangles. */
Sketch sketch_blank(const Sketch *other);
/* NULL if the sketch has failed or now does. */
Surface *sketch_to_surface(Sketch *sketch);
void sketch_release(Sketch *sketch);

/* Whether the sketch is sound and may have this many triangles; fails it if not. */
bool sketch_allows(Sketch *sketch, double triangle_count);
/* A zeroed array for the caller to free; NULL if the sketch has failed or now does. */
void *sketch_scratch(Sketch *sketch, size_t count, size_t item_size);

Vec3 sketch_map(const Sketch *sketch, ChartName chart, Vec3 at);
/* The image, at a parameter, of a vector of a triangle's parameter space. */
Vec3 sketch_push(const Sketch *sketch, uint32_t triangle, Vec3 at, Vec3 vector);
Spot sketch_add_vertex(Sketch *sketch, ChartName chart, Vec3 at);
void sketch_add(Sketch *sketch, ChartName chart, uint32_t face, Spot a, Spot b, Spot c);
void sketch_remove(Sketch *sketch, uint32_t slot);

/* The spot of the corner that is `ahead` corners on in the same triangle. */
static inline Spot sketch_spot(const Sketch *sketch, uint32_t corner, uint32_t ahead) {
    return sketch->triangles[corner / 3].spots[(corner + ahead) % 3];
}

static inline Vec3 sketch_point(const Sketch *sketch, uint32_t corner, uint32_t ahead) {
    return sketch->vertices[sketch_spot(sketch, corner, ahead).vertex].point;
}

/* The same corner's parameter, less this one's. */
static inline Vec3 sketch_toward(const Sketch *sketch, uint32_t corner, uint32_t ahead) {
    return vec3_sub(sketch_spot(sketch, corner, ahead).at, sketch_spot(sketch, corner, 0).at);
}

static inline uint32_t corner_ahead(uint32_t corner, uint32_t ahead) {
    return corner - corner % 3 + (corner + ahead) % 3;
}

/* The next corner at the same vertex, or NO_INDEX. */
static inline uint32_t sketch_next_corner(const Sketch *sketch, uint32_t corner) {
    return sketch->triangles[corner / 3].next[corner % 3];
}

/* Twice the area times the normal, in parameter space. */
static inline Vec3 spots_normal(Spot a, Spot b, Spot c) {
    return vec3_cross(vec3_sub(b.at, a.at), vec3_sub(c.at, a.at));
}

static inline Vec3 sketch_normal(const Sketch *sketch, uint32_t triangle) {
    const Spot *spots = sketch->triangles[triangle].spots;
    return spots_normal(spots[0], spots[1], spots[2]);
}

/* The sides of triangles that lie on one edge. Any beyond the sixteenth are left out. */
enum { EDGE_MOST_SIDES = 16 };
typedef struct EdgeSides {
    int count;
    uint32_t sides[EDGE_MOST_SIDES];
} EdgeSides;

EdgeSides sketch_edge(const Sketch *sketch, uint32_t a, uint32_t b);
EdgeSides sketch_edge_of(const Sketch *sketch, uint32_t side);
/* The only other side on this one's edge, if it runs the opposite way; else NO_INDEX. */
uint32_t sketch_twin(const Sketch *sketch, uint32_t side);
/* The twin, or NO_INDEX at a seam. */
uint32_t sketch_twin_in_face(const Sketch *sketch, uint32_t side);

/* The corners of one face about a vertex are a sector. It turns anticlockwise from the side that
 * leaves its first corner to the side that enters its last, unless it is a full turn. */
static inline bool sketch_starts_sector(const Sketch *sketch, uint32_t corner) {
    return sketch_twin_in_face(sketch, corner) == NO_INDEX;
}

static inline uint32_t sketch_next_in_sector(const Sketch *sketch, uint32_t corner) {
    return sketch_twin_in_face(sketch, corner_ahead(corner, 2));
}

#endif
