#include "study/element_checks.h"

#include "base/memory.h"
#include "base/simplex.h"
#include "base/topology.h"
#include "geometry/placement.h"
#include "space/defects.h"

static Unknowns unknowns_of(const CasimirStudy *study, size_t shape) {
    return study->physics->unknowns(&study->walls[shape]);
}

/* The paper's methods, and a list of eigenvalues, need V~ to have one sign. */
static CasimirStatus check_definite(const CasimirStudy *study, CasimirError *error) {
    bool has_positive = false, has_negative = false;
    for (size_t s = 0; s < study->shape_count; s++) {
        has_positive |= unknowns_of(study, s).positive_parts > 0;
        has_negative |=
            unknowns_of(study, s).positive_parts < unknowns_of(study, s).space.part_count;
    }
    const char *cause = study->settings.field == CASIMIR_FIELD_SCALAR
                            ? "Bodies with both \"dirichlet\" and \"neumann\" boundaries"
                            : "Bodies of a real \"material\"";
    if (has_positive && has_negative && study_projects(study))
        return casimir_fail(error, CASIMIR_INVALID, "/solver/method",
                            "%s make the matrix indefinite, which \"arnoldi\" and \"inverse_free\" "
                            "cannot take. Use the method \"auto\" or \"dense\".",
                            cause);
    if (has_positive && has_negative && study->settings.eigenvalues)
        return casimir_fail(
            error, CASIMIR_INVALID, "/eigenvalues",
            "%s make the matrix indefinite, and its \"eigenvalues\" complex. Remove them.", cause);
    return CASIMIR_OK;
}

static bool needs_manifold(const CasimirStudy *study, size_t shape) {
    return study->shapes[shape]->spec.type == CASIMIR_MESH &&
           unknowns_of(study, shape).space.parts[0] != CONFORMITY_DENSITY;
}

bool elements_check_searches(const CasimirStudy *study) {
    bool searches = false;
    for (size_t s = 0; s < study->shape_count; s++)
        searches |= needs_manifold(study, s);
    return searches;
}

static CasimirStatus check_mesh(const CasimirStudy *study, size_t shape, CasimirError *error) {
    static const char *const FAULTS[] = {
        [DEFECT_BRANCH] = "More than two triangles meet along an edge",
        [DEFECT_ONE_SIDED] = "The surface has only one side, and its two faces meet",
        [DEFECT_CRACK] = "The surface has a crack",
        [DEFECT_CROSSING] = "The surface passes through itself"};
    static const char *const REMEDIES[] = {
        [DEFECT_BRANCH] = "Give the sheets a thickness and unite them, or delete the inner wall",
        [DEFECT_ONE_SIDED] = "Give it a thickness",
        [DEFECT_CRACK] = "Close it, or widen a slit that is meant to 0.1% of the body's size",
        [DEFECT_CROSSING] = "Unite the solids, or move them apart"};
    Defect defect;
    if (!needs_manifold(study, shape))
        return CASIMIR_OK;
    if (!defect_find(study->shapes[shape]->facets, &defect))
        return fail_no_memory(error);
    if (!defect.kind)
        return CASIMIR_OK;
    return casimir_fail(
        error, CASIMIR_INVALID, "/shape",
        "%s at (%.6g, %.6g, %.6g), in the body's own scaled coordinates. %s cannot take that. %s.",
        FAULTS[defect.kind], defect.place.x, defect.place.y, defect.place.z,
        study->settings.field == CASIMIR_FIELD_SCALAR ? "A \"neumann\" boundary"
                                                      : "The electromagnetic field",
        REMEDIES[defect.kind]);
}

/* Whether any closed part of some facets winds around a point. A part with a rim may nearly do so,
 * but gives no whole number. */
static bool is_enclosed(const Surface *facets, const uint32_t *parts, Vec3 point,
                        double *windings) {
    for (size_t v = 0; v < facets->vertex_count; v++)
        windings[v] = 0;
    for (size_t e = 0; e < facets->element_count; e++) {
        Vec3 corners[3];
        surface_corners(facets, e, corners);
        windings[parts[facets->elements[e][0]]] += triangle_winding(corners, point);
    }
    for (size_t v = 0; v < facets->vertex_count; v++)
        if (fabs(fabs(windings[v]) - 1) < 1e-9)
            return true;
    return false;
}

