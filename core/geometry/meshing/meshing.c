/* Which steps mesh which shape. */
#include "geometry/meshing.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "geometry/meshing/curved.h"
#include "geometry/meshing/edit.h"
#include "geometry/meshing/passes.h"
#include "geometry/meshing/polyhedra.h"
#include "geometry/meshing/segments.h"

/* Gmsh gives edges a little below the size that it is asked for, and a size means the same here. */
static const double EDGE_PER_SIZE = 0.953;
/* The relative rounding of the coordinates of a built-in shape. */
static const double ROUNDING = 1e-13;
/* The side of a square that has the area of two equilateral triangles of side 1. */
static const double SQUARE_PER_SIZE = 0.9306;
/* The length of a pointed cap: over the size and the layer wanted there, and over the shape's
 * radius. */
static const double CAP_PER_SIZE = 0.2, CAP_PER_LAYER = 0.6, DRAWN_CAP = 0.1;

enum { DRAWN_PARTS_OF_ARC = 8, MOST_EXPORTED_ELEMENTS = 4000000 };

static CasimirStatus fail_too_large(size_t max_elements, CasimirError *error) {
    return casimir_fail(error, CASIMIR_TOO_LARGE, NULL,
                        "The mesh would have more than %zu elements. Use a larger mesh size.",
                        max_elements);
}

static CasimirStatus deliver(Surface *made, size_t max_elements, Surface **surface,
                             CasimirError *error) {
    bool failed = !made || made->failed;
    *surface = failed || made->element_count > max_elements ? NULL : made;
    if (*surface)
        return CASIMIR_OK;
    surface_destroy(made);
    return failed ? fail_no_memory(error) : fail_too_large(max_elements, error);
}

static CasimirStatus deliver_editable(EditableMesh *mesh, Surface **surface, CasimirError *error) {
    Surface *made = editable_to_surface(mesh);
    editable_release(mesh);
    *surface = NULL;
    return mesh->status == CASIMIR_TOO_LARGE ? fail_too_large(mesh->max_triangles, error)
                                             : deliver(made, SIZE_MAX, surface, error);
}

static void flatten(Surface *surface) {
    free(surface->charts);
    surface->charts = NULL;
}

/* The shape's facets or atlas, in the fewest triangles. Only those count toward the limit. */
static EditableMesh coarsest_mesh(const Shape *shape, const Surface *model, size_t max_elements) {
    EditableMesh mesh = editable_of(model);
    double tolerance = max(shape->flatness, ROUNDING * (shape->radius + vec3_norm(shape->centre)));
    editable_find_faces(&mesh, tolerance);
    if (shape->facets)
        editable_simplify(&mesh, tolerance);
    if (shape->spec.type == CASIMIR_MESH && !model->charts)
        editable_square(&mesh, tolerance);
    mesh.max_triangles = max_elements;
    editable_allows(&mesh, (double)mesh.triangle_count);
    return mesh;
}

/* Halves the edges of the curved triangles. */
static Surface *halved(const Surface *surface) {
    EditableMesh mesh = editable_of(surface);
    for (size_t e = 0; e < surface->element_count; e++)
        for (int c = 0; c < 3 && surface_is_curved(surface, e); c++)
            editable_split(&mesh, surface->elements[e][c], surface->elements[e][(c + 1) % 3], 0.5);
    Surface *finer = editable_to_surface(&mesh);
    editable_release(&mesh);
    return finer;
}

static Surface *first_surface(const Shape *shape) {
    return shape->facets ? surface_copy(shape->facets) : atlas_surface(&shape->spec);
}

/* A pointed cap is only near the cone, and the density is singular in it. So it shrinks from level
 * to level as the layer on a cube's edge does. */
static Surface *revolution_for(const Revolution *revolution, const MeshDemand *demand) {
    double lengths[2];
    for (int end = 0; end < 2; end++) {
        Vec3 tip = {0, 0, revolution->zones[end ? revolution->zone_count - 1 : 0].cap.from.y};
        lengths[end] = min(CAP_PER_SIZE * demand->size(demand->context, tip),
                           CAP_PER_LAYER * demand->layer(demand->context, tip, 2.0 / 3));
    }
    return atlas_of_revolution(revolution, lengths);
}

CasimirStatus mesh_for_drawing(const Shape *shape, Surface **surface, CasimirError *error) {
    const double caps[2] = {DRAWN_CAP * shape->radius, DRAWN_CAP * shape->radius};
    Surface *made =
        shape->revolution ? atlas_of_revolution(shape->revolution, caps) : first_surface(shape);
    if (made && made->charts && shape->dimension == 2)
        segments_divide(made, INFINITY, DRAWN_PARTS_OF_ARC, SIZE_MAX);
    int halvings = shape->dimension == 2 ? 0 : shape->quadratics ? 1 : 2;
    for (; made && made->charts && halvings > 0; halvings--) {
        Surface *finer = halved(made);
        surface_destroy(made);
        made = finer;
    }
    if (made)
        flatten(made);
    return deliver(made, SIZE_MAX, surface, error);
}

