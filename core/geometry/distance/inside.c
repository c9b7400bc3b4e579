/* A point is inside a solid if a ray from it crosses the closed parts of the surface an odd number
 * of times. That leaves a hollow shell's cavity outside, whichever way the triangles face. */
#include "base/simplex.h"
#include "geometry/distance/figure.h"
#include "geometry/distance/patch.h"

typedef struct Ray {
    Vec3 origin, along, across[2]; /* an orthonormal frame */
} Ray;

/* Across the ray, then along it. */
static Vec3 ray_coordinates(const Ray *ray, Vec3 point) {
    Vec3 offset = vec3_sub(point, ray->origin);
    return (Vec3){vec3_dot(offset, ray->across[0]), vec3_dot(offset, ray->across[1]),
                  vec3_dot(offset, ray->along)};
}

static bool ray_misses_ball(const Ray *ray, Vec3 centre, double radius) {
    Vec3 at = ray_coordinates(ray, centre);
    return at.z < -radius || at.x * at.x + at.y * at.y > radius * radius;
}

static bool crosses_flat(const Ray *ray, const Patch *patch) {
    Vec3 a = ray_coordinates(ray, patch->points[0]), b = ray_coordinates(ray, patch->points[1]);
    if (patch->count == 2)
        return (a.x > 0) != (b.x > 0) && fabs(b.x) * a.z + fabs(a.x) * b.z > 0;
    Vec3 c = ray_coordinates(ray, patch->points[2]);
    double u = vec3_cross(b, c).z, v = vec3_cross(c, a).z, w = vec3_cross(a, b).z;
    return (u > 0) == (v > 0) && (v > 0) == (w > 0) &&
           fabs(u) * a.z + fabs(v) * b.z + fabs(w) * c.z > 0;
}

/* These two give the parity of the crossings. All curved triangles are split equally often, so that
 * no cracks open between them. */
static bool crosses_patch(const Ray *ray, const Patch *patch, int splits) {
    if (patch->count < 6 || splits == 0)
        return crosses_flat(ray, patch);
    if (ray_misses_ball(ray, patch->points[0], patch_span(patch)))
        return false;
    bool odd = false;
    for (int i = 0; i < 4; i++) {
        Patch quarter;
        patch_quarter(patch, i, &quarter);
        odd ^= crosses_patch(ray, &quarter, splits - 1);
    }
    return odd;
}

static bool crosses_node(const Ray *ray, const Figure *figure, const BoxNode *node, int splits) {
    if (ray_misses_ball(ray, box_centre(node->box), 1.001 * vec3_norm(box_half(node->box))))
        return false;
    if (node->count == 0)
        return crosses_node(ray, figure, &figure->tree.boxes.nodes[node->first], splits) !=
               crosses_node(ray, figure, &figure->tree.boxes.nodes[node->first + 1], splits);
    const Surface *facets = figure->shape->facets;
    bool odd = false;
    for (uint32_t i = 0; i < node->count; i++) {
        uint32_t element = figure->tree.boxes.order[node->first + i];
        Patch patch;
        patch_load(facets, element, &patch);
        odd ^=
            figure->is_closed[facets->elements[element][0]] && crosses_patch(ray, &patch, splits);
    }
    return odd;
}

/* Three rays in no special directions outvote one that rounding leads astray at an edge. */
static bool closed_parts_hold(const Figure *figure, Vec3 point, int splits) {
    static const Vec3 DIRECTIONS[3] = {
        {0.7431, 0.5197, 0.4219}, {-0.6173, 0.3391, -0.7099}, {0.2657, -0.8923, 0.3649}};
    int votes = 0;
    for (int i = 0; i < 3; i++) {
        Vec3 along = DIRECTIONS[i];
        along.z *= figure->shape->dimension == 3;
        Ray ray = {.origin = point, .along = vec3_unit(along)};
        ray.across[0] = vec3_unit(vec3_cross(ray.along, (Vec3){0, 0, 1}));
        ray.across[1] = vec3_cross(ray.along, ray.across[0]);
        votes += crosses_node(&ray, figure, figure->tree.boxes.nodes, splits);
    }
    return votes >= 2;
}

/* A solid with small cracks is not closed, but it still fills nearly all the view from inside. An
 * open bowl does not, and holds nothing. */
static bool cracked_parts_hold(const Figure *figure, Vec3 point) {
    const Surface *facets = figure->shape->facets;
    double winding = 0;
    for (size_t e = 0; !facets->closed && e < facets->element_count; e++) {
        if (figure->is_closed[facets->elements[e][0]])
            continue;
        Vec3 corners[3];
        surface_corners(facets, e, corners);
        winding += triangle_winding(corners, point);
    }
    return fabs(fabs(winding) - 1) < 1e-3;
}

bool figure_encloses(PlacedFigure outer, PlacedFigure inner, double clearance) {
    const Shape *shape = outer.figure->shape;
    if (!shape->facets || figure_is_plane(inner.figure))
        return false;
    int splits = 0;
    while (ldexp(outer.figure->bulge, -2 * splits) > clearance / 2)
        splits++;
    CasimirPlacement relative = placement_relative(outer.placement, inner.placement);
    for (size_t i = 0; i < inner.figure->seed_count; i++) {
        Vec3 seed = placement_to_world(&relative, inner.figure->seeds[i]);
        if (vec3_distance(seed, shape->centre) < shape->radius &&
            closed_parts_hold(outer.figure, seed, splits) != cracked_parts_hold(outer.figure, seed))
            return true;
    }
    return false;
}
