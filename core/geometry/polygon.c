/* Ring 0 is the outline, and ring h + 1 is hole h. */
#include "geometry/polygon.h"

#include <stdio.h>

#include "base/memory.h"
#include "geometry/contour.h"

/* Every pair of sides is compared. */
enum { MOST_CORNERS = 10000 };

typedef struct Rings {
    const CasimirShapeSpec *spec;
    size_t count;
    size_t *ends; /* of each ring, in `sides` */
    ContourPiece *sides;
} Rings;

typedef struct RingName {
    char pointer[32], noun[32];
} RingName;

static RingName name_of(const Rings *rings, size_t ring) {
    RingName name = rings->spec->type == CASIMIR_POLYGON ? (RingName){"/vertices", "polygon"}
                                                         : (RingName){"/outline", "outline"};
    if (ring > 0) {
        snprintf(name.pointer, sizeof name.pointer, "/holes/%zu", ring - 1);
        snprintf(name.noun, sizeof name.noun, "hole");
    }
    return name;
}

static size_t start_of(const Rings *rings, size_t ring) {
    return ring ? rings->ends[ring - 1] : 0;
}

static CasimirStatus add_ring(Rings *rings, size_t ring, CasimirPolygon given,
                              CasimirError *error) {
    const double *xy = given.vertices;
    size_t count = xy ? given.vertex_count : 0, start = start_of(rings, ring);
    RingName name = name_of(rings, ring);
    if (count > 1 && xy[0] == xy[2 * count - 2] && xy[1] == xy[2 * count - 1])
        count--;
    if (count < 3 || count > MOST_CORNERS - start)
        return casimir_fail(error, CASIMIR_INVALID, name.pointer,
                            "A polygon needs at least three corners, and at most %d%s.",
                            MOST_CORNERS, ring ? " with those of its holes" : "");
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(xy[2 * i] + xy[2 * i + 1]))
            return casimir_fail(error, CASIMIR_INVALID, name.pointer, "Corner %zu is not finite.",
                                i);
        const double *next = xy + 2 * ((i + 1) % count);
        rings->sides[start + i] =
            (ContourPiece){{xy[2 * i], xy[2 * i + 1], 0}, {next[0], next[1], 0}, 0};
    }
    rings->ends[ring] = start + count;
    return CASIMIR_OK;
}

static size_t ring_of(const Rings *rings, size_t side) {
    size_t ring = 0;
    while (side >= rings->ends[ring])
        ring++;
    return ring;
}

static CasimirStatus check_simple(const Rings *rings, CasimirError *error) {
    ContourFault fault;
    if (contour_is_simple(rings->sides, rings->ends, rings->count, &fault))
        return CASIMIR_OK;
    size_t first = ring_of(rings, fault.first), second = ring_of(rings, fault.second);
    RingName name = name_of(rings, second);
    if (first == second)
        return casimir_fail(error, CASIMIR_INVALID, name.pointer,
                            "The %s touches or crosses itself at (%.6g, %.6g), on the side from "
                            "corner %zu. List distinct corners in their order around it.",
                            name.noun, fault.place.x, fault.place.y,
                            fault.first - start_of(rings, first));
    char other[32] = "the outline";
    if (first > 0)
        snprintf(other, sizeof other, "hole %zu", first - 1);
    return casimir_fail(error, CASIMIR_INVALID, name.pointer,
                        "The hole touches or crosses %s at (%.6g, %.6g). Keep them apart, or draw "
                        "them as one.",
                        other, fault.place.x, fault.place.y);
}

/* By the parity of the sides to the right of the point. */
static bool ring_holds(const Rings *rings, size_t ring, Vec3 point) {
    bool inside = false;
    for (size_t i = start_of(rings, ring); i < rings->ends[ring]; i++) {
        Vec3 a = vec3_sub(rings->sides[i].from, point), b = vec3_sub(rings->sides[i].to, point);
        inside ^= (a.y > 0) != (b.y > 0) && fabs(b.y) * a.x + fabs(a.y) * b.x > 0;
    }
    return inside;
}

static CasimirStatus check_nesting(const Rings *rings, CasimirError *error) {
    for (size_t hole = 1; hole < rings->count; hole++) {
        Vec3 corner = rings->sides[start_of(rings, hole)].from;
        for (size_t ring = 0; ring < rings->count; ring++)
            if (ring != hole && ring_holds(rings, ring, corner) != (ring == 0))
                return casimir_fail(error, CASIMIR_INVALID, name_of(rings, hole).pointer,
                                    "The hole at (%.6g, %.6g) lies %s. Move it, or remove it.",
                                    corner.x, corner.y,
                                    ring ? "within another hole" : "outside the outline");
    }
    return CASIMIR_OK;
}

static void add_segments(const Rings *rings, size_t ring, Surface *border) {
    uint32_t start = (uint32_t)start_of(rings, ring), end = (uint32_t)rings->ends[ring];
    bool forward = (contour_area(rings->sides + start, end - start) > 0) == (ring == 0);
    for (uint32_t i = start; i < end; i++) {
        uint32_t next = i + 1 < end ? i + 1 : start;
        surface_add_vertex(border, rings->sides[i].from);
        surface_add_element(border, forward ? i : next, forward ? next : i, 0, NULL);
    }
}

static CasimirStatus make_border(Rings *rings, Surface *border, CasimirError *error) {
    const CasimirShapeSpec *spec = rings->spec;
    for (size_t ring = 0; ring < rings->count; ring++)
        if (add_ring(rings, ring,
                     ring ? spec->holes[ring - 1]
                          : (CasimirPolygon){spec->vertices, spec->vertex_count},
                     error))
            return error->status;
    if (check_simple(rings, error) || check_nesting(rings, error))
        return error->status;
    border->closed = true;
    for (size_t ring = 0; ring < rings->count; ring++)
        add_segments(rings, ring, border);
    return border->failed ? fail_no_memory(error) : CASIMIR_OK;
}

CasimirStatus polygon_border(const CasimirShapeSpec *spec, Surface **border, CasimirError *error) {
    Rings rings = {.spec = spec,
                   .count = 1 + (spec->type == CASIMIR_PRISM && spec->holes ? spec->hole_count : 0),
                   .sides = array_create(MOST_CORNERS, sizeof(ContourPiece))};
    rings.ends = array_create(rings.count, sizeof(size_t));
    *border = surface_create(2);
    CasimirStatus status = rings.sides && rings.ends && *border
                               ? make_border(&rings, *border, error)
                               : fail_no_memory(error);
    free(rings.sides);
    free(rings.ends);
    return status;
}
