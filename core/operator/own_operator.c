#include "operator/own_operator.h"

#include "assembly/cross_block.h"
#include "assembly/entry_bounds.h"
#include "assembly/gram.h"
#include "assembly/own_block.h"
#include "assembly/precision.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "geometry/placement.h"
#include "space/dof_clusters.h"

/* The truncations of a hierarchical block and of its factor, as multiples of the accuracy. Probes
 * measure the factor against the block, which keeps 30 times more so that it can stand for the
 * truth. Blocks whose scaled entries have a norm below LEAST_NORM keep only that absolute accuracy.
 */
static const double BLOCK_TRUNCATION = 0.1, FACTOR_TRUNCATION = 3, LEAST_NORM = 0.01;

/* A penetrable body's response is what is left between J and M, which magnifies truncations on
 * rods, rings and flakes. Theirs are this many times tighter. */
static const double PENETRABLE_GAIN = 20;

/* From this size on, a positive block whose entries may be rounded to floats is factored in them
 * too. The factor is kept if its rounding changes Xi by less than this share of the accuracy. */
enum { LEAST_ROUNDED_SIZE = 300 };
static const double ROUNDING_SHARE = 0.5;

/* That change over the measured error of an energy: Xi is of the second order in K, and the probes
 * are few. */
static const double ROUNDING_MARGIN = 6;

/* The forms of an own block, and an integrator for each. */
typedef struct OwnForms {
    Form forms[MAX_OWN_FORMS];
    Integrator integrators[MAX_OWN_FORMS];
    size_t count;
} OwnForms;

OwnBlock own_operator_outline(const Problem *problem, const Scatterer *scatterer) {
    const Numbering *numbering = &scatterer->space->numbering;
    int positive_parts = problem->physics->unknowns(scatterer->wall).positive_parts;
    return (OwnBlock){.size = numbering->dof_count,
                      .positive_rows =
                          positive_parts ? numbering->part_ends[positive_parts - 1] : 0};
}

static void make_forms(const Problem *problem, const Scatterer *scatterer, OwnForms *own) {
    Encounter encounter = problem_encounter(problem, scatterer, scatterer);
    own->count = problem->physics->own_forms(&encounter, own->forms);
    double greatest_radius = 0;
    for (size_t e = 0; e < scatterer->space->element_count; e++)
        greatest_radius = max(greatest_radius, scatterer->space->layout.elements[e].ball.radius);
    for (size_t i = 0; i < own->count; i++) {
        Form *form = &own->forms[i];
        form->green.part = problem->part;
        own->integrators[i] =
            integrator_make(problem->backend, problem->rules, form,
                            problem->accuracy / form->sides->sensitivity, problem->element_count);
        integrator_screen(&own->integrators[i], greatest_radius);
    }
}

/* A dof without incidences gets a row of its own, which couples to nothing. */
static void mend_diagonal(const Scatterer *scatterer, size_t dof, double *entry) {
    if (*entry == 0 && scatterer->space->numbering.most_incidences == 0)
        *entry = dof < scatterer->block->positive_rows ? 1 : -1;
}

CasimirStatus own_operator_assemble(const Problem *problem, const Scatterer *scatterer,
                                    CasimirError *error) {
    OwnForms own;
    make_forms(problem, scatterer, &own);
    OwnBlock *block = scatterer->block;
    *block = own_operator_outline(problem, scatterer);
    block->scales = array_create(block->size, sizeof(double));
    block->matrix = half_matrix_create(block->size, problem->team);
    if (!block->matrix.data || !block->scales ||
        !own_block_assemble(own.integrators, own.count, scatterer->space, problem->team,
                            &block->matrix))
        return fail_no_memory(error);
    for (size_t i = 0; i < block->size; i++) {
        double *diagonal = &half_matrix_column(&block->matrix, i)[i];
        mend_diagonal(scatterer, i, diagonal);
        block->scales[i] = 1 / sqrt(fabs(*diagonal));
    }
    return CASIMIR_OK;
}

/* A neutral body's smooth densities are so large for their energy that it is not worth trying. */
static bool may_round(const Problem *problem, const Scatterer *scatterer) {
    const OwnBlock *block = scatterer->block;
    if (block->size < LEAST_ROUNDED_SIZE || block->positive_rows < block->size)
        return false;
    const Side side = {scatterer->space, scatterer->space->layout}, sides[2] = {side, side};
    OwnForms own;
    make_forms(problem, scatterer, &own);
    return !own.forms->sides->is_neutral &&
           precision_choose(own.integrators, sides, precision_single_error(own.forms, sides))
               .is_single;
}

/* False, with the block as it was, if single precision will not do. */
static bool factor_rounded(const Problem *problem, const Scatterer *scatterer) {
    OwnBlock *block = scatterer->block;
    double allowed = ROUNDING_SHARE * problem->accuracy / ROUNDING_MARGIN, error;
    if (!may_round(problem, scatterer))
        return false;
    Factor *factor = single_factor_create(&block->matrix, block->scales, problem->team, &error);
    if (!factor || error > allowed) {
        factor_destroy(factor);
        return false;
    }
    block->factor = factor;
    block->rounding = ROUNDING_MARGIN * error;
    half_matrix_destroy(&block->matrix);
    return true;
}

