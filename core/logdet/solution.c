#include "logdet/solution.h"

#include "bem/cross_load.h"
#include "geometry/placement.h"

void solution_list_eigenvalues(Solution *solution, const double *ascending, size_t count) {
    for (size_t i = 0, low = 0, high = count; i < solution->eigenvalue_count; i++) {
        double mu = 0;
        if (low < high)
            mu = -ascending[low] >= ascending[high - 1] ? ascending[low++] : ascending[--high];
        solution->eigenvalues[i] = 1 + mu;
    }
}

/* Adds slopes whose turn is about `centre` to those of a body, which are about its position. */
static void add_slopes(Slopes *sum, const CasimirPlacement *body, double factor, Slopes slopes,
                       Vec3 centre) {
    Vec3 arm = vec3_sub(centre, vec3_load(body->position));
    sum->shift = vec3_step(sum->shift, factor, slopes.shift);
    sum->turn = vec3_step(sum->turn, factor, vec3_add(slopes.turn, vec3_cross(arm, slopes.shift)));
}

static Vec3 mirrored(Vec3 v, Vec3 normal) {
    return vec3_step(v, -2 * vec3_dot(v, normal), normal);
}

/* A block depends only on where its two surfaces are beside each other, so the second's slopes are
 * minus the first's. An image moves as the mirror of its body, and the plane takes the rest. */
static void share_out(const System *system, const Coupling *coupling, Load load, Slopes *all) {
    const Arrangement *bodies = &system->bodies;
    size_t a = coupling->bodies[0], b = coupling->bodies[1];
    CasimirPlacement frame = system_frame(system, a);
    Slopes slopes = {placement_turn(&frame, load.shift), placement_turn(&frame, load.turn)};
    Vec3 centre = vec3_load(frame.position);
    double factor = (coupling->image ? -1 : 1) * (a == b ? 1 : 2);
    add_slopes(&all[a], &bodies->placements[a], factor, slopes, centre);
    if (coupling->image) {
        Vec3 normal = placement_turn(bodies->plane, (Vec3){0, 0, 1}),
             on_plane = vec3_load(bodies->plane->position);
        add_slopes(&all[bodies->count], bodies->plane, -factor, slopes, centre);
        slopes =
            (Slopes){mirrored(slopes.shift, normal), vec3_scale(mirrored(slopes.turn, normal), -1)};
        centre = vec3_add(on_plane, mirrored(vec3_sub(centre, on_plane), normal));
        add_slopes(&all[bodies->count], bodies->plane, factor, slopes, centre);
    }
    add_slopes(&all[b], &bodies->placements[b], -factor, slopes, centre);
}

bool solution_find_slopes(Solution *solution, const System *system, const Modes *modes) {
    bool ok = true;
    for (size_t c = 0; ok && c < system->coupling_count; c++) {
        const Coupling *coupling = &system->couplings[c];
        size_t a = coupling->bodies[0], b = coupling->bodies[1];
        Matrix first = modes->densities[a], right = modes->densities[b];
        Matrix left = matrix_create(first.rows, right.columns);
        CrossJob job;
        Load load;
        ok = system_cross_job(system, coupling, &job) && left.data;
        if (ok) {
            matrix_multiply(1, first, AS_IS,
                            matrix_block(modes->weights, modes->firsts[a], modes->firsts[b],
                                         first.columns, right.columns),
                            AS_IS, 0, left);
            ok = cross_block_load(&job, &coupling->block, left, right, &load);
        }
        if (ok)
            share_out(system, coupling, load, solution->slopes);
        layout_destroy(&job.sides[1].layout);
        matrix_destroy(&left);
    }
    return ok;
}
