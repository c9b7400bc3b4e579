/* Cuts polygons into triangles by clipping ears, as seen along the polygon's mean normal. Polygons
 * may be concave, have corners in a row, and reach their holes by a doubled edge. */
#include "base/memory.h"
#include "formats/repair/draft.h"

/* Clipping takes corners times concave corners tests. This bounds them for a whole file. */
static const size_t LEAST_EAR_TESTS = 200000000, EAR_TESTS_PER_CORNER = 100;

typedef struct Corner {
    Vec3 point;
    uint32_t vertex, previous, next;
    bool is_clipped;
} Corner;

typedef struct Polygon {
    Draft *draft;
    Vec3 normal; /* of unit length */
    Corner *corners;
    uint32_t *blockers; /* corners that were not convex at the start; only they can spoil an ear */
    size_t blocker_count;
} Polygon;

/* Twice the signed area of the triangle a, b, c. */
static double turn(Vec3 normal, Vec3 a, Vec3 b, Vec3 c) {
    return vec3_dot(normal, vec3_cross(vec3_sub(b, a), vec3_sub(c, a)));
}

/* Whether c lies to the right of the line from a to b, by more than rounding. */
static bool is_right_of(const Polygon *polygon, Vec3 a, Vec3 b, Vec3 c) {
    double area = turn(polygon->normal, a, b, c);
    return area < 0 && -area > polygon->draft->noise * vec3_distance(a, b);
}

static bool is_convex(const Polygon *polygon, const Corner *corner) {
    return is_right_of(polygon, polygon->corners[corner->previous].point,
                       polygon->corners[corner->next].point, corner->point);
}

static bool is_ear(const Polygon *polygon, const Corner *tip) {
    const Corner *before = &polygon->corners[tip->previous], *after = &polygon->corners[tip->next];
    polygon->draft->ear_tests++;
    if (!is_convex(polygon, tip))
        return false;
    for (size_t i = 0; i < polygon->blocker_count; i++) {
        const Corner *other = &polygon->corners[polygon->blockers[i]];
        polygon->draft->ear_tests++;
        if (!other->is_clipped && other->vertex != before->vertex && other->vertex != tip->vertex &&
            other->vertex != after->vertex &&
            !is_right_of(polygon, after->point, before->point, other->point) &&
            !is_right_of(polygon, before->point, tip->point, other->point) &&
            !is_right_of(polygon, tip->point, after->point, other->point))
            return false;
    }
    return true;
}

static bool clip_ears(Polygon *polygon, size_t count) {
    Draft *draft = polygon->draft;
    Corner *corners = polygon->corners, *tip = &corners[1];
    size_t most_tests = LEAST_EAR_TESTS + EAR_TESTS_PER_CORNER * draft->soup->corner_count;
    for (size_t misses = 0; count >= 3;) {
        if (draft->ear_tests > most_tests) {
            draft->defect = "The mesh has concave polygons of too many corners. Export triangles.";
            return false;
        }
        /* A polygon without an ear has no area or crosses itself; later steps report either. */
        if (count > 3 && misses++ < count && !is_ear(polygon, tip)) {
            tip = &corners[tip->next];
            continue;
        }
        Corner *before = &corners[tip->previous], *after = &corners[tip->next];
        if (!draft_add_triangle(draft, before->vertex, tip->vertex, after->vertex))
            return false;
        before->next = tip->next;
        after->previous = tip->previous;
        tip->is_clipped = true;
        /* Skipping a corner goes round in layers, which avoids a fan of slivers. */
        tip = &corners[after->next];
        misses = 0;
        count--;
    }
    return true;
}

static Vec3 mean_normal(const Draft *draft, const uint32_t *vertices, size_t count) {
    Vec3 sum = {0, 0, 0}, first = draft->vertices[vertices[0]];
    for (size_t i = 2; i < count; i++)
        sum = vec3_add(sum, vec3_cross(vec3_sub(draft->vertices[vertices[i - 1]], first),
                                       vec3_sub(draft->vertices[vertices[i]], first)));
    return vec3_norm(sum) > 0 ? vec3_unit(sum) : sum;
}