/* These give no message. The diagonal is raised by a share of itself. */
static CasimirStatus factor_dense(const Problem *problem, const Scatterer *scatterer, double raise,
                                  Factoring factoring) {
    OwnBlock *block = scatterer->block;
    CasimirError unused;
    if (own_operator_assemble(problem, scatterer, &unused))
        return CASIMIR_NO_MEMORY;
    for (size_t i = 0; i < block->size; i++)
        half_matrix_column(&block->matrix, i)[i] *= 1 + raise;
    if (factoring == FACTORING_DENSE_ROUNDED && factor_rounded(problem, scatterer))
        return CASIMIR_OK;
    if (factoring != FACTORING_DENSE_COPY)
        return dense_factor_create(&block->matrix, block->positive_rows, problem->team,
                                   &block->factor);
    HalfMatrix copy = half_matrix_create(block->size, problem->team);
    if (!copy.data)
        return CASIMIR_NO_MEMORY;
    half_matrix_add(&block->matrix, 0, &copy);
    return dense_factor_create(&copy, block->positive_rows, problem->team, &block->factor);
}

/* `accuracy` allows for the forms' cancellation. */
static bool assemble_hierarchical(const Problem *problem, const Scatterer *scatterer,
                                  double *accuracy) {
    const Space *space = scatterer->space;
    OwnBlock *block = scatterer->block;
    OwnForms own;
    make_forms(problem, scatterer, &own);
    *block = own_operator_outline(problem, scatterer);
    *accuracy = own.integrators->accuracy / (own_block_has_both_signs(block) ? PENETRABLE_GAIN : 1);
    block->scales = entry_scales(own.integrators, own.count, space);
    DofCluster *clusters = dof_clusters_create(space, block->positive_rows, &PLACEMENT_AT_REST);
    bool ok = block->scales && clusters && hmatrix_create(clusters, clusters, &block->scaled);
    free(clusters);
    hmatrix_keep_triangle(&block->scaled, LOWER);
    const LeafSink sink = {.matrix = &block->scaled,
                           .scales = {block->scales, block->scales},
                           .truncation = {BLOCK_TRUNCATION * *accuracy, LEAST_NORM},
                           .team = problem->team};
    for (size_t i = 0; ok && i < own.count && space->element_count; i++) {
        CrossJob job = {.sides = {{space, space->layout}, {space, space->layout}},
                        .symmetry = SYMMETRY_SAME_SURFACE,
                        .team = problem->team};
        cross_job_prepare(&job, &own.integrators[i]);
        ok = cross_block_add_to(&job, &sink);
    }
    return ok;
}

static CasimirStatus factor_hierarchical(const Problem *problem, const Scatterer *scatterer,
                                         double raise) {
    OwnBlock *block = scatterer->block;
    double accuracy;
    if (!assemble_hierarchical(problem, scatterer, &accuracy))
        return CASIMIR_NO_MEMORY;
    for (size_t i = 0; i < block->size; i++) {
        double *diagonal = hmatrix_diagonal(&block->scaled, i);
        if (!diagonal)
            return CASIMIR_NO_MEMORY;
        mend_diagonal(scatterer, i, diagonal);
        *diagonal *= 1 + raise;
    }
    return hierarchical_factor_create(&block->scaled, block->scales,
                                      (Truncation){FACTOR_TRUNCATION * accuracy, LEAST_NORM},
                                      problem->team, &block->factor);
}

/* Opposite charges on the two faces of a thin plate have so little energy that quadrature errors
 * can change its sign. Further attempts integrate better, and raise the diagonal by these multiples
 * of the error allowed. The diagonal holds only a small share of a smooth density's energy. */
static const double DIAGONAL_RAISES[] = {0, 1, 10};
static const double ACCURACY_GAIN = 1e3;

CasimirStatus own_operator_factor(const Problem *problem, const Scatterer *scatterer,
                                  Factoring factoring, CasimirError *error) {
    Problem used = *problem;
    for (size_t attempt = 0; attempt < sizeof DIAGONAL_RAISES / sizeof *DIAGONAL_RAISES;
         attempt++) {
        own_block_destroy(scatterer->block);
        double raise = DIAGONAL_RAISES[attempt] * problem->accuracy;
        CasimirStatus status = factoring == FACTORING_HIERARCHICAL
                                   ? factor_hierarchical(&used, scatterer, raise)
                                   : factor_dense(&used, scatterer, raise, factoring);
        if (status != CASIMIR_NUMERICAL)
            return status ? fail_no_memory(error) : CASIMIR_OK;
        used.accuracy /= ACCURACY_GAIN;
        used.element_count = 1;
    }
    return casimir_fail(error, CASIMIR_NUMERICAL, NULL,
                        "A body's own matrix has lost its definiteness at k = %g. Its surface "
                        "nearly covers itself, or its triangles are far larger than 1/k. Model a "
                        "very thin plate as one sheet, or refine the mesh.",
                        problem->k);
}

CasimirStatus own_operator_precondition(const Problem *problem, const Scatterer *scatterer,
                                        CasimirError *error) {
    Encounter encounter = problem_encounter(problem, scatterer, scatterer);
    Form forms[MAX_OWN_FORMS];
    problem->physics->own_forms(&encounter, forms);
    if (form_side_is_plain(forms, 0))
        return CASIMIR_OK;
    Integrator integrator =
        integrator_make(problem->backend, problem->rules, forms, problem->accuracy, 1);
    BlockMatrix gram;
    CasimirStatus status =
        gram_assemble(&integrator, scatterer->space, &gram)
            ? envelope_factor_create(&gram, scatterer->block->size, &scatterer->block->factor)
            : CASIMIR_NO_MEMORY;
    block_matrix_destroy(&gram);
    if (status == CASIMIR_NUMERICAL)
        return casimir_fail(
            error, status, "/solver/method",
            "A mesh's triangles are too unequal for \"inverse_free\". Use another method.");
    return status ? fail_no_memory(error) : CASIMIR_OK;
}
