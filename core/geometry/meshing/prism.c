/* A prism's face is filled by an advancing front. The front starts as the border. Each step takes
 * one of its sides, and the vertex that sees that side under the widest angle without crossing the
 * front. That gives the constrained Delaunay triangulation (Chew, 1989), with holes and all. */
#include "base/memory.h"
#include "base/numbers.h"
#include "geometry/meshing/polyhedra.h"

/* A vertex within this share of the border's length from a line is on it. Sides keep a thousand
 * times as far apart. */
static const double ON_LINE = 1e-12;

/* What is not yet filled lies on the left of each side. */
typedef struct Front {
    const Vec3 *vertices;
    uint32_t (*sides)[2];
    size_t count;
    double *cotangents; /* for each side, of the angle under which its start sees the base */
    double tolerance;
} Front;

/* 1 if the point is on the left of the line from a to b, -1 on the right, and 0 on it. */
static int side_of(const Front *front, uint32_t a, uint32_t b, uint32_t point) {
    Vec3 along = vec3_sub(front->vertices[b], front->vertices[a]);
    double cross = vec3_cross(along, vec3_sub(front->vertices[point], front->vertices[a])).z;
    double least = front->tolerance * (fabs(along.x) + fabs(along.y));
    return (cross > least) - (cross < -least);
}

static bool crosses(const Front *front, uint32_t a, uint32_t b, const uint32_t side[2]) {
    return side_of(front, a, b, side[0]) * side_of(front, a, b, side[1]) < 0 &&
           side_of(front, side[0], side[1], a) * side_of(front, side[0], side[1], b) < 0;
}

static bool is_free(const Front *front, uint32_t a, uint32_t b, uint32_t c) {
    for (size_t i = 0; i < front->count; i++) {
        uint32_t v = front->sides[i][0];
        if ((v != a && v != b && v != c && side_of(front, a, b, v) >= 0 &&
             side_of(front, b, c, v) >= 0 && side_of(front, c, a, v) >= 0) ||
            crosses(front, b, c, front->sides[i]) || crosses(front, c, a, front->sides[i]))
            return false;
    }
    return true;
}

/* The third corner of the triangle on the side from a to b; UINT32_MAX if there is none. */
static uint32_t find_apex(Front *front, uint32_t a, uint32_t b) {
    for (size_t i = 0; i < front->count; i++) {
        uint32_t c = front->sides[i][0];
        Vec3 u = vec3_sub(front->vertices[a], front->vertices[c]),
             v = vec3_sub(front->vertices[b], front->vertices[c]);
        front->cotangents[i] =
            side_of(front, a, b, c) > 0 ? vec3_dot(u, v) / vec3_cross(u, v).z : INFINITY;
    }
    for (;;) {
        size_t best = 0;
        for (size_t i = 1; i < front->count; i++)
            best = front->cotangents[i] < front->cotangents[best] ? i : best;
        if (!isfinite(front->cotangents[best]))
            return UINT32_MAX;
        if (is_free(front, a, b, front->sides[best][0]))
            return front->sides[best][0];
        front->cotangents[best] = INFINITY;
    }
}

/* Passes a new triangle's side: it leaves the front, or else its reverse joins it. */
static void advance(Front *front, uint32_t from, uint32_t to) {
    size_t i = 0;
    while (i < front->count && (front->sides[i][0] != from || front->sides[i][1] != to))
        i++;
    bool is_known = i < front->count;
    front->count = is_known ? front->count - 1 : front->count + 1;
    front->sides[i][0] = is_known ? front->sides[front->count][0] : to;
    front->sides[i][1] = is_known ? front->sides[front->count][1] : from;
}

static bool fill_face(Front *front, size_t capacity, Surface *surface) {
    while (front->count > 0) {
        uint32_t a = front->sides[front->count - 1][0], b = front->sides[front->count - 1][1];
        uint32_t c = find_apex(front, a, b);
        if (c == UINT32_MAX || front->count + 1 >= capacity)
            return false;
        surface_add_element(surface, a, b, c, NULL);
        front->count--;
        advance(front, b, c);
        advance(front, c, a);
    }
    return true;
}

/* The top face has the first vertices. */
static void add_walls_and_bottom(const Surface *border, double height, Surface *surface) {
    uint32_t below = (uint32_t)border->vertex_count;
    for (size_t v = 0; v < below; v++)
        surface_add_vertex(surface, vec3_add(border->vertices[v], (Vec3){0, 0, -height / 2}));
    for (size_t t = 0, top = surface->element_count; t < top && !surface->failed; t++) {
        const uint32_t *c = surface->elements[t];
        surface_add_element(surface, below + c[0], below + c[2], below + c[1], NULL);
    }
    for (size_t e = 0; e < border->element_count; e++) {
        uint32_t from = border->elements[e][0], to = border->elements[e][1];
        surface_add_element(surface, below + from, below + to, to, NULL);
        surface_add_element(surface, below + from, to, from, NULL);
    }
}

CasimirStatus prism_surface(const Surface *border, double height, Surface **surface,
                            CasimirError *error) {
    /* No front is longer than the number of edges, which is below three for each vertex. */
    size_t capacity = 3 * border->vertex_count;
    Front front = {border->vertices, array_create(capacity, sizeof *front.sides), 0,
                   array_create(capacity, sizeof(double)), ON_LINE * surface_area(border)};
    Surface *made = *surface = surface_create(3);
    CasimirStatus status = CASIMIR_OK;
    if (!front.sides || !front.cotangents || !made) {
        status = fail_no_memory(error);
        goto done;
    }
    for (; front.count < border->element_count; front.count++)
        for (int end = 0; end < 2; end++)
            front.sides[front.count][end] = border->elements[front.count][end];
    for (size_t v = 0; v < border->vertex_count; v++)
        surface_add_vertex(made, vec3_add(border->vertices[v], (Vec3){0, 0, height / 2}));
    made->closed = height > 0;
    if (!fill_face(&front, capacity, made))
        status = casimir_fail(error, CASIMIR_INVALID, "/outline",
                              "The face is too thin somewhere for the digits of its coordinates. "
                              "Move it near the origin, or drop corners that nearly coincide.");
    else if (made->closed)
        add_walls_and_bottom(border, height, made);
done:
    free(front.sides);
    free(front.cotangents);
    return status;
}
