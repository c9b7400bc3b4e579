#include "materials/composition.h"

#include <string.h>

#include "base/memory.h"

static const CasimirMaterial PERFECT = {.perfect_conductor = true}, VACUUM = {0};
static const double LEAST_THICKNESS = 1e-30, GREATEST_THICKNESS = 1e30;

/* A description that has been met, so that a long table is not prepared again for each body. */
typedef struct Met {
    const CasimirMaterial *spec;
    const Material *material;
} Met;

typedef struct Builder {
    Composition *composition;
    Met *met;
    size_t met_count, layer_count;
} Builder;

static const Material *keep(Composition *composition, Material *material) {
    CasimirKey key = material_key(material);
    for (size_t i = 0; i < composition->material_count; i++) {
        CasimirKey other = material_key(composition->materials[i]);
        if (!memcmp(&key, &other, sizeof key)) {
            material_destroy(material);
            return composition->materials[i];
        }
    }
    return composition->materials[composition->material_count++] = material;
}

static CasimirStatus add_material(Builder *builder, const CasimirMaterial *spec,
                                  const Material **material, CasimirError *error) {
    spec = spec ? spec : &PERFECT;
    for (size_t i = 0; i < builder->met_count; i++)
        if (builder->met[i].spec == spec) {
            *material = builder->met[i].material;
            return CASIMIR_OK;
        }
    Material *made;
    if (material_create(spec, &made, error))
        return error->status;
    *material = keep(builder->composition, made);
    builder->met[builder->met_count++] = (Met){spec, *material};
    return CASIMIR_OK;
}

static CasimirStatus add_layer(Builder *builder, const CasimirLayer *given, CasimirError *error) {
    if (!(given->thickness >= LEAST_THICKNESS && given->thickness <= GREATEST_THICKNESS))
        return casimir_fail(error, CASIMIR_INVALID, "/thickness",
                            "%g is out of range. Give a thickness from %g to %g.", given->thickness,
                            LEAST_THICKNESS, GREATEST_THICKNESS);
    Layer *layer = &builder->composition->layers[builder->layer_count++];
    layer->thickness = given->thickness;
    return add_material(builder, given->material, &layer->material, error)
               ? casimir_error_nest(error, "/material")
               : CASIMIR_OK;
}

static CasimirStatus add_body(Builder *builder, const CasimirBody *body, BodyMake *make,
                              CasimirError *error) {
    if (body->boundary != CASIMIR_DIRICHLET && body->boundary != CASIMIR_NEUMANN)
        return casimir_fail(error, CASIMIR_INVALID, "/boundary",
                            "The boundary must be Dirichlet or Neumann.");
    make->boundary = body->boundary;
    make->layers = (Layers){body->layer_count, builder->composition->layers + builder->layer_count};
    if (add_material(builder, body->material, &make->material, error))
        return casimir_error_nest(error, "/material");
    for (size_t i = 0; i < body->layer_count; i++)
        if (add_layer(builder, &body->layers[i], error))
            return casimir_error_nest(error, "/layers/%zu", i);
    return CASIMIR_OK;
}

static CasimirStatus add_all(Builder *builder, const CasimirSceneSpec *spec, CasimirError *error) {
    Composition *composition = builder->composition;
    if (add_material(builder, spec->medium ? spec->medium : &VACUUM, &composition->medium, error))
        return casimir_error_nest(error, "/medium");
    for (size_t b = 0; b < spec->body_count; b++)
        if (add_body(builder, &spec->bodies[b], &composition->bodies[b], error))
            return casimir_error_nest(error, "/bodies/%zu", b);
    return CASIMIR_OK;
}

CasimirStatus composition_prepare(const CasimirSceneSpec *spec, Composition *composition,
                                  CasimirError *error) {
    *composition = (Composition){0};
    size_t layer_count = 0;
    for (size_t b = 0; b < spec->body_count; b++) {
        if (spec->bodies[b].layer_count > CASIMIR_MAX_LAYERS) {
            casimir_fail(error, CASIMIR_TOO_LARGE, "/layers",
                         "There are %zu layers, and the limit is %d. Give fewer.",
                         spec->bodies[b].layer_count, CASIMIR_MAX_LAYERS);
            return casimir_error_nest(error, "/bodies/%zu", b);
        }
        layer_count += spec->bodies[b].layer_count;
    }
    size_t most = 1 + spec->body_count + layer_count;
    composition->bodies = array_create(spec->body_count, sizeof(BodyMake));
    composition->materials = array_create(most, sizeof(Material *));
    composition->layers = array_create(layer_count, sizeof(Layer));
    Builder builder = {.composition = composition, .met = array_create(most, sizeof(Met))};
    CasimirStatus status =
        composition->bodies && composition->materials && composition->layers && builder.met
            ? add_all(&builder, spec, error)
            : fail_no_memory(error);
    free(builder.met);
    return status;
}

void composition_release(Composition *composition) {
    for (size_t i = 0; i < composition->material_count; i++)
        material_destroy(composition->materials[i]);
    free(composition->bodies);
    free(composition->materials);
    free(composition->layers);
}
