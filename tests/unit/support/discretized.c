#include "discretized.h"

#include "check.h"
#include "specimens.h"

const Kind DIRICHLET_WALL = {&PHYSICS_SCALAR, CASIMIR_DIRICHLET, 0, 0},
           NEUMANN_WALL = {&PHYSICS_SCALAR, CASIMIR_NEUMANN, 0, 0},
           CONDUCTOR_WALL = {&PHYSICS_MAXWELL, CASIMIR_DIRICHLET, 0, 0},
           DIELECTRIC_WALL = {&PHYSICS_MAXWELL, CASIMIR_DIRICHLET, 4, 1.5};

Discretized discretize(CasimirShapeSpec spec, Kind kind, int degree, double size) {
    Discretized body = {.physics = kind.physics, .shape = shape_of(spec)};
    CasimirError error;
    double reached;
    const CasimirMaterial material = {
        .perfect_conductor = kind.epsilon == 0, .epsilon = kind.epsilon, .mu = kind.mu};
    assert_ok(material_create(&material, &body.material, &error), &error);
    assert_ok(material_create(&(CasimirMaterial){0}, &body.vacuum, &error), &error);
    body.wall = (Wall){.boundary = kind.boundary, .material = body.material};
    body.surface =
        size > 0 ? uniform_of(body.shape, size, &reached)
                 : adapted_to(body.shape, (Wish){.finest = 1e9, .coarsest = 1e9, .layer = 1e9});
    body.maps = maps_create(body.surface, element_kind(body.surface->corners, degree), size > 0);
    body.space = space_create(body.maps, kind.physics->unknowns(&body.wall).space, NULL);
    return body;
}

void discretized_destroy(Discretized *body) {
    space_destroy(body->space);
    maps_destroy(body->maps);
    surface_destroy(body->surface);
    shape_destroy(body->shape);
    material_destroy(body->material);
    material_destroy(body->vacuum);
}

static Party party_of(const Discretized *body) {
    return (Party){&body->wall, body->shape->radius, body->space->numbering.cycle_count > 0};
}

Encounter encounter_of(const Discretized *first, const Discretized *second, double k,
                       double distance) {
    return (Encounter){first->surface->corners,
                       k,
                       first->vacuum,
                       1e-6,
                       {party_of(first), party_of(second)},
                       distance,
                       NULL,
                       NULL};
}
