#include "operator/free_link.h"

#include <string.h>

#include "assembly/cross_gradient.h"

/* The axes of the first body's space; or for an image's form, those of the plane at the same
 * origin.
 */
static CasimirPlacement job_frame(const Link *link) {
    CasimirPlacement frame = arrangement_frame(link->bodies, link->pair[0]);
    if (link->image)
        memcpy(frame.rotation, link->bodies->plane->rotation, sizeof frame.rotation);
    return frame;
}

/* Takes a side's space to the job's frame. The second may be reflected on the way. */
static CasimirPlacement motion_of(const Link *link, int side) {
    CasimirPlacement viewer = job_frame(link),
                     own = arrangement_frame(link->bodies, link->pair[side]);
    if (side == 1 && link->is_reflected) {
        viewer = placement_relative(link->bodies->plane, &viewer);
        own = placement_relative(link->bodies->plane, &own);
        for (int j = 0; j < 3; j++)
            own.rotation[2][j] *= -1;
        own.position[2] = -own.position[2] - (link->image ? link->image->depth : 0);
    }
    return placement_relative(&viewer, &own);
}

static void job_release(const Link *link, CrossJob *job) {
    for (int side = !link->image; side < 2; side++)
        layout_destroy(&job->sides[side].layout);
}

/* The caller releases it whatever the outcome. */
static bool job_make(const Link *link, Team *team, Form *form, CrossJob *job) {
    const Problem *problem = link->problem;
    const Scatterer *first = link->bodies->scatterers[link->pair[0]],
                    *second = link->bodies->scatterers[link->pair[1]];
    *job = (CrossJob){.sides = {{.space = first->space}, {.space = second->space}},
                      .symmetry = link->pair[0] == link->pair[1] ? SYMMETRY_IMAGE : SYMMETRY_NONE,
                      .for_gradients = link->gradients != NULL,
                      .team = team};
    if (!link->image)
        job->sides[0].layout = first->space->layout;
    for (int side = !link->image; side < 2; side++) {
        CasimirPlacement motion = motion_of(link, side);
        if (!layout_move(job->sides[side].space, &motion, &job->sides[side].layout))
            return false;
    }
    Encounter encounter = problem_encounter(problem, first, second);
    encounter.distance =
        vec3_distance(job->sides[0].layout.balls->centre, job->sides[1].layout.balls->centre);
    encounter.mirror = link->is_reflected ? link->bodies->plane_wall : NULL;
    encounter.image = link->image;
    problem->physics->coupling_form(&encounter, form);
    form->green.part = problem->part;
    Integrator within =
        integrator_make(problem->backend, problem->rules, form,
                        problem_coupling_accuracy(problem) / link->gain, problem->element_count);
    cross_job_prepare(job, &within);
    return true;
}

bool free_link_assemble(const Link *link, Team *team, CrossBlock *block) {
    Form form;
    CrossJob job;
    bool ok = job_make(link, team, &form, &job) && cross_block_assemble(&job, block);
    job_release(link, &job);
    return ok;
}

bool free_link_add_to(const Link *link, LeafSink sink) {
    Form form;
    CrossJob job;
    bool ok = job_make(link, sink.team, &form, &job);
    if (ok) {
        job.for_gradients = false;
        /* Truncations are magnified by the cancellation on both sides. */
        sink.truncation.relative *= problem_coupling_accuracy(link->problem) /
                                    (form.sides[0].sensitivity * form.sides[1].sensitivity);
        ok = cross_block_add_to(&job, &sink);
    }
    job_release(link, &job);
    return ok;
}

static Vec3 mirrored(Vec3 v, Vec3 normal) {
    return vec3_step(v, -2 * vec3_dot(v, normal), normal);
}

/* A block depends only on where its two surfaces are beside each other, so the second's gradient is
 * minus the first's. An image moves as the mirror of its body, and the plane takes the rest. But
 * one of a line of images moves only the first body, which counts twice for the transposed block.
 */
static void share_out(const Link *link, Gradient own) {
    const Arrangement *bodies = link->bodies;
    CasimirPlacement frame = job_frame(link);
    Gradient gradient = {placement_turn(&frame, own.shift), placement_turn(&frame, own.turn)};
    Vec3 centre = vec3_load(frame.position);
    if (link->image) {
        link_add_gradient(link, link->pair[0], 2, gradient, centre);
        link_add_gradient(link, bodies->count, -2, gradient, centre);
        return;
    }
    double factor = link->pair[0] == link->pair[1] ? 1 : 2;
    link_add_gradient(link, link->pair[0], factor, gradient, centre);
    if (link->is_reflected) {
        Vec3 normal = placement_turn(bodies->plane, (Vec3){0, 0, 1}),
             on_plane = vec3_load(bodies->plane->position);
        link_add_gradient(link, bodies->count, -factor, gradient, centre);
        gradient = (Gradient){mirrored(gradient.shift, normal),
                              vec3_scale(mirrored(gradient.turn, normal), -1)};
        centre = vec3_add(on_plane, mirrored(vec3_sub(centre, on_plane), normal));
        link_add_gradient(link, bodies->count, factor, gradient, centre);
    }
    link_add_gradient(link, link->pair[1], -factor, gradient, centre);
}

typedef struct Differentiating {
    CrossJob job;
    const HMatrix *weights;
    Gradient gradient;
} Differentiating;

static bool differentiate(void *context, const CrossBlock *batch) {
    Differentiating *d = context;
    return cross_block_gradient(&d->job, batch, d->weights, &d->gradient);
}

bool free_link_add_gradients(const Link *link, const CrossBlock *block, const HMatrix *weights) {
    Form form;
    Differentiating d = {.weights = weights};
    bool ok = job_make(link, link->problem->team, &form, &d.job);
    d.job.omits_entries = true;
    if (link->image)
        d.job.symmetry = SYMMETRY_NONE;
    ok = ok && (block ? differentiate(&d, block) : cross_block_stream(&d.job, differentiate, &d));
    if (ok)
        share_out(link, d.gradient);
    job_release(link, &d.job);
    return ok;
}
