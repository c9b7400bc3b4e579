/* CAD fills a flat face from its border alone. That leaves ears, whose two sides lie on one arc and
 * would meet in a straight angle, and slivers that the arc of a hole would cross. Such a triangle
 * is replaced by a vertex further in, at its circumcentre as in Ruppert's method (1995) if there is
 * room.
 */
#include "base/memory.h"
#include "base/numbers.h"
#include "geometry/meshing/edit.h"
#include "geometry/smoothing/cover.h"

enum { MOST_ROUNDS = 4, MOST_STEPS = 100000 };
/* The least barycentric coordinate of a new vertex, and the most that a flat face's normals tilt.
 */
static const double LEAST_SHARE = 0.02, FLAT_TILT = 1e-2;

/* The crease of a triangle that is too irregular; NO_INDEX if it is sound or has none. */
static uint32_t folding_side(const Cover *cover, uint32_t triangle) {
    ElementFrame frame = cover_frame(cover, cover->mesh.triangles[triangle].corners);
    uint32_t side = NO_INDEX;
    double bulge = 0;
    for (int c = 0; c < 3; c++) {
        if (!frame.is_crease[c])
            continue;
        CubicCurve curve = cubic_between(frame.corners[c], frame.corners[(c + 1) % 3], true);
        double offset =
            vec3_distance(curve.points[1], vec3_lerp(curve.points[0], curve.points[3], 1 / 3.0)) +
            vec3_distance(curve.points[2], vec3_lerp(curve.points[0], curve.points[3], 2 / 3.0));
        side = offset > bulge ? 3 * triangle + (uint32_t)c : side;
        bulge = max(bulge, offset);
    }
    if (bulge <= cover->interpolant->samples.flatness)
        return NO_INDEX;
    PolynomialMap map;
    for (int c = 0; c < 3; c++)
        if (!element_fit_side(cover->interpolant, &frame, c, &map))
            return side;
    element_fit_inside(NULL, &frame, &map);
    return element_regularity(&map, ROUGH_STEPS) < GOOD_REGULARITY ? side : NO_INDEX;
}

/* Gives the newest vertex its fan, on the surface if that is within `room`. */
static void add_fan(Cover *cover, const Fan *near, Vec3 normal, double room) {
    EditableMesh *mesh = &cover->mesh;
    const Samples *samples = &cover->interpolant->samples;
    if (mesh->status)
        return;
    uint32_t index = (uint32_t)mesh->vertex_count - 1, facet = near->first_corner / 3;
    size_t place = index - samples->fan_count;
    Vec3 point = mesh->vertices[index].point;
    if (!interpolant_cast(cover->interpolant, normal, &facet, &point) ||
        vec3_distance(point, mesh->vertices[index].point) > room)
        point = mesh->vertices[index].point;
    if (!array_reserve(&cover->added, &cover->added_capacity, place + 1, sizeof(Fan))) {
        mesh->status = CASIMIR_NO_MEMORY;
        return;
    }
    cover->added[place] = (Fan){.point = point,
                                .normal = normal,
                                .vertex = (uint32_t)(samples->facets.arrays->vertex_count + place),
                                .first_corner = 3 * facet,
                                .sibling = index,
                                .fit = NO_INDEX};
}

/* Follows the line from the middle of a side into its face, up to *length. Returns the triangle
 * where it stops, and shortens *length if that is at a seam. */
static uint32_t trace(const EditableMesh *mesh, uint32_t side, Vec3 start, Vec3 inward,
                      double *length) {
    Vec3 across = vec3_cross(editable_normal(mesh, side / 3), inward);
    for (int step = 0; step < MOST_STEPS; step++) {
        bool apex_on_left = vec3_dot(vec3_sub(editable_point(mesh, side, 2), start), across) > 0;
        uint32_t exit = corner_ahead(side, apex_on_left ? 1 : 2),
                 twin = editable_twin_in_face(mesh, exit);
        Vec3 from = vec3_sub(editable_point(mesh, exit, 0), start),
             to = vec3_sub(editable_point(mesh, exit, 1), start);
        double share = vec3_dot(from, across) / vec3_dot(vec3_sub(from, to), across);
        double reached = vec3_dot(vec3_lerp(from, to, share), inward);
        if (reached >= *length || twin == NO_INDEX) {
            *length = min(*length, reached);
            break;
        }
        side = twin;
    }
    return side / 3;
}

