#include "physics/calibration.h"

/* Fitted to Dirichlet walls, and taken for the others at equal order. */
#define COMMON_FIT                                                                                 \
    .first_accuracy = 3e-4, .smooth_gain = 10, .size_per_distance = 1.4, .edge_error = 2.5,        \
    .smooth = {0.2, 0.005}, .graded = {0.3, 0.05}, .stairs = {0.45, 0.07}

/* bench_error_bars dirichlet */
const Calibration CALIBRATION_DIRICHLET = {
    COMMON_FIT,     .narrow_error = 1.1e-4, .degree_lag = 0, .integral_cost = 1,
    .leaf_rank = 1, .subspace_size = 1,     .factor_cost = 1};

/* bench_error_bars neumann */
const Calibration CALIBRATION_NEUMANN = {
    COMMON_FIT,     .narrow_error = 5e-4, .degree_lag = 1, .integral_cost = 2.2,
    .leaf_rank = 6, .subspace_size = 1.3, .factor_cost = 1};

/* bench_error_bars mirror */
const Calibration CALIBRATION_CONDUCTOR = {
    COMMON_FIT,     .narrow_error = 5e-4, .degree_lag = 1, .integral_cost = 3,
    .leaf_rank = 4, .subspace_size = 2.4, .factor_cost = 1};

/* bench_error_bars materials */
const Calibration CALIBRATION_PENETRABLE = {
    COMMON_FIT,     .narrow_error = 5e-4, .degree_lag = 1,   .integral_cost = 15,
    .leaf_rank = 8, .subspace_size = 5,   .factor_cost = 3.3};
