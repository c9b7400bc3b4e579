/* Choosing a component or a group of a mesh. */
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "formats/mesh.h"

CasimirStatus casimir_mesh_select_component(const CasimirMesh *mesh, size_t component,
                                            CasimirMesh **part, CasimirError *error) {
    *part = NULL;
    if (component >= mesh->report.components)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "The mesh has no component %zu. Choose one from 0 to %zu.", component,
                            mesh->report.components - 1);
    CasimirMeshArrays arrays = casimir_mesh_arrays(mesh);
    return mesh_from_arrays(&arrays, mesh->components, component, mesh->report.format, part, error);
}

static CasimirStatus fail_no_group(const Texts *groups, const char *name, CasimirError *error) {
    char list[400] = "";
    size_t length = 0, listed = 0;
    for (; listed < groups->count && length + strlen(groups->items[listed]) + 5 < sizeof list;
         listed++)
        length += (size_t)snprintf(list + length, sizeof list - length, "%s\"%s\"",
                                   listed ? ", " : "", groups->items[listed]);
    if (!groups->count)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "The mesh has no named groups. Choose a component instead.");
    return casimir_fail(error, CASIMIR_INVALID, NULL,
                        "The mesh has no group \"%s\". Choose one of %s%s.",
                        strlen(name) < 120 ? name : "...", list,
                        listed < groups->count ? " and the others in its report" : "");
}

/* Whether each label belongs to the group; NULL if memory runs out. */
static bool *labels_of_group(const Soup *soup, size_t group) {
    size_t count = soup_label_count(soup);
    bool *chosen = array_create(count, sizeof *chosen);
    for (size_t i = 0; chosen && i < soup->membership_count; i++)
        if (soup->memberships[i].group == group && soup->memberships[i].label < count)
            chosen[soup->memberships[i].label] = true;
    return chosen;
}

CasimirStatus casimir_mesh_select_group(const CasimirMesh *mesh, const char *group,
                                        CasimirMesh **part, CasimirError *error) {
    const Soup *soup = &mesh->soup;
    *part = NULL;
    size_t index = 0;
    while (index < soup->groups.count && strcmp(soup->groups.items[index], group) != 0)
        index++;
    if (index == soup->groups.count)
        return fail_no_group(&soup->groups, group, error);
    bool *chosen = labels_of_group(soup, index), has_cell = false;
    if (!chosen)
        return fail_no_memory(error);
    for (size_t i = 0; i < soup->cell_count; i++)
        has_cell = has_cell || chosen[soup->cells[i].label];
    if (has_cell)
        *part = mesh_from_soup(soup, chosen, error);
    else
        casimir_fail(error, CASIMIR_INVALID, NULL, "That group has no faces. Choose another.");
    free(chosen);
    return *part ? CASIMIR_OK : error->status;
}
