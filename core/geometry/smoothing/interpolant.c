/* A facet becomes the cubic triangle of its corners' normals. Where the fits of its three corners
 * agree, that is moved onto the surface on which their distances, weighted by the barycentric
 * coordinates, add up to zero. Then a quadric is kept exactly. */
#include "geometry/smoothing/interpolant.h"

#include "base/memory.h"
#include "base/numbers.h"

/* Fits agree if each misses the other corners by less than this share of the facet's bulge. */
static const double AGREEING = 0.5;
/* The doubt of fits that agree, over the mean of those misses. */
static const double DOUBT_PER_MISS = 0.3;
/* The doubt of a cubic triangle: over its bulge, the same with exact normals, and over the part of
 * that which no circle has. */
static const double DOUBT_PER_BULGE = 0.1, DOUBT_PER_EXACT_BULGE = 0.02, DOUBT_PER_SKEW = 0.5;
/* The doubt about a vertex's place, as a share of the mesh's flatness. */
static const double DOUBT_PER_FLATNESS = 0.1;

enum { MOST_STEPS = 20000, ALL_CORNERS = 7 };

static int find_sides(const Samples *samples, uint32_t facet, CubicCurve sides[3]) {
    int point = -1;
    for (uint32_t c = 0; c < 3; c++) {
        const Fan *fan = samples_fan(samples, 3 * facet, c);
        sides[c] = cubic_between(fan, samples_fan(samples, 3 * facet, c + 1),
                                 samples->facets.twins[3 * facet + c] == NO_INDEX);
        point = fan->is_point ? (int)c : point;
    }
    return point;
}

/* One step of Newton's method, from a point that is already near. */
static Vec3 onto_fits(const Samples *samples, uint32_t facet, unsigned corners, const double l[3],
                      Vec3 point) {
    Vec3 gradient = {0, 0, 0}, normal;
    double distance = 0;
    for (uint32_t c = 0; c < 3; c++) {
        if (!(corners >> c & 1))
            continue;
        double weight = corners == ALL_CORNERS ? l[c] : 1;
        distance +=
            weight * local_fit_distance(&samples->fits[samples_fan(samples, 3 * facet, c)->fit],
                                        point, &normal);
        gradient = vec3_step(gradient, weight, normal);
    }
    return vec3_step(point, -distance / vec3_dot(gradient, gradient), gradient);
}

/* How far a corner's fit passes from the other two corners, and how far the tilt against their
 * normals takes it off in mid-edge. Infinite if it has none. */
static double miss_of(const Samples *samples, uint32_t corner) {
    const Fan *own = samples_fan(samples, corner, 0);
    if (own->fit == NO_INDEX)
        return INFINITY;
    double sum = 0;
    for (uint32_t step = 1; step < 3; step++) {
        const Fan *other = samples_fan(samples, corner, step);
        Vec3 normal;
        sum += fabs(local_fit_distance(&samples->fits[own->fit], other->point, &normal));
        sum +=
            fabs(vec3_dot(vec3_sub(normal, other->normal), vec3_sub(other->point, own->point))) / 4;
    }
    return sum / 2;
}

/* Beside a joint of two surfaces, a corner on the joint may have the fit of the other one. */
static unsigned choose_fits(const Samples *samples, uint32_t facet, double *miss) {
    double misses[3];
    uint32_t best = 0;
    for (uint32_t c = 0; c < 3; c++) {
        misses[c] = miss_of(samples, 3 * facet + c);
        best = misses[c] < misses[best] ? c : best;
    }
    *miss = (misses[0] + misses[1] + misses[2]) / 3;
    if (!samples_fan(samples, 3 * facet, best)->is_exact || misses[best] > samples->flatness ||
        *miss <= samples->flatness)
        return ALL_CORNERS;
    *miss = misses[best];
    return 1U << best;
}

