#include "study/poses.h"

#include "base/digest.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "geometry/placement.h"

static const Physics *physics_of(const CasimirStudy *study) {
    if (study->settings.field == CASIMIR_FIELD_SCALAR)
        return &PHYSICS_SCALAR;
    return study->dimension == 2 ? &PHYSICS_CYLINDERS : &PHYSICS_MAXWELL;
}

static Wall wall_of(const CasimirScene *scene, size_t body) {
    return (Wall){scene_boundary(scene, body), scene_material(scene, body),
                  scene_layers(scene, body)};
}

/* Only bodies of one shape and one wall share an own block. */
static size_t list_shape(CasimirStudy *study, const Shape *shape, Wall wall) {
    for (size_t s = 0; s < study->shape_count; s++)
        if (study->shapes[s] == shape && study->walls[s].boundary == wall.boundary &&
            study->walls[s].material == wall.material)
            return s;
    study->calibration = calibration_slower(study->calibration, study->physics->calibration(&wall));
    study->shapes[study->shape_count] = shape;
    study->walls[study->shape_count] = wall;
    return study->shape_count++;
}

static bool list_bodies(CasimirStudy *study) {
    size_t count = casimir_scene_body_count(study->scene);
    study->scene_bodies = array_create(count, sizeof(size_t));
    study->shape_of = array_create(count, sizeof(size_t));
    study->shapes = array_create(count, sizeof(const Shape *));
    study->walls = array_create(count, sizeof(Wall));
    if (!study->scene_bodies || !study->shape_of || !study->shapes || !study->walls)
        return false;
    study->physics = physics_of(study);
    study->axis = axis_of(&study->settings);
    for (size_t b = 0; b < count; b++) {
        const Shape *shape = scene_shape(study->scene, b);
        if (shape->spec.type == CASIMIR_PLANE && !study->has_plane) {
            study->has_plane = true;
            study->scene_bodies[count - 1] = b;
            continue;
        }
        study->shape_of[study->body_count] = list_shape(study, shape, wall_of(study->scene, b));
        study->scene_bodies[study->body_count++] = b;
        study->size = max(study->size, isinf(shape->radius) ? 0 : 2 * shape->radius);
    }
    if (study->has_plane)
        study->walls[study->shape_count] = wall_of(study->scene, study->scene_bodies[count - 1]);
    return true;
}

const CasimirPlacement *poses_plane(const CasimirStudy *study, size_t point) {
    const CasimirPlacement *placements = casimir_scene_point(study->scene, point)->placements;
    return study->has_plane ? &placements[study->scene_bodies[study->body_count]] : NULL;
}

static Vec3 toward_nearest(const CasimirStudy *study, size_t point, size_t body) {
    const CasimirPlacement *placements = casimir_scene_point(study->scene, point)->placements;
    size_t nearest = scene_nearest_body(study->scene, point, body);
    const Shape *shape = scene_shape(study->scene, nearest);
    Vec3 here = placement_to_own(&placements[nearest], vec3_load(placements[body].position));
    return placement_turn(&placements[nearest], shape->spec.type == CASIMIR_PLANE
                                                    ? (Vec3){0, 0, -here.z}
                                                    : vec3_sub(shape->centre, here));
}

/* A sphere may be turned at will. With its pole toward its nearest neighbour, equal spheres need
 * their shared mesh refined in one place only, and the result does not depend on the direction. */
static void turn_pole(CasimirPlacement *placement, Vec3 direction) {
    Vec3 z = vec3_norm(direction) > 0 ? vec3_unit(direction) : (Vec3){0, 0, 1};
    Vec3 x = vec3_unit(vec3_cross(fabs(z.y) < 0.9 ? (Vec3){0, 1, 0} : (Vec3){0, 0, 1}, z));
    const Vec3 axes[3] = {x, vec3_cross(z, x), z};
    for (int j = 0; j < 3; j++) {
        placement->rotation[0][j] = axes[j].x;
        placement->rotation[1][j] = axes[j].y;
        placement->rotation[2][j] = axes[j].z;
    }
}

