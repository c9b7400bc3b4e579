#include "study/physics_checks.h"

#include "geometry/scene.h"
#include "study/meshless.h"

static CasimirStatus refuse(CasimirError *error, const char *pointer, const char *message) {
    return casimir_fail(error, CASIMIR_INVALID, pointer, "%s", message);
}

static bool is_electromagnetic(const CasimirSettings *settings) {
    return settings->field == CASIMIR_FIELD_ELECTROMAGNETIC;
}

/* The body's field that makes it other than a bare perfect conductor, or NULL. */
static const char *real_part_of(const CasimirScene *scene, size_t body) {
    if (!material_is_perfect(scene_material(scene, body)))
        return "/material";
    return scene_layers(scene, body).count ? "/layers" : NULL;
}

/* Real materials need the electromagnetic field, in three dimensions. */
static CasimirStatus check_takes_materials(const CasimirScene *scene,
                                           const CasimirSettings *settings, const char *pointer,
                                           CasimirError *error) {
    if (!is_electromagnetic(settings))
        return casimir_fail(error, CASIMIR_INVALID, pointer,
                            "\"%s\" has no meaning for the scalar field. Add \"field\": "
                            "\"electromagnetic\" to the job, or remove it.",
                            pointer + 1);
    if (casimir_scene_dimension(scene) == 2)
        return refuse(error, pointer,
                      "Two dimensions take only perfect conductors in vacuum, since a real "
                      "material mixes the two polarizations along a cylinder. Remove this, or use "
                      "long bodies in three dimensions.");
    return CASIMIR_OK;
}

static CasimirStatus check_field(const CasimirScene *scene, const CasimirSettings *settings,
                                 CasimirError *error) {
    if (settings->field != CASIMIR_FIELD_SCALAR && !is_electromagnetic(settings))
        return refuse(error, "/field", "The field must be scalar or electromagnetic.");
    if (is_electromagnetic(settings) && settings->mass > 0)
        return refuse(error, "/mass",
                      "The electromagnetic field has no \"mass\". Remove it, or use the scalar "
                      "field.");
    if (is_electromagnetic(settings) && settings->real_wavenumbers)
        return refuse(error, "/real_wavenumbers",
                      "\"real_wavenumbers\" are for the scalar field with Dirichlet boundaries, "
                      "not the electromagnetic one. Use \"wavenumbers\".");
    const Material *medium = scene_medium(scene);
    if (!material_is_vacuum(medium) && check_takes_materials(scene, settings, "/medium", error))
        return error->status;
    if (material_is_perfect(medium))
        return refuse(error, "/medium",
                      "No field enters a perfect conductor, so it cannot be the \"medium\". Give "
                      "a liquid, or remove it for a vacuum.");
    return CASIMIR_OK;
}

static CasimirStatus check_neumann(const CasimirSettings *settings, CasimirError *error) {
    if (is_electromagnetic(settings))
        return refuse(error, "/boundary",
                      "A \"neumann\" boundary belongs to the scalar field. For the electromagnetic "
                      "one, remove it or give a \"material\".");
    if (settings->real_wavenumbers)
        return refuse(error, "/boundary",
                      "\"real_wavenumbers\" take no \"neumann\" boundary. Use \"dirichlet\", or "
                      "\"wavenumbers\".");
    return CASIMIR_OK;
}

static bool differs_from_medium(const CasimirScene *scene, size_t body) {
    Layers layers = scene_layers(scene, body);
    for (size_t i = 0; i < layers.count; i++)
        if (layers.items[i].material != scene_medium(scene))
            return true;
    return scene_material(scene, body) != scene_medium(scene);
}

static CasimirStatus check_all_above(const CasimirScene *scene, size_t plane, CasimirError *error) {
    for (size_t point = 0; point < casimir_scene_point_count(scene); point++)
        for (size_t b = 0; b < casimir_scene_body_count(scene); b++)
            if (b != plane && !scene_is_above(scene, point, b, plane))
                return casimir_fail(error, CASIMIR_INVALID, real_part_of(scene, plane),
                                    "\"%.80s\" lies beneath this plane, whose layers and material "
                                    "fill its own z < 0. Put the body above it, or turn the plane "
                                    "by 180 degrees.",
                                    casimir_scene_body_name(scene, b));
    return CASIMIR_OK;
}

static CasimirStatus check_real_body(const CasimirScene *scene, size_t body, CasimirError *error) {
    const Shape *shape = scene_shape(scene, body);
    if (!differs_from_medium(scene, body))
        return refuse(error, "/material",
                      "This body is made of the medium itself, so it feels no force. Give it "
                      "another \"material\", or remove it.");
    if (shape->spec.type == CASIMIR_PLANE)
        return check_all_above(scene, body, error);
    if (scene_layers(scene, body).count)
        return refuse(error, "/layers",
                      "Only a plane takes \"layers\". Remove them. A metal coating several skin "
                      "depths thick acts as a body of that metal.");
    if (shape->facets ? shape->facets->closed : shape->spec.type != CASIMIR_DISK)
        return CASIMIR_OK;
    return refuse(error, "/material",
                  shape->spec.type == CASIMIR_MESH
                      ? "This mesh is open, so it has no inside for a real material to fill. Close "
                        "its holes, mesh a sheet with its thickness, or use \"perfect_conductor\"."
                      : "A sheet has no inside for a real material to fill. Give it a thickness, "
                        "as a \"box\", \"cylinder\" or \"prism\", or use \"perfect_conductor\". An "
                        "infinite film is a plane with \"layers\".");
}

static CasimirStatus check_body(const CasimirScene *scene, const CasimirSettings *settings,
                                size_t body, CasimirError *error) {
    if (scene_boundary(scene, body) == CASIMIR_NEUMANN && check_neumann(settings, error))
        return error->status;
    const char *real_part = real_part_of(scene, body);
    if (real_part && (check_takes_materials(scene, settings, real_part, error) ||
                      check_real_body(scene, body, error)))
        return error->status;
    return CASIMIR_OK;
}

/* What has a meaning, but no method yet. */
static CasimirStatus check_supported(const CasimirScene *scene, CasimirError *error) {
    if (material_static_limit(scene_medium(scene)).order > 0)
        return refuse(error, "/medium", "A \"medium\" with a \"drude\" term is not supported yet.");
    return CASIMIR_OK;
}

CasimirStatus physics_check(const CasimirScene *scene, const CasimirSettings *settings,
                            CasimirError *error) {
    if (check_field(scene, settings, error))
        return error->status;
    for (size_t b = 0; b < casimir_scene_body_count(scene); b++)
        if (check_body(scene, settings, b, error))
            return casimir_error_nest(error, "/bodies/%zu", b);
    return scheme_choose(scene, settings) == CASIMIR_SCHEME_ELEMENTS ? check_supported(scene, error)
                                                                     : CASIMIR_OK;
}
