#include "operator/wave_operator.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "operator/own_operator.h"

/* The best accuracy that is asked of the blocks between bodies. */
static const double FINEST_ACCURACY = 1e-11;

/* Their rounding, relative to Xi, which a resonance magnifies by its gain. A block whose gain is
 * greater than this is damped, by i V(ik) over it. Xi is smooth through a resonance, so it changes
 * by only a few times the damping. */
static const double ROUNDING = 1e-12, GREATEST_GAIN = 1e6, ERROR_PER_DAMPING = 3;

static Problem part_of(const Problem *problem, int imaginary) {
    Problem part = *problem;
    part.part = imaginary ? GREEN_WAVE_IMAGINARY : GREEN_WAVE_REAL;
    return part;
}

static CasimirStatus factor_damped(const Problem *problem, const Scatterer *scatterer,
                                   double damping, WaveBlock *wave, CasimirError *error) {
    CasimirStatus status = CASIMIR_OK;
    wave_block_clear(wave);
    wave->damping = damping;
    if (damping > 0 && !wave_block_add(wave, &wave->decaying.matrix, I * damping))
        return fail_no_memory(error);
    for (int imaginary = 0; !status && imaginary < 2; imaginary++) {
        OwnBlock block = {0};
        Problem part = part_of(problem, imaginary);
        status = own_operator_assemble(
            &part, &(Scatterer){scatterer->wall, scatterer->space, scatterer->radius, &block},
            error);
        if (!status && !wave_block_add(wave, &block.matrix, imaginary ? I : 1))
            status = fail_no_memory(error);
        own_block_destroy(&block);
    }
    return status ? status : wave_block_factor(wave, problem->k, error);
}

CasimirStatus wave_operator_factor(const Problem *problem, const Scatterer *scatterer,
                                   WaveBlock *wave, CasimirError *error) {
    CasimirStatus status = own_operator_assemble(problem, scatterer, error);
    if (!status)
        status = factor_damped(problem, scatterer, 0, wave, error);
    if (!status && wave->gain > GREATEST_GAIN)
        status = factor_damped(problem, scatterer, 1 / GREATEST_GAIN, wave, error);
    half_matrix_destroy(&wave->decaying.matrix);
    return status;
}

/* Near an interior resonance a body's own block is nearly singular, on a density that has almost no
 * field outside. An error in that field is magnified by the block's gain. */
static double accuracy_between(const Problem *problem, const Arrangement *bodies) {
    double accuracy = problem->accuracy;
    for (size_t b = 0; b < bodies->count; b++) {
        double gain = wave_block_of(bodies->scatterers[b]->block)->gain;
        if (gain > RESONANT_GAIN)
            accuracy =
                min(accuracy, max(problem->accuracy * RESONANT_GAIN / gain, FINEST_ACCURACY));
    }
    return accuracy;
}

CasimirStatus wave_operator_solve(const Problem *problem, Arrangement bodies, Solution *solution,
                                  size_t *matvecs, CasimirError *error) {
    Problem problems[2];
    Interaction parts[2];
    double accuracy = accuracy_between(problem, &bodies);
    bool ok = true;
    for (int imaginary = 0; imaginary < 2; imaginary++) {
        problems[imaginary] = part_of(problem, imaginary);
        problems[imaginary].accuracy = accuracy;
        parts[imaginary] = (Interaction){.problem = &problems[imaginary], .bodies = bodies};
        ok = ok && interaction_assemble(&parts[imaginary]);
    }
    System systems[2] = {parts[0].system, parts[1].system};
    CasimirStatus status =
        ok ? wave_solve(systems, problem->accuracy, solution, error) : fail_no_memory(error);
    for (size_t b = 0; b < bodies.count; b++) {
        const WaveBlock *wave = wave_block_of(bodies.scatterers[b]->block);
        solution->error +=
            solution->magnitude * (ROUNDING * wave->gain + ERROR_PER_DAMPING * wave->damping);
    }
    *matvecs += systems->matvecs;
    interaction_destroy(&parts[0]);
    interaction_destroy(&parts[1]);
    return status;
}
