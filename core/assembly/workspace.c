#include "assembly/workspace.h"

#include "base/memory.h"
#include "base/numbers.h"

/* The packed samples get this room beyond what one tile needs. */
enum { PACKED_DOUBLES = 1 << 18 };

/* Of both sides. */
typedef struct Sizes {
    size_t incidences, dofs, components, samples, pair_room, bulk_room;
} Sizes;

static size_t packed_room(size_t components, size_t functions, size_t points) {
    return padded(sizeof(PackedEntry) / sizeof(double)) + (TRACE_COUNT + 2) * WIDEST_VECTOR +
           3 * padded(points) + (components * points + 1) * padded(functions);
}

static Sizes sizes_of(const Form *form, const Side sides[2]) {
    Sizes sizes = {0};
    for (int side = 0; side < 2; side++) {
        const Space *space = sides[side].space;
        size_t incidences = space->numbering.most_incidences,
               components = (size_t)form->sides[side].component_count;
        sizes.incidences = max_size(sizes.incidences, padded(incidences) + WIDEST_VECTOR);
        sizes.dofs = max_size(sizes.dofs, padded(space->widest_leaf));
        sizes.components = max_size(sizes.components, components);
        sizes.samples += samples_room(form, side, space, MAX_RULE_POINTS) +
                         MAX_LEAF_ELEMENTS * samples_room(form, side, space, MAX_BULK_RULE);
        sizes.pair_room += packed_room(components, incidences, MAX_RULE_POINTS);
        sizes.bulk_room += MAX_LEAF_ELEMENTS * packed_room(components, incidences, MAX_BULK_RULE) +
                           packed_room(components, space->widest_leaf, MAX_PROXY_POINTS);
    }
    return sizes;
}

/* Enough for the kernels between two elements with their gradients, and for the pair loops. */
static size_t kernel_room(const Integrals *integrals, const Sizes *sizes, size_t functions) {
    size_t moments =
        moment_room(functions, max_size((size_t)integrals->matrix_count, KERNEL_COUNT));
    size_t products =
        product_room(3 * (size_t)integrals->count, max_size(sizes->dofs, sizes->incidences),
                     MAX_RULE_POINTS, MAX_BULK_RULE);
    return max_size((size_t)2 * KERNEL_COUNT * MAX_RULE_POINTS * MAX_RULE_POINTS,
                    max_size(moments, products));
}

Workspace *workspace_create(const Integrator *integrator, const Side sides[2]) {
    Integrals integrals;
    integrals_list(integrator->form, sides, &integrals);
    const Sizes sizes = sizes_of(integrator->form, sides);
    size_t functions = (size_t)integrator->rules->kind.functions, incidences = sizes.incidences,
           dofs = sizes.dofs, packed = PACKED_DOUBLES + sizes.pair_room + sizes.bulk_room;
    size_t potentials = sizes.components * incidences * MAX_RULE_POINTS;
    const struct {
        size_t offset, count;
    } parts[] = {{offsetof(Workspace, moments),
                  (size_t)(integrals.matrix_count + KERNEL_COUNT) * functions * padded(functions)},
                 {offsetof(Workspace, shapes[0]), 2 * functions * incidences},
                 {offsetof(Workspace, shapes[1]), 2 * functions * incidences},
                 {offsetof(Workspace, shapes[2]), 2 * functions * incidences},
                 {offsetof(Workspace, block), incidences * incidences},
                 {offsetof(Workspace, leaf_points), (size_t)4 * MAX_BULK_POINTS},
                 {offsetof(Workspace, scales), 2 * dofs},
                 {offsetof(Workspace, tile), dofs * dofs + WIDEST_VECTOR},
                 {offsetof(Workspace, integral_tiles), (size_t)integrals.count * dofs * dofs},
                 {offsetof(Workspace, samples.begin), sizes.samples},
                 {offsetof(Workspace, packed.arena.begin), packed},
                 {offsetof(Workspace, kernels), kernel_room(&integrals, &sizes, functions)},
                 {offsetof(Workspace, linear),
                  integrator->rules->corners ? linear_room(3 * (size_t)integrals.count, dofs) : 0},
                 {offsetof(Workspace, at_proxy), sizes.components * dofs * MAX_PROXY_POINTS},
                 {offsetof(Workspace, potentials), potentials},
                 {offsetof(Workspace, turned),
                  max_size(potentials, (size_t)MAX_PROXY_MONOMIALS * MAX_BULK_POINTS)}};
    size_t header = padded(sizeof(Workspace) / sizeof(double) + 1), total = header;
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        total += padded(parts[i].count);
    Workspace *work = aligned_alloc(CACHE_LINE, total * sizeof(double));
    if (!work)
        return NULL;
    Arena arena = {.next = (double *)work + header};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        *(double **)((char *)work + parts[i].offset) = arena_take(&arena, parts[i].count);
    work->samples.next = work->samples.begin;
    work->samples.end = work->samples.begin + sizes.samples;
    work->packed.loops = NULL;
    work->packed.arena.end = work->packed.arena.begin + packed;
    work->packed.pair_room = sizes.pair_room;
    work->packed.bulk_room = sizes.bulk_room;
    work->integrals = integrals;
    integrals_plan_products(&integrals, &work->products);
    work->products.room = work->kernels;
    memcpy(work->sides, sides, sizeof work->sides);
    work->single_error = -1;
    return work;
}

void workspace_serve(Workspace *work, const Integrator *integrator) {
    if (work->single_error < 0)
        work->single_error = precision_single_error(integrator->form, work->sides);
    work->precision = precision_choose(integrator, work->sides, work->single_error);
    work->products.green = work->precision.green;
    work->products.unit = work->precision.unit;
}

Workspace *workspaces_get(Workspaces *workspaces, int thread) {
    if (!workspaces->of_threads[thread])
        workspaces->of_threads[thread] =
            workspace_create(workspaces->integrator, workspaces->sides);
    return workspaces->of_threads[thread];
}

void workspaces_release(Workspaces *workspaces) {
    for (int thread = 0; thread < MAX_TEAM_SIZE; thread++) {
        free(workspaces->of_threads[thread]);
        workspaces->of_threads[thread] = NULL;
    }
}
