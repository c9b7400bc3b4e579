#include "geometry/sweep.h"

#include <string.h>

static CasimirStatus check_vector(const double *v, bool planar, bool direction, const char *pointer,
                                  CasimirError *error) {
    double length = hypot(hypot(v[0], v[1]), v[2]);
    if (!(length <= 1e25))
        return casimir_fail(error, CASIMIR_INVALID, pointer, "Give finite numbers below 1e25.");
    if (direction && length < 1e-100)
        return casimir_fail(error, CASIMIR_INVALID, pointer,
                            "A zero vector has no direction. Give one such as [1, 0%s].",
                            planar ? "" : ", 0");
    if (planar && v[2] != 0)
        return casimir_fail(error, CASIMIR_INVALID, pointer, "In two dimensions z must be 0.");
    return CASIMIR_OK;
}

static CasimirStatus check_axis(int dimension, const double *axis, const char *pointer,
                                CasimirError *error) {
    if (dimension == 2 && (axis[0] != 0 || axis[1] != 0))
        return casimir_fail(error, CASIMIR_INVALID, pointer,
                            "In two dimensions bodies turn about z only.");
    return check_vector(axis, false, true, pointer, error);
}

CasimirStatus placement_check(int dimension, const double *position,
                              const CasimirRotation *rotation, CasimirError *error) {
    if (position && check_vector(position, dimension == 2, false, "/position", error))
        return error->status;
    if (rotation && !isfinite(rotation->degrees))
        return casimir_fail(error, CASIMIR_INVALID, "/rotation/degrees", "Give a finite angle.");
    return rotation && rotation->degrees != 0
               ? check_axis(dimension, rotation->axis, "/rotation/axis", error)
               : CASIMIR_OK;
}

static CasimirStatus check_body(const CasimirSceneSpec *spec, size_t body, CasimirError *error) {
    return body < spec->body_count
               ? CASIMIR_OK
               : casimir_fail(error, CASIMIR_INVALID, "/body", "There is no body %zu.", body);
}

static CasimirStatus check_value(const CasimirSceneSpec *spec, const CasimirSweep *sweep,
                                 size_t index, CasimirError *error) {
    if (sweep->type != CASIMIR_SWEEP_POSES) {
        double value = sweep->values[index];
        if (fabs(value) <= 1e25 && (sweep->type != CASIMIR_SWEEP_GAP || value > 0))
            return CASIMIR_OK;
        casimir_fail(error, CASIMIR_INVALID, NULL,
                     "%g is no possible value. Give a %s number below 1e25.", value,
                     sweep->type == CASIMIR_SWEEP_GAP ? "positive" : "finite");
        return casimir_error_nest(error, "/values/%zu", index);
    }
    for (size_t m = 0; m < sweep->poses[index].move_count; m++) {
        const CasimirMove *move = &sweep->poses[index].moves[m];
        if (check_body(spec, move->body, error) ||
            placement_check(spec->dimension, move->has_position ? move->position : NULL,
                            move->has_rotation ? &move->rotation : NULL, error)) {
            error->pointer[0] = '\0';
            return casimir_error_nest(error, "/poses/%zu", index);
        }
    }
    return CASIMIR_OK;
}

CasimirStatus sweep_check(const CasimirSceneSpec *spec, const CasimirSweep *sweep,
                          CasimirError *error) {
    if (sweep->count == 0)
        return casimir_fail(error, CASIMIR_INVALID,
                            sweep->type == CASIMIR_SWEEP_POSES ? "/poses" : "/values",
                            "Give at least one.");
    if ((sweep->type == CASIMIR_SWEEP_GAP || sweep->type == CASIMIR_SWEEP_SHIFT) &&
        (check_body(spec, sweep->body, error) ||
         check_vector(sweep->direction, spec->dimension == 2, true, "/direction", error)))
        return error->status;
    for (size_t t = 0; sweep->type == CASIMIR_SWEEP_ROTATION && t < sweep->turn_count; t++)
        if (check_body(spec, sweep->turns[t].body, error) ||
            check_axis(spec->dimension, sweep->turns[t].axis, "/axis", error))
            return casimir_error_nest(error, "/turns/%zu", t);
    for (size_t i = 0; i < sweep->count; i++)
        if (check_value(spec, sweep, i, error))
            return error->status;
    return CASIMIR_OK;
}

/* Turns a body further, by Rodrigues's formula. Right angles are exact. */
static void turn(CasimirPlacement *placement, const double *axis, double degrees) {
    double reduced = fmod(degrees, 360), sine = sin(reduced * M_PI / 180),
           cosine = cos(reduced * M_PI / 180);
    if (fmod(reduced, 90) == 0) {
        sine = round(sine);
        cosine = round(cosine);
    }
    for (int j = 0; reduced != 0 && j < 3; j++) {
        Vec3 n = vec3_unit(vec3_load(axis)),
             v = {placement->rotation[0][j], placement->rotation[1][j], placement->rotation[2][j]};
        v = vec3_step(vec3_step(vec3_scale(v, cosine), sine, vec3_cross(n, v)),
                      (1 - cosine) * vec3_dot(n, v), n);
        placement->rotation[0][j] = v.x;
        placement->rotation[1][j] = v.y;
        placement->rotation[2][j] = v.z;
    }
}

void placement_set_rotation(CasimirPlacement *placement, const CasimirRotation *rotation) {
    for (int i = 0; i < 9; i++)
        placement->rotation[i / 3][i % 3] = i / 3 == i % 3;
    turn(placement, rotation->axis, rotation->degrees);
}

