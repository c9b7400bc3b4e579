#include "space/numbering.h"

#include <string.h>

#include "base/memory.h"
#include "base/topology.h"
#include "space/cycles.h"

/* The dofs that elements share, by what they lie on. Each is NO_INDEX until it first appears. */
typedef struct Part {
    Conformity conformity;
    uint32_t count;
    uint32_t *at_vertices; /* or at fans */
    uint32_t *along_sides; /* the first of those inside the edge */
    uint32_t *across_sides, *of_roots;
} Part;

typedef struct Making {
    Connectivity mesh;
    int degree, functions;
    uint32_t *rings;
    Manifold manifold;
    Cycles cycles;
    Part parts[MAX_PARTS];
    Numbering *numbering;
    uint32_t incidence_count;
} Making;

static uint32_t claim(Part *part, uint32_t *first, int count) {
    if (*first == NO_INDEX) {
        *first = part->count;
        part->count += (uint32_t)count;
    }
    return *first;
}

static void add(Making *making, uint32_t dof, int shape, int sign) {
    uint32_t at = making->incidence_count++;
    making->numbering->dofs[at] = dof;
    making->numbering->shapes[at] = (uint8_t)shape;
    making->numbering->signs[at] = (int8_t)sign;
}

/* A closed part's nodal functions sum to 1, so the one at its first corner is left out. */
static uint32_t vertex_dof(const Making *making, Part *part, uint32_t corner) {
    const Manifold *manifold = &making->manifold;
    if (part->conformity == CONFORMITY_DENSITY)
        return claim(part, &part->at_vertices[making->mesh.vertices[corner]], 1);
    uint32_t fan = manifold->fans[corner], root = manifold->roots[corner / 3];
    if (manifold->is_on_rim[fan] || (fan == 3 * root && !manifold->is_open[root]))
        return NO_INDEX;
    return claim(part, &part->at_vertices[fan], 1);
}

/* An edge's dofs run from its lesser vertex. */
static uint32_t edge_dof(const Making *making, Part *part, uint32_t side, const int steps[3]) {
    if (part->conformity != CONFORMITY_DENSITY && making->manifold.twins[side] == NO_INDEX)
        return NO_INDEX;
    uint32_t first = claim(part, &part->along_sides[side], making->degree - 1);
    for (uint32_t other = making->rings[side]; other != side; other = making->rings[other])
        part->along_sides[other] = first;
    size_t end = side_after(side);
    size_t greater = making->mesh.vertices[side] < making->mesh.vertices[end] ? end : side;
    return first + (uint32_t)steps[greater % 3] - 1;
}

static uint32_t nodal_dof(const Making *making, Part *part, uint32_t element, int function) {
    const LagrangeNode node = lagrange_node(making->degree, function);
    for (uint32_t c = 0; c < 3; c++)
        if (node.steps[c] == making->degree)
            return vertex_dof(making, part, 3 * element + c);
    for (uint32_t c = 0; c < 3 && making->mesh.corners == 3; c++)
        if (node.steps[c] == 0)
            return edge_dof(making, part, 3 * element + (c + 1) % 3, node.steps);
    return part->count++;
}

/* Across an edge of the tree the current flows from the child to its parent. */
static void add_fluxes(Making *making, Part *part, uint32_t element) {
    const Manifold *manifold = &making->manifold;
    for (uint32_t side = 3 * element; side < 3 * element + 3; side++) {
        if (!manifold_side_is_in_tree(manifold, side))
            continue;
        bool outward = manifold->sides_to_parent[element] == side;
        add(making, claim(part, &part->across_sides[outward ? side : manifold->twins[side]], 1),
            making->functions + SHAPE_FLUX + (int)((side + 2) % 3), outward ? 1 : -1);
    }
    for (int bubble = 0; bubble < bubble_count(making->degree); bubble++)
        add(making, part->count++, making->functions + SHAPE_BUBBLE + bubble, 1);
}

/* The crossings are those of this element. */
static void add_family(Making *making, Part *part, Family family, uint32_t element,
                       const Crossing *crossings, size_t crossing_count) {
    for (int f = 0; family == FAMILY_NODAL && f < making->functions; f++) {
        uint32_t dof = nodal_dof(making, part, element, f);
        if (dof != NO_INDEX)
            add(making, dof, f, 1);
    }
    if (family == FAMILY_CONSTANT && part->conformity == CONFORMITY_JUMP) {
        uint32_t root = making->manifold.roots[element];
        if (!making->manifold.is_open[root])
            add(making, claim(part, &part->of_roots[root], 1), making->functions + SHAPE_CONSTANT,
                1);
    }
    if (part->conformity != CONFORMITY_CURRENT)
        return;
    for (size_t i = 0; family == FAMILY_CYCLE && i < crossing_count; i++)
        add(making, crossings[i].cycle, making->functions + SHAPE_HAT + crossings[i].corner,
            crossings[i].sign);
    if (family == FAMILY_FLUX)
        add_fluxes(making, part, element);
}

