/* A crease runs where the tangent planes of its two sides meet. A rim has only one, and follows the
 * circle through each three of its vertices. */
#include "base/numbers.h"
#include "geometry/smoothing/samples.h"

/* The sine of the least angle between two planes that tells where they meet. */
static const double LEAST_SINE = 0.15;
/* A rim's edge is straight if it is this many times as long as the next, or if the rim turns this
 * many times less at its far end. */
static const double FAR_LONGER = 4, FAR_STRAIGHTER = 20;

/* The crease's side that leaves an open fan, or that arrives at it. */
static uint32_t crease_side(const Samples *samples, const Fan *fan, bool ahead) {
    uint32_t last = fan->first_corner;
    for (uint32_t c = last; !ahead && c != NO_INDEX; c = samples_next_corner(samples, fan, c))
        last = c;
    return ahead ? last : corner_ahead(last, 2);
}

static const Fan *neighbour_of(const Samples *samples, const Fan *fan, bool ahead) {
    return samples_fan(samples, crease_side(samples, fan, ahead), ahead);
}

static Vec3 chord_of(const Samples *samples, const Fan *fan, bool ahead) {
    return vec3_sub(neighbour_of(samples, fan, ahead)->point, fan->point);
}

static double turn_at(const Samples *samples, const Fan *fan) {
    return M_PI - vec3_angle(chord_of(samples, fan, true), chord_of(samples, fan, false));
}

/* Whether the vertex lies within one rim, or within one crease between two fans. */
static bool is_within_curve(const Samples *samples, const Fan *fan) {
    const Fan *sibling = &samples->fans[fan->sibling];
    if (fan->is_point || sibling->is_point || &samples->fans[sibling->sibling] != fan ||
        turn_at(samples, fan) > samples->crease + 1e-4)
        return false;
    for (int ahead = 0; ahead < 2; ahead++) {
        uint32_t side = crease_side(samples, fan, ahead), twin = samples->facets.ring[side];
        if (sibling == fan ? twin != side
                           : !sibling->is_open || twin != crease_side(samples, sibling, !ahead) ||
                                 samples->facets.ring[twin] != side)
            return false;
    }
    return true;
}

static Vec3 rim_direction(const Samples *samples, const Fan *fan, bool ahead) {
    const Vec3 chords[2] = {chord_of(samples, fan, ahead),
                            vec3_scale(chord_of(samples, fan, !ahead), -1)};
    for (int i = 0; i < 2; i++)
        if (vec3_norm(chords[i]) > FAR_LONGER * vec3_norm(chords[1 - i]) ||
            FAR_STRAIGHTER * turn_at(samples, neighbour_of(samples, fan, ahead == (i == 0))) <
                turn_at(samples, fan))
            return chords[i];
    return vec3_step(vec3_scale(chords[0], vec3_dot(chords[1], chords[1])),
                     vec3_dot(chords[0], chords[0]), chords[1]);
}

static Vec3 tangent_of(const Samples *samples, const Fan *fan, bool ahead) {
    const Vec3 unknown = {0, 0, 0};
    uint32_t side = crease_side(samples, fan, ahead), twin = samples->facets.ring[side];
    bool has_two_sides = twin != side && samples->facets.ring[twin] == side;
    const Fan *other =
        samples_fan(samples, twin, samples_fan(samples, twin, 0)->vertex != fan->vertex);
    if (has_two_sides ? fan->is_point || other->is_point : fan->is_corner)
        return unknown;
    Vec3 chord = chord_of(samples, fan, ahead), tangent = vec3_cross(fan->normal, other->normal);
    if (!has_two_sides || vec3_norm(tangent) < LEAST_SINE) {
        Vec3 normal = vec3_unit(vec3_step(
            fan->normal, copysign(1, vec3_dot(fan->normal, other->normal)), other->normal));
        tangent = fan->is_corner ? chord : rim_direction(samples, fan, ahead);
        tangent = vec3_step(tangent, -vec3_dot(tangent, normal), normal);
    }
    tangent = vec3_scale(vec3_unit(tangent), copysign(1, vec3_dot(tangent, chord)));
    return vec3_angle(tangent, chord) <= min(samples->crease, 1) ? tangent : unknown;
}

void samples_find_tangents(Samples *samples) {
    for (uint32_t f = 0; f < samples->fan_count; f++) {
        Fan *fan = &samples->fans[f];
        fan->is_corner =
            fan->is_open ? !is_within_curve(samples, fan) : fan->is_point || fan->sibling != f;
        if (fan->is_open) {
            fan->ahead = tangent_of(samples, fan, true);
            fan->behind = tangent_of(samples, fan, false);
        }
    }
}
