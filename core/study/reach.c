#include "study/reach.h"

#include <string.h>

#include "base/memory.h"
#include "study/poses.h"

/* An element is too large if its radius holds this many decay lengths. */
static const double MOST_DECAY_LENGTHS = 4;

/* The others that are not reached go only if they repay a new space: if they are so many, and this
 * share of all. */
static const double FEWEST_LEFT_OUT = 200, LEAST_SHARE_LEFT_OUT = 0.15;

/* Leaving out what lies a depth beyond the gap changes Xi by exp(-2 decay depth). That is kept this
 * many nepers below the level's accuracy. */
static const double SPARE_NEPERS = 4;

/* However fast the field dies, the density on a mesh falls by only 2 - sqrt(3) across each linear
 * element: by an e-fold in about so many of its radii. Under `auto` the mesh's error covers that.
 */
static const double RADII_PER_NEPER = 1.3;

/* A faint body reflects up to so many nepers less than a perfect one. */
static const double FAINT_NEPERS = 7;

/* A small body reflects as little as (decay radius)^3, and both of the two may be the weakest. */
double reach_handicap(const CasimirStudy *study, double decay) {
    double nepers = 0;
    for (size_t s = 0; study->body_count + study->has_plane > 2 && s < study->shape_count; s++)
        nepers =
            max(nepers, 3 * max(-log(decay * study->shapes[s]->radius), 0) +
                            (material_is_perfect(study->walls[s].material) ? 0 : FAINT_NEPERS));
    return nepers / decay;
}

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

size_t reach_first_element(const CasimirStudy *study, size_t shape) {
    size_t first = 0;
    for (size_t s = 0; s < shape; s++)
        first += study->prepared.maps[s]->surface->element_count;
    return first;
}

static void mark_shape(const CasimirStudy *study, const Request *request, size_t shape, double k,
                       bool *left_out) {
    const Maps *maps = study->prepared.maps[shape];
    const Wall *wall = &study->walls[shape];
    double decay =
        min(physics_decay(scene_medium(study->scene), k), physics_decay(wall->material, k));
    double nepers = (SPARE_NEPERS - log(study->prepared.level->accuracy)) / 2;
    double depth = nepers / decay + reach_handicap(study, decay),
           least_radii = study_is_adaptive(study) ? 0 : RADII_PER_NEPER * nepers;
    size_t count = maps->surface->element_count, unreached = 0;
    double fewest = max(FEWEST_LEFT_OUT, LEAST_SHARE_LEFT_OUT * (double)count);
    /* Recycling hands its vectors from one wavenumber to the next. */
    bool may_thin = !study->settings.solver.recycle && depth < 2 * study->shapes[shape]->radius &&
                    (double)count > fewest;
    for (size_t e = 0; e < count; e++) {
        Ball ball = maps->elements[e].ball;
        ball.centre = vec3_add(ball.centre, maps->origin);
        unreached += left_out[e] =
            (may_thin || decay * ball.radius > MOST_DECAY_LENGTHS) &&
            !is_reached(study, request, shape, ball, max(depth, least_radii * ball.radius));
    }
    for (size_t e = 0; (double)unreached < fewest && e < count; e++)
        left_out[e] &= decay * maps->elements[e].ball.radius > MOST_DECAY_LENGTHS;
}

bool *reach_mark_left_out(const CasimirStudy *study, const Request *request, double k) {
    bool *left_out = array_create(reach_first_element(study, study->shape_count), sizeof *left_out);
    for (size_t s = 0; left_out && study->axis->decays && s < study->shape_count; s++)
        mark_shape(study, request, s, k, left_out + reach_first_element(study, s));
    return left_out;
}

bool reach_make_space(const CasimirStudy *study, size_t shape, const bool *left_out,
                      Space **space) {
    const Maps *maps = study->prepared.maps[shape];
    left_out += reach_first_element(study, shape);
    *space = NULL;
    if (!memchr(left_out, true, maps->surface->element_count))
        return true;
    *space = space_create(maps, study->physics->unknowns(&study->walls[shape]).space, left_out);
    return *space != NULL;
}