/* How far a curve stands off its chord: as an arc does, and with its ends to different sides. */
static void measure_side(const CubicCurve *side, double *bulge, double *skew) {
    const Vec3 *p = side->points;
    Vec3 along = vec3_unit(vec3_sub(p[3], p[0]));
    Vec3 start = vec3_cross(along, vec3_sub(p[1], p[0])),
         end = vec3_cross(along, vec3_sub(p[2], p[3]));
    *bulge = max(*bulge, 0.375 * (vec3_norm(start) + vec3_norm(end)));
    *skew = max(*skew, 0.375 * (vec3_dot(start, end) > 0 ? fabs(vec3_norm(start) - vec3_norm(end))
                                                         : vec3_distance(start, end)));
}

/* A crease that ends within a smooth surface may be only a coarse part of that, as at the point of
 * a cone. The sagitta that its bend would have is then in doubt. */
static double doubt_of_crease(const Samples *samples, uint32_t side) {
    const Facets *facets = &samples->facets;
    uint32_t other = facets->ring[side];
    if (facets->twins[side] != NO_INDEX || other == side ||
        (samples_fan(samples, side, 0) != samples_fan(samples, other, 1) &&
         samples_fan(samples, side, 1) != samples_fan(samples, other, 0)))
        return 0;
    Vec3 normal = facets_normal(facets, side / 3);
    return vec3_norm(normal) / vec3_norm(facets_side(facets, side)) *
           vec3_angle(normal, facets_normal(facets, other / 3)) / 8;
}

static void judge_facet(Interpolant *interpolant, uint32_t facet) {
    static const double CENTROID[3] = {1 / 3.0, 1 / 3.0, 1 / 3.0};
    const Samples *samples = &interpolant->samples;
    CubicCurve sides[3];
    int point = find_sides(samples, facet, sides);
    double bulge = 0, skew = 0, rim_skew = 0, of_crease = 0, miss, moved = INFINITY;
    unsigned corners = choose_fits(samples, facet, &miss);
    bool has_exact_normals = true, is_open_ended = false;
    for (uint32_t c = 0; c < 3; c++) {
        measure_side(&sides[c], &bulge, &skew);
        of_crease = max(of_crease, doubt_of_crease(samples, 3 * facet + c));
        const Fan *fan = samples_fan(samples, 3 * facet, c);
        has_exact_normals &= fan->is_exact;
        is_open_ended |= fan->fit != NO_INDEX && samples->fits[fan->fit].is_open_ended;
        if (samples->facets.ring[3 * facet + c] == 3 * facet + c)
            measure_side(&sides[c], &bulge, &rim_skew);
    }
    if (isfinite(miss)) {
        Vec3 middle = cubic_triangle_point(sides, point, CENTROID);
        moved = vec3_distance(middle, onto_fits(samples, facet, corners, CENTROID, middle));
    }
    double noise = DOUBT_PER_FLATNESS * samples->flatness;
    bool agree = max(miss, moved) <= AGREEING * bulge + samples->flatness;
    interpolant->fit_corners[facet] =
        agree && max(moved, miss) + DOUBT_PER_EXACT_BULGE * bulge > noise ? corners : 0;
    interpolant->doubts[facet] =
        noise + of_crease +
        (agree ? DOUBT_PER_MISS * miss + is_open_ended * DOUBT_PER_EXACT_BULGE * bulge +
                     DOUBT_PER_SKEW * rim_skew
               : (has_exact_normals ? DOUBT_PER_EXACT_BULGE : DOUBT_PER_BULGE) * bulge +
                     DOUBT_PER_SKEW * skew);
}

bool interpolant_prepare(const CasimirMeshArrays *arrays, double crease_degrees, double flatness,
                         Interpolant *interpolant) {
    interpolant->doubts = array_create(arrays->triangle_count, sizeof *interpolant->doubts);
    interpolant->fit_corners =
        array_create(arrays->triangle_count, sizeof *interpolant->fit_corners);
    if (!samples_prepare(arrays, crease_degrees, flatness, &interpolant->samples) ||
        !interpolant->doubts || !interpolant->fit_corners)
        return false;
    for (uint32_t facet = 0; facet < arrays->triangle_count; facet++)
        judge_facet(interpolant, facet);
    return true;
}

