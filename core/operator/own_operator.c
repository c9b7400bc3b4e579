#include "operator/own_operator.h"

#include "assembly/gram.h"
#include "assembly/own_block.h"
#include "base/memory.h"
#include "base/numbers.h"

OwnBlock own_operator_outline(const Problem *problem, const Scatterer *scatterer) {
    const Numbering *numbering = &scatterer->space->numbering;
    int positive_parts = problem->physics->unknowns(scatterer->wall).positive_parts;
    return (OwnBlock){.size = numbering->dof_count,
                      .positive_rows =
                          positive_parts ? numbering->part_ends[positive_parts - 1] : 0};
}

CasimirStatus own_operator_assemble(const Problem *problem, const Scatterer *scatterer,
                                    CasimirError *error) {
    const Numbering *numbering = &scatterer->space->numbering;
    Encounter encounter = problem_encounter(problem, scatterer, scatterer);
    Form forms[MAX_OWN_FORMS];
    Integrator integrators[MAX_OWN_FORMS];
    size_t count = problem->physics->own_forms(&encounter, forms);
    double greatest_radius = 0;
    for (size_t e = 0; e < scatterer->space->element_count; e++)
        greatest_radius = max(greatest_radius, scatterer->space->layout.elements[e].ball.radius);
    for (size_t i = 0; i < count; i++) {
        forms[i].green.part = problem->part;
        integrators[i] = integrator_make(problem->backend, problem->rules, &forms[i],
                                         problem->accuracy / forms[i].sides->sensitivity,
                                         problem->element_count);
        integrator_screen(&integrators[i], greatest_radius);
    }
    OwnBlock *block = scatterer->block;
    *block = own_operator_outline(problem, scatterer);
    block->scales = array_create(block->size, sizeof(double));
    block->matrix = half_matrix_create(block->size, problem->team);
    if (!block->matrix.data || !block->scales ||
        !own_block_assemble(integrators, count, scatterer->space, problem->team, &block->matrix))
        return fail_no_memory(error);
    for (size_t i = 0; i < block->size; i++) {
        /* A dof without incidences gets a row of its own, which couples to nothing. */
        double *diagonal = &half_matrix_column(&block->matrix, i)[i];
        if (*diagonal == 0 && numbering->most_incidences == 0)
            *diagonal = i < block->positive_rows ? 1 : -1;
        block->scales[i] = 1 / sqrt(fabs(*diagonal));
    }
    return CASIMIR_OK;
}

/* Opposite charges on the two faces of a thin plate have so little energy that quadrature errors
 * can change its sign. Further attempts integrate better, and raise the diagonal by these multiples
 * of the error allowed. The diagonal holds only a small share of a smooth density's energy. */
static const double DIAGONAL_RAISES[] = {0, 1, 10};
static const double ACCURACY_GAIN = 1e3;

CasimirStatus own_operator_factor(const Problem *problem, const Scatterer *scatterer,
                                  CasimirError *error) {
    Problem used = *problem;
    OwnBlock *block = scatterer->block;
    for (size_t attempt = 0; attempt < sizeof DIAGONAL_RAISES / sizeof *DIAGONAL_RAISES;
         attempt++) {
        own_block_destroy(block);
        if (own_operator_assemble(&used, scatterer, error))
            return error->status;
        for (size_t i = 0; i < block->size; i++)
            half_matrix_column(&block->matrix, i)[i] *=
                1 + DIAGONAL_RAISES[attempt] * problem->accuracy;
        CasimirStatus status = dense_factor_create(&block->matrix, block->positive_rows,
                                                   problem->team, &block->factor);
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
