#include "operator/interaction.h"

#include <stdatomic.h>

#include "base/memory.h"
#include "operator/free_link.h"
#include "operator/image_link.h"
#include "operator/plane_link.h"
#include "space/dof_clusters.h"

/* A link has one of the two blocks. */
struct LinkBlock {
    Link link;
    CrossBlock cross;
    PlaneBlock plane;
};

static bool meets_real_plane(const Link *link) {
    return link->is_reflected && !wall_is_mirror(link->bodies->plane_wall);
}

typedef struct Assembling {
    LinkBlock *blocks;
    Team *team; /* for each link */
    atomic_bool failed;
} Assembling;

static void assemble_link(void *context, size_t index, int thread) {
    (void)thread;
    Assembling *assembling = context;
    LinkBlock *block = &assembling->blocks[index];
    if (!(meets_real_plane(&block->link)
              ? plane_link_assemble(&block->link, assembling->team, &block->plane)
              : free_link_assemble(&block->link, assembling->team, &block->cross)))
        assembling->failed = true;
}

/* A body that no field reaches has no elements, and no links. */
static size_t list_links(const Interaction *interaction, Coupling *couplings) {
    const Arrangement *bodies = &interaction->bodies;
    size_t count = 0;
    for (size_t a = 0; a < bodies->count; a++)
        for (size_t b = a; b < bodies->count; b++) {
            if (!bodies->scatterers[a]->space->element_count ||
                !bodies->scatterers[b]->space->element_count)
                continue;
            for (int reflected = a == b; reflected <= (bodies->plane != NULL);
                 reflected++, count++) {
                LinkBlock *block = &interaction->blocks[count];
                block->link = (Link){interaction->problem,   bodies, {a, b}, reflected,
                                     interaction->gradients, NULL,   1};
                couplings[count] = (Coupling){
                    {a, b},
                    meets_real_plane(&block->link) ? &block->plane.matrix : &block->cross.matrix};
            }
        }
    return count;
}

static bool add_link_to(void *context, size_t coupling, LeafSink sink) {
    Interaction *interaction = context;
    const Link *link = &interaction->blocks[coupling].link;
    return meets_real_plane(link) ? image_link_add_to(link, sink, &interaction->image_error)
                                  : free_link_add_to(link, sink);
}

static bool make_source(Interaction *interaction) {
    const Arrangement *bodies = &interaction->bodies;
    DofCluster *roots = array_create(bodies->count, sizeof *roots);
    interaction->source = (CouplingSource){roots, add_link_to, interaction};
    interaction->clusters = array_create(bodies->count, sizeof(DofCluster *));
    for (size_t b = 0; roots && interaction->clusters && b < bodies->count; b++) {
        const Scatterer *scatterer = bodies->scatterers[b];
        CasimirPlacement frame = arrangement_frame(bodies, b);
        interaction->clusters[b] =
            dof_clusters_create(scatterer->space, scatterer->block->positive_rows, &frame);
        if (!interaction->clusters[b])
            return false;
        roots[b] = *interaction->clusters[b];
    }
    return roots && interaction->clusters;
}

bool interaction_assemble(Interaction *interaction) {
    const Arrangement *bodies = &interaction->bodies;
    Team *team = interaction->problem->team;
    size_t count = bodies->count, *offsets = array_create(count + 1, sizeof *offsets);
    const OwnBlock **own = array_create(count, sizeof(const OwnBlock *));
    Coupling *couplings = array_create(count * count, sizeof *couplings);
    System *system = &interaction->system;
    *system = (System){.body_count = count,
                       .own = own,
                       .offsets = offsets,
                       .couplings = couplings,
                       .has_trace = bodies->plane != NULL,
                       .k = interaction->problem->k,
                       .team = team};
    interaction->blocks = array_create(count * count, sizeof(LinkBlock));
    if (!offsets || !own || !couplings || !interaction->blocks)
        return false;
    for (size_t b = 0; b < count; b++) {
        own[b] = bodies->scatterers[b]->block;
        offsets[b + 1] = offsets[b] + own[b]->size;
    }
    system->coupling_count = list_links(interaction, couplings);
    if (interaction->is_streamed)
        return make_source(interaction);
    bool many = system->coupling_count >= 2 * (size_t)team_size(team);
    Assembling assembling = {interaction->blocks, many ? NULL : team, false};
    team_run(many ? team : NULL, system->coupling_count, assemble_link, &assembling);
    return !assembling.failed;
}

void interaction_destroy(Interaction *interaction) {
    const System *system = &interaction->system;
    for (size_t c = 0; c < system->coupling_count; c++) {
        cross_block_destroy(&interaction->blocks[c].cross);
        plane_block_destroy(&interaction->blocks[c].plane);
    }
    for (size_t b = 0; interaction->clusters && b < system->body_count; b++)
        free(interaction->clusters[b]);
    free(interaction->clusters);
    free((void *)interaction->source.clusters);
    free(interaction->blocks);
    free((void *)system->own);
    free((void *)system->offsets);
    free((void *)system->couplings);
}

bool interaction_use_weights(void *context, size_t coupling, const HMatrix *weights) {
    const Interaction *interaction = context;
    const LinkBlock *block = &interaction->blocks[coupling];
    if (meets_real_plane(&block->link))
        return interaction->is_streamed
                   ? image_link_add_gradients(&block->link, weights)
                   : plane_link_add_gradients(&block->link, &block->plane, weights);
    return free_link_add_gradients(&block->link, interaction->is_streamed ? NULL : &block->cross,
                                   weights);
}
