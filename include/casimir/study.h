/* A study: a scene, and what to compute for it how accurately. */
#ifndef CASIMIR_STUDY_H
#define CASIMIR_STUDY_H

#include "casimir/result.h"
#include "casimir/scene.h"

typedef enum CasimirField { CASIMIR_FIELD_SCALAR, CASIMIR_FIELD_ELECTROMAGNETIC } CasimirField;

typedef enum CasimirDiscretization {
    CASIMIR_DISCRETIZATION_AUTO,
    CASIMIR_DISCRETIZATION_UNIFORM,
    CASIMIR_DISCRETIZATION_AS_GIVEN,
    CASIMIR_DISCRETIZATION_ELEMENTS /* refined to the tolerance, even where no mesh is needed */
} CasimirDiscretization;

typedef enum CasimirQuadrature {
    CASIMIR_QUADRATURE_AUTO,
    CASIMIR_QUADRATURE_TRAPEZOID
} CasimirQuadrature;

/* Start from casimir_settings_default(). The fields follow a job's (docs/jobs.md). */
typedef struct CasimirSettings {
    double tolerance;
    struct {
        CasimirDiscretization type;
        size_t size_count;
        double sizes[2];
    } discretization;
    struct {
        CasimirQuadrature type;
        int nodes;
        double cutoff; /* 0: chosen by the fit */
    } quadrature;
    struct {
        CasimirMethod method;
        bool recycle;
        int dimension;
        double threshold, shift;
    } solver;
    const double *wavenumbers; /* if any, values at these and no energy */
    size_t wavenumber_count;
    bool real_wavenumbers; /* they are real, and the values are spectral shifts */
    bool force, torque;
    int eigenvalues; /* how many to list at each node */
    double temperature, mass;
    double trace_exponent; /* 0: no trace */
    struct {
        double memory_bytes; /* of one task */
        double seconds;      /* predicted time on one core past which refinement stops */
    } limits;
    CasimirField field;
    bool force_gradient, proximity;
    int matsubara_terms; /* how many of the free energy's terms to list */
} CasimirSettings;

/* Predictions for the whole study. */
typedef struct CasimirEstimate {
    size_t unknowns;
    double memory_bytes; /* of its largest task */
    double seconds;      /* on the reference machine; see casimir_machine_pace */
    size_t warning_count;
    const char *const *warnings; /* lent until the study is next used */
    CasimirScheme scheme;
} CasimirEstimate;

/* What runs the arithmetic in this process. Static strings. */
typedef struct CasimirPlatform {
    const char *version, *kernel, *blas, *blas_core;
} CasimirPlatform;

/* Keeps meshes between calls, so one thread at a time may use it. */
typedef struct CasimirStudy CasimirStudy;

CasimirSettings casimir_settings_default(void);

/* The kernel is the fastest that the processor runs, or the one that the environment variable
 * CASIMIR_KERNEL names (reference, avx2, avx512, neon). */
CasimirPlatform casimir_platform(void);

/* About how many seconds this machine takes for each of the reference machine's, in which all
 * predictions and limits.seconds are given. Each call measures it anew, in a few milliseconds, and
 * sets OpenBLAS to one thread. No study depends on it. */
double casimir_machine_pace(void);

/* Checks the settings against the scene, and refuses a study whose least work exceeds the memory
 * limit. Copies the settings; borrows the scene for the study's lifetime. */
CasimirStatus casimir_study_create(const CasimirScene *scene, const CasimirSettings *settings,
                                   CasimirStudy **study, CasimirError *error);
void casimir_study_destroy(CasimirStudy *study);

CasimirStatus casimir_study_estimate(CasimirStudy *study, int threads, CasimirEstimate *estimate,
                                     CasimirError *error);

/* A body's elements in its own frame. Each is given by its points at (u, v) = (i, j) / divisions
 * for i + j <= divisions, with i varying fastest; on a segment j is 0. */
typedef struct CasimirDrawnMesh {
    size_t element_count, point_count;
    int divisions;
    double *points; /* x, y, z of each */
} CasimirDrawnMesh;

/* The mesh that a sweep point has at a level, or for a negative level at the finest one predicted.
 * It is empty for a plane, and for a study that needs no mesh. The caller releases it. */
CasimirStatus casimir_study_draw_mesh(CasimirStudy *study, size_t point, int level, size_t body,
                                      CasimirDrawnMesh *mesh, CasimirError *error);
void casimir_drawn_mesh_release(CasimirDrawnMesh *mesh);

/* Where that mesh stands at a sweep point of the scene. It is the body's placement, but a sphere
 * may be turned so that its finest elements face the nearest body. */
CasimirPlacement casimir_study_mesh_placement(const CasimirStudy *study, size_t point, size_t body);

/* Does all the work in this process. casimir/task.h lets a caller spread and store it instead.
 * The library runs its own threads, and sets OpenBLAS to one. */
CasimirStatus casimir_study_run(CasimirStudy *study, int threads, CasimirResult **result,
                                CasimirError *error);

#endif
