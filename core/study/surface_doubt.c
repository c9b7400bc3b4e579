/* Let a surface move by a small distance h(x). Where it faces another body at the distance d(x),
 * the energy for each area goes as 1 / d^3. So the energy changes by the share 3 <h / d>, averaged
 * with that weight. The body also changes its size, by the share (integral of h) / volume. The one
 * holds at narrow gaps and the other at wide ones, so they are added in quadrature. */
#include "study/surface_doubt.h"

#include "base/memory.h"
#include "base/random.h"
#include "base/simplex.h"
#include "geometry/mesh_shape.h"
#include "study/poses.h"

enum { MOST_POSES = 8, MOST_ELEMENTS = 3000, MOST_SPLITS = 3, TWIN_SAMPLES = 32 };

/* A curved body faces another with about gap / radius of its area. The rough effect of facets
 * samples so many elements for each gap in the radius, and for two gaps at least. */
static const double ELEMENTS_PER_GAP = 100;

/* Shares of the tolerance: the most that refinement makes room for, the most that a twin may take,
 * and the least effect of facets that is worth a warning. */
static const double MOST_RESERVED = 0.7, MOST_FOR_TWIN = 0.5, WORTH_A_WARNING = 0.3;
/* Of a doubt that is more than that: refinement stops at an error of this share of it. */
static const double BESIDE_DOUBT = 0.3;
/* A twin must have this many times fewer elements than there are facets. */
static const double LEAST_TWIN_GAIN = 2;
/* For the sampling of a twin's distance from the facets. */
static const double TWIN_MARGIN = 1.25;
/* A gap is set from the nearest point of a smooth surface, which is as doubtful as the rest. */
static const double WITH_GAP = 2;
/* A force goes as 1 / d^4 for each area, and its gradient as 1 / d^5. One that cancels by symmetry
 * is in doubt by a share of its natural size. */
static const double LOAD_FACTOR = 5.0 / 3, NATURAL_SHARE = 0.1;

typedef struct Facing {
    const CasimirStudy *study;
    size_t shape, point, element;
    const Surface *surface;
    double shift;          /* h of this element */
    double weight, moment; /* the integrals of 1 / d^3 and of h / d^4, with d in gaps */
} Facing;

/* Over the triangle with these corners (u, v) in the element. */
static void add_part(Facing *facing, const Vec3 at[3], double share, int splits) {
    Vec3 corners[3];
    for (int c = 0; c < 3; c++)
        corners[c] = surface_point(facing->surface, facing->element, at[c].x, at[c].y);
    Vec3 centre = vec3_lerp(vec3_lerp(corners[0], corners[1], 0.5), corners[2], 1 / 3.0);
    double reach = max(vec3_distance(centre, corners[0]),
                       max(vec3_distance(centre, corners[1]), vec3_distance(centre, corners[2])));
    double distance =
        poses_clearance(facing->study, facing->point, facing->shape, centre, INFINITY);
    if (splits > 0 && 2 * reach > distance) {
        const Vec3 middles[3] = {vec3_lerp(at[0], at[1], 0.5), vec3_lerp(at[1], at[2], 0.5),
                                 vec3_lerp(at[2], at[0], 0.5)};
        for (int c = 0; c < 3; c++)
            add_part(facing, (const Vec3[]){at[c], middles[c], middles[(c + 2) % 3]}, share,
                     splits - 1);
        add_part(facing, middles, share, splits - 1);
        return;
    }
    double gaps = max((2 * reach > distance ? distance - reach : distance) /
                          study_gap(facing->study, facing->point),
                      1);
    double weight = share * vec3_norm(triangle_normal(corners)) / (gaps * gaps * gaps);
    facing->weight += weight;
    facing->moment += weight * facing->shift / gaps;
}

/* 3 <h / d> times the gap. Of very many elements, a random share stands for all. */
static double facing_length(const CasimirStudy *study, size_t shape, size_t point,
                            const Surface *surface, const double *shifts, size_t samples) {
    static const Vec3 WHOLE[3] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}};
    Facing facing = {.study = study, .shape = shape, .point = point, .surface = surface};
    size_t stride = surface->element_count / samples + 1;
    for (size_t first = 0; first + stride <= surface->element_count; first += stride) {
        facing.element = first + random_mix(first) % stride;
        facing.shift = shifts[facing.element];
        add_part(&facing, WHOLE, 1, MOST_SPLITS);
    }
    return 3 * facing.moment / facing.weight;
}

