#include "logdet/system.h"

#include <stdatomic.h>

#include "base/memory.h"
#include "base/random.h"
#include "geometry/placement.h"

CasimirPlacement system_frame(const System *system, size_t body) {
    CasimirPlacement frame = system->bodies.placements[body];
    Vec3 origin = placement_to_world(&frame, system->bodies.selves[body]->side.space->origin);
    frame.position[0] = origin.x;
    frame.position[1] = origin.y;
    frame.position[2] = origin.z;
    return frame;
}

bool system_cross_job(const System *system, const Coupling *coupling, CrossJob *job) {
    CasimirPlacement frames[2];
    *job = (CrossJob){
        .integrator = system->integrator, .for_loads = system->for_loads, .team = system->team};
    for (int side = 0; side < 2; side++) {
        job->sides[side] = system->bodies.selves[coupling->bodies[side]]->side;
        frames[side] = system_frame(system, coupling->bodies[side]);
        if (coupling->image)
            frames[side] = placement_relative(system->bodies.plane, &frames[side]);
    }
    if (coupling->image) {
        for (int j = 0; j < 3; j++)
            frames[1].rotation[2][j] *= -1;
        frames[1].position[2] *= -1;
    }
    CasimirPlacement motion = placement_relative(&frames[0], &frames[1]);
    return layout_move(job->sides[1].space, &motion, &job->sides[1].layout);
}

typedef struct Assembling {
    System *system;
    Team *team; /* for each coupling */
    atomic_bool failed;
} Assembling;

static void assemble_coupling(void *context, size_t index, int thread) {
    (void)thread;
    Assembling *assembling = context;
    Coupling *coupling = &assembling->system->couplings[index];
    CrossJob job;
    bool ok = system_cross_job(assembling->system, coupling, &job);
    job.team = assembling->team;
    if (!ok || !cross_block_assemble(&job, &coupling->block))
        assembling->failed = true;
    layout_destroy(&job.sides[1].layout);
}

bool system_assemble(System *system) {
    size_t count = system->bodies.count;
    system->offsets = array_create(count + 1, sizeof(size_t));
    system->couplings = array_create(count * count, sizeof(Coupling));
    if (!system->offsets || !system->couplings)
        return false;
    for (size_t a = 0; a < count; a++) {
        system->offsets[a + 1] =
            system->offsets[a] + system->bodies.selves[a]->side.space->unknown_count;
        for (size_t b = a; b < count; b++) {
            if (b > a)
                system->couplings[system->coupling_count++] = (Coupling){.bodies = {a, b}};
            if (system->bodies.plane)
                system->couplings[system->coupling_count++] =
                    (Coupling){.bodies = {a, b}, .image = true};
        }
    }
    bool many = system->coupling_count >= 2 * (size_t)team_size(system->team);
    Assembling assembling = {system, many ? NULL : system->team, false};
    team_run(many ? system->team : NULL, system->coupling_count, assemble_coupling, &assembling);
    return !assembling.failed;
}

void system_destroy(System *system) {
    for (size_t c = 0; c < system->coupling_count; c++)
        cross_block_destroy(&system->couplings[c].block);
    free(system->couplings);
    free(system->offsets);
}

typedef struct Product {
    const System *system;
    Matrix densities, product;
    atomic_bool failed;
} Product;

static void couple_into(void *context, size_t body, int thread) {
    (void)thread;
    Product *p = context;
    const System *system = p->system;
    Matrix target = system_part(system, body, p->product);
    matrix_clear(target);
    for (size_t c = 0; c < system->coupling_count; c++) {
        const Coupling *coupling = &system->couplings[c];
        bool first = coupling->bodies[0] == body;
        if ((first || coupling->bodies[1] == body) &&
            !cross_block_apply(&coupling->block, first ? AS_IS : TRANSPOSED,
                               coupling->image ? -1 : 1,
                               system_part(system, coupling->bodies[first], p->densities), target))
            p->failed = true;
    }
}

bool system_couple(System *system, Matrix densities, Matrix product) {
    Product p = {system, densities, product, false};
    size_t count = system->bodies.count;
    team_run(product.rows * product.columns < 2000 ? NULL : system->team, count, couple_into, &p);
    system->matvecs += densities.columns * count * (system->bodies.plane ? count : count - 1);
    return !p.failed;
}

/* Bodies of one shape are solved side by side, so that their factor is read once. */
static bool solve_alike(const System *system, size_t first, Transpose form, const Matrix *parts) {
    const Self *const *selves = system->bodies.selves;
    size_t columns = 0;
    for (size_t b = first; b < system->bodies.count; b++)
        columns += selves[b] == selves[first] ? parts[b].columns : 0;
    Matrix together = matrix_create(parts[first].rows, columns);
    for (int returning = 0; together.data && returning < 2; returning++) {
        for (size_t b = first, at = 0; b < system->bodies.count; b++) {
            if (selves[b] != selves[first])
                continue;
            Matrix share = matrix_columns(together, at, parts[b].columns);
            matrix_copy(returning ? share : parts[b], returning ? parts[b] : share);
            at += parts[b].columns;
        }
        if (!returning)
            half_matrix_solve(&selves[first]->matrix, form, together, system->team);
    }
    bool ok = together.data != NULL;
    matrix_destroy(&together);
    return ok;
}

bool system_solve_parts(System *system, Transpose form, const Matrix *parts) {
    for (size_t b = 0; b < system->bodies.count; b++) {
        size_t first = 0;
        while (system->bodies.selves[first] != system->bodies.selves[b])
            first++;
        if (first == b && !solve_alike(system, b, form, parts))
            return false;
        system->matvecs += form == AS_IS ? parts[b].columns : 0;
    }
    return true;
}

bool system_solve(System *system, Transpose form, Matrix stacked) {
    Matrix *parts = array_create(system->bodies.count, sizeof *parts);
    for (size_t b = 0; parts && b < system->bodies.count; b++)
        parts[b] = system_part(system, b, stacked);
    bool ok = parts && system_solve_parts(system, form, parts);
    free(parts);
    return ok;
}

void system_draw(const System *system, size_t body, uint64_t *seed, Matrix densities) {
    const double *scales = system->bodies.selves[body]->scales;
    for (size_t j = 0; j < densities.columns; j++)
        for (size_t i = 0; i < densities.rows; i++)
            *matrix_at(densities, i, j) = scales[i] * random_centred(seed);
}
