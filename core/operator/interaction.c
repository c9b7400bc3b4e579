#include "operator/interaction.h"

#include <stdatomic.h>

#include "assembly/cross_gradient.h"
#include "base/memory.h"
#include "geometry/placement.h"

/* Takes the coordinates of a body's space to the world. */
static CasimirPlacement frame_of(const Arrangement *bodies, size_t body) {
    CasimirPlacement frame = bodies->placements[body];
    vec3_store(frame.position, placement_to_world(&bodies->placements[body],
                                                  bodies->scatterers[body]->space->maps->origin));
    return frame;
}

/* Takes the second body's space, or its image, to the first's. */
static CasimirPlacement motion_between(const Arrangement *bodies, const size_t pair[2],
                                       bool is_image) {
    CasimirPlacement frames[2];
    for (int side = 0; side < 2; side++) {
        frames[side] = frame_of(bodies, pair[side]);
        if (is_image)
            frames[side] = placement_relative(bodies->plane, &frames[side]);
    }
    if (is_image) {
        for (int j = 0; j < 3; j++)
            frames[1].rotation[2][j] *= -1;
        frames[1].position[2] *= -1;
    }
    return placement_relative(&frames[0], &frames[1]);
}

/* A link's form and job, in the frame of its first body's space. */
typedef struct LinkJob {
    Form form;
    CrossJob cross;
} LinkJob;

/* The caller destroys the layout of its second side, whatever the outcome. */
static bool link_job_make(const Interaction *interaction, size_t index, Team *team, LinkJob *job) {
    const Problem *problem = interaction->problem;
    const Arrangement *bodies = &interaction->bodies;
    const size_t *pair = interaction->system.couplings[index].bodies;
    const Scatterer *first = bodies->scatterers[pair[0]], *second = bodies->scatterers[pair[1]];
    bool is_image = interaction->links[index].is_image;
    Side *sides = job->cross.sides;
    job->cross =
        (CrossJob){.sides = {{first->space, first->space->layout}, {.space = second->space}},
                   .for_gradients = interaction->gradients != NULL,
                   .team = team};
    CasimirPlacement motion = motion_between(bodies, pair, is_image);
    if (!layout_move(second->space, &motion, &sides[1].layout))
        return false;
    Encounter encounter = problem_encounter(problem, first, second);
    encounter.distance =
        vec3_distance(sides[0].layout.balls->centre, sides[1].layout.balls->centre);
    encounter.mirror = is_image ? bodies->plane_wall : NULL;
    problem->physics->coupling_form(&encounter, &job->form);
    job->form.green.part = problem->part;
    Integrator within = integrator_make(problem->backend, problem->rules, &job->form,
                                        problem->accuracy, problem->element_count);
    cross_job_prepare(&job->cross, &within);
    return true;
}

typedef struct Assembling {
    Interaction *interaction;
    Team *team; /* for each link */
    atomic_bool failed;
} Assembling;

static void assemble_link(void *context, size_t index, int thread) {
    (void)thread;
    Assembling *assembling = context;
    LinkJob job;
    if (!link_job_make(assembling->interaction, index, assembling->team, &job) ||
        !cross_block_assemble(&job.cross, &assembling->interaction->links[index].block))
        assembling->failed = true;
    layout_destroy(&job.cross.sides[1].layout);
}

/* A body that no field reaches has no elements, and no links. */
static size_t list_links(const Arrangement *bodies, Coupling *couplings, Link *links) {
    size_t count = 0;
    for (size_t a = 0; a < bodies->count; a++)
        for (size_t b = a; b < bodies->count; b++) {
            if (!bodies->scatterers[a]->space->element_count ||
                !bodies->scatterers[b]->space->element_count)
                continue;
            for (int is_image = a == b; is_image <= (bodies->plane != NULL); is_image++, count++) {
                links[count].is_image = is_image;
                couplings[count] = (Coupling){{a, b}, &links[count].block.matrix};
            }
        }
    return count;
}

