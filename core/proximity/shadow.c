/* Bodies with flat faces are integrated as they are. A curved one is meshed finely where the other
 * is near, and each element is cut into n^2 flat faces with their corners on the true surface. That
 * leaves an error in 1 / n^2, which is extrapolated away. */
#include "proximity/shadow.h"

#include "base/box.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "geometry/meshing.h"
#include "geometry/placement.h"
#include "proximity/adaptive.h"
#include "proximity/polyhedra.h"
#include "proximity/rings.h"

/* An element bulges by this share of its distance from the other body. */
static const double BULGE_SHARE = 0.04;

/* A mesh is coarsened until it has at most this many elements, beyond the shape's own; n is halved
 * until there are at most this many faces. */
enum { MOST_ELEMENTS = 20000, MOST_FACES = 600000, MOST_CUTS = 8, MOST_PLANAR_CUTS = 64 };

typedef struct Shadow {
    const CasimirScene *scene;
    const CasimirPlacement *placements;
    Travel travel;
    PlateLaw *law;
    double gap;
    CasimirPlacement frame; /* whose z is the direction of travel */
    const Surface *surfaces[2];
    Surface *owned[2];
} Shadow;

/* In three dimensions x is askew to all likely edges, so that the sections change continuously. */
static CasimirPlacement frame_of(const Shadow *shadow) {
    Vec3 z = shadow->travel.direction, x = {0, 0, 1};
    if (shadow->law->dimension == 3)
        x = vec3_unit(
            vec3_cross(z, fabs(z.z) > 0.5 ? (Vec3){0.8, 0.53, 0.11} : (Vec3){0.31, 0.17, 0.93}));
    Vec3 y = vec3_cross(z, x);
    bool first_is_smaller =
        scene_shape(shadow->scene, 0)->radius < scene_shape(shadow->scene, 1)->radius;
    const double *origin = shadow->placements[first_is_smaller ? 0 : 1].position;
    return (CasimirPlacement){{{x.x, y.x, z.x}, {x.y, y.y, z.y}, {x.z, y.z, z.z}},
                              {origin[0], origin[1], origin[2]}};
}

typedef struct Sizing {
    const Shadow *shadow;
    size_t body;
    double bend_radius;
} Sizing;

/* A chord of length s bulges by s^2 / (8 radius). A massive field halves within its decay length.
 */
static double size_at(const void *context, Vec3 own) {
    const Sizing *sizing = context;
    const Shadow *shadow = sizing->shadow;
    size_t other = 1 - sizing->body;
    Vec3 world = placement_to_world(&shadow->placements[sizing->body], own);
    double distance = scene_distance_to(shadow->scene, other,
                                        placement_to_own(&shadow->placements[other], world));
    double length = max(distance - shadow->gap, 0) + 1 / (1 / shadow->gap + shadow->law->decay / 3);
    return min(sqrt(8 * BULGE_SHARE * sizing->bend_radius * length),
               4 * scene_shape(shadow->scene, sizing->body)->radius);
}

static double no_layer(const void *context, Vec3 own, double exponent) {
    (void)own, (void)exponent;
    const Sizing *sizing = context;
    return 4 * scene_shape(sizing->shadow->scene, sizing->body)->radius;
}

/* Of the most curved edge. */
static double least_bend_radius(const Surface *surface) {
    const double middles[3][2] = {{0.5, 0}, {0.5, 0.5}, {0, 0.5}};
    double least = INFINITY;
    for (size_t e = 0; e < surface->element_count; e++) {
        Vec3 corners[3];
        surface_corners(surface, e, corners);
        for (int c = 0; c < (surface->corners == 3 ? 3 : 1); c++) {
            Vec3 chord = vec3_sub(corners[(c + 1) % 3], corners[c]),
                 middle = surface_point(surface, e, middles[c][0], middles[c][1]);
            double bulge = vec3_norm(vec3_cross(vec3_sub(middle, corners[c]), vec3_unit(chord)));
            least = min(least, vec3_dot(chord, chord) / (8 * bulge));
        }
    }
    return least;
}

static CasimirStatus mesh_body(Shadow *shadow, size_t body, CasimirError *error) {
    const Shape *shape = scene_shape(shadow->scene, body);
    shadow->surfaces[body] = shape->facets;
    if (shape->spec.type == CASIMIR_PLANE || (shape->facets && !shape->facets->charts))
        return CASIMIR_OK;
    Sizing sizing = {shadow, body, INFINITY};
    MeshDemand demand = {&sizing, size_at, no_layer, 0.25};
    Surface *coarse, *fine = NULL;
    if (mesh_adapted(shape, &demand, SIZE_MAX / 16, &coarse, error))
        return error->status;
    sizing.bend_radius = least_bend_radius(coarse);
    size_t most = MOST_ELEMENTS + coarse->element_count;
    CasimirStatus status;
    while ((status = mesh_adapted(shape, &demand, most, &fine, error)) == CASIMIR_TOO_LARGE &&
           isfinite(sizing.bend_radius))
        sizing.bend_radius *= 4;
    surface_destroy(coarse);
    shadow->surfaces[body] = shadow->owned[body] = status ? NULL : fine;
    return status;
}

