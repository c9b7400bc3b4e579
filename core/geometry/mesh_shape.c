#include "geometry/mesh_shape.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "formats/facets.h"
#include "formats/mesh.h"
#include "geometry/smoothing.h"
#include "geometry/unite.h"

/* Of an edge: a middle node that is further off it is not there by rounding. */
static const double GREATEST_ROUNDING = 1e-3;
/* Past this the facets about a vertex can face away from its normal. */
static const double GREATEST_CREASE_DEGREES = 80;

/* Second-order files give middle nodes to straight edges too, and round them. Returns whether all
 * three edges are straight. */
static bool straighten(Vec3 nodes[6], double flatness) {
    int straight = 0;
    for (int c = 0; c < 3; c++) {
        Vec3 from = nodes[c], to = nodes[(c + 1) % 3], middle = vec3_scale(vec3_add(from, to), 0.5);
        if (vec3_distance(nodes[3 + c], middle) <=
            min(flatness, GREATEST_ROUNDING * vec3_distance(from, to))) {
            nodes[3 + c] = middle;
            straight++;
        }
    }
    return straight == 3;
}

static bool copy_facets(const CasimirShapeSpec *spec, Shape *shape) {
    CasimirMeshArrays arrays = casimir_mesh_arrays(spec->mesh);
    Surface *facets = shape->facets = surface_create(3);
    shape->quadratics =
        arrays.midpoints ? array_create(arrays.triangle_count, sizeof *shape->quadratics) : NULL;
    if (!facets || (arrays.midpoints && !shape->quadratics))
        return false;
    shape->flatness = spec->scale * spec->mesh->flatness;
    facets->closed = casimir_mesh_report(spec->mesh)->closed;
    facets->quadratics = (const Vec3(*)[6])shape->quadratics;
    surface_reserve(facets, arrays.vertex_count, arrays.triangle_count);
    for (size_t v = 0; v < arrays.vertex_count; v++)
        surface_add_vertex(facets, vec3_scale(vec3_load(arrays.vertices + 3 * v), spec->scale));
    for (size_t t = 0; t < arrays.triangle_count && !facets->failed; t++) {
        const uint32_t *corners = arrays.triangles + 3 * t;
        Chart chart = {CHART_QUADRATIC, (uint32_t)t, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}};
        for (size_t c = 0; arrays.midpoints && c < 3; c++) {
            shape->quadratics[t][c] = facets->vertices[corners[c]];
            shape->quadratics[t][3 + c] =
                vec3_scale(vec3_load(arrays.midpoints + 9 * t + 3 * c), spec->scale);
        }
        if (arrays.midpoints && straighten(shape->quadratics[t], shape->flatness))
            chart.kind = CHART_FLAT;
        surface_add_element(facets, corners[0], corners[1], corners[2],
                            arrays.midpoints ? &chart : NULL);
    }
    return !facets->failed;
}

/* The middle nodes of second-order triangles are samples too. NULL if memory ran out. */
static Surface *quartered(const Shape *shape) {
    const Surface *facets = shape->facets;
    Surface *finer = surface_create(3);
    if (!finer)
        return NULL;
    Table middles = {0};
    finer->closed = facets->closed;
    for (size_t v = 0; v < facets->vertex_count; v++)
        surface_add_vertex(finer, facets->vertices[v]);
    for (size_t e = 0; e < facets->element_count; e++) {
        const uint32_t *corners = facets->elements[e];
        uint32_t inner[3];
        for (int c = 0; c < 3; c++) {
            uint32_t *middle = table_entry(&middles, edge_key(corners[c], corners[(c + 1) % 3]));
            inner[c] = *middle = *middle == NO_INDEX
                                     ? surface_add_vertex(finer, shape->quadratics[e][3 + c])
                                     : *middle;
        }
        for (int c = 0; c < 3; c++)
            surface_add_element(finer, corners[c], inner[c], inner[(c + 2) % 3], NULL);
        surface_add_element(finer, inner[0], inner[1], inner[2], NULL);
    }
    finer->failed |= !table_destroy(&middles);
    return finer;
}

