#include "space/dof_clusters.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "geometry/placement.h"

/* Smaller dense blocks would save memory, but not time. */
enum { LEAF_DOFS = 128 };

typedef struct Making {
    const Space *space;
    const CasimirPlacement *frame;
    size_t *firsts; /* for each element of one part, the first dof that it could own; and the end */
    bool is_positive;
    DofCluster *next;
} Making;

static void find_firsts(const Space *space, size_t part, size_t *firsts) {
    const Numbering *numbering = &space->numbering;
    size_t end = numbering->part_ends[part] - numbering->cycle_count;
    firsts[0] = part ? numbering->part_ends[part - 1] : 0;
    for (size_t e = 0; e < space->element_count; e++) {
        const uint32_t *starts = numbering->starts + e * GROUP_COUNT + part * FAMILY_COUNT;
        firsts[e + 1] = firsts[e];
        for (uint32_t i = starts[0]; i < starts[FAMILY_COUNT]; i++)
            if (numbering->dofs[i] < end)
                firsts[e + 1] = max_size(firsts[e + 1], numbering->dofs[i] + (size_t)1);
    }
    firsts[space->element_count] = end;
}

static size_t owned(const Making *making, size_t index) {
    const Cluster *cluster = &making->space->clusters[index];
    return making->firsts[cluster->end] - making->firsts[cluster->begin];
}

static void describe(Making *making, size_t index, size_t size, DofCluster *made) {
    size_t children = size > LEAF_DOFS ? making->space->clusters[index].children : 0;
    if (children && (owned(making, children) == 0 || owned(making, children + 1) == 0)) {
        describe(making, children + (owned(making, children) == 0), size, made);
        return;
    }
    const Ball *ball = &making->space->layout.balls[index];
    DofCluster *halves = making->next;
    *made = (DofCluster){size,
                         making->is_positive ? size : 0,
                         {placement_to_world(making->frame, ball->centre), ball->radius},
                         children ? 2 : 0,
                         halves};
    making->next += made->child_count;
    for (size_t half = 0; half < made->child_count; half++)
        describe(making, children + half, owned(making, children + half), &halves[half]);
}

DofCluster *dof_clusters_create(const Space *space, size_t positive_rows,
                                const CasimirPlacement *frame) {
    const Numbering *numbering = &space->numbering;
    size_t parts = numbering->part_ends[0] < numbering->dof_count ? MAX_PARTS : 1,
           cycles = numbering->cycle_count;
    DofCluster *all = array_create(1 + parts * (space->cluster_count + 2), sizeof *all);
    size_t *firsts = array_create(space->element_count + 1, sizeof *firsts);
    if (!all || !firsts) {
        free(all);
        free(firsts);
        return NULL;
    }
    const Ball everywhere = {{0}, INFINITY};
    DofCluster *child = all + 1;
    Making making = {space, frame, firsts, false, child + 2 * parts};
    for (size_t part = 0, first = 0; part < parts; first = numbering->part_ends[part++]) {
        size_t local = numbering->part_ends[part] - cycles - first;
        find_firsts(space, part, firsts);
        making.is_positive = first < positive_rows;
        if (local > 0)
            describe(&making, 0, local, child++);
        if (cycles > 0)
            *child++ = (DofCluster){cycles, making.is_positive ? cycles : 0, everywhere, 0, NULL};
    }
    size_t count = (size_t)(child - all - 1);
    *all = count == 1 ? all[1]
                      : (DofCluster){numbering->dof_count, positive_rows,
                                     cycles > 0 ? everywhere : all[1].ball, count, all + 1};
    free(firsts);
    return all;
}
