#include "study/facing.h"

#include "base/simplex.h"
#include "study/poses.h"

/* It serves only predictions, so a sample of the elements will do: this many, and one in so many.
 * The clearance varies no faster than over a gap, so two for each square gap across the body are
 * also enough. */
enum { LEAST_SAMPLES = 48, ELEMENTS_PER_SAMPLE = 16 };

/* The cosine is the slope of the clearance along the normal, over this share of it. */
static const double STEP = 0.25;

static double element_facing(const CasimirStudy *study, size_t point, size_t shape,
                             const Surface *surface, const uint32_t *element) {
    Vec3 corners[3], centre = {0};
    for (int c = 0; c < surface->corners; c++) {
        corners[c] = surface->vertices[element[c]];
        centre = vec3_step(centre, 1.0 / surface->corners, corners[c]);
    }
    Vec3 normal = surface->corners == 3
                      ? vec3_scale(triangle_normal(corners), 0.5)
                      : vec3_cross(vec3_sub(corners[1], corners[0]), (Vec3){0, 0, 1});
    double clearance =
        max(poses_clearance(study, point, shape, centre, INFINITY), study_gap(study, point));
    Vec3 ahead = vec3_step(centre, STEP * clearance, vec3_unit(normal));
    double cosine = (1 - poses_clearance(study, point, shape, ahead, INFINITY) / clearance) / STEP;
    return clamp(surface->closed ? cosine : fabs(cosine), 0, 1) * vec3_norm(normal) /
           pow(clearance, surface->corners - 1);
}

double facing_area(const CasimirStudy *study, const Band *band, size_t shape,
                   const Surface *surface) {
    size_t count = surface->element_count, point = band->points[0];
    double square_gaps = pow(2 * study->shapes[shape]->radius / study_gap(study, point), 2);
    size_t samples = min_size(
        count, LEAST_SAMPLES + (size_t)min((double)count / ELEMENTS_PER_SAMPLE, 2 * square_gaps));
    double sum = 0;
    for (size_t s = 0; s < samples; s++) {
        /* The golden ratio spreads them without falling in step with the mesh's own order. */
        double share = fmod((double)s * 0.6180339887498949, 1);
        size_t element = (size_t)(((double)s + share) * (double)count / (double)samples) % count;
        sum += element_facing(study, point, shape, surface, surface->elements[element]);
    }
    return samples ? sum * (double)count / (double)samples : 0;
}