/* A sheet has no volume, and grows at its rim. */
static double size_share(const Shape *shape, const double *shifts) {
    const Surface *surface = shape->facets;
    double volume = 0, change = 0, greatest = 0;
    for (size_t e = 0; e < surface->element_count; e++) {
        Vec3 corners[3];
        surface_corners(surface, e, corners);
        volume += vec3_dot(triangle_normal(corners), vec3_sub(corners[0], shape->centre)) / 6;
        change += shifts[e] * vec3_norm(triangle_normal(corners)) / 2;
        greatest = max(greatest, shifts[e]);
    }
    return surface->closed && volume > 0 ? change / volume : 3 * greatest / shape->radius;
}

/* For a shape that stands at this index, over a few poses from the narrowest to the widest. */
static SurfaceDoubt doubt_of(const CasimirStudy *study, size_t index, const Shape *shape,
                             const double *shifts, size_t samples) {
    SurfaceDoubt doubt = {.share = size_share(shape, shifts)};
    size_t count = min_size(study->point_count, MOST_POSES);
    for (size_t i = 0; i < count; i++) {
        size_t point =
            study->points_by_gap[count > 1 ? i * (study->point_count - 1) / (count - 1) : 0];
        doubt.length =
            max(doubt.length, facing_length(study, index, point, shape->facets, shifts, samples));
    }
    return doubt;
}

/* A field of a fixed wavenumber k also decays as exp(-2 k d). */
static double facing_share(const CasimirStudy *study, SurfaceDoubt doubt, size_t point) {
    return doubt.length * (1 / study_gap(study, point) + 2 * study_fixed_wavenumber(study) / 3);
}

static double share_at(const CasimirStudy *study, SurfaceDoubt doubt, size_t point) {
    return hypot(facing_share(study, doubt, point), doubt.share);
}

static size_t first_body_of(const CasimirStudy *study, size_t shape) {
    size_t body = 0;
    while (study->shape_of[body] != shape)
        body++;
    return study->scene_bodies[body];
}

/* Adds each element's mean distance from the facets to its doubt; on a sheet, that of its rim too.
 * The samples are those of the R2 sequence (Roberts, 2018), which no row of facets is in step with.
 */
static void measure_twin(const CasimirStudy *study, size_t body, Shape *twin) {
    const Surface *surface = twin->facets;
    for (size_t e = 0; e < surface->element_count; e++) {
        double inside = 0, sides[3] = {0};
        for (int i = 0; i < TWIN_SAMPLES; i++) {
            double u = fmod(0.5 + 0.754877666 * i, 1), v = fmod(0.5 + 0.569840291 * i, 1);
            bool mirrored = u + v > 1;
            inside += scene_distance_to(
                study->scene, body,
                surface_point(surface, e, mirrored ? 1 - u : u, mirrored ? 1 - v : v));
            const double on_side[3][2] = {{u, 0}, {1 - u, u}, {0, u}};
            for (int c = 0; c < 3 && !surface->closed; c++)
                sides[c] += scene_distance_to(
                    study->scene, body, surface_point(surface, e, on_side[c][0], on_side[c][1]));
        }
        twin->doubts[e] =
            TWIN_MARGIN * max(max(inside, sides[0]), max(sides[1], sides[2])) / TWIN_SAMPLES;
    }
}

/* The share of the tolerance that a doubt takes where it is worst. */
static double tolerance_taken(const CasimirStudy *study, SurfaceDoubt doubt) {
    return share_at(study, doubt, study->points_by_gap[0]) *
           (study_wants_gradients(study) ? LOAD_FACTOR + NATURAL_SHARE : 1) /
           study->settings.tolerance;
}

static SurfaceDoubt doubt_sum(SurfaceDoubt a, double factor, SurfaceDoubt b) {
    return (SurfaceDoubt){a.length + factor * b.length, a.share + factor * b.share};
}

/* Torques, and forces among several bodies, can cancel until the facets are all that is left. */
static bool allows_twins(const CasimirStudy *study) {
    const CasimirSettings *settings = &study->settings;
    return study_is_adaptive(study) && study->axis->decays && !settings->torque &&
           (!study_wants_gradients(study) || casimir_scene_body_count(study->scene) == 2);
}

static size_t copies_of(const CasimirStudy *study, size_t shape) {
    size_t count = 0;
    for (size_t b = 0; b < study->body_count; b++)
        count += study->shape_of[b] == shape;
    return count;
}

/* Facets that differ from their smooth twin by less than the tolerance are computed as that, with
 * the difference in the error. False if memory ran out. */
