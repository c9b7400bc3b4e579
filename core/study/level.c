#include "study/level.h"

#include <string.h>

#include "base/digest.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "geometry/meshing.h"
#include "study/cost.h"
#include "study/level_accuracy.h"
#include "study/meshless.h"
#include "study/size_field.h"
#include "study/span.h"

/* No element takes less in a hierarchical factor. */
static const double LEAST_ELEMENT_BYTES = 8e3;

int level_count(const CasimirStudy *study) {
    if (study_is_adaptive(study))
        return MAX_LEVELS;
    return study->settings.discretization.type == CASIMIR_DISCRETIZATION_UNIFORM
               ? (int)study->settings.discretization.size_count
               : 1;
}

static CasimirStatus make_mesh(const CasimirStudy *study, const Band *band, int index, size_t shape,
                               LevelMesh *mesh, CasimirError *error) {
    const CasimirSettings *settings = &study->settings;
    /* Dense, n unknowns take 4 n^2 bytes, and there are at least half as many as elements. */
    double memory = settings->limits.memory_bytes, dense = sqrt(memory) + 1000;
    size_t max_elements = (size_t)min(max(dense, memory / LEAST_ELEMENT_BYTES), 4e6);
    CasimirStatus status = CASIMIR_OK;
    if (settings->discretization.type == CASIMIR_DISCRETIZATION_UNIFORM)
        status = mesh_uniform(study->shapes[shape], settings->discretization.sizes[index],
                              max_elements, &mesh->owned, &mesh->size, error);
    else if (study_is_adaptive(study))
        status = span_mesh(study, band, shape, band->levels[index].order, max_elements,
                           &mesh->owned, error);
    mesh->surface = mesh->owned ? mesh->owned : study->shapes[shape]->facets;
    return status;
}

/* So that no stored value can serve another physics. */
static void digest_physics(Digest *digest, const CasimirStudy *study) {
    digest_add(digest, study->physics->name, strlen(study->physics->name) + 1);
    material_digest(scene_medium(study->scene), digest);
    for (const Wall *wall = study->walls;
         wall < study->walls + study->shape_count + study->has_plane; wall++) {
        digest_add_number(digest, wall->boundary);
        material_digest(wall->material, digest);
        layers_digest(wall->layers, digest);
    }
}

static SpaceKind space_kind_of(const CasimirStudy *study, size_t shape) {
    return study->physics->unknowns(&study->walls[shape]).space;
}

/* Under `auto` the next level will have some. */
static CasimirStatus count_unknowns(const CasimirStudy *study, size_t shape, int degree,
                                    LevelMesh *mesh, CasimirError *error) {
    bool is_empty;
    mesh->unknowns =
        space_count_dofs(mesh->surface, degree, space_kind_of(study, shape), &is_empty);
    if (mesh->unknowns == 0)
        return fail_no_memory(error);
    if (is_empty && !study_is_adaptive(study))
        return casimir_fail(error, CASIMIR_INVALID, "/discretization",
                            "A sheet's mesh is all rim, where its unknowns vanish. Use a finer "
                            "mesh, or the discretization \"auto\".");
    return CASIMIR_OK;
}

static CasimirKey mesh_key(const CasimirStudy *study, size_t shape, const LevelMesh *mesh,
                           int degree) {
    Digest digest = digest_begin();
    digest_add(&digest, &study->shapes[shape]->key, sizeof(CasimirKey));
    digest_add_number(&digest, study_is_adaptive(study) ? CASIMIR_DISCRETIZATION_AUTO
                                                        : study->settings.discretization.type);
    digest_add_number(&digest, degree);
    if (mesh->owned) {
        digest_add(&digest, mesh->owned->vertices, mesh->owned->vertex_count * sizeof(Vec3));
        for (size_t e = 0; e < mesh->owned->element_count; e++)
            digest_add(&digest, mesh->owned->elements[e],
                       (size_t)mesh->owned->corners * sizeof(uint32_t));
    }
    return digest_finish(digest);
}