bool interaction_assemble(Interaction *interaction) {
    const Arrangement *bodies = &interaction->bodies;
    Team *team = interaction->problem->team;
    size_t count = bodies->count, *offsets = array_create(count + 1, sizeof *offsets);
    const OwnBlock **own = array_create(count, sizeof *own);
    Coupling *couplings = array_create(count * count, sizeof *couplings);
    System *system = &interaction->system;
    *system = (System){.body_count = count,
                       .own = own,
                       .offsets = offsets,
                       .couplings = couplings,
                       .has_trace = bodies->plane != NULL,
                       .k = interaction->problem->k,
                       .team = team};
    interaction->links = array_create(count * count, sizeof(Link));
    if (!offsets || !own || !couplings || !interaction->links)
        return false;
    for (size_t b = 0; b < count; b++) {
        own[b] = bodies->scatterers[b]->block;
        offsets[b + 1] = offsets[b] + own[b]->size;
    }
    system->coupling_count = list_links(bodies, couplings, interaction->links);
    bool many = system->coupling_count >= 2 * (size_t)team_size(team);
    Assembling assembling = {interaction, many ? NULL : team, false};
    team_run(many ? team : NULL, system->coupling_count, assemble_link, &assembling);
    return !assembling.failed;
}

void interaction_destroy(Interaction *interaction) {
    const System *system = &interaction->system;
    for (size_t c = 0; c < system->coupling_count; c++)
        cross_block_destroy(&interaction->links[c].block);
    free(interaction->links);
    free((void *)system->own);
    free((void *)system->offsets);
    free((void *)system->couplings);
}

/* The gradient's turn is about `centre`. */
static void add_to_body(Gradient *sum, const CasimirPlacement *body, double factor,
                        Gradient gradient, Vec3 centre) {
    gradient_add(sum, factor, gradient, vec3_sub(centre, vec3_load(body->position)));
}

static Vec3 mirrored(Vec3 v, Vec3 normal) {
    return vec3_step(v, -2 * vec3_dot(v, normal), normal);
}

/* A block depends only on where its two surfaces are beside each other, so the second's gradient is
 * minus the first's. An image moves as the mirror of its body, and the plane takes the rest. */
static void share_out(const Interaction *interaction, size_t index, Gradient own) {
    const Arrangement *bodies = &interaction->bodies;
    const size_t *pair = interaction->system.couplings[index].bodies;
    Gradient *all = interaction->gradients;
    CasimirPlacement frame = frame_of(bodies, pair[0]);
    Gradient gradient = {placement_turn(&frame, own.shift), placement_turn(&frame, own.turn)};
    Vec3 centre = vec3_load(frame.position);
    double factor = pair[0] == pair[1] ? 1 : 2;
    add_to_body(&all[pair[0]], &bodies->placements[pair[0]], factor, gradient, centre);
    if (interaction->links[index].is_image) {
        Vec3 normal = placement_turn(bodies->plane, (Vec3){0, 0, 1}),
             on_plane = vec3_load(bodies->plane->position);
        add_to_body(&all[bodies->count], bodies->plane, -factor, gradient, centre);
        gradient = (Gradient){mirrored(gradient.shift, normal),
                              vec3_scale(mirrored(gradient.turn, normal), -1)};
        centre = vec3_add(on_plane, mirrored(vec3_sub(centre, on_plane), normal));
        add_to_body(&all[bodies->count], bodies->plane, factor, gradient, centre);
    }
    add_to_body(&all[pair[1]], &bodies->placements[pair[1]], -factor, gradient, centre);
}

bool interaction_use_modes(void *context, const Modes *modes) {
    const Interaction *interaction = context;
    bool ok = true;
    for (size_t c = 0; ok && c < interaction->system.coupling_count; c++) {
        const size_t *pair = interaction->system.couplings[c].bodies;
        Matrix first = modes->densities[pair[0]], right = modes->densities[pair[1]];
        Matrix left = matrix_create(first.rows, right.columns);
        LinkJob job;
        Gradient gradient;
        ok = link_job_make(interaction, c, interaction->problem->team, &job) && left.data;
        if (ok) {
            matrix_multiply(1, first, AS_IS,
                            matrix_block(modes->weights, modes->firsts[pair[0]],
                                         modes->firsts[pair[1]], first.columns, right.columns),
                            AS_IS, 0, left);
            ok = cross_block_gradient(&job.cross, &interaction->links[c].block, left, right,
                                      &gradient);
        }
        if (ok)
            share_out(interaction, c, gradient);
        layout_destroy(&job.cross.sides[1].layout);
        matrix_destroy(&left);
    }
    return ok;
}
