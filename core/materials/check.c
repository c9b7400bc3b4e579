/* What a passive material may be. The bounds keep every square and product finite. */
#include <math.h>

#include "casimir/material.h"

static const double LEAST_FREQUENCY = 1e-22, GREATEST_FREQUENCY = 1e22, GREATEST_RESPONSE = 1e20;
/* By this share a table's eps(i xi) may rise from row to row through rounding. */
static const double ROUNDING_RISE = 1e-3;

static const char GAIN[] = "A negative one would amplify light, and has no equilibrium. ";

/* 0 passes where `may_vanish`. `why` explains the lower bound. */
static CasimirStatus check_number(const char *key, double value, bool may_vanish, double least,
                                  double most, const char *why, CasimirError *error) {
    if ((value >= least && value <= most) || (may_vanish && value == 0))
        return CASIMIR_OK;
    casimir_fail(error, CASIMIR_INVALID, NULL, "\"%s\" is %g. %sGive a value from %g to %g.", key,
                 value, value < least && (value < 0 || why != GAIN) ? why : "", least, most);
    return casimir_error_nest(error, "/%s", key);
}

static CasimirStatus check_frequency(const char *key, double value, bool may_vanish,
                                     CasimirError *error) {
    return check_number(key, value, may_vanish, LEAST_FREQUENCY, GREATEST_FREQUENCY, "", error);
}

static CasimirStatus check_damping(double value, CasimirError *error) {
    return check_number("damping", value, true, value > 0 ? LEAST_FREQUENCY : 0, GREATEST_FREQUENCY,
                        GAIN, error);
}

static CasimirStatus check_strength(double value, CasimirError *error) {
    return check_number("strength", value, true, 0, GREATEST_RESPONSE, GAIN, error);
}

static CasimirStatus check_row(const CasimirTable *table, size_t row, CasimirError *error) {
    double frequency = table->frequencies[row], value = table->values[row];
    bool is_loss = table->kind == CASIMIR_TABLE_LOSS;
    if (!(frequency >= LEAST_FREQUENCY && frequency <= GREATEST_FREQUENCY) &&
        (is_loss || frequency != 0))
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "The frequency %g is out of range. Give one from %g to %g.", frequency,
                            LEAST_FREQUENCY, GREATEST_FREQUENCY);
    if (row > 0 && !(frequency > table->frequencies[row - 1]))
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "The frequency %g follows %g. Give them in ascending order, each once.",
                            frequency, table->frequencies[row - 1]);
    if (!(value >= (is_loss ? 0 : 1) && value <= GREATEST_RESPONSE))
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "%s is %g here. In a passive material it is from %d to %g.",
                            is_loss ? "Im eps" : "eps(i xi)", value, !is_loss, GREATEST_RESPONSE);
    if (!is_loss && row > 0 && value > (1 + ROUNDING_RISE) * table->values[row - 1])
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "eps(i xi) rises from %g to %g here, and in a passive material it "
                            "falls with xi. Data at real frequencies need both their parts: \"n\" "
                            "and \"k\", or \"eps_real\" and \"eps_imag\".",
                            table->values[row - 1], value);
    return CASIMIR_OK;
}

static CasimirStatus check_table(const CasimirMaterial *material, CasimirError *error) {
    const CasimirTable *table = &material->table;
    if (table->count == 1)
        return casimir_fail(error, CASIMIR_INVALID, "/table/rows",
                            "A table needs rows at two frequencies or more.");
    for (size_t row = 0; row < table->count; row++)
        if (check_row(table, row, error))
            return casimir_error_nest(error, "/table/rows/%zu", row);
    if (table->count && table->frequencies[0] == 0 && material->drude.plasma > 0)
        return casimir_fail(error, CASIMIR_INVALID, "/drude",
                            "The table starts at frequency 0, so \"drude\" has nothing to "
                            "continue. Remove it, or that row.");
    return CASIMIR_OK;
}

CasimirStatus casimir_material_check(const CasimirMaterial *material, CasimirError *error) {
    if (material->perfect_conductor)
        return CASIMIR_OK;
    if (check_number("epsilon", material->epsilon, true, 1, GREATEST_RESPONSE,
                     "At imaginary frequencies no passive material is below 1; a metal takes "
                     "\"drude\". ",
                     error) ||
        check_number("mu", material->mu, true, 1 / GREATEST_RESPONSE, GREATEST_RESPONSE, "",
                     error) ||
        check_frequency("frequency_unit", material->frequency_unit, true, error))
        return error->status;
    if (check_frequency("plasma", material->drude.plasma, true, error) ||
        check_damping(material->drude.damping, error))
        return casimir_error_nest(error, "/drude");
    for (size_t i = 0; i < material->lorentz_count; i++)
        if (check_strength(material->lorentz[i].strength, error) ||
            check_frequency("resonance", material->lorentz[i].resonance, false, error) ||
            check_damping(material->lorentz[i].damping, error))
            return casimir_error_nest(error, "/lorentz/%zu", i);
    for (size_t i = 0; i < material->debye_count; i++)
        if (check_strength(material->debye[i].strength, error) ||
            check_frequency("relaxation", material->debye[i].relaxation, false, error))
            return casimir_error_nest(error, "/debye/%zu", i);
    return check_table(material, error);
}
