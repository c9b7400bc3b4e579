#include "job/vocabulary.h"

#include "casimir/study.h"

const Variant SHAPE_TYPES[] = {
    [CASIMIR_SPHERE] = {"sphere", {"radius"}},
    [CASIMIR_ELLIPSOID] = {"ellipsoid", {"semi_axes"}},
    [CASIMIR_BOX] = {"box", {"size"}},
    [CASIMIR_CYLINDER] = {"cylinder", {"radius", "height"}},
    [CASIMIR_TORUS] = {"torus", {"major_radius", "minor_radius"}},
    [CASIMIR_MENGER] = {"menger", {"size", "level"}},
    [CASIMIR_ICE_CRYSTAL] = {"ice_crystal", {"branches", "size"}},
    [CASIMIR_RECTANGLE] = {"rectangle", {"size"}},
    [CASIMIR_DISK] = {"disk", {"radius"}},
    [CASIMIR_PLANE] = {"plane", {NULL}},
    [CASIMIR_MESH] = {"mesh",
                      {"id", "file", "scale", "component", "group", "surface", "crease_degrees"}},
    [CASIMIR_CIRCLE] = {"circle", {"radius"}},
    [CASIMIR_ELLIPSE] = {"ellipse", {"semi_axes"}},
    [CASIMIR_POLYGON] = {"polygon", {"vertices"}},
    [CASIMIR_PRISM] = {"prism", {"outline", "holes", "height"}},
    [CASIMIR_REVOLUTION] = {"revolution", {"profile"}},
    {NULL, {NULL}},
};

_Static_assert(sizeof SHAPE_TYPES / sizeof *SHAPE_TYPES <= VARIANTS_MAX, "raise VARIANTS_MAX");

const Variant SWEEP_TYPES[] = {
    [CASIMIR_SWEEP_GAP] = {"gap", {"body", "direction", "values"}},
    [CASIMIR_SWEEP_SHIFT] = {"shift", {"body", "direction", "values"}},
    [CASIMIR_SWEEP_ROTATION] = {"rotation", {"turns", "values"}},
    [CASIMIR_SWEEP_POSES] = {"poses", {"poses"}},
    {NULL, {NULL}},
};

const Variant DISCRETIZATION_TYPES[] = {
    [CASIMIR_DISCRETIZATION_AUTO] = {"auto", {NULL}},
    [CASIMIR_DISCRETIZATION_UNIFORM] = {"uniform", {"sizes"}},
    [CASIMIR_DISCRETIZATION_AS_GIVEN] = {"as_given", {NULL}},
    [CASIMIR_DISCRETIZATION_ELEMENTS] = {"elements", {NULL}},
    {NULL, {NULL}},
};

const Variant QUADRATURE_TYPES[] = {
    [CASIMIR_QUADRATURE_AUTO] = {"auto", {NULL}},
    [CASIMIR_QUADRATURE_TRAPEZOID] = {"trapezoid", {"nodes", "cutoff"}},
    {NULL, {NULL}},
};

const Variant SOLVER_METHODS[] = {
    [CASIMIR_METHOD_AUTO] = {"auto", {NULL}},
    [CASIMIR_METHOD_DENSE] = {"dense", {NULL}},
    [CASIMIR_METHOD_ARNOLDI] = {"arnoldi", {"recycle", "dimension", "threshold"}},
    [CASIMIR_METHOD_INVERSE_FREE] = {"inverse_free",
                                     {"recycle", "dimension", "threshold", "shift"}},
    [CASIMIR_METHOD_KRYLOV] = {"krylov", {NULL}},
    [CASIMIR_METHOD_HIERARCHICAL] = {"hierarchical", {NULL}},
    {NULL, {NULL}},
};

const char *const SCHEME_NAMES[] = {[CASIMIR_SCHEME_ELEMENTS] = "elements",
                                    [CASIMIR_SCHEME_PLANE_WAVES] = "plane_waves",
                                    [CASIMIR_SCHEME_LIFSHITZ] = "lifshitz",
                                    NULL};

const char *const FIELD_NAMES[] = {
    [CASIMIR_FIELD_SCALAR] = "scalar", [CASIMIR_FIELD_ELECTROMAGNETIC] = "electromagnetic", NULL};

const char *const BOUNDARY_NAMES[] = {
    [CASIMIR_DIRICHLET] = "dirichlet", [CASIMIR_NEUMANN] = "neumann", NULL};
