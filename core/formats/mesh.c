#include "formats/mesh.h"

#include "base/box.h"
#include "base/memory.h"
#include "formats/facets.h"
#include "formats/precision.h"
#include "formats/readers.h"
#include "formats/repair/draft.h"

/* Of a model's radius and its distance from the origin: many files hold only seven digits. */
static const double LEAST_FLATNESS = 1e-6;
static const char ARRAYS[] = "arrays";

/* Copies the triangles and, in the file's order, the vertices that they use. */
static bool copy_surface(CasimirMesh *mesh, Draft *draft) {
    CasimirMeshReport *report = &mesh->report;
    size_t corner_count = 3 * draft->triangle_count, unused = 0;
    uint32_t *numbers = array_create(draft->vertex_count, sizeof *numbers); /* from 1 */
    if (!numbers)
        return false;
    for (size_t h = 0; h < corner_count; h++)
        numbers[draft->corners[h]] = 1;
    for (size_t v = 0; v < draft->vertex_count; v++) {
        if (numbers[v])
            numbers[v] = (uint32_t)++report->vertices;
        else
            unused += draft->welded[v] == v;
    }
    mesh->vertices = array_create(report->vertices, 3 * sizeof *mesh->vertices);
    mesh->triangles = array_create(corner_count, sizeof *mesh->triangles);
    bool ok = mesh->vertices && mesh->triangles;
    for (size_t h = 0; ok && h < corner_count; h++) {
        mesh->triangles[h] = numbers[draft->corners[h]] - 1;
        vec3_store(mesh->vertices + 3 * (size_t)mesh->triangles[h], draft_corner(draft, h));
    }
    free(numbers);
    report->triangles = draft->triangle_count;
    /* Nodes on curved edges, and those of the groups not chosen, are no defect. */
    bool is_defect = !draft->chosen_labels && !draft->soup->bend_count;
    note_count(&draft->repairs, "Dropped", is_defect ? unused : 0, "unused vertex|unused vertices",
               ".");
    return ok;
}

static bool copy_midpoints(CasimirMesh *mesh, const Draft *draft) {
    size_t corner_count = 3 * draft->triangle_count;
    if (!draft->bend_count)
        return true;
    mesh->midpoints = array_create(corner_count, 3 * sizeof *mesh->midpoints);
    for (size_t h = 0; mesh->midpoints && h < corner_count; h++) {
        size_t next = side_after(h);
        const Vec3 *bend = draft_bend(draft, draft->corners[h], draft->corners[next]);
        Vec3 middle = vec3_scale(vec3_add(draft_corner(draft, h), draft_corner(draft, next)), 0.5);
        vec3_store(mesh->midpoints + 3 * h, bend ? vec3_add(middle, *bend) : middle);
        mesh->report.second_order = mesh->report.second_order || bend;
    }
    return mesh->midpoints != NULL;
}

/* Triangles that share a vertex touch, so they belong to one component. */
static bool label_components(CasimirMesh *mesh) {
    CasimirMeshReport *report = &mesh->report;
    uint32_t *sets = topology_components(mesh->triangles, report->triangles, 3, report->vertices);
    uint32_t *numbers = array_create(report->vertices, sizeof *numbers); /* from 1 */
    mesh->components = array_create(report->triangles, sizeof *mesh->components);
    bool ok = sets && numbers && mesh->components;

    for (size_t t = 0; ok && t < report->triangles; t++) {
        uint32_t *number = &numbers[sets[mesh->triangles[3 * t]]];
        if (!*number)
            *number = (uint32_t)++report->components;
        mesh->components[t] = *number - 1;
    }
    free(sets);
    free(numbers);
    return ok;
}

static double flatness_of(const CasimirMesh *mesh, Box bounds) {
    double radius = 0;
    for (size_t v = 0; v < mesh->report.vertices; v++)
        radius = max(radius, vec3_distance(box_centre(bounds), vec3_load(mesh->vertices + 3 * v)));
    return max(LEAST_FLATNESS * (radius + min(vec3_norm(box_centre(bounds)), 3 * radius)),
               precision_of(mesh->vertices, 3 * mesh->report.vertices, 2 * radius));
}

/* Near a plane the energy of a curved body goes as 1 / gap^2, so a depth d changes it by 2 d / gap.
 */
static void note_facets(const CasimirMesh *mesh, Draft *draft, Box bounds) {
    double depth = 0, gap = 0.2 * vec3_norm(box_half(bounds)) / sqrt(3);
    for (size_t t = 0; t < draft->triangle_count; t++)
        depth +=
            mesh->facet_depths[t] * 0.5 * vec3_norm(draft_normal(draft, t)) / mesh->report.area;
    texts_add(
        &draft->warnings,
        "The flat facets look like samples of a curved surface, about %s from it. At a gap of "
        "%s that changes the energy by about %s%%, and by more at narrower ones. If the curved "
        "body is meant, give the shape \"surface\": \"smooth\", or export second-order triangles.",
        phrase_of_number(depth, 2).text, phrase_of_number(gap, 2).text,
        phrase_of_number(min(200 * depth / gap, 99), 2).text);
}