/* A Neumann mesh, and room to find the windings of its parts. */
typedef struct Enclosure {
    const Shape *shape;
    uint32_t *parts;
    double *windings;
} Enclosure;

/* Whether a vertex of the other body is enclosed at any point of the sweep. */
static bool is_ever_enclosed(const CasimirStudy *study, size_t body, const Enclosure *enclosure,
                             size_t other, Vec3 vertex) {
    const Shape *shape = enclosure->shape;
    for (size_t point = 0; point < study->point_count; point++) {
        const CasimirPlacement *placements = &study->placements[point * study->body_count];
        Vec3 own =
            placement_to_own(&placements[body], placement_to_world(&placements[other], vertex));
        if (vec3_distance(own, shape->centre) < shape->radius &&
            is_enclosed(shape->facets, enclosure->parts, own, enclosure->windings))
            return true;
    }
    return false;
}

/* Bodies do not touch, so one vertex of each connected part tells where that part is. */
static CasimirStatus check_outside(const CasimirStudy *study, size_t body,
                                   const Enclosure *enclosure, size_t other, CasimirError *error) {
    const Shape *shape = study->shapes[study->shape_of[other]];
    bool is_inside = false;
    if (shape->spec.type == CASIMIR_MESH) {
        const Surface *mesh = shape->facets;
        uint32_t *parts =
            topology_components(*mesh->elements, mesh->element_count, 3, mesh->vertex_count);
        if (!parts)
            return fail_no_memory(error);
        for (size_t v = 0; !is_inside && v < mesh->vertex_count; v++)
            is_inside =
                parts[v] == v && is_ever_enclosed(study, body, enclosure, other, mesh->vertices[v]);
        free(parts);
    } else {
        CasimirOutline outline = casimir_scene_outline(study->scene, study->scene_bodies[other]);
        is_inside = is_ever_enclosed(study, body, enclosure, other, vec3_load(outline.vertices));
    }
    if (!is_inside)
        return CASIMIR_OK;
    return casimir_fail(
        error, CASIMIR_INVALID, "/boundary",
        "The \"dirichlet\" body \"%.80s\" lies in a closed cavity of this \"neumann\" one, "
        "where Xi diverges at k = 0. Give both one boundary, or open the cavity.",
        casimir_scene_body_name(study->scene, study->scene_bodies[other]));
}

/* A closed Neumann cavity has a mode at k = 0, which a Dirichlet body inside it removes. Xi then
 * diverges there, which neither the scaling of the constants nor the frequency rule allows for. */
static CasimirStatus check_cavities(const CasimirStudy *study, size_t body, CasimirError *error) {
    const Shape *shape = study->shapes[study->shape_of[body]];
    if (study->walls[study->shape_of[body]].boundary != CASIMIR_NEUMANN ||
        shape->spec.type != CASIMIR_MESH)
        return CASIMIR_OK;
    const Surface *facets = shape->facets;
    Enclosure enclosure = {
        shape,
        topology_components(*facets->elements, facets->element_count, 3, facets->vertex_count),
        array_create(facets->vertex_count, sizeof(double))};
    CasimirStatus status =
        enclosure.parts && enclosure.windings ? CASIMIR_OK : fail_no_memory(error);
    for (size_t other = 0; !status && other < study->body_count; other++)
        if (study->walls[study->shape_of[other]].boundary == CASIMIR_DIRICHLET)
            status = check_outside(study, body, &enclosure, other, error);
    free(enclosure.parts);
    free(enclosure.windings);
    return status;
}

CasimirStatus elements_check(const CasimirStudy *study, CasimirError *error) {
    for (size_t b = 0, checked_shapes = 0; b < study->body_count; b++) {
        bool is_new = study->shape_of[b] == checked_shapes;
        checked_shapes += is_new;
        if ((is_new && check_mesh(study, study->shape_of[b], error)) ||
            check_cavities(study, b, error))
            return casimir_error_nest(error, "/bodies/%zu", study->scene_bodies[b]);
    }
    return check_definite(study, error);
}
