#include "study/output_checks.h"

#include "study/meshless.h"

static CasimirStatus check_two_planes(const CasimirSettings *settings, CasimirError *error) {
    const char *field = settings_need_elements(settings);
    if (field)
        return casimir_fail(error, CASIMIR_INVALID, field,
                            "Two planes take Lifshitz's formula, which has no mesh or matrix and "
                            "works at imaginary wavenumbers. Remove \"%s\".",
                            field + 1);
    if (settings->torque)
        return casimir_fail(error, CASIMIR_INVALID, "/outputs",
                            "Two parallel planes feel no \"torque\". Remove it.");
    if (settings->proximity)
        return casimir_fail(error, CASIMIR_INVALID, "/outputs",
                            "For two planes the \"proximity\" estimate is the result itself. "
                            "Remove it, and read \"energy_per_area\" and \"pressure\".");
    if (settings->trace_exponent > 0)
        return casimir_fail(error, CASIMIR_INVALID, "/trace_exponent",
                            "The trace of two planes is infinite. Remove \"trace_exponent\".");
    return CASIMIR_OK;
}

CasimirStatus outputs_check(const CasimirScene *scene, const CasimirSettings *settings,
                            CasimirError *error) {
    if (settings->force_gradient && !scene_travel(scene).exists)
        return casimir_fail(error, CASIMIR_INVALID, "/outputs",
                            "\"force_gradient\" is taken along a \"gap\" or \"shift\" sweep, which "
                            "says what moves and where. Add one; it may have a single value.");
    if (settings->proximity && casimir_scene_body_count(scene) != 2)
        return casimir_fail(error, CASIMIR_INVALID, "/outputs",
                            "\"proximity\" is an estimate for two bodies, and there are %zu. "
                            "Remove it, or run the bodies in pairs.",
                            casimir_scene_body_count(scene));
    return scheme_choose(scene, settings) == CASIMIR_SCHEME_LIFSHITZ
               ? check_two_planes(settings, error)
               : CASIMIR_OK;
}
