#include "geometry/sweep.h"

#include <string.h>

#include "geometry/distance/approach.h"

bool sweep_moves(const CasimirSweep *sweep, size_t body) {
    bool moves = (sweep->type == CASIMIR_SWEEP_GAP || sweep->type == CASIMIR_SWEEP_SHIFT) &&
                 sweep->body == body;
    for (size_t t = 0; sweep->type == CASIMIR_SWEEP_ROTATION && t < sweep->turn_count; t++)
        moves |= sweep->turns[t].body == body;
    for (size_t i = 0; sweep->type == CASIMIR_SWEEP_POSES && i < sweep->count && !moves; i++)
        for (size_t m = 0; m < sweep->poses[i].move_count; m++)
            moves |= sweep->poses[i].moves[m].body == body;
    return moves;
}

static CasimirStatus bring_in(const Stage *stage, const CasimirSweep *sweep, double gap,
                              CasimirError *error) {
    Approach approach = {stage_body(stage, sweep->body), vec3_unit(vec3_load(sweep->direction)),
                         gap, -INFINITY};
    for (size_t other = 0; other < stage->spec->body_count; other++) {
        ApproachOutcome outcome = other == sweep->body
                                      ? APPROACH_DONE
                                      : approach_obstacle(&approach, stage_body(stage, other));
        if (outcome == APPROACH_ALWAYS_NEARER)
            return casimir_fail(error, CASIMIR_INVALID, NULL,
                                "Moving along the plane, \"%s\" is never farther than %g from "
                                "\"%s\". Change the direction, or use a shift sweep.",
                                stage_label(stage, sweep->body).text, gap,
                                stage_label(stage, other).text);
        if (outcome == APPROACH_GRAZES)
            return casimir_fail(error, CASIMIR_INVALID, NULL,
                                "\"%s\" slides along \"%s\" too closely to find where it first "
                                "gets as near as %g. Change the direction, or use a shift sweep.",
                                stage_label(stage, sweep->body).text,
                                stage_label(stage, other).text, gap);
    }
    if (approach.offset == -INFINITY)
        return casimir_fail(
            error, CASIMIR_INVALID, NULL,
            "Coming in along the direction, \"%s\" passes by the others and never gets as near as "
            "%g. Use a larger gap, aim its position at them, or use a shift sweep.",
            stage_label(stage, sweep->body).text, gap);
    placement_shift(&stage->placements[sweep->body], approach.offset, approach.direction);
    return CASIMIR_OK;
}

CasimirStatus sweep_apply(const Stage *stage, const CasimirSweep *sweep, size_t index,
                          CasimirError *error) {
    CasimirPlacement *placements = stage->placements;
    if (sweep->type == CASIMIR_SWEEP_GAP)
        return bring_in(stage, sweep, sweep->values[index], error);
    if (sweep->type == CASIMIR_SWEEP_SHIFT)
        placement_shift(&placements[sweep->body], sweep->values[index],
                        vec3_unit(vec3_load(sweep->direction)));
    for (size_t t = 0; sweep->type == CASIMIR_SWEEP_ROTATION && t < sweep->turn_count; t++)
        placement_rotate(&placements[sweep->turns[t].body], sweep->turns[t].axis,
                         sweep->values[index]);
    for (size_t m = 0; sweep->type == CASIMIR_SWEEP_POSES && m < sweep->poses[index].move_count;
         m++) {
        const CasimirMove *move = &sweep->poses[index].moves[m];
        if (move->has_position)
            memcpy(placements[move->body].position, move->position, sizeof move->position);
        if (move->has_rotation)
            placement_set_rotation(&placements[move->body], &move->rotation);
    }
    return CASIMIR_OK;
}
