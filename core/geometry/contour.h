/* Curves in the plane z = 0 that are made of straight pieces and circular arcs. */
#ifndef CASIMIR_GEOMETRY_CONTOUR_H
#define CASIMIR_GEOMETRY_CONTOUR_H

#include <stdbool.h>
#include <stddef.h>

#include "base/vec3.h"

typedef struct ContourPiece {
    Vec3 from, to;
    double turn; /* of the tangent, anticlockwise in radians; 0 for a straight piece */
} ContourPiece;

/* At the share t of the length. Both are analytic in t. */
Vec3 contour_point(const ContourPiece *piece, double t);
Vec3 contour_tangent(const ContourPiece *piece, double t);

double contour_length(const ContourPiece *piece);
/* Between two shares of the length. It keeps the piece's own ends to the last bit. */
ContourPiece contour_part(const ContourPiece *piece, double from, double to);

/* That closed chains of pieces enclose; positive if they run anticlockwise. */
double contour_area(const ContourPiece *pieces, size_t count);

/* Two pieces that cross or touch. They are the same if a piece has no length. */
typedef struct ContourFault {
    size_t first, second;
    Vec3 place;
} ContourFault;

/* Whether the pieces keep apart by more than 1e-9 of their whole length, but for the joints of
 * their chains. A piece joins the next, unless it closes a chain by ending where that began.
 * `chain_ends` has the number of pieces up to the end of each chain. */
bool contour_is_simple(const ContourPiece *pieces, const size_t *chain_ends, size_t chain_count,
                       ContourFault *fault);

#endif
