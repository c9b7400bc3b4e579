#include "study/value.h"

#include "base/digest.h"

/* Raise it with every change to what a task computes: it retires all stored values. */
enum { NUMERICS_VERSION = 5 };

size_t value_gradients_at(const CasimirStudy *study) {
    return VALUE_EIGENVALUES + (size_t)study->settings.eigenvalues;
}

size_t value_curvature_at(const CasimirStudy *study) {
    return value_gradients_at(study) +
           (study_wants_gradients(study) ? 6 * (study->body_count + study->has_plane) : 0);
}

size_t value_length(const CasimirStudy *study) {
    return value_curvature_at(study) + (study->settings.force_gradient ? CURVATURE_ENTRIES : 0);
}

static Digest begin(char purpose, const CasimirKey *parent) {
    Digest digest = digest_begin();
    const char head[2] = {purpose, NUMERICS_VERSION};
    digest_add(&digest, head, sizeof head);
    digest_add(&digest, parent, sizeof *parent);
    return digest;
}

CasimirKey value_series_key(const CasimirStudy *study, const Band *band, const Level *level,
                            NodeSet set) {
    const CasimirSettings *s = &study->settings;
    Digest digest = begin('s', &level->key);
    const double numbers[] = {
        level->accuracy,     !study->axis->decays, study_wants_gradients(study),
        s->eigenvalues,      s->solver.method,     s->solver.recycle,
        s->solver.dimension, s->solver.threshold,  s->solver.shift};
    for (size_t i = 0; i < (study_projects(study) ? 9U : 5U); i++)
        digest_add_number(&digest, numbers[i]);
    Travel travel = scene_travel(study->scene);
    for (size_t b = 0; s->force_gradient && b < study->body_count + study->has_plane; b++)
        digest_add(&digest, study->scene_bodies[b] == travel.body ? &travel.direction : &(Vec3){0},
                   sizeof(Vec3));
    /* A recycled value depends on the nodes before it. */
    for (size_t j = 0; s->solver.recycle && j < set.count; j++)
        digest_add_number(&digest, nodes_wavenumber(study, band, set, j));
    return digest_finish(digest);
}

CasimirKey value_key(const CasimirStudy *study, const CasimirKey *series, size_t point, size_t node,
                     double k) {
    Digest digest = begin('v', series);
    digest_add(&digest, &study->pose_keys[point], sizeof(CasimirKey));
    digest_add_number(&digest, k);
    digest_add_number(&digest, study->settings.solver.recycle ? (double)node : 0);
    return digest_finish(digest);
}

CasimirKey subspace_key(const Level *level, double k) {
    Digest digest = begin('b', &level->key);
    digest_add_number(&digest, (double)level->averaged_elements);
    digest_add_number(&digest, level->accuracy / level->integral_gain);
    digest_add_number(&digest, k);
    return digest_finish(digest);
}

CasimirKey chain_key(const CasimirStudy *study, const CasimirKey *series, const uint64_t *points,
                     size_t count) {
    Digest digest = begin('c', series);
    for (size_t i = 0; i < count; i++)
        digest_add(&digest, &study->pose_keys[points[i]], sizeof(CasimirKey));
    return digest_finish(digest);
}
