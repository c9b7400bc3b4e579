#include "geometry/contour.h"

#include "base/box.h"
#include "base/simplex.h"

/* Pieces touch if they are nearer than this share of the whole length. */
static const double TOUCHING = 1e-9;
/* In radians: a chain that turns back to within this runs along itself. */
static const double CUSP = 1e-4;

static Vec3 turned(Vec3 v, double angle) {
    double c = cos(angle), s = sin(angle);
    return (Vec3){c * v.x - s * v.y, s * v.x + c * v.y, 0};
}

static bool is_same(Vec3 a, Vec3 b) {
    return a.x == b.x && a.y == b.y;
}

/* The chord to the point is the whole chord, turned by (t - 1) turn / 2 and scaled by
 * sin(t turn / 2) / sin(turn / 2). That needs no centre, which a shallow arc has far away. */
Vec3 contour_point(const ContourPiece *piece, double t) {
    double half = piece->turn / 2;
    if (half == 0)
        return vec3_lerp(piece->from, piece->to, t);
    return vec3_step(piece->from, sin(t * half) / sin(half),
                     turned(vec3_sub(piece->to, piece->from), (t - 1) * half));
}

Vec3 contour_tangent(const ContourPiece *piece, double t) {
    return turned(vec3_unit(vec3_sub(piece->to, piece->from)), (t - 0.5) * piece->turn);
}

double contour_length(const ContourPiece *piece) {
    double half = piece->turn / 2;
    return vec3_distance(piece->from, piece->to) * (half == 0 ? 1 : half / sin(half));
}

ContourPiece contour_part(const ContourPiece *piece, double from, double to) {
    return (ContourPiece){from == 0 ? piece->from : contour_point(piece, from),
                          to == 1 ? piece->to : contour_point(piece, to),
                          (to - from) * piece->turn};
}

static double side_of(Vec3 from, Vec3 to, Vec3 point) {
    return vec3_cross(vec3_sub(to, from), vec3_sub(point, from)).z;
}

/* The polygon of the chords, and the segments R^2 (turn - sin turn) / 2 of the arcs. */
double contour_area(const ContourPiece *pieces, size_t count) {
    double area = 0;
    for (const ContourPiece *piece = pieces; piece < pieces + count; piece++) {
        area += side_of(pieces->from, piece->from, piece->to) / 2;
        if (piece->turn != 0)
            area +=
                pow(contour_length(piece) / piece->turn, 2) * (piece->turn - sin(piece->turn)) / 2;
    }
    return area;
}

/* No point of the piece is further from its chord. */
static double sagitta(const ContourPiece *piece) {
    return piece->turn == 0
               ? 0
               : vec3_distance(piece->from, piece->to) / 2 * tan(fabs(piece->turn) / 4);
}

/* *place is a point of one chord that is nearest to the other. */
static double chord_distance(const ContourPiece *a, const ContourPiece *b, Vec3 *place) {
    double start = side_of(a->from, a->to, b->from), end = side_of(a->from, a->to, b->to);
    const Vec3 ends[4] = {a->from, a->to, b->from, b->to};
    double least = INFINITY, shares[3];
    for (int i = 0; i < 4; i++) {
        double distance = simplex_nearest(i < 2 ? ends + 2 : ends, 2, ends[i], shares);
        *place = distance < least ? ends[i] : *place;
        least = min(least, distance);
    }
    /* The signs are noise for chords on one line, so the crossing must also be found on both. */
    if (start * end < 0) {
        Vec3 crossing = vec3_lerp(b->from, b->to, start / (start - end));
        double distance = simplex_nearest(ends, 2, crossing, shares);
        *place = distance < least ? crossing : *place;
        least = min(least, distance);
    }
    return least;
}

typedef struct Meeting {
    double tolerance;
    bool after, before; /* the second piece joins the first at its end, or at its start */
    Vec3 joints[2];     /* those two points */
    Vec3 place;
} Meeting;

/* Halves the arcs until they are clear of each other, or as good as straight. */
static bool pieces_meet(Meeting *meeting, const ContourPiece *a, const ContourPiece *b) {
    double bulges[2] = {sagitta(a), sagitta(b)};
    if (chord_distance(a, b, &meeting->place) > bulges[0] + bulges[1] + meeting->tolerance)
        return false;
    if (max(bulges[0], bulges[1]) <= meeting->tolerance / 4)
        return !(meeting->after && is_same(a->to, meeting->joints[0]) && is_same(a->to, b->from)) &&
               !(meeting->before && is_same(a->from, meeting->joints[1]) &&
                 is_same(a->from, b->to));
    for (int half = 0; half < 2; half++) {
        ContourPiece part =
            contour_part(bulges[0] > bulges[1] ? a : b, half / 2.0, half / 2.0 + 0.5);
        if (bulges[0] > bulges[1] ? pieces_meet(meeting, &part, b) : pieces_meet(meeting, a, &part))
            return true;
    }
    return false;
}

static bool turns_back(const ContourPiece *first, const ContourPiece *next) {
    return vec3_angle(contour_tangent(first, 1), contour_tangent(next, 0)) > M_PI - CUSP;
}

static bool pair_meets(Meeting *meeting, const ContourPiece *a, const ContourPiece *b) {
    meeting->joints[0] = a->to;
    meeting->joints[1] = a->from;
    bool folds_after = meeting->after && turns_back(a, b);
    meeting->place = folds_after ? a->to : a->from;
    return folds_after || (meeting->before && turns_back(b, a)) || pieces_meet(meeting, a, b);
}

static Box box_of(const ContourPiece *piece) {
    return box_widened(box_with(box_at(piece->from), piece->to), sagitta(piece));
}

bool contour_is_simple(const ContourPiece *pieces, const size_t *chain_ends, size_t chain_count,
                       ContourFault *fault) {
    size_t count = chain_ends[chain_count - 1];
    Meeting meeting = {0};
    for (size_t i = 0; i < count; i++)
        meeting.tolerance += TOUCHING * contour_length(&pieces[i]);
    for (size_t i = 0; i < count; i++) {
        *fault = (ContourFault){i, i, pieces[i].from};
        if (!(vec3_distance(pieces[i].from, pieces[i].to) > meeting.tolerance))
            return false;
    }
    for (size_t i = 0, chain = 0; i < count; i++) {
        chain += i == chain_ends[chain];
        bool opens = i == (chain ? chain_ends[chain - 1] : 0);
        Box box = box_widened(box_of(&pieces[i]), meeting.tolerance);
        for (size_t j = i + 1; j < count; j++) {
            if (!boxes_meet(box, box_of(&pieces[j])))
                continue;
            meeting.after = j == i + 1 && j < chain_ends[chain];
            meeting.before =
                opens && j + 1 == chain_ends[chain] && is_same(pieces[j].to, pieces[i].from);
            if (pair_meets(&meeting, &pieces[i], &pieces[j])) {
                *fault = (ContourFault){i, j, meeting.place};
                return false;
            }
        }
    }
    return true;
}
