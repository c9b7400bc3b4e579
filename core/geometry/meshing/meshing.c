/* Which steps mesh which shape. */
#include "geometry/meshing.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "geometry/meshing/curved.h"
#include "geometry/meshing/layers.h"
#include "geometry/meshing/planar.h"
#include "geometry/meshing/polyhedra.h"
#include "geometry/meshing/split.h"

/* Gmsh, which made the paper's meshes, gives edges a little below the size that it is asked for. */
static const double EDGE_PER_SIZE = 0.953;
/* Halving leaves edges from half of this share of the size up to it. */
static const double LONGEST_PER_SIZE = 1.6;
/* The side of a square that has the area of two equilateral triangles of side 1. */
static const double SQUARE_PER_SIZE = 0.9306;

static CasimirStatus deliver(Surface *made, size_t max_elements, Surface **surface,
                             CasimirError *error) {
    bool failed = !made || made->failed;
    *surface = failed || made->element_count > max_elements ? NULL : made;
    if (*surface)
        return CASIMIR_OK;
    surface_destroy(made);
    if (failed)
        return fail_no_memory(error);
    return casimir_fail(error, CASIMIR_TOO_LARGE, NULL,
                        "The mesh would have more than %zu elements. Use a larger mesh size.",
                        max_elements);
}

static void flatten(Surface *surface) {
    free(surface->charts);
    surface->charts = NULL;
}

static double constant_size(const void *context, Vec3 point) {
    (void)point;
    return *(const double *)context;
}

CasimirStatus mesh_for_drawing(const Shape *shape, Surface **surface, CasimirError *error) {
    const CasimirShapeSpec *spec = &shape->spec;
    double edge = shape->radius / (shape->dimension == 2 ? 16 : 8);
    Surface *made = shape->facets
                        ? surface_copy(shape->facets)
                        : ring_surface(spec, edge, spec->type == CASIMIR_SPHERE ? 6 : 20, 1000000);
    if (made)
        flatten(made);
    return deliver(made, SIZE_MAX, surface, error);
}

/* The count of elements tells that the limit is passed, before any is made. */
static Surface *uniform_lattice(const Shape *shape, double size, size_t max_elements) {
    Vec3 cell = lattice_cell(&shape->spec);
    const double sides[3] = {cell.x, cell.y, cell.z};
    uint32_t parts[3];
    double count = 0;
    for (int axis = 0; axis < 3; axis++)
        parts[axis] = (uint32_t)clamp(ceil(sides[axis] / (SQUARE_PER_SIZE * size)), 1, 2e6);
    for (int axis = shape->facets->closed ? 0 : 2; axis < 3; axis++)
        count += (double)parts[(axis + 1) % 3] * parts[(axis + 2) % 3] *
                 (double)shape->facets->element_count / (shape->facets->closed ? 3 : 1);
    if (count <= (double)max_elements)
        return lattice_surface(&shape->spec, parts);
    Surface *empty = surface_create(3);
    if (empty)
        empty->element_count = SIZE_MAX;
    return empty;
}

CasimirStatus mesh_uniform(const Shape *shape, double size, size_t max_elements, Surface **surface,
                           double *reached, CasimirError *error) {
    CasimirShapeType type = shape->spec.type;
    Surface *made;
    if (!shape->facets) {
        made = ring_surface(&shape->spec, shape->dimension == 2 ? size : EDGE_PER_SIZE * size, 5,
                            max_elements);
    } else if (type == CASIMIR_BOX || type == CASIMIR_MENGER || type == CASIMIR_RECTANGLE) {
        made = uniform_lattice(shape, size, max_elements);
    } else if ((made = surface_copy(shape->facets))) {
        double longest = size * (shape->dimension == 2 ? 1.4 : LONGEST_PER_SIZE);
        planar_simplify(made, shape->radius);
        split_to_size(made, constant_size, &longest, max_elements);
        flatten(made);
    }
    if (deliver(made, max_elements, surface, error))
        return error->status;
    double each = surface_area(*surface) / (double)(*surface)->element_count;
    *reached = shape->dimension == 2 ? each : sqrt(each * 4 / sqrt(3));
    return CASIMIR_OK;
}

CasimirStatus mesh_adapted(const Shape *shape, const MeshDemand *demand, size_t max_elements,
                           Surface **surface, CasimirError *error) {
    Surface *made = shape->facets ? surface_copy(shape->facets) : atlas_surface(&shape->spec);
    if (made) {
        if (shape->spec.type == CASIMIR_MESH)
            planar_simplify(made, shape->radius);
        split_to_curvature(made, max_elements);
        split_to_size(made, demand->size, demand->context, max_elements);
        bool smooth = !shape->facets && shape->spec.type != CASIMIR_CYLINDER &&
                      shape->spec.type != CASIMIR_DISK;
        if (!smooth && made->element_count <= max_elements)
            layers_cut(made, demand, shape->radius, max_elements);
    }
    return deliver(made, max_elements, surface, error);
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
        status = size > 0 ? mesh_uniform(shape, size, 4000000, &surface, &reached, error)
                          : mesh_for_drawing(shape, &surface, error);
    if (!status && surface)
        status =
            casimir_mesh_create(&(CasimirMeshArrays){surface->vertex_count, surface->element_count,
                                                     (const double *)surface->vertices,
                                                     (const uint32_t *)surface->elements, NULL},
                                mesh, error);
    surface_destroy(surface);
    shape_destroy(shape);
    return status;
}
