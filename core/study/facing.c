#include "study/facing.h"

#include "base/simplex.h"
#include "study/poses.h"

/* It serves only predictions, so a sample of the elements will do: this many, and one in so many.
 */
enum { LEAST_SAMPLES = 48, ELEMENTS_PER_SAMPLE = 16 };

double facing_area(const CasimirStudy *study, const Band *band, size_t shape,
                   const Surface *surface) {
    size_t count = surface->element_count, point = band->points[0],
           samples = min_size(count, LEAST_SAMPLES + count / ELEMENTS_PER_SAMPLE);
    double sum = 0;
    for (size_t s = 0; s < samples; s++) {
        /* The golden ratio spreads them without falling in step with the mesh's own order. */
        double share = fmod((double)s * 0.6180339887498949, 1);
        const uint32_t *element =
            surface
                ->elements[(size_t)(((double)s + share) * (double)count / (double)samples) % count];
        Vec3 corners[3], centre = {0};
        for (int c = 0; c < surface->corners; c++) {
            corners[c] = surface->vertices[element[c]];
            centre = vec3_step(centre, 1.0 / surface->corners, corners[c]);
        }
        double clearance =
            max(poses_clearance(study, point, shape, centre, INFINITY), study_gap(study, point));
        sum += surface->corners == 3
                   ? vec3_norm(triangle_normal(corners)) / (2 * clearance * clearance)
                   : vec3_distance(corners[0], corners[1]) / clearance;
    }
    return samples ? sum * (double)count / (double)samples : 0;
}
