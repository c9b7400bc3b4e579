#include "study/frequency/traits.h"

#include "base/memory.h"
#include "study/study.h"

/* A body's answer to a static field goes as (eps - 1) / (eps - 1 + 1 / N), for depolarization
 * factors N. These are 1 / N for a sphere or half space, and for the edges and flat parts of any
 * other shape. A rod has about the square of its slenderness, and a layer the lateral length over
 * its thickness. */
static const double ROUND_SATURATION = 3, GENERAL_SATURATION = 30;

static bool add_constituent(FrequencyTraits *traits, size_t *capacity, Constituent added) {
    Constituent *found = traits->constituents;
    size_t i = 0;
    while (i < traits->constituent_count && found[i].material != added.material)
        i++;
    traits->has_real_materials |= !material_is_perfect(added.material);
    if (i == traits->constituent_count) {
        if (!array_reserve(&traits->constituents, capacity, i + 1, sizeof added))
            return false;
        traits->constituents[traits->constituent_count++] = added;
        return true;
    }
    for (int side = 0; side < 2; side++)
        found[i].is_on_side[side] |= added.is_on_side[side];
    if (added.thickness > 0 && !(found[i].thickness > 0 && found[i].thickness < added.thickness))
        found[i].thickness = added.thickness;
    found[i].saturation = max(found[i].saturation, added.saturation);
    return true;
}

static double saturation_of(const Shape *shape) {
    if (shape->spec.type == CASIMIR_SPHERE || shape->spec.type == CASIMIR_PLANE)
        return ROUND_SATURATION;
    return max(GENERAL_SATURATION, pow(shape_slenderness(shape), 2));
}

/* The length is the greatest over which the field varies along a layer. */
static bool list_constituents(const CasimirScene *scene, double length, FrequencyTraits *traits) {
    size_t count = casimir_scene_body_count(scene), capacity = 0;
    bool ok = true;
    for (size_t b = 0; ok && b < count; b++) {
        Constituent body = {scene_material(scene, b),
                            {count > 2 || b == 0, count > 2 || b == 1},
                            0,
                            saturation_of(scene_shape(scene, b))};
        ok = add_constituent(traits, &capacity, body);
        Layers layers = scene_layers(scene, b);
        for (size_t i = 0; ok && i < layers.count; i++) {
            Constituent layer = body;
            layer.material = layers.items[i].material;
            layer.thickness = layers.items[i].thickness;
            layer.saturation = ROUND_SATURATION * (1 + length / layer.thickness);
            ok = add_constituent(traits, &capacity, layer);
        }
    }
    return ok;
}

bool frequency_traits_find(const CasimirScene *scene, CasimirField field, CasimirStudy *study) {
    size_t count = casimir_scene_body_count(scene);
    bool is_scalar = field == CASIMIR_FIELD_SCALAR;
    study->dirichlet_count = scene_dirichlet_count(scene);
    bool has_monopoles = is_scalar && study->dirichlet_count == count;
    study->traits =
        (FrequencyTraits){.has_monopoles = has_monopoles,
                          .has_many_gaps = !has_monopoles && count > 2,
                          .has_real_materials = !material_is_vacuum(scene_medium(scene)),
                          .medium = scene_medium(scene)};
    return list_constituents(scene, study->bands[study->band_count - 1].gap, &study->traits);
}

double frequency_traits_decay(const FrequencyTraits *traits, double k) {
    return sqrt(material_kappa_squared(traits->medium, k)) -
           sqrt(material_kappa_squared(traits->medium, 0));
}

/* A Drude metal of conductivity sigma has a skin as deep as the length at k = 1 / (sigma length^2).
 */
double frequency_traits_least_scale(const FrequencyTraits *traits, double length) {
    double least = material_scales(traits->medium).least;
    for (size_t i = 0; i < traits->constituent_count; i++) {
        const Material *material = traits->constituents[i].material;
        StaticLimit limit = material_static_limit(material);
        least = min(least, material_scales(material).least);
        if (limit.order == 1)
            least = min(least, 1 / (limit.strength * length * length));
    }
    return least;
}