static void add_element(const Shadow *shadow, size_t body, size_t element, int cuts, Faces *faces) {
    const Surface *surface = shadow->surfaces[body];
    CasimirPlacement placement = placement_relative(&shadow->frame, &shadow->placements[body]);
    bool moves = body == shadow->travel.body, is_segment = surface->corners == 2;
    int n = surface_is_curved(surface, element) ? cuts : 1;
    Vec3 rows[2][MOST_PLANAR_CUTS + 1];
    for (int j = 0; j <= (is_segment ? 0 : n); j++) {
        Vec3 *row = rows[j % 2], *below = rows[1 - j % 2];
        for (int i = 0; i + j <= n; i++) {
            row[i] = placement_to_world(
                &placement, surface_point(surface, element, (double)i / n, (double)j / n));
            if (is_segment && i > 0)
                faces_add(faces, (Face){{row[i - 1], row[i], row[i]}, moves});
            if (j > 0)
                faces_add(faces, (Face){{below[i], below[i + 1], row[i]}, moves});
            if (j > 0 && i > 0)
                faces_add(faces, (Face){{row[i - 1], below[i], row[i]}, moves});
        }
    }
}

/* The part of the plane that lies in the shadow of the faces so far, as one face. */
static void add_plane(const Shadow *shadow, size_t body, Faces *faces) {
    CasimirPlacement plane = placement_relative(&shadow->frame, &shadow->placements[body]);
    Vec3 normal = placement_turn(&plane, (Vec3){0, 0, 1});
    if (fabs(normal.z) < PARALLEL)
        return;
    Box box = EMPTY_BOX;
    for (size_t i = 0; i < faces->count; i++)
        for (int c = 0; c < 3; c++)
            box = box_with(box, faces->items[i].corners[c]);
    Vec3 size = vec3_sub(box.most, box.least);
    Face face = {{box.least, vec3_add(box.least, (Vec3){0, 2 * size.y, 0}),
                  vec3_add(box.least, (Vec3){2 * size.x, 0, 0})},
                 body == shadow->travel.body};
    for (Vec3 *corner = face.corners; corner < face.corners + 3; corner++)
        corner->z -= vec3_dot(vec3_sub(*corner, vec3_load(plane.position)), normal) / normal.z;
    faces_add(faces, face);
}

static bool integrate_cut(const Shadow *shadow, int cuts, CasimirProximity *sum) {
    Faces faces = {0};
    for (size_t b = 0; b < 2; b++)
        for (size_t e = 0; shadow->surfaces[b] && e < shadow->surfaces[b]->element_count; e++)
            add_element(shadow, b, e, cuts, &faces);
    for (size_t b = 0; b < 2; b++)
        if (!shadow->surfaces[b])
            add_plane(shadow, b, &faces);
    bool ok = faces_integrate(&faces, shadow->law, sum);
    free(faces.items);
    return ok;
}

static bool integrate_meshes(const Shadow *shadow, CasimirProximity *sum) {
    size_t curved = 0;
    for (size_t b = 0; b < 2; b++)
        curved += shadow->owned[b] ? shadow->owned[b]->element_count : 0;
    if (curved == 0)
        return integrate_cut(shadow, 1, sum);
    int cuts = shadow->law->dimension == 2 ? MOST_PLANAR_CUTS : MOST_CUTS;
    while (cuts > 2 && curved * (size_t)(cuts * cuts) > MOST_FACES)
        cuts /= 2;
    CasimirProximity coarse, fine;
    if (!integrate_cut(shadow, cuts / 2, &coarse) || !integrate_cut(shadow, cuts, &fine))
        return false;
    *sum = (CasimirProximity){0, 0};
    proximity_add(sum, 4.0 / 3, fine);
    proximity_add(sum, -1.0 / 3, coarse);
    return true;
}

CasimirStatus shadow_integrate(const CasimirScene *scene, size_t point, Travel travel,
                               PlateLaw *law, CasimirProximity *sum, CasimirError *error) {
    if (rings_integrate(scene, point, travel, law, sum))
        return CASIMIR_OK;
    const CasimirScenePoint *placed = casimir_scene_point(scene, point);
    Shadow shadow = {.scene = scene,
                     .placements = placed->placements,
                     .travel = travel,
                     .law = law,
                     .gap = placed->gap};
    shadow.frame = frame_of(&shadow);
    CasimirStatus status = mesh_body(&shadow, 0, error);
    if (!status)
        status = mesh_body(&shadow, 1, error);
    if (!status && !integrate_meshes(&shadow, sum))
        status = fail_no_memory(error);
    surface_destroy(shadow.owned[0]);
    surface_destroy(shadow.owned[1]);
    return status;
}
