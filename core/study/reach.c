#include "study/reach.h"

#include "base/memory.h"
#include "study/poses.h"

/* An element is too large if its radius holds this many decay lengths. */
static const double MOST_DECAY_LENGTHS = 4;

/* Leaving out what lies a depth beyond the gap changes Xi by exp(-2 decay depth). That is kept this
 * many nepers below the level's accuracy. */
static const double SPARE_NEPERS = 4;

static bool is_reached(const CasimirStudy *study, const Request *request, size_t shape, Ball ball,
                       double depth) {
    for (size_t i = 0; i < request->point_count; i++) {
        /* Clearances are good to 1%. */
        double reach = 1.01 * (study_gap(study, request->points[i]) + depth + ball.radius);
        if (poses_clearance(study, request->points[i], shape, ball.centre, reach) < reach)
            return true;
    }
    return false;
}

bool reach_make_space(const CasimirStudy *study, const Request *request, size_t shape, double k,
                      Space **space) {
    const Maps *maps = study->prepared.maps[shape];
    const Wall *wall = &study->walls[shape];
    double decay =
        min(physics_decay(scene_medium(study->scene), k), physics_decay(wall->material, k));
    double depth = (SPARE_NEPERS - log(study->prepared.level->accuracy)) / (2 * decay);
    bool *left_out = array_create(maps->surface->element_count, sizeof *left_out), any = false;
    for (size_t e = 0; left_out && e < maps->surface->element_count; e++) {
        Ball ball = maps->elements[e].ball;
        ball.centre = vec3_add(ball.centre, maps->origin);
        any |= left_out[e] = decay * ball.radius > MOST_DECAY_LENGTHS &&
                             !is_reached(study, request, shape, ball, depth);
    }
    *space = any ? space_create(maps, study->physics->unknowns(wall).space, left_out) : NULL;
    bool ok = left_out && (*space || !any);
    free(left_out);
    return ok;
}
