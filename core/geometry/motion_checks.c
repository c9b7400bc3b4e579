#include "geometry/motion_checks.h"

#include <math.h>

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
    if ((unsigned)sweep->type > CASIMIR_SWEEP_POSES)
        return casimir_fail(error, CASIMIR_INVALID, "/type",
                            "A sweep's type is gap, shift, rotation or poses.");
    if (sweep->type == CASIMIR_SWEEP_ROTATION && sweep->turn_count == 0)
        return casimir_fail(error, CASIMIR_INVALID, "/turns", "Name at least one body to turn.");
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
