/* The inside of a study. */
#ifndef CASIMIR_STUDY_STUDY_H
#define CASIMIR_STUDY_STUDY_H

#include "assembly/quadrature/rules.h"
#include "base/numbers.h"
#include "base/texts.h"
#include "casimir/study.h"
#include "geometry/scene.h"
#include "physics/physics.h"
#include "space/space.h"
#include "study/axis.h"
#include "study/frequency/traits.h"
#include "study/settings.h"

enum { MAX_LEVELS = MAX_DEGREE };

/* Past this k times the gap, exp(-2 k gap) and so Xi are below the least double. */
#define VANISHING_DECAY 350.0

/* The mesh of one shape at one level. */
typedef struct LevelMesh {
    const Surface *surface;
    Surface *owned;
    size_t unknowns;
    double size;        /* that `uniform` reached */
    double facing_area; /* see facing.h */
    double slenderness; /* of its elements, for their cost */
    bool has_hierarchical_factor;
} LevelMesh;

/* Of one task at a level. */
typedef struct Cost {
    double own_seconds;  /* for the bodies' own blocks */
    double pose_seconds; /* for each pose */
    double memory_bytes;
    size_t share; /* how many of the band's points one task takes */
} Cost;

typedef struct Level {
    enum { LEVEL_UNMADE, LEVEL_MADE, LEVEL_TOO_LARGE } state;
    int degree, order;    /* see Calibration */
    double accuracy;      /* relative, of the quadrature and of the solver */
    double shear_error;   /* relative: what quadrature leaves beyond that on a needle */
    double integral_gain; /* the integrals are so many times more accurate, where they cancel */
    double coupling_gain; /* these two are those of a Problem */
    size_t averaged_elements;
    LevelMesh *meshes; /* for each shape */
    size_t unknowns;   /* of all bodies */
    CasimirKey key;    /* of the bodies' bases */
    bool has_graded_edges, has_blunt_edges, has_plain_creases;
    CasimirMethod method; /* the job's, or the one that `auto` has chosen */
    Cost cost;
} Level;

typedef struct Kriging Kriging;

/* The gaps that a band's meshes and wavenumbers are made for. */
typedef struct Span {
    double least, widest;
    Vec3 position; /* of the body that moves, at the least */
} Span;

static inline bool span_equals(const Span *a, const Span *b) {
    return a->least == b->least && a->widest == b->widest &&
           vec3_distance(a->position, b->position) == 0;
}

/* Sweep points whose gaps are near enough to share meshes and wavenumbers. */
typedef struct Band {
    size_t count;
    const size_t *points; /* by ascending gap */
    double gap;           /* the least, rounded down so that a similar sweep gets the same */
    Kriging *kriging;     /* its nodes, unless they are Chebyshev's or the job's own */
    Level levels[MAX_LEVELS];
    Span borrowed; /* zero, or what takes the place of its own span */
    bool has_chosen_span;
    size_t span_slot; /* where its tasks list its own span, or 0 */
} Band;

/* What the tasks of one level share. */
typedef struct Prepared {
    const Level *level;
    Rules *rules;
    Maps **maps; /* for each shape */
    Space **spaces;
} Prepared;

/* Of the energy, relative: length / gap + share. See surface_doubt.h. */
typedef struct SurfaceDoubt {
    double length, share;
} SurfaceDoubt;

/* "Bodies" here are the finite ones; the plane is kept apart. A shape is listed once for each wall
 * that it has. Of two planes, the second counts as a body of no size. */
struct CasimirStudy {
    const CasimirScene *scene;
    CasimirSettings settings;
    const Backend *backend;
    const Physics *physics;
    const Axis *axis;
    const Calibration *calibration; /* of the wall that converges slowest */
    CasimirScheme scheme;
    int dimension;
    size_t body_count, shape_count, point_count, band_count;
    size_t *scene_bodies; /* the scene's index of each body, and then of the plane */
    bool has_plane;
    bool only_computes; /* see casimir_study_create_for_tasks */
    /* With the plane. Every body counts under the electromagnetic field, whose Xi in two dimensions
     * is the all-Dirichlet one plus the all-Neumann one. */
    size_t dirichlet_count;
    FrequencyTraits traits;
    const Shape **shapes;
    Wall *walls;   /* for each shape, and then for the plane */
    Shape **twins; /* for each shape: NULL, or the smooth one in its place */
    SurfaceDoubt surface_doubt;
    size_t *shape_of;             /* for each body */
    double size;                  /* the greatest diameter */
    CasimirPlacement *placements; /* [point][body] */
    CasimirKey *pose_keys;        /* for each point */
    size_t *points_by_gap;
    Band *bands;
    Texts warnings; /* those known before any work */
    Texts forecast_warnings;
    Prepared prepared;
};

static inline bool study_wants_gradients(const CasimirStudy *study) {
    return study->settings.force || study->settings.torque || study->settings.force_gradient;
}

static inline bool study_is_meshless(const CasimirStudy *study) {
    return study->scheme != CASIMIR_SCHEME_ELEMENTS;
}

static inline bool study_is_adaptive(const CasimirStudy *study) {
    CasimirDiscretization type = study->settings.discretization.type;
    return type == CASIMIR_DISCRETIZATION_AUTO || type == CASIMIR_DISCRETIZATION_ELEMENTS;
}

/* Whether the planner chooses the wavenumbers, and interpolates between them. */
static inline bool study_interpolates(const CasimirStudy *study) {
    return study->settings.wavenumber_count == 0 &&
           study->settings.quadrature.type == CASIMIR_QUADRATURE_AUTO;
}

static inline bool study_projects(const CasimirStudy *study) {
    return method_projects(study->settings.solver.method);
}

/* Whether its tasks find bases that can serve other poses. */
static inline bool study_has_subspaces(const CasimirStudy *study) {
    CasimirMethod method = study->settings.solver.method;
    return (method == CASIMIR_METHOD_AUTO || method == CASIMIR_METHOD_KRYLOV) &&
           study->axis->decays && !study_is_meshless(study);
}

/* The greatest wavenumber that the job itself names; its mass is one. */
static inline double study_fixed_wavenumber(const CasimirStudy *study) {
    double k = study->settings.mass;
    for (size_t i = 0; i < study->settings.wavenumber_count; i++)
        k = max(k, study->settings.wavenumbers[i]);
    return k;
}

static inline double study_gap(const CasimirStudy *study, size_t point) {
    return casimir_scene_point(study->scene, point)->gap;
}

#endif
