#include "geometry/clearance.h"

/* Nearer than the sum of these shares, of the smaller body's radius and of the coordinates, bodies
 * count as touching. */
static const double TOUCHING = 1e-8, ROUNDING = 1e-14;
/* Beyond this many of its own radii from the origin, rounding blurs a body's shape. */
static const double FARTHEST = 1e10;

static double reach_of(PlacedFigure body) {
    return vec3_norm(vec3_load(body.placement->position)) + body.figure->extent;
}

/* The sine of an angle between two planes that is taken for rounding. */
static const double TILT = 1e-9;

static CasimirStatus measure_planes(PlacedFigure first, PlacedFigure second, double *gap,
                                    CasimirError *error) {
    CasimirPlacement relative = placement_relative(first.placement, second.placement);
    double distance = fabs(relative.position[2]);
    if (hypot(relative.rotation[0][2], relative.rotation[1][2]) > TILT)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "The two planes are not parallel, so they cross. Turn the second by "
                            "180 degrees to face the first.");
    if (distance <= ROUNDING * (reach_of(first) + reach_of(second)))
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "The two planes coincide. Move them apart.");
    *gap = min(*gap, distance);
    return CASIMIR_OK;
}

static CasimirStatus measure_pair(const Stage *stage, size_t a, size_t b, double *gap,
                                  CasimirError *error) {
    PlacedFigure first = stage_body(stage, a), second = stage_body(stage, b);
    if (figure_is_plane(first.figure) && figure_is_plane(second.figure))
        return measure_planes(first, second, gap, error);
    double touching = TOUCHING * min(first.figure->shape->radius, second.figure->shape->radius) +
                      ROUNDING * (reach_of(first) + reach_of(second));
    double limit = max(*gap, 2 * touching);
    if (figure_ball_distance(first, second) >= limit)
        return CASIMIR_OK;
    double distance = figure_distance(first, second, limit);
    if (distance <= touching)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "The bodies \"%s\" and \"%s\" touch or overlap, or one is inside the "
                            "other. Move them apart.",
                            stage_label(stage, a).text, stage_label(stage, b).text);
    bool first_holds = figure_encloses(first, second, distance);
    if (first_holds || figure_encloses(second, first, distance))
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "The body \"%s\" is inside the solid \"%s\". Move it out, or give the "
                            "solid a mesh with an inner wall around a cavity.",
                            stage_label(stage, first_holds ? b : a).text,
                            stage_label(stage, first_holds ? a : b).text);
    *gap = min(*gap, distance);
    return CASIMIR_OK;
}

/* *side is 0 until the first body has told which side of the plane all are on. */
static CasimirStatus check_side(const Stage *stage, size_t index, const CasimirPlacement *plane,
                                double *side, CasimirError *error) {
    PlacedFigure body = stage_body(stage, index);
    for (size_t i = 0; !figure_is_plane(body.figure) && i < body.figure->seed_count; i++) {
        double own = copysign(1, figure_seed_height(body, i, plane));
        if (own == -*side)
            return casimir_fail(error, CASIMIR_INVALID, NULL,
                                "\"%s\" lies across the plane from other bodies or parts, and "
                                "cannot feel them. Keep all on one side.",
                                stage_label(stage, index).text);
        *side = own;
    }
    return CASIMIR_OK;
}

static CasimirStatus measure_body(const Stage *stage, size_t index, const bool *is_swept,
                                  double *gap, CasimirError *error) {
    PlacedFigure body = stage_body(stage, index);
    if (reach_of(body) > FARTHEST * body.figure->shape->radius)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "\"%s\" is over %g of its own radii from the origin, where rounding "
                            "blurs its shape. Bring it nearer.",
                            stage_label(stage, index).text, FARTHEST);
    for (size_t other = 0; other < stage->spec->body_count; other++) {
        /* Each pair once: from its swept body, or else from its later one. */
        bool is_due = is_swept[other] == is_swept[index] ? other < index : is_swept[index];
        if (is_due &&
            measure_pair(stage, min_size(other, index), other < index ? index : other, gap, error))
            return error->status;
    }
    return CASIMIR_OK;
}

CasimirStatus clearance_measure(const Stage *stage, const bool *is_swept, bool of_swept,
                                double *gap, CasimirError *error) {
    const CasimirPlacement *plane = NULL;
    for (size_t b = 0; b < stage->spec->body_count; b++) {
        if (is_swept[b] == of_swept && measure_body(stage, b, is_swept, gap, error))
            return casimir_error_nest(error, "/bodies/%zu/position", b);
        if (figure_is_plane(stage->figures[b]) && (of_swept || !is_swept[b]))
            plane = &stage->placements[b];
    }
    double side = 0;
    for (size_t b = 0; plane && b < stage->spec->body_count; b++)
        if ((of_swept || !is_swept[b]) && check_side(stage, b, plane, &side, error))
            return casimir_error_nest(error, "/bodies/%zu/position", b);
    return CASIMIR_OK;
}
