/* The bodies of one pose, and the links by which their blocks of C join them. */
#ifndef CASIMIR_OPERATOR_ARRANGEMENT_H
#define CASIMIR_OPERATOR_ARRANGEMENT_H

#include "assembly/gradient.h"
#include "geometry/placement.h"
#include "operator/problem.h"

/* The finite bodies, and the plane if there is one. */
typedef struct Arrangement {
    size_t count;
    const Scatterer *const *scatterers;
    const CasimirPlacement *placements;
    const CasimirPlacement *plane;
    const Wall *plane_wall;
} Arrangement;

/* Takes the coordinates of a body's space to the world. */
static inline CasimirPlacement arrangement_frame(const Arrangement *bodies, size_t body) {
    CasimirPlacement frame = bodies->placements[body];
    vec3_store(frame.position, placement_to_world(&bodies->placements[body],
                                                  bodies->scatterers[body]->space->maps->origin));
    return frame;
}

/* The same to the plane's own coordinates. */
static inline CasimirPlacement arrangement_frame_over_plane(const Arrangement *bodies,
                                                            size_t body) {
    CasimirPlacement frame = arrangement_frame(bodies, body);
    return placement_relative(bodies->plane, &frame);
}

/* No point of the body is lower above the plane. */
double arrangement_floor(const Arrangement *bodies, size_t body);

/* Two bodies, joined directly or through the plane. */
typedef struct Link {
    const Problem *problem;
    const Arrangement *bodies;
    size_t pair[2];
    bool is_reflected;
    /* NULL, or where the derivatives of Xi are summed: for each body and then for the plane, in the
     * world's axes, with turns about the body's position. */
    Gradient *gradients;
    const Image *image; /* NULL, or the one of the plane's images that it goes through */
    double gain;        /* its integrals are so many times more accurate than those of others */
} Link;

void link_prepare_reflector(const Link *link, Reflector *reflector);

/* By which cancellation in a body, or in either of a link's, magnifies errors in the waves that
 * meet it. Only for a physics with a wave form. */
double scatterer_sensitivity(const Problem *problem, const Scatterer *scatterer);
double link_sensitivity(const Link *link);

/* Adds to a body, or with the index `count` to the plane, a gradient whose turn is about `centre`.
 */
static inline void link_add_gradient(const Link *link, size_t body, double factor,
                                     Gradient gradient, Vec3 centre) {
    const CasimirPlacement *placement =
        body < link->bodies->count ? &link->bodies->placements[body] : link->bodies->plane;
    gradient_add(&link->gradients[body], factor, gradient,
                 vec3_sub(centre, vec3_load(placement->position)));
}

#endif
