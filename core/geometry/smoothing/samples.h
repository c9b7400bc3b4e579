/* A mesh's vertices as samples of a surface that is smooth between its creases.
 *
 * A fan is the triangles around a vertex from one crease to the next, or all around. It has one
 * normal. An open fan starts at the corner whose side leaves along a crease. */
#ifndef CASIMIR_GEOMETRY_SMOOTHING_SAMPLES_H
#define CASIMIR_GEOMETRY_SMOOTHING_SAMPLES_H

#include "base/topology.h"
#include "formats/facets.h"
#include "geometry/smoothing/local_fit.h"

typedef struct Fan {
    Vec3 point, normal;
    /* Of an open fan: the unit tangents of its two creases, pointing away. Zero where unknown. */
    Vec3 ahead, behind;
    uint32_t vertex, first_corner;
    uint32_t sibling; /* the next fan at the vertex, in a ring */
    uint32_t fit;     /* the fan whose fit holds here; NO_INDEX if none does */
    bool is_open;
    bool is_exact;  /* its fit leaves next to no residual */
    bool is_point;  /* of a cone, where the normal means nothing */
    bool is_corner; /* that, or creases end, meet or turn at the vertex */
} Fan;

typedef struct Samples {
    Facets facets;
    double flatness, crease; /* the latter in radians */
    size_t fan_count;
    Fan *fans;
    uint32_t *fan_of; /* for each corner */
    LocalFit *fits;   /* for each fan */
} Samples;

/* False if memory ran out. Release the samples either way. They borrow the arrays. */
bool samples_prepare(const CasimirMeshArrays *arrays, double crease_degrees, double flatness,
                     Samples *samples);
void samples_release(Samples *samples);

/* Steps of samples_prepare. */
bool samples_find_normals(Samples *samples);
void samples_find_tangents(Samples *samples);

/* The fan at the corner that is so many steps on in the same triangle. */
static inline Fan *samples_fan(const Samples *samples, uint32_t corner, uint32_t steps) {
    return &samples->fans[samples->fan_of[corner_ahead(corner, steps)]];
}

/* The next corner of a fan; NO_INDEX after its last. */
static inline uint32_t samples_next_corner(const Samples *samples, const Fan *fan,
                                           uint32_t corner) {
    uint32_t next = samples->facets.twins[corner_ahead(corner, 2)];
    return next == fan->first_corner ? NO_INDEX : next;
}

#endif
