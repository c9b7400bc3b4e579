#include "operator/plane_link.h"

#include "base/numbers.h"

/* A dipole's integrand is x^2 exp(-x), with x = 2 q height, and a force's has another x. The rule
 * in q goes so many nepers past the accuracy to allow for those powers. */
static const double TAIL_NEPERS = 3.5, GRADIENT_NEPERS = 1.5;

typedef struct Reflecting {
    PlaneJob job;
    WaveForm forms[2];
    Reflector reflector;
    Vec3 origins[2]; /* of the sides' layouts, in the plane's frame */
} Reflecting;

static void reflect(const void *reflector, double q, double factors[POLARIZATION_COUNT]) {
    Reflection reflection = reflector_at(reflector, q);
    factors[POLARIZATION_TE] = reflection.te;
    factors[POLARIZATION_TM] = -reflection.tm;
}

/* Positions are counted from beneath the first body, and heights from each body's floor, so that
 * the waves' phases and decays keep their digits. */
static bool make_side(const Link *link, int index, Reflecting *made) {
    const Problem *problem = link->problem;
    const Scatterer *scatterer = link->bodies->scatterers[link->pair[index]];
    PlaneSide *side = &made->job.sides[index];
    CasimirPlacement frame = arrangement_frame_over_plane(link->bodies, link->pair[index]);
    side->floor = arrangement_floor(link->bodies, link->pair[index]);
    made->origins[index] = index ? made->origins[0] : vec3_load(frame.position);
    made->origins[index].z = side->floor;
    vec3_store(frame.position, vec3_sub(vec3_load(frame.position), made->origins[index]));
    Encounter encounter = problem_encounter(problem, scatterer, scatterer);
    problem->physics->wave_form(&encounter, &made->forms[index]);
    side->form = &made->forms[index];
    side->side.space = scatterer->space;
    return layout_move(scatterer->space, &frame, &side->side.layout);
}

/* The caller releases it whatever the outcome. The waves' ceilings cut through a body and spoil
 * what cancels in it, so the rule allows for its sensitivity. */
static bool reflecting_make(const Link *link, Team *team, Reflecting *made) {
    const Problem *problem = link->problem;
    PlaneJob *job = &made->job;
    *job = (PlaneJob){.is_own = link->pair[0] == link->pair[1],
                      .reflect = reflect,
                      .context = &made->reflector,
                      .least_singularity = problem->k,
                      .nepers = TAIL_NEPERS + (link->gradients ? GRADIENT_NEPERS : 0) -
                                log(problem->accuracy / link_sensitivity(link)),
                      .team = team};
    link_prepare_reflector(link, &made->reflector);
    if (!make_side(link, 0, made) || !make_side(link, 1, made))
        return false;
    for (PlaneSide *side = job->sides; side < job->sides + 2; side++) {
        const Form *form = &side->form->fields;
        side->integrator = integrator_between_bodies(
            integrator_make(problem->backend, problem->rules, form,
                            problem_coupling_accuracy(problem), problem->element_count),
            form_magnification(form, 0, side->side.layout.balls->radius,
                               job->sides[0].floor + job->sides[1].floor));
    }
    return true;
}

static void reflecting_release(Reflecting *reflecting) {
    layout_destroy(&reflecting->job.sides[0].side.layout);
    layout_destroy(&reflecting->job.sides[1].side.layout);
}

bool plane_link_assemble(const Link *link, Team *team, PlaneBlock *block) {
    Reflecting reflecting;
    bool ok =
        reflecting_make(link, team, &reflecting) && plane_block_assemble(&reflecting.job, block);
    reflecting_release(&reflecting);
    return ok;
}

/* A body with itself moves on both sides of its block, and two bodies have the transposed block
 * too. Either way each gradient counts twice. The plane takes the opposite of both. */
bool plane_link_add_gradients(const Link *link, const PlaneBlock *block, const HMatrix *weights) {
    const CasimirPlacement *plane = link->bodies->plane;
    Reflecting reflecting;
    bool ok = reflecting_make(link, link->problem->team, &reflecting);
    for (int side = 0; ok && side < (reflecting.job.is_own ? 1 : 2); side++) {
        Gradient own;
        ok = plane_block_gradient(&reflecting.job, block, weights, side, &own);
        Gradient gradient = {placement_turn(plane, own.shift), placement_turn(plane, own.turn)};
        Vec3 centre = placement_to_world(plane, reflecting.origins[side]);
        link_add_gradient(link, link->pair[side], 2, gradient, centre);
        link_add_gradient(link, link->bodies->count, -2, gradient, centre);
    }
    reflecting_release(&reflecting);
    return ok;
}