/* The point, or one near it that is clear of the triangle's sides. */
static Vec3 well_within(const EditableMesh *mesh, uint32_t triangle, Vec3 point) {
    Vec3 corners[3];
    double l[3];
    for (uint32_t c = 0; c < 3; c++)
        corners[c] = editable_point(mesh, 3 * triangle, c);
    barycentric_along(corners, editable_normal(mesh, triangle), point, l);
    for (int c = 0; c < 3; c++)
        l[c] = max(l[c], LEAST_SHARE);
    return vec3_lerp(vec3_lerp(corners[0], corners[1], l[1] / (l[0] + l[1])), corners[2],
                     l[2] / (l[0] + l[1] + l[2]));
}

static void insert_in_face(Cover *cover, uint32_t side) {
    EditableMesh *mesh = &cover->mesh;
    Vec3 normal = vec3_unit(editable_normal(mesh, side / 3)),
         chord = editable_toward(mesh, side, 1);
    Vec3 start = vec3_step(editable_point(mesh, side, 0), 0.5, chord),
         inward = vec3_unit(vec3_cross(normal, chord));
    uint32_t apex = corner_ahead(side, 2);
    double facing = vec3_angle(editable_toward(mesh, apex, 1), editable_toward(mesh, apex, 2));
    double length = vec3_norm(chord) * max(1, 1 / tan(facing));
    Fan near = *cover_fan(cover, editable_corner(mesh, side, 0).vertex);
    trace(mesh, side, start, inward, &length);
    length /= 2;
    if (!(length > cover->interpolant->samples.flatness))
        return;
    uint32_t triangle = trace(mesh, side, start, inward, &length);
    editable_insert(mesh, triangle, well_within(mesh, triangle, vec3_step(start, length, inward)));
    add_fan(cover, &near, normal, 0);
}

/* On a curved face only an ear can be mended, by halving its third side. */
static void split_ear(Cover *cover, uint32_t triangle) {
    EditableMesh *mesh = &cover->mesh;
    ElementFrame frame = cover_frame(cover, mesh->triangles[triangle].corners);
    if (frame.is_crease[0] + frame.is_crease[1] + frame.is_crease[2] != 2)
        return;
    uint32_t c = frame.is_crease[0] ? 1 + frame.is_crease[1] : 0, side = 3 * triangle + c;
    Fan near = *frame.corners[(c + 2) % 3];
    double room = vec3_norm(editable_normal(mesh, triangle)) / element_length(&frame);
    editable_split(mesh, editable_corner(mesh, side, 0).vertex,
                   editable_corner(mesh, side, 1).vertex, 0.5);
    add_fan(cover, &near, near.normal, room);
}

static bool is_in_flat_face(const Cover *cover, uint32_t triangle) {
    const EditableMesh *mesh = &cover->mesh;
    Vec3 normal = vec3_unit(editable_normal(mesh, triangle));
    bool is_flat = true, has_neighbour = false;
    for (uint32_t c = 0; c < 3; c++) {
        const Fan *fan = cover_fan(cover, editable_corner(mesh, 3 * triangle, c).vertex);
        has_neighbour |= editable_twin_in_face(mesh, 3 * triangle + c) != NO_INDEX;
        is_flat &= vec3_norm(vec3_cross(fan->normal, normal)) < FLAT_TILT;
    }
    return is_flat && has_neighbour;
}

void cover_unfold(Cover *cover) {
    EditableMesh *mesh = &cover->mesh;
    editable_flip_all(mesh);
    for (size_t round = 0, count = 0; round < MOST_ROUNDS && count < mesh->vertex_count; round++) {
        count = mesh->vertex_count;
        for (uint32_t t = 0, end = (uint32_t)mesh->slot_count; t < end && !mesh->status; t++) {
            uint32_t side = mesh->triangles[t].alive ? folding_side(cover, t) : NO_INDEX;
            if (side != NO_INDEX && is_in_flat_face(cover, t))
                insert_in_face(cover, side);
            else if (side != NO_INDEX)
                split_ear(cover, t);
        }
    }
}
