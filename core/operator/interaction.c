#include "operator/interaction.h"

#include <stdatomic.h>

#include "base/memory.h"
#include "operator/free_link.h"
#include "operator/plane_link.h"

/* A link has one of the two blocks. */
struct LinkBlock {
    Link link;
    CrossBlock cross;
    PlaneBlock plane;
};

static bool has_no_image(const Link *link) {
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
    if (!(has_no_image(&block->link)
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
                block->link =
                    (Link){interaction->problem, bodies, {a, b}, reflected, interaction->gradients};
                couplings[count] = (Coupling){{a, b},
                                              has_no_image(&block->link) ? &block->plane.matrix
                                                                         : &block->cross.matrix};
            }
        }
    return count;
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
    free(interaction->blocks);
    free((void *)system->own);
    free((void *)system->offsets);
    free((void *)system->couplings);
}

bool interaction_use_modes(void *context, const Modes *modes) {
    const Interaction *interaction = context;
    bool ok = true;
    for (size_t c = 0; ok && c < interaction->system.coupling_count; c++) {
        const LinkBlock *block = &interaction->blocks[c];
        const size_t *pair = block->link.pair;
        Matrix first = modes->densities[pair[0]], second = modes->densities[pair[1]];
        Matrix vectors[2] = {matrix_create(first.rows, second.columns), second};
        if (!vectors[0].data)
            return false;
        matrix_multiply(1, first, AS_IS,
                        matrix_block(modes->weights, modes->firsts[pair[0]], modes->firsts[pair[1]],
                                     first.columns, second.columns),
                        AS_IS, 0, vectors[0]);
        ok = has_no_image(&block->link)
                 ? plane_link_add_gradients(&block->link, &block->plane, vectors)
                 : free_link_add_gradients(&block->link, &block->cross, vectors);
        matrix_destroy(&vectors[0]);
    }
    return ok;
}
