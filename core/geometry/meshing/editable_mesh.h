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
#ifndef CASIMIR_GEOMETRY_MESHING_EDITABLE_MESH_H
#define CASIMIR_GEOMETRY_MESHING_EDITABLE_MESH_H

#include "base/table.h"
#include "base/topology.h"
#include "geometry/surface.h"

typedef struct ChartName {
    ChartKind kind;
    uint32_t index;
} ChartName;

/* A vertex, and its parameter in some chart. */
typedef struct ParametricVertex {
    uint32_t vertex;
    Vec3 at;
} ParametricVertex;

typedef struct EditableTriangle {
    ParametricVertex corners[3];
    ChartName chart;
    uint32_t face;
    uint32_t next[3], previous[3]; /* lists of the corners at each vertex */
    bool alive, settled;           /* `settled` is false when new, and free for a pass to use */
} EditableTriangle;

typedef struct EditableVertex {
    Vec3 point;
    uint32_t first_corner, valence;
} EditableVertex;

typedef struct EditableMesh {
    CasimirStatus status;
    EditableVertex *vertices;
    EditableTriangle *triangles;
    const Surface *model; /* borrowed, for what its charts refer to */
    size_t vertex_count, slot_count, triangle_count, max_triangles;
    size_t vertex_capacity, slot_capacity;
    uint32_t free_slot;
    bool has_graded_edges, has_blunt_edges, has_plain_creases;
} EditableMesh;

/* Curved triangles with the same chart make a face; each flat one is a face of its own. */
EditableMesh editable_of(const Surface *model);
/* A mesh with the same vertices, and no triangles. */
EditableMesh editable_blank(const EditableMesh *other);
/* NULL if the mesh has failed or now does. */
Surface *editable_to_surface(EditableMesh *mesh);
void editable_release(EditableMesh *mesh);

/* Whether the mesh is sound and may have this many triangles; fails it if not. */
bool editable_allows(EditableMesh *mesh, double triangle_count);
/* A zeroed array for the caller to free; NULL if the mesh has failed or now does. */
void *editable_scratch(EditableMesh *mesh, size_t count, size_t item_size);

Vec3 editable_map(const EditableMesh *mesh, ChartName chart, Vec3 at);
/* The image, at a parameter, of a vector of a triangle's parameter space. */
Vec3 editable_push(const EditableMesh *mesh, uint32_t triangle, Vec3 at, Vec3 vector);
ParametricVertex editable_add_vertex(EditableMesh *mesh, ChartName chart, Vec3 at);
void editable_add(EditableMesh *mesh, ChartName chart, uint32_t face, ParametricVertex a,
                  ParametricVertex b, ParametricVertex c);
void editable_remove(EditableMesh *mesh, uint32_t slot);

/* The corner that is `ahead` corners on in the same triangle. */
static inline ParametricVertex editable_corner(const EditableMesh *mesh, uint32_t corner,
                                               uint32_t ahead) {
    return mesh->triangles[corner / 3].corners[(corner + ahead) % 3];
}

static inline Vec3 editable_point(const EditableMesh *mesh, uint32_t corner, uint32_t ahead) {
    return mesh->vertices[editable_corner(mesh, corner, ahead).vertex].point;
}

/* The same corner's parameter, less this one's. */
static inline Vec3 editable_toward(const EditableMesh *mesh, uint32_t corner, uint32_t ahead) {
    return vec3_sub(editable_corner(mesh, corner, ahead).at, editable_corner(mesh, corner, 0).at);
}

/* The next corner at the same vertex, or NO_INDEX. */
static inline uint32_t editable_next_corner(const EditableMesh *mesh, uint32_t corner) {
    return mesh->triangles[corner / 3].next[corner % 3];
}

/* Twice the area times the normal, in parameter space. */
static inline Vec3 parametric_normal(ParametricVertex a, ParametricVertex b, ParametricVertex c) {
    return vec3_cross(vec3_sub(b.at, a.at), vec3_sub(c.at, a.at));
}

static inline Vec3 editable_normal(const EditableMesh *mesh, uint32_t triangle) {
    const ParametricVertex *corners = mesh->triangles[triangle].corners;
    return parametric_normal(corners[0], corners[1], corners[2]);
}

/* The sides of triangles that lie on one edge. Any beyond the sixteenth are left out. */
enum { EDGE_MOST_SIDES = 16 };
typedef struct EdgeSides {
    int count;
    uint32_t sides[EDGE_MOST_SIDES];
} EdgeSides;

EdgeSides editable_edge(const EditableMesh *mesh, uint32_t a, uint32_t b);
EdgeSides editable_edge_of(const EditableMesh *mesh, uint32_t side);
/* The only other side on this one's edge, if it runs the opposite way; else NO_INDEX. */
uint32_t editable_twin(const EditableMesh *mesh, uint32_t side);
/* The twin, or NO_INDEX at a seam. */
uint32_t editable_twin_in_face(const EditableMesh *mesh, uint32_t side);

/* The corners of one face about a vertex are a sector. It turns anticlockwise from the side that
 * leaves its first corner to the side that enters its last, unless it is a full turn. */
static inline bool editable_starts_sector(const EditableMesh *mesh, uint32_t corner) {
    return editable_twin_in_face(mesh, corner) == NO_INDEX;
}

static inline uint32_t editable_next_in_sector(const EditableMesh *mesh, uint32_t corner) {
    return editable_twin_in_face(mesh, corner_ahead(corner, 2));
}

#endif