void interpolant_release(Interpolant *interpolant) {
    samples_release(&interpolant->samples);
    free(interpolant->doubts);
    free(interpolant->fit_corners);
}

bool barycentric_along(const Vec3 corners[3], Vec3 direction, Vec3 point, double l[3]) {
    const Vec3 offsets[3] = {vec3_sub(corners[0], point), vec3_sub(corners[1], point),
                             vec3_sub(corners[2], point)};
    for (int c = 0; c < 3; c++)
        l[c] = vec3_dot(vec3_cross(offsets[(c + 1) % 3], offsets[(c + 2) % 3]), direction);
    double whole = l[0] + l[1] + l[2];
    for (int c = 0; c < 3; c++)
        l[c] /= whole;
    return whole > 0;
}

/* Steps across the side that the point is furthest beyond, unless that is a crease. */
static bool walk(const Facets *facets, Vec3 direction, Vec3 point, uint32_t *facet, double l[3]) {
    for (uint32_t steps = 0, before = NO_INDEX; steps < MOST_STEPS; steps++) {
        Vec3 corners[3];
        for (uint32_t c = 0; c < 3; c++)
            corners[c] = facets_corner(facets, 3 * *facet + c);
        if (!barycentric_along(corners, direction, point, l))
            return false;
        uint32_t next = NO_INDEX;
        double least = -1e-9;
        for (uint32_t c = 0; c < 3; c++) {
            uint32_t twin = facets->twins[3 * *facet + (c + 1) % 3];
            if (l[c] < least && twin != NO_INDEX && twin / 3 != before) {
                least = l[c];
                next = twin / 3;
            }
        }
        if (next == NO_INDEX)
            return true;
        before = *facet;
        *facet = next;
    }
    return false;
}

/* The point of the flat facets that is lifted onto the line is found by fixed-point steps, each of
 * which gains a factor of about the angle between facets. */
bool interpolant_cast(const Interpolant *interpolant, Vec3 direction, uint32_t *facet,
                      Vec3 *point) {
    enum { STEPS = 3 };
    const Samples *samples = &interpolant->samples;
    Vec3 aim = *point, lifted, off = {0, 0, 0};
    for (int step = 0; step < STEPS; step++) {
        double l[3];
        if (!walk(&samples->facets, direction, aim, facet, l))
            return false;
        CubicCurve sides[3];
        int cone = find_sides(samples, *facet, sides);
        lifted = cubic_triangle_point(sides, cone, l);
        if (interpolant->fit_corners[*facet])
            lifted = onto_fits(samples, *facet, interpolant->fit_corners[*facet], l, lifted);
        off = vec3_sub(lifted, *point);
        off = vec3_step(off, -vec3_dot(off, direction), direction);
        aim = vec3_sub(aim, off);
        if (vec3_norm(off) <= samples->flatness)
            break;
    }
    Vec3 normal = facets_normal(&samples->facets, *facet);
    *point =
        vec3_step(*point, vec3_dot(vec3_sub(lifted, *point), normal) / vec3_dot(direction, normal),
                  direction);
    return isfinite(point->x + point->y + point->z);
}

Vec3 interpolant_crease_point(const Interpolant *interpolant, const Fan *from, const Fan *to,
                              Vec3 point) {
    enum { STEPS = 8 };
    Vec3 along = vec3_sub(to->point, from->point);
    const Fan *next = samples_fan(&interpolant->samples, from->first_corner, 1);
    while (next->vertex != to->vertex && vec3_dot(vec3_sub(point, next->point), along) > 0) {
        from = next;
        next = samples_fan(&interpolant->samples, from->first_corner, 1);
    }
    CubicCurve curve = cubic_between(from, next, true);
    double rate = vec3_dot(vec3_sub(next->point, from->point), along), t = 0;
    for (int step = 0; step < STEPS; step++)
        t = clamp(t + vec3_dot(vec3_sub(point, cubic_point(&curve, t)), along) / rate, 0, 1);
    return cubic_point(&curve, t);
}
