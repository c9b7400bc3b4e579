/* All levels share one coarse mesh, whose elements are a fixed multiple of their distance from the
 * other bodies. The density is then analytic in a like neighbourhood of every element, and its
 * error falls exponentially with the degree. On a sharp edge it is not, and there each level takes
 * a thinner layer. */
#include "study/size_field.h"

#include "base/numbers.h"
#include "base/simplex.h"
#include "geometry/meshing.h"
#include "study/poses.h"
#include "study/reach.h"

/* The relative error that edges may leave at order 1, and the least ratio of a layer to the next.
 * A polygon's corners gain their layers one by one, so their error falls in stairs. Segments are
 * cheap, and keep it below the error that is claimed for integration anyway. */
static const double FIRST_EDGE_ERROR = 4e-3, FIRST_CORNER_ERROR = 1e-5;
static const double EDGE_LAYER_RATIO = 0.12, CORNER_LAYER_RATIO = 0.2;

/* An edge's law holds up to so many times its clearance from other bodies, or decay lengths. */
static const double REACH_PER_CLEARANCE = 2, REACH_PER_DECAY = 4;

/* Where smooth bodies are this many gaps wide, so many like elements share the error that it can be
 * foretold. It falls by the gain with each degree p, and grows as size^(NARROW_POWER p). Loads have
 * so many times the energy's. */
static const double FORETOLD_FROM = 16, NARROW_GAIN = 30, NARROW_POWER = 2.2, LOAD_ERROR = 7;

/* The share of the tolerance that the elements are then sized for, in steps up to a limit. */
static const double AIMED_SHARE = 0.55, GROWTH_STEP = 1.125, GREATEST_GROWTH = 1.45;

typedef struct SizeField {
    const CasimirStudy *study;
    const Band *band;
    size_t shape;
    int order;
    double per_distance;
    double k;                 /* the greatest that the job fixes */
    double extent, thickness; /* both are the side of a cube */
} SizeField;

/* A field that decays fast reaches only a little beyond the gap, so there the elements are sized by
 * its decay, and grow with the distance past it. */
static double size_for_gap(const SizeField *field, size_t point, double gap, double k, Vec3 own,
                           double size) {
    const CasimirStudy *study = field->study;
    double spare = max(gap - study->axis->decays_per_element / (field->per_distance * k), 0);
    double limit = size / field->per_distance + spare;
    if (gap >= limit)
        return size;
    double clearance = max(poses_clearance(study, point, field->shape, own, limit), gap);
    return min(size, field->per_distance * (clearance - spare));
}

static double size_at(const void *context, Vec3 own) {
    const SizeField *field = context;
    const CasimirStudy *study = field->study;
    double size = study->shapes[field->shape]->radius * (study->dimension == 2 ? 0.5 : 1);
    size = min(size, study->axis->radians_per_element / field->k);
    for (size_t i = 0; i < field->band->count; i++) {
        size_t point = field->band->points[i];
        double gap = study_gap(study, point), k = min(field->k, VANISHING_DECAY / gap);
        size = size_for_gap(field, point, gap, k, own, size);
        double handicap = k * size > study->axis->decays_per_element ? reach_handicap(study, k) : 0;
        if (handicap > 0)
            size = size_for_gap(field, point, gap + handicap, k, own, size);
    }
    return size;
}