static void add_elements(Making *making, int part_count) {
    Numbering *numbering = making->numbering;
    const Cycles *cycles = &making->cycles;
    for (size_t e = 0, first = 0, end = 0; e < making->mesh.element_count; e++, first = end) {
        while (end < cycles->crossing_count && cycles->crossings[end].element == e)
            end++;
        for (int group = 0; group < GROUP_COUNT; group++) {
            numbering->starts[e * GROUP_COUNT + (size_t)group] = making->incidence_count;
            if (group / FAMILY_COUNT < part_count)
                add_family(making, &making->parts[group / FAMILY_COUNT], group % FAMILY_COUNT,
                           (uint32_t)e, end > first ? cycles->crossings + first : NULL,
                           end - first);
        }
        if (making->incidence_count - numbering_start(numbering, e) > numbering->most_incidences)
            numbering->most_incidences = making->incidence_count - numbering_start(numbering, e);
    }
    numbering->starts[making->mesh.element_count * GROUP_COUNT] = making->incidence_count;
}

/* Each part has counted its dofs from 0, and its cycles from 0 too. Those go to its end. */
static void stack_parts(const Making *making, int part_count) {
    Numbering *numbering = making->numbering;
    for (int p = 0; p < part_count; p++) {
        const Part *part = &making->parts[p];
        for (size_t e = 0; e < making->mesh.element_count; e++) {
            const uint32_t *starts = numbering->starts + e * GROUP_COUNT + (size_t)p * FAMILY_COUNT;
            for (uint32_t i = starts[0]; i < starts[FAMILY_COUNT]; i++) {
                bool is_cycle = i >= starts[FAMILY_CYCLE] && i < starts[FAMILY_CYCLE + 1];
                numbering->dofs[i] += (uint32_t)numbering->dof_count + (is_cycle ? part->count : 0);
            }
        }
        size_t count =
            part->count + (part->conformity == CONFORMITY_CURRENT ? making->cycles.count : 0);
        numbering->dof_count += count ? count : 1;
        numbering->part_ends[p] = numbering->dof_count;
    }
}

static bool part_make(const Making *making, Conformity conformity, Part *part) {
    size_t sides = 3 * making->mesh.element_count, vertices = sides + making->mesh.vertex_count;
    size_t count = vertices + 2 * sides + making->mesh.element_count;
    uint32_t *all = array_create(count, sizeof *all);
    if (!all)
        return false;
    memset(all, 0xff, count * sizeof *all);
    *part = (Part){.conformity = conformity, .at_vertices = all, .along_sides = all + vertices};
    part->across_sides = part->along_sides + sides;
    part->of_roots = part->across_sides + sides;
    return true;
}

static bool find_topology(Making *making, SpaceKind kind) {
    const Connectivity *mesh = &making->mesh;
    bool needs_manifold = false, needs_cycles = false;
    for (int p = 0; p < kind.part_count; p++) {
        needs_manifold |= kind.parts[p] != CONFORMITY_DENSITY;
        needs_cycles |= kind.parts[p] == CONFORMITY_CURRENT;
    }
    bool needs_rings = mesh->corners == 3 && making->degree > 1;
    if (needs_rings)
        making->rings = topology_rings(mesh->vertices, mesh->element_count, mesh->vertex_count);
    return (!needs_rings || making->rings) &&
           (!needs_manifold || manifold_make(*mesh, &making->manifold)) &&
           (!needs_cycles || cycles_find(&making->manifold, &making->cycles));
}

bool numbering_make(Connectivity mesh, int degree, SpaceKind kind, Numbering *numbering) {
    Making making = {.mesh = mesh,
                     .degree = degree,
                     .functions = lagrange_count(mesh.corners, degree),
                     .numbering = numbering};
    bool ok = find_topology(&making, kind);
    for (int p = 0; ok && p < kind.part_count; p++)
        ok = part_make(&making, kind.parts[p], &making.parts[p]);
    size_t room = (size_t)kind.part_count *
                  (mesh.element_count * (size_t)(making.functions + 3 + bubble_count(degree)) +
                   making.cycles.crossing_count);
    *numbering =
        (Numbering){.cycle_count = making.cycles.count,
                    .has_twin_parts = kind.part_count == 2 && kind.parts[0] == kind.parts[1],
                    .starts = array_create(mesh.element_count * GROUP_COUNT + 1, sizeof(uint32_t)),
                    .dofs = array_create(room, sizeof(uint32_t)),
                    .shapes = array_create(room, 1),
                    .signs = array_create(room, 1)};
    ok = ok && room < UINT32_MAX && numbering->starts && numbering->dofs && numbering->shapes &&
         numbering->signs;
    if (ok) {
        add_elements(&making, kind.part_count);
        stack_parts(&making, kind.part_count);
    }
    for (int p = 0; p < MAX_PARTS; p++)
        free(making.parts[p].at_vertices);
    free(making.cycles.crossings);
    manifold_destroy(&making.manifold);
    free(making.rings);
    return ok;
}

void numbering_destroy(Numbering *numbering) {
    free(numbering->starts);
    free(numbering->dofs);
    free(numbering->shapes);
    free(numbering->signs);
    *numbering = (Numbering){0};
}