/* False if memory ran out. */
static bool measure_surface(CasimirMesh *mesh, Draft *draft) {
    CasimirMeshReport *report = &mesh->report;
    Box bounds = EMPTY_BOX;
    for (size_t v = 0; v < report->vertices; v++)
        bounds = box_with(bounds, vec3_load(mesh->vertices + 3 * v));
    vec3_store(report->bounds[0], bounds.least);
    vec3_store(report->bounds[1], bounds.most);
    for (size_t t = 0; t < draft->triangle_count; t++)
        report->area += 0.5 * vec3_norm(draft_normal(draft, t));
    mesh->flatness = flatness_of(mesh, bounds);
    mesh->defect_count = draft->warnings.count;
    CasimirMeshArrays arrays = casimir_mesh_arrays(mesh);
    if (!report->second_order && !facets_measure(&arrays, mesh->flatness, &mesh->facet_depths))
        return false;
    if (mesh->facet_depths && draft->soup->format != ARRAYS)
        note_facets(mesh, draft, bounds);
    return true;
}

/* Takes the draft's notes over. */
static void complete_report(CasimirMesh *mesh, Draft *draft) {
    CasimirMeshReport *report = &mesh->report;
    report->format = draft->soup->format;
    report->closed = draft->closed;
    mesh->buried_vertex_count = draft->buried_vertex_count;
    mesh->buried_vertex = draft->buried_vertex;
    mesh->repairs = draft->repairs;
    mesh->warnings = draft->warnings;
    draft->repairs = draft->warnings = (Texts){0};
    report->repairs = (const char *const *)mesh->repairs.items;
    report->repair_count = mesh->repairs.count;
    report->warnings = (const char *const *)mesh->warnings.items;
    report->warning_count = mesh->warnings.count;
}

CasimirMesh *mesh_from_soup(const Soup *soup, const bool *chosen_labels, CasimirError *error) {
    Draft draft;
    CasimirMesh *mesh = NULL;
    if (draft_build(soup, chosen_labels, &draft, error) == CASIMIR_OK) {
        mesh = array_create(1, sizeof *mesh);
        if (mesh && copy_surface(mesh, &draft) && copy_midpoints(mesh, &draft) &&
            label_components(mesh) && measure_surface(mesh, &draft) && !draft.repairs.failed &&
            !draft.warnings.failed) {
            complete_report(mesh, &draft);
        } else {
            casimir_mesh_destroy(mesh);
            mesh = NULL;
            fail_no_memory(error);
        }
    }
    draft_release(&draft);
    return mesh;
}

CasimirStatus casimir_mesh_read(const void *data, size_t size, CasimirMesh **mesh,
                                CasimirError *error) {
    Soup soup = {0};
    *mesh = soup_read(data, size, &soup, error) == CASIMIR_OK ? mesh_from_soup(&soup, NULL, error)
                                                              : NULL;
    if (*mesh && soup.groups.count) {
        (*mesh)->soup = soup;
        (*mesh)->report.groups = (const char *const *)soup.groups.items;
        (*mesh)->report.group_count = soup.groups.count;
    } else {
        soup_release(&soup);
    }
    return *mesh ? CASIMIR_OK : error->status;
}

CasimirStatus mesh_from_arrays(const CasimirMeshArrays *arrays, const uint32_t *components,
                               size_t component, const char *format, CasimirMesh **mesh,
                               CasimirError *error) {
    Soup soup = {.format = format};
    Scanner in = {.error = error};
    for (size_t v = 0; v < arrays->vertex_count && scan_ok(&in); v++)
        soup_add_vertex(&soup, &in, vec3_load(arrays->vertices + 3 * v));
    for (size_t t = 0; t < arrays->triangle_count && scan_ok(&in); t++) {
        if (components && components[t] != component)
            continue;
        for (size_t h = 3 * t; h < 3 * t + 3; h++)
            soup_add_corner(&soup, &in, arrays->triangles[h], arrays->vertex_count);
        soup_end_cell(&soup, &in, CELL_POLYGON);
        for (size_t h = 3 * t; arrays->midpoints && h < 3 * t + 3; h++)
            soup_add_bend(&soup, &in, arrays->triangles[h], arrays->triangles[side_after(h)],
                          vec3_load(arrays->midpoints + 3 * h));
    }
    const bool only_label = true;
    *mesh = scan_ok(&in) ? mesh_from_soup(&soup, components ? &only_label : NULL, error) : NULL;
    soup_release(&soup);
    return *mesh ? CASIMIR_OK : error->status;
}

CasimirStatus casimir_mesh_create(const CasimirMeshArrays *arrays, CasimirMesh **mesh,
                                  CasimirError *error) {
    return mesh_from_arrays(arrays, NULL, 0, ARRAYS, mesh, error);
}

CasimirStatus casimir_mesh_check_solvable(const CasimirMesh *mesh, CasimirError *error) {
    if (!mesh->buried_vertex_count)
        return CASIMIR_OK;
    return casimir_fail(error, CASIMIR_INVALID, NULL,
                        "The surface covers itself around the vertex at %s (%zu in all), which "
                        "makes its matrix singular. Remove one of the coincident faces, unite the "
                        "solids before exporting, or choose one component or group.",
                        phrase_of_point(mesh->buried_vertex).text, mesh->buried_vertex_count);
}

CasimirMeshArrays casimir_mesh_arrays(const CasimirMesh *mesh) {
    return (CasimirMeshArrays){mesh->report.vertices, mesh->report.triangles, mesh->vertices,
                               mesh->triangles, mesh->report.second_order ? mesh->midpoints : NULL};
}

const CasimirMeshReport *casimir_mesh_report(const CasimirMesh *mesh) {
    return &mesh->report;
}

void casimir_mesh_destroy(CasimirMesh *mesh) {
    if (!mesh)
        return;
    free(mesh->vertices);
    free(mesh->midpoints);
    free(mesh->triangles);
    free(mesh->components);
    free(mesh->facet_depths);
    texts_clear(&mesh->repairs);
    texts_clear(&mesh->warnings);
    soup_release(&mesh->soup);
    free(mesh);
}