/* Gives a shape with no facets those of the smooth surface. */
static bool take_smooth(const Surface *samples, Shape *shape) {
    SmoothSurface smooth;
    bool ok = smooth_surface_create(samples, shape->spec.crease_degrees, shape->flatness, &smooth);
    shape->facets = smooth.surface;
    shape->polynomials = smooth.maps;
    shape->doubts = smooth.doubts;
    return ok;
}

static bool smooth_facets(Shape *shape) {
    Surface *given = shape->facets, *finer = shape->quadratics ? quartered(shape) : NULL;
    if (shape->quadratics && (!finer || finer->failed)) {
        surface_destroy(finer);
        return false;
    }
    bool ok = take_smooth(finer ? finer : given, shape);
    surface_destroy(given);
    surface_destroy(finer);
    free(shape->quadratics);
    shape->quadratics = NULL;
    return ok;
}

static bool copy_depths(const CasimirShapeSpec *spec, Shape *shape) {
    if (!spec->mesh->facet_depths)
        return true;
    shape->facet_depths = array_create(shape->facets->element_count, sizeof *shape->facet_depths);
    for (size_t e = 0; shape->facet_depths && e < shape->facets->element_count; e++)
        shape->facet_depths[e] = spec->scale * spec->mesh->facet_depths[e];
    return shape->facet_depths != NULL;
}

static CasimirStatus check_surface(const CasimirShapeSpec *spec, CasimirError *error) {
    if ((unsigned)spec->surface > CASIMIR_SURFACE_SMOOTH)
        return casimir_fail(error, CASIMIR_INVALID, "/surface", "There is no surface of kind %d.",
                            (int)spec->surface);
    if (spec->surface == CASIMIR_SURFACE_SMOOTH &&
        !(spec->crease_degrees >= 0 && spec->crease_degrees <= GREATEST_CREASE_DEGREES))
        return casimir_fail(error, CASIMIR_INVALID, "/crease_degrees",
                            "%g is out of range. Give an angle above 0 and up to %g degrees.",
                            spec->crease_degrees, GREATEST_CREASE_DEGREES);
    return CASIMIR_OK;
}

static bool take_mesh(const CasimirShapeSpec *spec, Shape *shape) {
    for (size_t i = 0; i < spec->mesh->defect_count; i++)
        texts_add(&shape->warnings, "%s", spec->mesh->warnings.items[i]);
    bool is_smooth = spec->surface == CASIMIR_SURFACE_SMOOTH;
    shape->spec.surface = spec->surface;
    if (is_smooth)
        shape->spec.crease_degrees =
            spec->crease_degrees > 0 ? spec->crease_degrees : DEFAULT_CREASE_DEGREES;
    return !shape->warnings.failed && copy_facets(spec, shape) &&
           (is_smooth ? smooth_facets(shape) : copy_depths(spec, shape));
}

CasimirStatus mesh_shape_fill(const CasimirShapeSpec *spec, Shape *shape, CasimirError *error) {
    if (!spec->mesh)
        return casimir_fail(error, CASIMIR_INVALID, NULL, "A shape of type mesh needs a mesh.");
    if (check_surface(spec, error))
        return error->status;
    CasimirShapeSpec taken = *spec;
    CasimirMesh *united = NULL;
    if (spec->mesh->buried_vertex_count && !unite_solids(spec->mesh, &united))
        return fail_no_memory(error);
    if (united) {
        taken.mesh = united;
        texts_add(&shape->warnings,
                  "Solids that stand on each other were united into one surface.");
    }
    CasimirStatus status = casimir_mesh_check_solvable(taken.mesh, error);
    if (!status && !take_mesh(&taken, shape))
        status = fail_no_memory(error);
    casimir_mesh_destroy(united);
    return status;
}

Shape *mesh_shape_twin(const Shape *shape) {
    Shape *twin = calloc(1, sizeof *twin);
    if (!twin)
        return NULL;
    *twin = (Shape){.spec = {CASIMIR_MESH, .surface = CASIMIR_SURFACE_SMOOTH,
                             .crease_degrees = DEFAULT_CREASE_DEGREES},
                    .dimension = 3,
                    .flatness = shape->flatness};
    if (!take_smooth(shape->facets, twin)) {
        shape_destroy(twin);
        return NULL;
    }
    shape_complete(twin);
    return twin;
}
