#include "operator/free_link.h"

#include "assembly/cross_gradient.h"

/* Takes the second body's space, or its image, to the first's. */
static CasimirPlacement motion_between(const Link *link) {
    CasimirPlacement frames[2];
    for (int side = 0; side < 2; side++) {
        frames[side] = arrangement_frame(link->bodies, link->pair[side]);
        if (link->is_reflected)
            frames[side] = placement_relative(link->bodies->plane, &frames[side]);
    }
    if (link->is_reflected) {
        for (int j = 0; j < 3; j++)
            frames[1].rotation[2][j] *= -1;
        frames[1].position[2] *= -1;
    }
    return placement_relative(&frames[0], &frames[1]);
}

/* In the frame of the first body's space. The caller destroys the layout of the second side,
 * whatever the outcome. */
static bool make_job(const Link *link, Team *team, Form *form, CrossJob *job) {
    const Problem *problem = link->problem;
    const Scatterer *first = link->bodies->scatterers[link->pair[0]],
                    *second = link->bodies->scatterers[link->pair[1]];
    *job = (CrossJob){.sides = {{first->space, first->space->layout}, {.space = second->space}},
                      .symmetry = link->pair[0] == link->pair[1] ? SYMMETRY_IMAGE : SYMMETRY_NONE,
                      .for_gradients = link->gradients != NULL,
                      .team = team};
    CasimirPlacement motion = motion_between(link);
    if (!layout_move(second->space, &motion, &job->sides[1].layout))
        return false;
    Encounter encounter = problem_encounter(problem, first, second);
    encounter.distance =
        vec3_distance(job->sides[0].layout.balls->centre, job->sides[1].layout.balls->centre);
    encounter.mirror = link->is_reflected ? link->bodies->plane_wall : NULL;
    problem->physics->coupling_form(&encounter, form);
    form->green.part = problem->part;
    Integrator within = integrator_make(problem->backend, problem->rules, form,
                                        problem_coupling_accuracy(problem), problem->element_count);
    cross_job_prepare(job, &within);
    return true;
}

bool free_link_assemble(const Link *link, Team *team, CrossBlock *block) {
    Form form;
    CrossJob job;
    bool ok = make_job(link, team, &form, &job) && cross_block_assemble(&job, block);
    layout_destroy(&job.sides[1].layout);
    return ok;
}

bool free_link_add_to(const Link *link, LeafSink sink) {
    Form form;
    CrossJob job;
    bool ok = make_job(link, sink.team, &form, &job);
    if (ok) {
        job.for_gradients = false;
        sink.truncation = link_truncation(link, &form.sides[0], &form.sides[1]);
        ok = cross_block_add_to(&job, &sink);
    }
    layout_destroy(&job.sides[1].layout);
    return ok;
}

static Vec3 mirrored(Vec3 v, Vec3 normal) {
    return vec3_step(v, -2 * vec3_dot(v, normal), normal);
}

/* A block depends only on where its two surfaces are beside each other, so the second's gradient is
 * minus the first's. An image moves as the mirror of its body, and the plane takes the rest. */
static void share_out(const Link *link, Gradient own) {
    const Arrangement *bodies = link->bodies;
    CasimirPlacement frame = arrangement_frame(bodies, link->pair[0]);
    Gradient gradient = {placement_turn(&frame, own.shift), placement_turn(&frame, own.turn)};
    Vec3 centre = vec3_load(frame.position);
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
    bool ok = make_job(link, link->problem->team, &form, &d.job);
    d.job.omits_entries = true;
    ok = ok && (block ? differentiate(&d, block) : cross_block_stream(&d.job, differentiate, &d));
    if (ok)
        share_out(link, d.gradient);
    layout_destroy(&d.job.sides[1].layout);
    return ok;
}
