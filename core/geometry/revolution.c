#include "geometry/revolution.h"

#include <stdio.h>

#include "base/memory.h"
#include "base/numbers.h"

enum { MOST_POINTS = 10000, ZONES_AT_POINT = 11 };

/* The most that the profile turns within a zone, and that the radius grows. */
static const double ZONE_TURN = M_PI / 4, ZONE_GROWTH = 4;
/* In radians. Profiles are typed with few digits, and a kink below this is meant as none. */
static const double NO_KINK = 1e-3;
/* The least half-angle of a point, in radians. */
static const double LEAST_POINT = 1e-5;
/* Coordinates below this share of the profile's size are the rounding of a zero. */
static const double ROUNDING = 1e-12;

typedef struct PointName {
    char pointer[40];
} PointName;

static PointName name_of(size_t point) {
    PointName name;
    snprintf(name.pointer, sizeof name.pointer, "/profile/%zu", point);
    return name;
}

static CasimirStatus check_point(const double *given, size_t index, double size,
                                 CasimirError *error) {
    PointName name = name_of(index);
    if (!isfinite(given[0] + given[1]))
        return casimir_fail(error, CASIMIR_INVALID, name.pointer, "Point %zu is not finite.",
                            index);
    if (given[0] < -ROUNDING * size)
        return casimir_fail(error, CASIMIR_INVALID, name.pointer,
                            "The profile crosses the axis: point %zu has r = %g. Give one half of "
                            "the section, with r of 0 or more.",
                            index, given[0]);
    if (index == 0 && given[2] != 0)
        return casimir_fail(error, CASIMIR_INVALID, name.pointer,
                            "No piece ends at the first point. Give an arc's angle with its end.");
    if (!(fabs(given[2]) < 360))
        return casimir_fail(error, CASIMIR_INVALID, name.pointer,
                            "An arc turns by less than 360 degrees, not %g. Draw a circle as two "
                            "arcs of 180.",
                            given[2]);
    return CASIMIR_OK;
}

/* Points within rounding of the axis, or of the first point, are put there. */
static CasimirStatus read_pieces(const CasimirShapeSpec *spec, Revolution *made,
                                 CasimirError *error) {
    const double *given = spec->profile;
    double size = 0;
    for (size_t i = 0; i < spec->profile_count; i++)
        size = max(size, fabs(given[3 * i]) + fabs(given[3 * i + 1] - given[1]));
    Vec3 first = {0}, last = {0};
    for (size_t i = 0; i < spec->profile_count; i++, given += 3) {
        if (check_point(given, i, size, error))
            return error->status;
        Vec3 point = {given[0] > ROUNDING * size ? given[0] : 0, given[1], 0};
        first = i ? first : point;
        made->is_ring = vec3_distance(point, first) <= ROUNDING * size;
        point = made->is_ring ? first : point;
        if (i > 0)
            made->pieces[made->piece_count++] =
                (ContourPiece){last, point, given[2] * (M_PI / 180)};
        last = point;
    }
    return CASIMIR_OK;
}

static CasimirStatus check_simple(const Revolution *made, CasimirError *error) {
    ContourFault fault;
    if (contour_is_simple(made->pieces, &made->piece_count, 1, &fault))
        return CASIMIR_OK;
    if (fault.first == fault.second)
        return casimir_fail(error, CASIMIR_INVALID, name_of(fault.first + 1).pointer,
                            "Point %zu repeats the one before it, (%.6g, %.6g). Remove it.",
                            fault.first + 1, fault.place.x, fault.place.y);
    return casimir_fail(error, CASIMIR_INVALID, name_of(fault.second + 1).pointer,
                        "The profile touches or crosses itself at (%.6g, %.6g), on the pieces that "
                        "end at points %zu and %zu. List the points in their order along it.",
                        fault.place.x, fault.place.y, fault.first + 1, fault.second + 1);
}

static bool lies_on_axis(const ContourPiece *piece) {
    return piece->from.x == 0 && piece->to.x == 0 && piece->turn == 0;
}

/* A section may be drawn with its side along the axis, which is no surface. Returns the number of
 * the piece that is now the first. */