static CasimirStatus uniform_lattice(const Shape *shape, double size, size_t max_elements,
                                     Surface **surface, CasimirError *error) {
    Vec3 cell = lattice_cell(&shape->spec);
    const double sides[3] = {cell.x, cell.y, cell.z};
    uint32_t parts[3];
    double count = 0;
    for (int axis = 0; axis < 3; axis++)
        parts[axis] = (uint32_t)clamp(ceil(sides[axis] / (SQUARE_PER_SIZE * size)), 1, 2e6);
    for (int axis = shape->facets->closed ? 0 : 2; axis < 3; axis++)
        count += (double)parts[(axis + 1) % 3] * parts[(axis + 2) % 3] *
                 (double)shape->facets->element_count / (shape->facets->closed ? 3 : 1);
    if (count > (double)max_elements)
        return fail_too_large(max_elements, error);
    return deliver(lattice_surface(&shape->spec, parts), max_elements, surface, error);
}

static CasimirStatus uniform_surface(const Shape *shape, double size, size_t max_elements,
                                     Surface **surface, CasimirError *error) {
    CasimirShapeType type = shape->spec.type;
    if (shape->revolution)
        return deliver(rings_of_revolution(shape->revolution, EDGE_PER_SIZE * size, max_elements),
                       max_elements, surface, error);
    if (!shape->facets) {
        double edge = shape->dimension == 2 ? size : EDGE_PER_SIZE * size;
        return deliver(ring_surface(&shape->spec, edge, max_elements), max_elements, surface,
                       error);
    }
    if (type == CASIMIR_BOX || type == CASIMIR_MENGER || type == CASIMIR_RECTANGLE)
        return uniform_lattice(shape, size, max_elements, surface, error);
    if (type == CASIMIR_POLYGON) {
        Surface *outline = surface_copy(shape->facets);
        if (outline)
            segments_divide(outline, size, 1, max_elements);
        return deliver(outline, max_elements, surface, error);
    }
    EditableMesh mesh = coarsest_mesh(shape, shape->facets, max_elements);
    editable_refine_evenly(&mesh, size);
    return deliver_editable(&mesh, surface, error);
}

CasimirStatus mesh_uniform(const Shape *shape, double size, size_t max_elements, Surface **surface,
                           double *reached, CasimirError *error) {
    *surface = NULL;
    CasimirStatus status = uniform_surface(shape, size, max_elements, surface, error);
    if (*surface) {
        flatten(*surface);
        double each = surface_area(*surface) / (double)(*surface)->element_count;
        *reached = shape->dimension == 2 ? each : sqrt(each * 4 / sqrt(3));
    }
    return status;
}

CasimirStatus mesh_adapted(const Shape *shape, const MeshDemand *demand, size_t max_elements,
                           Surface **surface, CasimirError *error) {
    CasimirShapeType type = shape->spec.type;
    Surface *first =
        shape->revolution ? revolution_for(shape->revolution, demand) : first_surface(shape);
    if (!first || first->failed)
        return deliver(first, max_elements, surface, error);
    if (shape->dimension == 2) {
        segments_refine(first, demand, max_elements);
        if (type == CASIMIR_POLYGON)
            segments_cut_layers(first, demand);
        return deliver(first, max_elements, surface, error);
    }
    EditableMesh mesh = coarsest_mesh(shape, first, max_elements);
    editable_refine(&mesh, demand);
    if (shape->facets || type == CASIMIR_CYLINDER || type == CASIMIR_DISK)
        editable_cut_layers(&mesh, demand, shape->radius);
    CasimirStatus status = deliver_editable(&mesh, surface, error);
    surface_destroy(first);
    return status;
}

CasimirStatus casimir_shape_mesh(const CasimirShapeSpec *spec, double size, CasimirMesh **mesh,
                                 CasimirError *error) {
    Shape *shape = NULL;
    Surface *surface = NULL;
    double reached;
    *mesh = NULL;
    CasimirStatus status = shape_create(spec, &shape, error);
    if (!status && (shape->dimension == 2 || spec->type == CASIMIR_PLANE))
        status = casimir_fail(error, CASIMIR_INVALID, "/type",
                              "Only finite shapes in three dimensions have a mesh of triangles.");
    if (!status && !(size >= 0 && isfinite(size)))
        status =
            casimir_fail(error, CASIMIR_INVALID, NULL, "The mesh size must be a positive number.");
    if (!status)
        status = size > 0
                     ? mesh_uniform(shape, size, MOST_EXPORTED_ELEMENTS, &surface, &reached, error)
                     : mesh_for_drawing(shape, &surface, error);
    if (!status && surface) {
        CasimirMeshArrays arrays = surface_arrays(surface);
        status = casimir_mesh_create(&arrays, mesh, error);
    }
    surface_destroy(surface);
    shape_destroy(shape);
    return status;
}
