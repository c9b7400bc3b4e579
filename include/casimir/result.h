/* What a study finds. NaN stands for a value not asked for or not yet known, and for an error that
 * nothing supports. All errors are absolute. */
#ifndef CASIMIR_RESULT_H
#define CASIMIR_RESULT_H

#include <stdbool.h>
#include <stddef.h>

/* Xi(ik), or the spectral shift, at one wavenumber. Some of an energy's nodes are lifted from a
 * coarser mesh (docs/method.md). */
typedef struct CasimirNode {
    double k, value, error;
    size_t subspace_dimension; /* the unknowns if all were factored; 0 if `dense` was asked for */
    size_t eigenvalue_count;
    double *eigenvalues; /* of V inv(V~), those farthest from 1 first */
} CasimirNode;

/* The parts of a point's error. NaN marks a source that the error leaves out. */
typedef struct CasimirErrorSources {
    double mesh;        /* the discretization of the surfaces */
    double frequency;   /* the rule over wavenumbers; 0 where there is no integral */
    double integration; /* the quadrature and compression of matrix entries */
    double solver;      /* the subspace of the log-determinant */
} CasimirErrorSources;

/* A force or a torque on one body. In two dimensions a torque has only a z component. */
typedef struct CasimirLoad {
    double value[3], error; /* the error bounds the length of the difference */
} CasimirLoad;

/* By the proximity-force approximation. The force is that on the swept body, along its direction.
 */
typedef struct CasimirProximity {
    double energy, force;
} CasimirProximity;

/* A term of the free energy: T Xi(ik), and half of that for the first. */
typedef struct CasimirTerm {
    double k, energy;
    double frequency_error; /* of its interpolation between the nodes; the other sources are left
                               out */
} CasimirTerm;

/* How the log-determinant is found. `auto` chooses among Krylov, dense and hierarchical. */
typedef enum CasimirMethod {
    CASIMIR_METHOD_AUTO,
    CASIMIR_METHOD_DENSE,
    CASIMIR_METHOD_ARNOLDI,
    CASIMIR_METHOD_INVERSE_FREE,
    CASIMIR_METHOD_KRYLOV,
    CASIMIR_METHOD_HIERARCHICAL
} CasimirMethod;

typedef struct CasimirPoint {
    double sweep[2], gap;
    double energy; /* the free energy at a temperature above 0 */
    double error;  /* of the energy; with listed wavenumbers, the largest of the nodes' errors */
    CasimirErrorSources sources;
    bool converged;
    bool provisional; /* more work will change it */
    double trace, trace_error;
    double energy_per_length, energy_per_length_error;
    CasimirLoad *forces, *torques; /* one for each body, or NULL */
    size_t node_count;
    CasimirNode *nodes;   /* listed wavenumbers in their order; otherwise the rule's, ascending */
    size_t unknowns;      /* of the finest mesh used, all bodies together */
    int level, degree;    /* that mesh's refinement level, and the degree of its basis */
    double mesh_sizes[2]; /* the sizes that `uniform` reached */
    double cutoff;        /* the last wavenumber of the rule */
    /* d(F.u)/ds for the body that the last gap or shift sweep moves by s along u. */
    double force_gradient, force_gradient_error;
    CasimirProximity proximity;
    /* Of two planes, which have no energy or forces. Their other values are per area too. */
    double energy_per_area, energy_per_area_error, pressure, pressure_error;
    size_t term_count;
    CasimirTerm *terms;   /* Matsubara's, from the static one up */
    CasimirMethod method; /* on the finest mesh; `auto` where there is none */
} CasimirPoint;

/* How Xi is computed. */
typedef enum CasimirScheme {
    CASIMIR_SCHEME_ELEMENTS,
    CASIMIR_SCHEME_PLANE_WAVES, /* a sphere and a plane, or two spheres */
    CASIMIR_SCHEME_LIFSHITZ     /* two planes */
} CasimirScheme;

typedef struct CasimirResult {
    size_t point_count, warning_count;
    CasimirPoint *points;
    char **warnings;
    CasimirScheme scheme;
} CasimirResult;

void casimir_result_destroy(CasimirResult *result);

#endif
