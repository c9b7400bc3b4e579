#include "assembly/workspace.h"

#include "base/memory.h"
#include "base/numbers.h"

/* The arena keeps the samples of a tile, whose elements take a few rules of about this size. */
enum { USUAL_RULE_POINTS = 40, USUAL_SAMPLES = 4 * MAX_LEAF_ELEMENTS };

static bool kinds_are_equal(MomentKind a, MomentKind b) {
    return a.traces[0] == b.traces[0] && a.traces[1] == b.traces[1] && a.product == b.product;
}

static void list_moments(const Form *form, Workspace *work) {
    work->moment_kind_count = work->moment_matrix_count = 0;
    for (int t = 0; t < form->term_count; t++) {
        const Term *term = &form->terms[t];
        MomentKind kind = {
            {form->fields[term->fields[0]].trace, form->fields[term->fields[1]].trace},
            term->product};
        int index = 0, matrix = 0;
        while (index < work->moment_kind_count && !kinds_are_equal(work->moment_kinds[index], kind))
            matrix += moment_matrix_count(work->moment_kinds[index++]);
        work->term_matrices[t] = matrix;
        if (index < work->moment_kind_count)
            continue;
        work->moment_kinds[work->moment_kind_count++] = kind;
        work->moment_matrix_count += moment_matrix_count(kind);
    }
}

Workspace *workspace_create(const Integrator *integrator, const Side sides[2]) {
    const Form *form = integrator->form;
    size_t incidences = 0, dofs = 0, components = 0, samples = 0,
           functions = (size_t)integrator->rules->kind.functions;
    for (int side = 0; side < 2; side++) {
        const Space *space = sides[side].space;
        incidences = max_size(incidences, padded(space->numbering.most_incidences) + WIDEST_VECTOR);
        dofs = max_size(dofs, padded(space->widest_leaf));
        components = max_size(components, (size_t)form->sides[side].component_count);
        samples += samples_room(form, side, space, MAX_RULE_POINTS) +
                   USUAL_SAMPLES / 2 * samples_room(form, side, space, USUAL_RULE_POINTS);
    }
    size_t matrices = form->has_gradient || form->term_count > 1 ? MAX_MOMENT_MATRICES : 4;
    size_t potentials = components * max_size(dofs, incidences) * MAX_BULK_POINTS;
    const struct {
        size_t offset, count;
    } parts[] = {
        {offsetof(Workspace, moments), (matrices + 1) * functions * padded(functions)},
        {offsetof(Workspace, moment_room), moment_room(functions, matrices) / sizeof(double)},
        {offsetof(Workspace, shapes[0]), 2 * functions * incidences},
        {offsetof(Workspace, shapes[1]), 2 * functions * incidences},
        {offsetof(Workspace, shapes[2]), 2 * functions * incidences},
        {offsetof(Workspace, block), incidences * incidences},
        {offsetof(Workspace, leaf_points[0]), (size_t)4 * MAX_BULK_POINTS},
        {offsetof(Workspace, leaf_points[1]), (size_t)4 * MAX_BULK_POINTS},
        {offsetof(Workspace, tile), dofs * dofs},
        {offsetof(Workspace, samples.begin), samples},
        {offsetof(Workspace, at_proxy), components * dofs * MAX_PROXY_POINTS},
        {offsetof(Workspace, potentials), potentials},
        {offsetof(Workspace, turned),
         max_size(potentials, (size_t)MAX_PROXY_MONOMIALS * MAX_BULK_POINTS)},
        {offsetof(Workspace, kernels),
         (size_t)2 * KERNEL_COUNT * MAX_RULE_POINTS * MAX_RULE_POINTS}};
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
    work->samples.end = work->samples.begin + samples;
    list_moments(form, work);
    return work;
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