static size_t drop_axis(Revolution *made, ContourPiece *spare) {
    size_t count = made->piece_count, first = 0;
    for (size_t i = 0; i < count; i++) {
        spare[i] = made->pieces[i];
        first = made->is_ring && lies_on_axis(&spare[i]) ? i : first;
    }
    made->is_ring &= !lies_on_axis(&spare[first]);
    size_t skipped = 0;
    while (skipped < count && lies_on_axis(&spare[(first + skipped) % count]))
        skipped++;
    made->piece_count = count - skipped;
    for (size_t i = 0; i < made->piece_count; i++)
        made->pieces[i] = spare[(first + skipped + i) % count];
    while (made->piece_count > 0 && lies_on_axis(&made->pieces[made->piece_count - 1]))
        made->piece_count--;
    return first + skipped;
}

/* The point where an arc's tangent runs along the axis with the arc bending away from it, or
 * else its middle. Only there or at an end can a piece come nearest to the axis. */
static Vec3 innermost_point(const ContourPiece *piece) {
    if (piece->turn != 0) {
        Vec3 start = contour_tangent(piece, 0);
        double sense = copysign(1, piece->turn);
        double ahead = fmod(2.5 * M_PI - atan2(-sense * start.y, -start.x), 2 * M_PI);
        if (ahead < fabs(piece->turn))
            return contour_point(piece, ahead / fabs(piece->turn));
    }
    return contour_point(piece, 0.5);
}

/* A spike that runs along the axis has no width there. */
static bool grazes_axis(const ContourPiece *piece, int end) {
    return (end ? piece->to : piece->from).x == 0 &&
           fabs(contour_tangent(piece, end).x) < LEAST_POINT;
}

/* Only the two ends of an open profile may lie on the axis. `first` and `given` number the pieces
 * as the spec does. */
static CasimirStatus check_axis(const Revolution *made, size_t first, size_t given,
                                CasimirError *error) {
    if (made->piece_count == 0)
        return casimir_fail(
            error, CASIMIR_INVALID, "/profile",
            "The profile lies on the axis. Give a point with r above 0, or an arc.");
    for (size_t i = 0; i < made->piece_count; i++) {
        const ContourPiece *piece = &made->pieces[i];
        bool ends_early = piece->to.x == 0 && (made->is_ring || i + 1 < made->piece_count);
        Vec3 place = ends_early ? piece->to : innermost_point(piece);
        if (!(place.x > 1e-9 * contour_length(piece)))
            return casimir_fail(
                error, CASIMIR_INVALID, name_of((first + i) % given + 1).pointer,
                "The profile %s the axis, at (%.6g, %.6g). Only its two ends may lie on the "
                "axis.%s",
                place.x < -1e-9 * contour_length(piece) ? "crosses" : "touches", place.x, place.y,
                ends_early || piece->turn == 0
                    ? ""
                    : " An arc turns anticlockwise, so its angle may need the other sign.");
        if (grazes_axis(piece, 0) || grazes_axis(piece, 1))
            return casimir_fail(error, CASIMIR_INVALID, name_of((first + i) % given + 1).pointer,
                                "The profile runs along the axis at (0, %.6g), in a spike of no "
                                "width. Let it meet the axis at an angle.",
                                (grazes_axis(piece, 0) ? piece->from : piece->to).y);
    }
    return CASIMIR_OK;
}

static ContourPiece reversed(const ContourPiece *piece) {
    return (ContourPiece){piece->to, piece->from, -piece->turn};
}

/* The side along the axis adds no area, since it ends at the first point. */
static void orient(Revolution *made, ContourPiece *spare) {
    size_t count = made->piece_count;
    made->is_solid =
        made->is_ring || (made->pieces[0].from.x == 0 && made->pieces[count - 1].to.x == 0);
    if (!made->is_solid || contour_area(made->pieces, count) > 0)
        return;
    for (size_t i = 0; i < count; i++)
        spare[count - 1 - i] = reversed(&made->pieces[i]);
    for (size_t i = 0; i < count; i++)
        made->pieces[i] = spare[i];
}

bool cap_is_pointed(const ContourPiece *cap) {
    return fabs(contour_tangent(cap, 0).y) > NO_KINK;
}

static bool add_zone(Revolution *made, Zone zone) {
    if (!array_reserve(&made->zones, &made->zone_capacity, made->zone_count + 1, sizeof zone))
        return false;
    made->zones[made->zone_count++] = zone;
    return true;
}