/* The thickness that leaves the error allowed, by the law of Calibration's edge_error. */
static double layer_at(const void *context, Vec3 own, double ideal_exponent) {
    const SizeField *field = context;
    const Physics *physics = field->study->physics;
    const Wall *wall = &field->study->walls[field->shape];
    double exponent =
        physics->edge_exponent(wall, scene_medium(field->study->scene), ideal_exponent);
    double length =
        field->extent * pow(field->thickness / field->extent, clamp(3 * exponent - 1.5, 0, 0.5));
    double reach = length;
    for (size_t i = 0; i < field->band->count; i++)
        if (REACH_PER_CLEARANCE * study_gap(field->study, field->band->points[i]) < reach)
            reach = REACH_PER_CLEARANCE * poses_clearance(field->study, field->band->points[i],
                                                          field->shape, own,
                                                          reach / REACH_PER_CLEARANCE);
    reach = min(reach, REACH_PER_DECAY / field->k);
    /* In steps, so that similar sweeps get the same mesh and like edges get like layers. */
    length *= exp2(ceil(log2(reach / length) - 0.3));
    double allowed = (field->study->dimension == 2 ? FIRST_CORNER_ERROR : FIRST_EDGE_ERROR) *
                     pow(EDGE_GAIN, 1 - field->order),
           bluntness = 1 - exponent;
    return length * (field->order + 1) * (field->order + 1) *
           pow(allowed / (physics->calibration(wall)->edge_error * bluntness * bluntness),
               0.5 / exponent);
}

/* A degree gains far more than most tolerances need. So the elements grow, until the least degree
 * that meets the tolerance only just does. */
static double growth_of(const CasimirStudy *study, const Band *band) {
    bool is_foretold = study->dimension == 3 && study->axis->decays &&
                       study_fixed_wavenumber(study) * band->gap < 1;
    for (size_t s = 0; s < study->shape_count; s++)
        is_foretold &= shape_is_smooth(study->shapes[s]) &&
                       2 * study->shapes[s]->radius > FORETOLD_FROM * band->gap;
    if (!is_foretold)
        return 1;
    double spare = AIMED_SHARE * study->settings.tolerance / study->calibration->narrow_error /
                   (study_wants_gradients(study) ? LOAD_ERROR : 1);
    double degree = max(3 - floor(log(spare) / log(NARROW_GAIN)), 2);
    double growth = pow(spare * pow(NARROW_GAIN, degree - 3), 1 / (NARROW_POWER * degree));
    return pow(GROWTH_STEP, floor(log(min(growth, GREATEST_GROWTH)) / log(GROWTH_STEP)));
}

static void measure_shape(const Shape *shape, SizeField *field) {
    const Surface *facets = shape->facets;
    double area = 0, volume = 0, radius = shape->spec.radius;
    if (shape->spec.type == CASIMIR_CYLINDER) {
        area = 2 * M_PI * radius * (radius + shape->spec.height);
        volume = M_PI * radius * radius * shape->spec.height;
    }
    for (size_t e = 0; facets && facets->corners == 3 && e < facets->element_count; e++) {
        Vec3 corners[3];
        for (int c = 0; c < 3; c++)
            corners[c] = vec3_sub(facets->vertices[facets->elements[e][c]], shape->centre);
        Vec3 normal = triangle_normal(corners);
        area += vec3_norm(normal) / 2;
        volume += vec3_dot(normal, corners[0]) / 6;
    }
    bool solid = volume > 1e-9 * area * shape->radius;
    field->extent = solid ? sqrt(area / 6) : area > 0 ? sqrt(area) : 1.5 * shape->radius;
    field->thickness = solid ? min(6 * volume / area, field->extent) : field->extent;
}

CasimirStatus size_field_mesh(const CasimirStudy *study, const Band *band, size_t shape, int order,
                              size_t max_elements, Surface **surface, CasimirError *error) {
    SizeField field = {
        .study = study,
        .band = band,
        .shape = shape,
        .order = order,
        .per_distance = study->calibration->size_per_distance * growth_of(study, band),
        .k = max(physics_decay(scene_medium(study->scene), study_fixed_wavenumber(study)), 1e-300)};
    measure_shape(study->shapes[shape], &field);
    MeshDemand wanted = {&field, size_at, layer_at,
                         study->dimension == 2 ? CORNER_LAYER_RATIO : EDGE_LAYER_RATIO};
    return mesh_adapted(study->shapes[shape], &wanted, max_elements, surface, error);
}
