/* The triangles that will become a smooth surface's elements.
 *
 * Their vertices are fans, so the cover is cut open along the creases. It starts as the facets. */
#ifndef CASIMIR_GEOMETRY_SMOOTHING_COVER_H
#define CASIMIR_GEOMETRY_SMOOTHING_COVER_H

#include "geometry/meshing/editable_mesh.h"
#include "geometry/smoothing/element_fit.h"

/* The least regularity of an element that is made, and of one that is kept. */
static const double GOOD_REGULARITY = 0.35, LEAST_REGULARITY = 0.1;

typedef struct Cover {
    const Interpolant *interpolant;
    EditableMesh mesh; /* holds the status */
    Fan *added;        /* for the vertices after those of the samples' fans */
    size_t added_capacity;
    uint32_t
        *ahead; /* for each of the samples' fans, the next vertex along its crease, or NO_INDEX */
} Cover;

static inline const Fan *cover_fan(const Cover *cover, uint32_t vertex) {
    const Samples *samples = &cover->interpolant->samples;
    return vertex < samples->fan_count ? &samples->fans[vertex]
                                       : &cover->added[vertex - samples->fan_count];
}

static inline bool cover_is_crease(const Cover *cover, uint32_t from, uint32_t to) {
    return from < cover->interpolant->samples.fan_count && cover->ahead[from] == to;
}

static inline ElementFrame cover_frame(const Cover *cover, const ParametricVertex corners[3]) {
    ElementFrame frame;
    for (int c = 0; c < 3; c++) {
        frame.corners[c] = cover_fan(cover, corners[c].vertex);
        frame.is_crease[c] = cover_is_crease(cover, corners[c].vertex, corners[(c + 1) % 3].vertex);
    }
    return frame;
}

/* Adds vertices where a triangle would fold once its crease is curved. */
void cover_unfold(Cover *cover);

/* Removes vertices as long as the elements still follow the interpolant. */
void cover_coarsen(Cover *cover);

#endif
