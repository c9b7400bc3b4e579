#include "geometry/polygon.h"

#include "base/box.h"
#include "base/memory.h"
#include "base/simplex.h"

/* Every pair of sides is compared. */
enum { MOST_CORNERS = 10000 };

static double side_of(Vec3 from, Vec3 to, Vec3 point) {
    return vec3_cross(vec3_sub(to, from), vec3_sub(point, from)).z;
}

/* Whether the side from corner j crosses the one from corner i, or corner j lies on that side. */
static bool meets(const Surface *outline, size_t i, size_t j, double tolerance) {
    size_t count = outline->vertex_count;
    const Vec3 a[2] = {outline->vertices[i], outline->vertices[(i + 1) % count]};
    const Vec3 b[2] = {outline->vertices[j], outline->vertices[(j + 1) % count]};
    double shares[3];
    if (j == i || j == (i + 1) % count)
        return vec3_distance(a[0], a[1]) <= tolerance;
    return (boxes_meet(box_with(box_at(a[0]), a[1]), box_widened(box_at(b[0]), tolerance)) &&
            simplex_nearest(a, 2, b[0], shares) <= tolerance) ||
           (side_of(a[0], a[1], b[0]) * side_of(a[0], a[1], b[1]) < 0 &&
            side_of(b[0], b[1], a[0]) * side_of(b[0], b[1], a[1]) < 0);
}

CasimirStatus polygon_outline(const double *corners, size_t count, Surface **outline,
                              CasimirError *error) {
    if (corners && count > 1 && corners[0] == corners[2 * count - 2] &&
        corners[1] == corners[2 * count - 1])
        count--;
    if (!corners || count < 3 || count > MOST_CORNERS)
        return casimir_fail(error, CASIMIR_INVALID, "/vertices",
                            "A polygon needs at least three corners, and at most %d.",
                            MOST_CORNERS);
    Surface *made = *outline = surface_create(2);
    for (size_t i = 0; made && i < count; i++) {
        if (!isfinite(corners[2 * i] + corners[2 * i + 1]))
            return casimir_fail(error, CASIMIR_INVALID, "/vertices", "Corner %zu is not finite.",
                                i);
        surface_add_vertex(made, (Vec3){corners[2 * i], corners[2 * i + 1], 0});
    }
    if (!made || made->failed)
        return fail_no_memory(error);
    double area = 0;
    for (size_t i = 1; i + 1 < count; i++)
        area += side_of(made->vertices[0], made->vertices[i], made->vertices[i + 1]);
    made->closed = true;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t next = (uint32_t)((i + 1) % count);
        surface_add_element(made, area > 0 ? i : next, area > 0 ? next : i, 0, NULL);
    }
    double tolerance = 1e-9 * surface_area(made);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++)
            if (meets(made, i, j, tolerance))
                return casimir_fail(error, CASIMIR_INVALID, "/vertices",
                                    "The polygon touches or crosses itself on the side from corner "
                                    "%zu. List distinct corners in their order around it.",
                                    i);
    return CASIMIR_OK;
}