CasimirStatus level_make(const CasimirStudy *study, Band *band, int index, CasimirError *error) {
    Level *level = &band->levels[index];
    if (level->state != LEVEL_UNMADE)
        return CASIMIR_OK;
    if (study_is_meshless(study)) {
        meshless_make_level(study, band, index, level);
        return CASIMIR_OK;
    }
    level->degree = study_is_adaptive(study) ? index + 1 : 1;
    level->order = level->degree - study->calibration->degree_lag;
    level->meshes = array_create(study->shape_count, sizeof(LevelMesh));
    CasimirStatus status = level->meshes ? CASIMIR_OK : fail_no_memory(error);
    Digest digest = digest_begin();
    digest_physics(&digest, study);
    for (size_t s = 0; !status && s < study->shape_count; s++) {
        LevelMesh *mesh = &level->meshes[s];
        status = make_mesh(study, band, index, s, mesh, error);
        if (status)
            break;
        status = count_unknowns(study, s, level->degree, mesh, error);
        level->has_graded_edges |= mesh->surface->has_graded_edges;
        level->has_blunt_edges |= mesh->surface->has_blunt_edges;
        level->has_plain_creases |= mesh->surface->has_plain_creases;
        CasimirKey key = mesh_key(study, s, mesh, level->degree);
        digest_add(&digest, &key, sizeof key);
    }
    if (status) {
        level_destroy(study, level);
        level->state = status == CASIMIR_TOO_LARGE ? LEVEL_TOO_LARGE : LEVEL_UNMADE;
        return status == CASIMIR_TOO_LARGE ? CASIMIR_OK : status;
    }
    for (size_t b = 0; b < study->body_count; b++) {
        level->unknowns += level->meshes[study->shape_of[b]].unknowns;
        digest_add_number(&digest, (double)study->shape_of[b]);
    }
    level->key = digest_finish(digest);
    level_accuracy_set(study, band, level);
    cost_plan(study, band, level);
    level->state = LEVEL_MADE;
    return CASIMIR_OK;
}

void level_destroy(const CasimirStudy *study, Level *level) {
    for (size_t s = 0; level->meshes && s < study->shape_count; s++)
        surface_destroy(level->meshes[s].owned);
    free(level->meshes);
    *level = (Level){0};
}

double level_mesh_size(const CasimirStudy *study, const Level *level) {
    double squares = 0;
    for (size_t b = 0; b < study->body_count; b++)
        squares += pow(level->meshes[study->shape_of[b]].size, 2);
    return sqrt(squares / (double)study->body_count);
}

static void prepare_rules(CasimirStudy *study, ElementKind kind) {
    bool needs_basis = false;
    for (size_t s = 0; s < study->shape_count; s++)
        needs_basis |= space_kind_of(study, s).part_count > 1 ||
                       space_kind_of(study, s).parts[0] != CONFORMITY_DENSITY;
    study->prepared.rules = rules_create(kind, needs_basis);
}

static void prepare_spaces(CasimirStudy *study, const Level *level, ElementKind kind) {
    Prepared *prepared = &study->prepared;
    for (size_t s = 0; s < study->shape_count; s++) {
        prepared->maps[s] = maps_create(level->meshes[s].surface, kind, !study_is_adaptive(study));
        if (prepared->maps[s])
            prepared->spaces[s] = space_create(prepared->maps[s], space_kind_of(study, s), NULL);
    }
}

typedef struct Preparing {
    CasimirStudy *study;
    const Level *level;
} Preparing;

/* The two are made side by side. What fails stays NULL. */
static void prepare_part(void *context, size_t part, int thread) {
    (void)thread;
    const Preparing *job = context;
    ElementKind kind = element_kind(job->study->dimension, job->level->degree);
    if (part == 0)
        prepare_spaces(job->study, job->level, kind);
    else
        prepare_rules(job->study, kind);
}

bool level_prepare(CasimirStudy *study, const Level *level, Team *team) {
    Prepared *prepared = &study->prepared;
    if (prepared->level == level || study_is_meshless(study))
        return true;
    level_unprepare(study);
    prepared->maps = array_create(study->shape_count, sizeof(Maps *));
    prepared->spaces = array_create(study->shape_count, sizeof(Space *));
    if (!prepared->maps || !prepared->spaces)
        return false;
    team_run(team, 2, prepare_part, &(Preparing){study, level});
    bool ok = prepared->rules != NULL;
    for (size_t s = 0; s < study->shape_count; s++)
        ok &= prepared->spaces[s] != NULL;
    prepared->level = ok ? level : NULL;
    return ok;
}

void level_unprepare(CasimirStudy *study) {
    for (size_t s = 0; study->prepared.spaces && s < study->shape_count; s++)
        space_destroy(study->prepared.spaces[s]);
    for (size_t s = 0; study->prepared.maps && s < study->shape_count; s++)
        maps_destroy(study->prepared.maps[s]);
    free(study->prepared.spaces);
    free(study->prepared.maps);
    rules_destroy(study->prepared.rules);
    study->prepared = (Prepared){0};
}
