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

/* Two bodies, of which the first is not after the second, joined directly or through the plane. */
typedef struct Link {
    const Problem *problem;
    const Arrangement *bodies;
    size_t pair[2];
    bool is_reflected;
    /* NULL, or where the derivatives of Xi are summed: for each body and then for the plane, in the
     * world's axes, with turns about the body's position. */
    Gradient *gradients;
} Link;

/* For an H-matrix, whose errors are magnified by the cancellation on both sides. */
static inline Truncation link_truncation(const Link *link, const FormSide *a, const FormSide *b) {
    return (Truncation){
        problem_coupling_accuracy(link->problem) / (a->sensitivity * b->sensitivity), 0};
}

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
