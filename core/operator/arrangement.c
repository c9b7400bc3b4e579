#include "operator/arrangement.h"

#include "base/numbers.h"

/* An element bulges toward the plane by at most this share of its corners' height. */
static const double DEEPEST_BULGE = 0.5;

double arrangement_floor(const Arrangement *bodies, size_t body) {
    const Space *space = bodies->scatterers[body]->space;
    CasimirPlacement frame = arrangement_frame_over_plane(bodies, body);
    double floor = INFINITY;
    for (size_t e = 0; e < space->element_count; e++) {
        const Element *element = &space->layout.elements[e];
        for (int c = 0; c < 3; c++) {
            double height = placement_to_world(&frame, element->corners[c]).z;
            floor = min(floor, max(height - element->bulge, (1 - DEEPEST_BULGE) * height));
        }
    }
    return floor;
}

void link_prepare_reflector(const Link *link, Reflector *reflector) {
    const Wall *wall = link->bodies->plane_wall;
    reflector_prepare(reflector, link->problem->medium, wall->layers, wall->material,
                      link->problem->k);
}

double scatterer_sensitivity(const Problem *problem, const Scatterer *scatterer) {
    Encounter encounter = problem_encounter(problem, scatterer, scatterer);
    WaveForm form;
    problem->physics->wave_form(&encounter, &form);
    return form.fields.sides->sensitivity;
}

double link_sensitivity(const Link *link) {
    return max(scatterer_sensitivity(link->problem, link->bodies->scatterers[link->pair[0]]),
               scatterer_sensitivity(link->problem, link->bodies->scatterers[link->pair[1]]));
}
