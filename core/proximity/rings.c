#include "proximity/rings.h"

#include "base/numbers.h"
#include "geometry/placement.h"
#include "proximity/adaptive.h"

typedef struct Rings {
    PlateLaw *law;
    double gap;
} Rings;

/* That of radius R sin(angle) on the smaller sphere. */
static CasimirProximity ring_at(void *context, double angle) {
    const Rings *rings = context;
    const Scatterer *bodies = rings->law->pair->bodies;
    double smaller = min(bodies[0].radius, bodies[1].radius), r = smaller * sin(angle);
    double separation = rings->gap;
    for (int b = 0; b < 2; b++) {
        double share = r / bodies[b].radius;
        separation += r * share / (1 + sqrt(1 - share * share));
    }
    CasimirProximity ring = {0, 0};
    proximity_add(&ring, 2 * M_PI * r * smaller * cos(angle), plate_law_at(rings->law, separation));
    return ring;
}

bool rings_integrate(const CasimirScene *scene, size_t point, Travel travel, PlateLaw *law,
                     CasimirProximity *sum) {
    const CasimirScenePoint *placed = casimir_scene_point(scene, point);
    const CasimirPlacement *placements = placed->placements;
    size_t mover = travel.body;
    Vec3 between =
        vec3_sub(vec3_load(placements[mover].position), vec3_load(placements[1 - mover].position));
    Vec3 axis = between;
    for (size_t b = 0; b < 2; b++) {
        CasimirShapeType type = scene_shape(scene, b)->spec.type;
        if (type == CASIMIR_PLANE)
            axis = placement_turn(&placements[b], (Vec3){0, 0, 1});
        else if (type != CASIMIR_SPHERE)
            return false;
    }
    if (vec3_norm(vec3_cross(vec3_unit(axis), travel.direction)) > PARALLEL)
        return false;
    double breaks[MOST_BREAKS] = {0};
    for (int i = 1; i < MOST_BREAKS; i++)
        breaks[i] = M_PI / 2 * pow(0.7, MOST_BREAKS - 1 - i);
    *sum = integral_adaptive((Integrand){ring_at, &(Rings){law, placed->gap}}, breaks, MOST_BREAKS);
    sum->force *= copysign(1, vec3_dot(between, travel.direction));
    return true;
}
