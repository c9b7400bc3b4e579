#include "study/integral_gain.h"

#include "base/numbers.h"
#include "base/simplex.h"

/* Past this, rounding would end the gain. */
static const double GREATEST_GAIN = 1e5;

/* A dielectric answers with its volume, and the errors of J and M with its whole extent. That
 * counts where it fills less than the first share of its ball, up to the second number. */
static const double COMPACT_SHARE = 0.2, GREATEST_SLENDER_GAIN = 30;

/* Below this accuracy the rules' errors average less than they are taken to. The power is fitted.
 */
static const double TIGHT_FROM = 1e-6, TIGHT_POWER = 0.4;

/* Elements far wider than the gap carry only waves whose fields nearly cancel across it, to gap /
 * size. Returns the inverse of that, for the mesh's mean element. The integrals' errors are
 * magnified by up to its square. */
static double cancellation_of(const Band *band, const Surface *surface) {
    double sum = 0;
    for (size_t e = 0; e < surface->element_count; e++)
        for (int c = 0; c < surface->corners; c++)
            sum +=
                vec3_distance(surface->vertices[surface->elements[e][c]],
                              surface->vertices[surface->elements[e][(c + 1) % surface->corners]]);
    return sum / ((double)surface->element_count * surface->corners * band->gap);
}

static double slender_gain(const Shape *shape, const Surface *surface) {
    double volume = 0;
    for (size_t e = 0; e < surface->element_count; e++) {
        Vec3 corners[3];
        for (int c = 0; c < 3; c++)
            corners[c] = vec3_sub(surface->vertices[surface->elements[e][c]], shape->centre);
        volume += vec3_dot(corners[0], triangle_normal(corners)) / 6;
    }
    return clamp(COMPACT_SHARE * 4 * M_PI / 3 * pow(shape->radius, 3) / fabs(volume), 1,
                 GREATEST_SLENDER_GAIN);
}

/* A torque's natural size falls as radius / gap. But errors make a neutral body's dipoles unequal,
 * and then turn it by a share of the whole energy. */
static double torque_gain(const CasimirStudy *study, const Band *band, const Shape *shape) {
    if (!study->settings.torque || study->traits.has_monopoles)
        return 1;
    return max(study_gap(study, band->points[band->count - 1]) / (2 * shape->radius), 1);
}

static bool is_magnetic(const CasimirStudy *study, const Material *material) {
    return !material_is_perfect(material) &&
           material_mu(material) != material_mu(scene_medium(study->scene));
}

bool integral_gain_has_magnets(const CasimirStudy *study) {
    bool found = false;
    for (const Wall *wall = study->walls;
         wall < study->walls + study->shape_count + study->has_plane; wall++) {
        found |= is_magnetic(study, wall->material);
        for (size_t i = 0; i < wall->layers.count; i++)
            found |= is_magnetic(study, wall->layers.items[i].material);
    }
    return found && !study_is_adaptive(study);
}

/* What follows the gap goes in steps, so that near gaps have the same own blocks. */
double integral_gain_of(const CasimirStudy *study, const Band *band, const Level *level) {
    if (study_is_adaptive(study))
        return 1;
    double cancellation = 1, turning = 1, slender = 1;
    for (size_t s = 0; s < study->shape_count; s++) {
        const Surface *surface = level->meshes[s].surface;
        cancellation = max(cancellation, cancellation_of(band, surface));
        turning = max(turning, torque_gain(study, band, study->shapes[s]));
        if (!material_is_perfect(study->walls[s].material))
            slender = max(slender, slender_gain(study->shapes[s], surface));
    }
    return min(pow(4, ceil(log2(cancellation))) * exp2(ceil(log2(turning))) * slender *
                   (integral_gain_has_magnets(study) ? MAGNETIC_GAIN : 1) *
                   pow(max(TIGHT_FROM / level->accuracy, 1), TIGHT_POWER),
               GREATEST_GAIN);
}
