/* Parts of a placed figure, for a search that splits them until they are convex.
 *
 * A piece has a convex core. The true part lies within `slack` of the core, and the core within
 * `slack` of the true part, once the core is thickened by `pad`. */
#ifndef CASIMIR_GEOMETRY_DISTANCE_PIECE_H
#define CASIMIR_GEOMETRY_DISTANCE_PIECE_H

#include "geometry/distance/figure.h"
#include "geometry/distance/patch.h"

/* No fewer than the four quarters of a curved triangle. */
enum { PIECE_MAX_PARTS = TREE_LEAF_SIZE };

typedef enum PieceType {
    PIECE_PATCH,     /* core: its convex hull. A ball is one point with a pad. */
    PIECE_ARC,       /* of a torus's ring; core: the chord */
    PIECE_NODE,      /* of a tree; core: its centre, which says nothing of the true part */
    PIECE_ELLIPSOID, /* or ellipse */
    PIECE_CYLINDER,  /* or disk */
    PIECE_HALF_SPACE /* behind the plane through the origin */
} PieceType;

typedef struct Piece {
    PieceType type;
    PlacedFigure owner;
    Patch patch;      /* placed; a single central point for the types without corners */
    Vec3 normal;      /* placed, of a node's slab or a half-space; otherwise zero */
    uint32_t node;    /* in the owner's tree */
    double angles[2]; /* of an arc's ends */
    double pad, slack, size;
} Piece;

/* How far the true part can stand out of its thickened core, along a unit direction. */
static inline double piece_overhang(const Piece *piece, Vec3 direction) {
    return piece->type == PIECE_PATCH ? patch_overhang(&piece->patch, direction) : piece->slack;
}

/* The whole figure. A half-space is left without its normal. */
void piece_of_figure(PlacedFigure placed, Piece *piece);

/* The ball of a torus that is centred at this angle on its ring. */
void piece_of_ring(const Piece *arc, double angle, Piece *ball);

/* Returns how many parts were written. Only pieces with slack can be split. */
int piece_split(const Piece *piece, Piece parts[PIECE_MAX_PARTS]);

/* An upper bound of direction . x over the true part, for a unit direction. A half-space takes only
 * its normal. */
double piece_reach(const Piece *piece, Vec3 direction);

/* The distance between the thickened cores, not positive if they meet, to 5e-13 of itself plus
 * `blur`. *direction is the unit vector from a to b along which it is reached. Only a may be a
 * half-space. */
double piece_core_distance(const Piece *a, const Piece *b, double blur, Vec3 *direction);

#endif
