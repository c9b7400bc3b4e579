/* Let d(t) be the distance at the offset t, and g the gap. For any two sets d^2 - t^2 is concave,
 * being the least of functions linear in t. So within a step of length sqrt(d^2 - g^2), d crosses g
 * once if it ends below g, and otherwise not at all. Such steps cannot pass the first crossing. */
#include "geometry/distance/approach.h"

#include <float.h>

enum { MAX_STEPS = 200000, MAX_REFINEMENTS = 100 };

/* As shares of the gap. A shortest step could hide a dip of 1/8 of its square. */
static const double TOLERANCE = 1e-11, SHORTEST_STEP = 1e-5;

/* A direction at a smaller angle to the plane is parallel to it but for rounding. */
static const double PARALLEL = 1e-12;

static double excess_at(const Approach *approach, PlacedFigure obstacle, double offset) {
    CasimirPlacement moved = *approach->mover.placement;
    placement_shift(&moved, offset, approach->direction);
    return figure_distance(obstacle, (PlacedFigure){approach->mover.figure, &moved}, INFINITY) -
           approach->gap;
}

static Vec3 ball_centre(PlacedFigure placed) {
    return placement_to_world(placed.placement, placed.figure->shape->centre);
}

/* The distance to a plane is linear in the offset. */
static ApproachOutcome approach_plane(Approach *approach, PlacedFigure obstacle) {
    bool plane_moves = figure_is_plane(approach->mover.figure);
    PlacedFigure plane = plane_moves ? approach->mover : obstacle;
    PlacedFigure body = plane_moves ? obstacle : approach->mover;
    double rate = placement_turn_back(plane.placement, approach->direction).z;
    double height = placement_to_own(plane.placement, ball_centre(body)).z;
    if (figure_is_plane(body.figure)) {
        /* Planes that are not parallel are refused once they are placed. */
        if (fabs(rate) >= PARALLEL)
            approach->offset = height / rate + approach->gap / fabs(rate);
        else if (fabs(placement_turn_back(body.placement, approach->direction).z) >= PARALLEL)
            approach->offset = 0;
        else if (fabs(height) <= approach->gap)
            return APPROACH_ALWAYS_NEARER;
        return APPROACH_DONE;
    }
    if (fabs(rate) < PARALLEL)
        return excess_at(approach, obstacle, 0) > TOLERANCE * approach->gap
                   ? APPROACH_DONE
                   : APPROACH_ALWAYS_NEARER;
    double offset = (plane_moves ? height : -height) / rate +
                    (2 * body.figure->shape->radius + approach->gap) / fabs(rate);
    for (int pass = 0; pass < 2; pass++)
        offset -= excess_at(approach, obstacle, offset) / fabs(rate);
    approach->offset = max(approach->offset, offset);
    return APPROACH_DONE;
}

typedef struct Sample {
    double offset, excess;
} Sample;

/* False position with the damping of Anderson and Bjorck (1973), between excesses of opposite
 * signs. */
static double find_crossing(const Approach *approach, PlacedFigure obstacle, Sample kept,
                            Sample last, double tolerance) {
    for (int i = 0; i < MAX_REFINEMENTS && fabs(last.excess) > tolerance; i++) {
        double share = last.excess / (last.excess - kept.excess);
        Sample next = {last.offset + share * (kept.offset - last.offset), 0};
        if (next.offset == last.offset || next.offset == kept.offset)
            return next.offset;
        next.excess = excess_at(approach, obstacle, next.offset);
        double damping = 1 - next.excess / last.excess;
        if (damping > 1)
            kept = last;
        else
            kept.excess *= damping > 0.1 ? damping : 0.5;
        last = next;
    }
    return last.offset;
}

ApproachOutcome approach_obstacle(Approach *approach, PlacedFigure obstacle) {
    const Figure *mover = approach->mover.figure;
    if (figure_is_plane(mover) || figure_is_plane(obstacle.figure))
        return approach_plane(approach, obstacle);
    /* Only within `range` of the offset `abreast` are the bounding balls near enough. */
    double gap = approach->gap, radii = mover->shape->radius + obstacle.figure->shape->radius;
    Vec3 between = vec3_sub(ball_centre(obstacle), ball_centre(approach->mover));
    double abreast = vec3_dot(between, approach->direction), reach = 1.125 * radii + 1.001 * gap;
    double aside = vec3_norm(vec3_step(between, -abreast, approach->direction));
    if (aside >= reach)
        return APPROACH_DONE;
    double range = sqrt((reach - aside) * (reach + aside));
    double end = max(abreast - range, approach->offset);
    if (abreast + range <= end)
        return APPROACH_DONE;
    double tolerance =
        TOLERANCE * gap + 4 * DBL_EPSILON * (mover->extent + obstacle.figure->extent);
    Sample now = {abreast + range, excess_at(approach, obstacle, abreast + range)}, before = now;
    for (int steps = 0; now.excess > tolerance; steps++) {
        if (now.offset <= end)
            return APPROACH_DONE;
        if (steps == MAX_STEPS)
            return APPROACH_GRAZES;
        before = now;
        now.offset -= max(sqrt(now.excess * (now.excess + 2 * gap)), SHORTEST_STEP * gap);
        now.excess = excess_at(approach, obstacle, now.offset);
    }
    if (before.excess > tolerance)
        now.offset = find_crossing(approach, obstacle, before, now, tolerance);
    approach->offset = max(approach->offset, now.offset);
    return APPROACH_DONE;
}