static bool try_twin(CasimirStudy *study, size_t index, SurfaceDoubt expected) {
    double copies = min((double)copies_of(study, index), 2);
    if (!allows_twins(study) ||
        tolerance_taken(study, doubt_sum(study->surface_doubt, copies, expected)) > MOST_FOR_TWIN)
        return true;
    const Shape *shape = study->shapes[index];
    Shape *twin = mesh_shape_twin(shape);
    if (!twin)
        return false;
    if (LEAST_TWIN_GAIN * (double)twin->facets->element_count <=
        (double)shape->facets->element_count) {
        measure_twin(study, first_body_of(study, index), twin);
        SurfaceDoubt doubt = doubt_sum(study->surface_doubt, copies,
                                       doubt_of(study, index, twin, twin->doubts, MOST_ELEMENTS));
        if (tolerance_taken(study, doubt) <= MOST_FOR_TWIN) {
            study->shapes[index] = study->twins[index] = twin;
            study->surface_doubt = doubt;
            return true;
        }
    }
    shape_destroy(twin);
    return true;
}

static bool consider_facets(CasimirStudy *study, size_t index, const char *name) {
    if (study->only_computes && !allows_twins(study))
        return true;
    const Shape *shape = study->shapes[index];
    size_t point = study->points_by_gap[0];
    double samples =
        min(ELEMENTS_PER_GAP * max(shape->radius / study_gap(study, point), 2), MOST_ELEMENTS);
    SurfaceDoubt effect = doubt_of(study, index, shape, shape->facet_depths, (size_t)samples);
    double share = min((double)copies_of(study, index), 2) * share_at(study, effect, point);
    if (share > WORTH_A_WARNING * study->settings.tolerance)
        texts_add(&study->warnings,
                  "The flat facets of \"%.100s\" look like samples of a curved surface. At the gap "
                  "of %.3g that changes the energy by roughly %.2g%%, which the error leaves out. "
                  "If the curved body is meant, give the shape \"surface\": \"smooth\", or export "
                  "second-order triangles.",
                  name, study_gap(study, point), -100 * expm1(-share));
    return try_twin(study, index, effect);
}

bool surface_doubt_prepare(CasimirStudy *study) {
    study->twins = array_create(study->shape_count, sizeof(Shape *));
    bool ok = study->twins != NULL;
    for (size_t s = 0; s < study->shape_count; s++)
        if (study->shapes[s]->doubts)
            study->surface_doubt = doubt_sum(
                study->surface_doubt, WITH_GAP * min((double)copies_of(study, s), 2),
                doubt_of(study, s, study->shapes[s], study->shapes[s]->doubts, MOST_ELEMENTS));
    for (size_t s = 0; ok && s < study->shape_count; s++) {
        const Shape *shape = study->shapes[s];
        const char *name = casimir_scene_body_name(study->scene, first_body_of(study, s));
        for (size_t i = 0; i < shape->warnings.count; i++)
            texts_add(&study->warnings, "The mesh of \"%.100s\": %s", name,
                      shape->warnings.items[i]);
        ok = !shape->facet_depths || consider_facets(study, s, name);
    }
    return ok;
}

void surface_doubt_release(CasimirStudy *study) {
    for (size_t s = 0; study->twins && s < study->shape_count; s++)
        shape_destroy(study->twins[s]);
    free(study->twins);
}

static double doubt_in(const OutputsJob *job, const Output *output) {
    const CasimirStudy *study = job->study;
    double share = share_at(study, study->surface_doubt, job->point);
    return share * (output->natural > 0
                        ? LOAD_FACTOR * output_size(output) + NATURAL_SHARE * output->natural
                        : max(output_size(output), output->floor));
}

static bool prevails_in(const OutputsJob *job, const Output *output) {
    return output->wanted &&
           doubt_in(job, output) > MOST_RESERVED * output_allowance(job->study, output);
}

void surface_doubt_reserve(const OutputsJob *job, Output *outputs) {
    for (Output *output = outputs; output < outputs + outputs_count(job->study); output++) {
        output->reserved = 0;
        double doubt = doubt_in(job, output);
        output->reserved = prevails_in(job, output)
                               ? min(output_allowance(job->study, output) - BESIDE_DOUBT * doubt, 0)
                               : doubt;
    }
}

void surface_doubt_charge(const OutputsJob *job, Output *outputs) {
    for (Output *output = outputs; output < outputs + outputs_count(job->study); output++) {
        output->reserved = 0;
        output->errors.mesh += doubt_in(job, output);
    }
}

bool surface_doubt_prevails(const OutputsJob *job, const Output *outputs) {
    bool prevails = false;
    for (size_t i = 0; i < outputs_count(job->study); i++)
        prevails |= prevails_in(job, &outputs[i]);
    return prevails;
}