/* Cuts where a straight piece has the geometric mean of its radii, until they are near enough. */
static bool add_band(Revolution *made, ContourPiece piece) {
    double growth = piece.to.x / piece.from.x;
    if (max(growth, 1 / growth) <= 1.001 * ZONE_GROWTH)
        return add_zone(made, (Zone){.piece = piece});
    double middle = 1 / (1 + sqrt(growth));
    return add_band(made, contour_part(&piece, 0, middle)) &&
           add_band(made, contour_part(&piece, middle, 1));
}

static bool add_cap(Revolution *made, ContourPiece piece) {
    bool outward = piece.from.x == 0, added = true;
    ContourPiece cap = outward ? piece : reversed(&piece);
    int count = cap_is_pointed(&cap) ? ZONES_AT_POINT : 1;
    for (int i = 0; i < count; i++) {
        int depth = outward ? count - 1 - i : i;
        double outer = pow(ZONE_GROWTH, -depth),
               inner = depth + 1 < count ? outer / ZONE_GROWTH : 0;
        ContourPiece part = contour_part(&cap, inner, outer);
        Zone zone = {.piece = outward ? part : reversed(&part)};
        /* A pointed cap's rim must not be the piece's end, which may be an edge. */
        if (count == 1 || depth > 0)
            zone.cap = contour_part(&cap, 0, outer);
        added &= add_zone(made, zone);
    }
    return added;
}

static bool add_zones(Revolution *made, const ContourPiece *piece) {
    /* A zone has one pole at most, and no two zones may have both parallels in common. */
    bool needs_two =
             (piece->from.x == 0 && piece->to.x == 0) || (made->is_ring && made->piece_count == 2),
         added = true;
    int parts = (int)max(ceil(fabs(piece->turn) / ZONE_TURN - 1e-6), needs_two ? 2 : 1);
    for (int i = 0; i < parts; i++) {
        ContourPiece part = contour_part(piece, (double)i / parts, (double)(i + 1) / parts);
        added &= part.from.x == 0 || part.to.x == 0 ? add_cap(made, part) : add_band(made, part);
    }
    return added;
}

static CasimirStatus fill(const CasimirShapeSpec *spec, Revolution *made, ContourPiece *spare,
                          CasimirError *error) {
    if (read_pieces(spec, made, error) || check_simple(made, error) ||
        check_axis(made, drop_axis(made, spare), spec->profile_count - 1, error))
        return error->status;
    orient(made, spare);
    for (size_t i = 0; i < made->piece_count; i++)
        if (!add_zones(made, &made->pieces[i]))
            return fail_no_memory(error);
    return CASIMIR_OK;
}

CasimirStatus revolution_create(const CasimirShapeSpec *spec, Revolution **revolution,
                                CasimirError *error) {
    *revolution = NULL;
    if (!spec->profile || spec->profile_count < 2 || spec->profile_count > MOST_POINTS)
        return casimir_fail(error, CASIMIR_INVALID, "/profile",
                            "A profile needs at least two points, and at most %d.", MOST_POINTS);
    Revolution *made = *revolution = calloc(1, sizeof *made);
    ContourPiece *spare = array_create(spec->profile_count, sizeof *spare);
    if (made)
        made->pieces = array_create(spec->profile_count, sizeof *made->pieces);
    CasimirStatus status =
        made && made->pieces && spare ? fill(spec, made, spare, error) : fail_no_memory(error);
    free(spare);
    return status;
}

void revolution_destroy(Revolution *revolution) {
    if (!revolution)
        return;
    free(revolution->pieces);
    free(revolution->zones);
    free(revolution);
}

bool revolution_is_smooth(const Revolution *revolution) {
    const ContourPiece *pieces = revolution->pieces;
    size_t count = revolution->piece_count;
    bool smooth = revolution->is_ring ||
                  (revolution->is_solid && !cap_is_pointed(&revolution->zones[0].cap) &&
                   !cap_is_pointed(&revolution->zones[revolution->zone_count - 1].cap));
    for (size_t i = !revolution->is_ring; i < count; i++)
        smooth &= vec3_angle(contour_tangent(&pieces[(i + count - 1) % count], 1),
                             contour_tangent(&pieces[i], 0)) <= NO_KINK;
    return smooth;
}