static void move_to(CasimirPlacement *placement, Vec3 position) {
    memcpy(placement->position, &position, sizeof placement->position);
}

static Vec3 centre_of(const Stage *stage, size_t body) {
    return placement_to_world(&stage->placements[body], stage->solids[body]->shape->centre);
}

double stage_ball_gap(const Stage *stage, size_t first, size_t second) {
    return vec3_distance(centre_of(stage, first), centre_of(stage, second)) -
           stage->solids[first]->shape->radius - stage->solids[second]->shape->radius;
}

/* A shift of the body beyond which all others are farther than the gap. */
static double clear_shift(const Stage *stage, size_t body, Vec3 direction, double gap,
                          double *reach) {
    double clear = -INFINITY;
    *reach = INFINITY;
    for (size_t other = 0; other < stage->spec->body_count; other++) {
        double radii[2] = {stage->solids[body]->shape->radius, stage->solids[other]->shape->radius};
        Vec3 apart = vec3_sub(centre_of(stage, other), centre_of(stage, body));
        double level = vec3_dot(apart, direction), spread = radii[0] + radii[1] + 2 * gap;
        if (isinf(spread) && other != body) {
            Vec3 normal =
                placement_turn(&stage->placements[isinf(radii[0]) ? body : other], (Vec3){0, 0, 1});
            double slope = vec3_dot(normal, direction);
            if (fabs(slope) < 1e-9)
                continue;
            level = vec3_dot(apart, normal) / slope;
            spread = (smaller(radii[0], radii[1]) + 2 * gap) / fabs(slope);
        }
        clear = other == body ? clear : larger(clear, level + spread);
        *reach = other == body ? *reach : smaller(*reach, level - spread);
    }
    return clear;
}

static Separation nearest_to(const Stage *stage, size_t body) {
    Separation best = {INFINITY, {0, 0, 0}};
    for (size_t other = 0; other < stage->spec->body_count; other++) {
        if (other == body || stage_ball_gap(stage, body, other) >= best.distance)
            continue;
        Separation found =
            solids_separation(stage_body(stage, other), stage_body(stage, body), best.distance);
        best = found.distance < best.distance ? found : best;
    }
    return best;
}

/* The distance changes no faster than the body moves, so stepping by what is left to go never
 * passes the first place where the gap is reached. Close to it, Newton's steps take over. */
static CasimirStatus bring_in(const Stage *stage, const CasimirSweep *sweep, double gap,
                              CasimirError *error) {
    CasimirPlacement *placement = &stage->placements[sweep->body];
    Vec3 start = vec3_load(placement->position), direction = vec3_unit(vec3_load(sweep->direction));
    double reach, outside = clear_shift(stage, sweep->body, direction, gap, &reach),
                  inside = -INFINITY, least = INFINITY;
    double shift = outside;
    for (int step = 0; step < 20000 && shift >= reach; step++) {
        move_to(placement, vec3_step(start, shift, direction));
        Separation found = nearest_to(stage, sweep->body);
        double excess = found.distance - gap, slope = vec3_dot(found.direction, direction);
        double rounding = 1e-12 * gap + 4e-16 * (fabs(shift) + vec3_norm(start));
        if (fabs(excess) <= rounding || outside - inside <= rounding)
            return CASIMIR_OK;
        if (step == 0 && excess < 0)
            return casimir_fail(error, CASIMIR_INVALID, NULL,
                                "Moving along the plane, \"%s\" is never farther than %g from it. "
                                "Change the direction, or use a shift sweep.",
                                stage->spec->bodies[sweep->body].name, found.distance);
        least = smaller(least, found.distance);
        *(excess > 0 ? &outside : &inside) = shift;
        double newton = slope > 0 ? excess / slope : INFINITY;
        shift -= isinf(inside) ? larger(excess, smaller(newton, 0.02 * gap)) : newton;
        if (!isinf(inside) && !(shift > inside && shift < outside))
            shift = (inside + outside) / 2;
    }
    return casimir_fail(error, CASIMIR_INVALID, NULL,
                        "Coming in along the direction, \"%s\" never gets as near as %g to the "
                        "others: it passes them at about %.3g. Use a larger "
                        "gap, aim its position at them, or use a shift sweep.",
                        stage->spec->bodies[sweep->body].name, gap, least);
}

CasimirStatus sweep_apply(const Stage *stage, const CasimirSweep *sweep, size_t index,
                          CasimirError *error) {
    if (sweep->type == CASIMIR_SWEEP_GAP)
        return bring_in(stage, sweep, sweep->values[index], error);
    if (sweep->type == CASIMIR_SWEEP_SHIFT) {
        CasimirPlacement *placement = &stage->placements[sweep->body];
        move_to(placement, vec3_step(vec3_load(placement->position), sweep->values[index],
                                     vec3_unit(vec3_load(sweep->direction))));
    }
    for (size_t t = 0; sweep->type == CASIMIR_SWEEP_ROTATION && t < sweep->turn_count; t++)
        turn(&stage->placements[sweep->turns[t].body], sweep->turns[t].axis, sweep->values[index]);
    for (size_t m = 0; sweep->type == CASIMIR_SWEEP_POSES && m < sweep->poses[index].move_count;
         m++) {
        const CasimirMove *move = &sweep->poses[index].moves[m];
        if (move->has_position)
            move_to(&stage->placements[move->body], vec3_load(move->position));
        if (move->has_rotation)
            placement_set_rotation(&stage->placements[move->body], &move->rotation);
    }
    return CASIMIR_OK;
}