/* The serendipity map puts the centre at the mean of the corners plus half the edges' offsets. */
static bool bend_diagonal(Draft *draft, const uint32_t quad[4], const Vec3 points[4], int from) {
    Vec3 offset = vec3_scale(vec3_add(points[from], points[from + 2]), -0.5);
    bool is_curved = false;
    for (int i = 0; i < 4; i++) {
        const Vec3 *bend = draft_bend(draft, quad[i], quad[(i + 1) % 4]);
        offset = vec3_step(offset, 0.25, points[i]);
        if (bend)
            offset = vec3_step(offset, 0.5, *bend);
        is_curved = is_curved || bend;
    }
    return !is_curved || draft_add_bend(draft, (Bend){{quad[from], quad[from + 2]}, offset});
}

/* A warped quadrangle is cut from its first corner, as viewers show it, and a flat one along its
 * shorter diagonal; unless that leaves the quadrangle or makes a triangle of no area. */
static bool split_quadrangle(Polygon *polygon, const uint32_t quad[4]) {
    Draft *draft = polygon->draft;
    Vec3 p[4];
    for (int i = 0; i < 4; i++)
        p[i] = draft->vertices[quad[i]];
    bool fits[2];
    for (int i = 0; i < 2; i++)
        fits[i] = is_right_of(polygon, p[i], p[i + 2], p[i + 1]) &&
                  is_right_of(polygon, p[i + 2], p[i], p[(i + 3) % 4]);
    /* The margin keeps rounding from choosing between the equal diagonals of a rectangle. */
    bool second_is_shorter = vec3_distance(p[1], p[3]) < 0.999 * vec3_distance(p[0], p[2]);
    bool is_flat = fabs(vec3_dot(polygon->normal, vec3_sub(p[1], p[0]))) <= draft->noise;
    int from = fits[0] == fits[1] ? is_flat && second_is_shorter : fits[1];
    return bend_diagonal(draft, quad, p, from) &&
           draft_add_triangle(draft, quad[from], quad[from + 1], quad[from + 2]) &&
           draft_add_triangle(draft, quad[from], quad[from + 2], quad[(from + 3) % 4]);
}

/* Links the corners into a ring without those that repeat the one before; returns its length. */
static size_t link_corners(Polygon *polygon, const uint32_t *vertices, size_t count) {
    uint32_t length = 0;
    for (size_t i = 0; i < count; i++) {
        if (vertices[i] == vertices[(i + 1) % count])
            continue;
        polygon->corners[length] = (Corner){polygon->draft->vertices[vertices[i]], vertices[i],
                                            length - 1, length + 1, false};
        length++;
    }
    if (length < 3)
        return 0;
    polygon->corners[0].previous = length - 1;
    polygon->corners[length - 1].next = 0;
    for (uint32_t i = 0; i < length; i++)
        if (!is_convex(polygon, &polygon->corners[i]))
            polygon->blockers[polygon->blocker_count++] = i;
    return length;
}

bool triangulate_polygon(Draft *draft, const uint32_t *corners, size_t count) {
    if (count == 3)
        return draft_add_triangle(draft, corners[0], corners[1], corners[2]);
    draft->polygon_count++;
    Polygon polygon = {.draft = draft, .normal = mean_normal(draft, corners, count)};
    if (count == 4)
        return split_quadrangle(&polygon, corners);
    polygon.corners = array_create(count, sizeof *polygon.corners);
    polygon.blockers = array_create(count, sizeof *polygon.blockers);
    bool ok = polygon.corners && polygon.blockers &&
              clip_ears(&polygon, link_corners(&polygon, corners, count));
    free(polygon.corners);
    free(polygon.blockers);
    return ok;
}
