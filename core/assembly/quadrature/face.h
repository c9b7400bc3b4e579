/* A point, segment or flat triangle within an element, and distances between such faces. */
#ifndef CASIMIR_ASSEMBLY_QUADRATURE_FACE_H
#define CASIMIR_ASSEMBLY_QUADRATURE_FACE_H

#include "space/element.h"

/* A point of the flat element with the element's corners, and its barycentric place. */
typedef struct FacePoint {
    Vec3 at, place;
} FacePoint;

typedef struct Face {
    int count;
    FacePoint corners[3];
} Face;

static inline FacePoint face_point_lerp(FacePoint a, FacePoint b, double t) {
    return (FacePoint){vec3_lerp(a.at, b.at, t), vec3_lerp(a.place, b.place, t)};
}

/* The face spanned by the corners whose bits are set. */
static inline void face_take(Face *face, const Element *element, unsigned corner_bits) {
    static const Vec3 PLACES[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    int count = 0;
    for (int c = 0; c < 3; c++)
        if (corner_bits >> c & 1)
            face->corners[count++] = (FacePoint){element->corners[c], PLACES[c]};
    face->count = count;
}

/* About the centroid. */
Ball face_ball(const Face *face);

/* The distance to the nearest point of the face, and that point's share of each corner. */
double face_nearest(const Face *face, Vec3 point, double shares[3]);

/* Where the lines a0-a1 and b0-b1 come closest, as a fraction of each. False if parallel. */
int lines_closest(Vec3 a0, Vec3 a1, Vec3 b0, Vec3 b1, double *along_a, double *along_b);

/* The least distance of faces that do not cross; a close lower bound if they are well apart. */
double face_distance(const Face *a, const Ball *a_ball, const Face *b, const Ball *b_ball);

/* The same for whole elements, less what their curvature may take off. */
double element_distance(const Element *a, const Element *b, int corners);

#endif