static void digest_placement(Digest *digest, const CasimirPlacement *placement) {
    for (int i = 0; i < 3; i++) {
        digest_add_number(digest, placement->position[i]);
        for (int j = 0; j < 3; j++)
            digest_add_number(digest, placement->rotation[i][j]);
    }
}

bool poses_place(CasimirStudy *study) {
    study->placements =
        array_create(study->point_count * study->body_count, sizeof(CasimirPlacement));
    study->pose_keys = array_create(study->point_count, sizeof(CasimirKey));
    if (!study->placements || !study->pose_keys)
        return false;
    for (size_t point = 0; point < study->point_count; point++) {
        Digest digest = digest_begin();
        for (size_t b = 0; b < study->body_count; b++) {
            CasimirPlacement *placement = &study->placements[point * study->body_count + b];
            *placement =
                casimir_scene_point(study->scene, point)->placements[study->scene_bodies[b]];
            if (study_is_adaptive(study) &&
                scene_shape(study->scene, study->scene_bodies[b])->spec.type == CASIMIR_SPHERE)
                turn_pole(placement, toward_nearest(study, point, study->scene_bodies[b]));
            digest_placement(&digest, placement);
        }
        if (study->has_plane)
            digest_placement(&digest, poses_plane(study, point));
        study->pose_keys[point] = digest_finish(digest);
    }
    return true;
}

typedef struct Ranked {
    double gap;
    size_t point;
} Ranked;

static int compare_ranked(const void *left, const void *right) {
    const Ranked *a = left, *b = right;
    return a->gap != b->gap ? (a->gap > b->gap) - (a->gap < b->gap)
                            : (a->point > b->point) - (a->point < b->point);
}

/* The offset keeps round gaps away from the steps. */
double poses_band_gap(const CasimirStudy *study, double least) {
    double unit = study->size > 0 ? study->size : 1;
    return unit * exp2(floor(2 * log2(least / unit) + 0.03) / 2);
}

static bool form_bands(CasimirStudy *study) {
    size_t count = study->point_count, capacity = 0;
    Ranked *ranked = array_create(count, sizeof *ranked);
    study->points_by_gap = array_create(count, sizeof(size_t));
    bool ok = ranked && study->points_by_gap;
    for (size_t i = 0; ok && i < count; i++)
        ranked[i] = (Ranked){study_gap(study, i), i};
    if (ok)
        qsort(ranked, count, sizeof *ranked, compare_ranked);
    const CasimirSettings *settings = &study->settings;
    bool all_fixed = !study_is_adaptive(study) && !study_interpolates(study) &&
                     (settings->wavenumber_count || settings->quadrature.cutoff > 0);
    for (size_t i = 0, first = 0; ok && i < count; i++) {
        study->points_by_gap[i] = ranked[i].point;
        if (i == 0 || (!all_fixed && ranked[i].gap > BAND_RATIO * ranked[first].gap)) {
            first = i;
            ok = array_reserve(&study->bands, &capacity, study->band_count + 1, sizeof(Band));
            if (!ok)
                break;
            study->bands[study->band_count++] = (Band){.points = study->points_by_gap + i,
                                                       .gap = poses_band_gap(study, ranked[i].gap)};
        }
        study->bands[study->band_count - 1].count++;
    }
    free(ranked);
    return ok;
}

bool poses_arrange(CasimirStudy *study) {
    return list_bodies(study) && poses_place(study) && form_bands(study);
}

double poses_clearance(const CasimirStudy *study, size_t point, size_t shape, Vec3 own,
                       double limit) {
    const CasimirPlacement *placements = &study->placements[point * study->body_count];
    for (size_t b = 0; b < study->body_count; b++) {
        if (study->shape_of[b] != shape)
            continue;
        Vec3 world = placement_to_world(&placements[b], own);
        if (study->has_plane)
            limit = min(limit, fabs(placement_to_own(poses_plane(study, point), world).z));
        for (size_t other = 0; other < study->body_count; other++) {
            const Shape *its = study->shapes[study->shape_of[other]];
            Vec3 there = placement_to_own(&placements[other], world);
            if (other != b && vec3_distance(there, its->centre) - its->radius < limit)
                limit =
                    min(limit, scene_distance_to(study->scene, study->scene_bodies[other], there));
        }
    }
    return limit;
}
