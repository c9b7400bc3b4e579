#include "job/material_warnings.h"

#include <math.h>
#include <stdio.h>

#include "job/read/hint.h"

/* Hard X-rays. A model's frequency beyond this many eV was probably meant in rad/s. */
static const double GREATEST_LIKELY_EV = 1e6;
/* 1,500 rad/s. A resonance or a plasma frequency below it was probably meant in eV. */
static const double LEAST_LIKELY_EV = 1e-12;
/* eps - 1 is at most (plasma / xi)^2, and all the electrons of the densest solid have a plasma
 * frequency of 90 eV. So no material has this eps - 1 at this many eV. */
static const double BEYOND_SOLIDS_EV = 300, BEYOND_SOLIDS_SUSCEPTIBILITY = 0.3;
/* With eps - 1 below this at its last row, a table has all the absorption that counts. */
static const double TRANSPARENT = 1e-3;
/* How far Re eps at the first row may exceed the static value before absorption is missed. */
static const double MISSED_SHARE = 0.1;

/* The force across a gap d depends on the frequencies within this factor of c / 2d. */
static const double GAP_BANDWIDTH = 10;

/* The frequencies that a job depends on, in eV. */
typedef struct NeededRange {
    double least, greatest;
} NeededRange;

static double epsilon_at(const JobMaterial *material, double ev) {
    double epsilon = NAN;
    casimir_material_epsilon(&material->spec, 1, &ev, &epsilon, &(CasimirError){0});
    return epsilon;
}

static void warn_of_units(const CasimirMaterial *spec, const char *name, Texts *warnings) {
    double greatest = fmax(spec->drude.plasma, spec->drude.damping);
    for (size_t i = 0; i < spec->lorentz_count; i++)
        greatest = fmax(greatest, fmax(spec->lorentz[i].resonance, spec->lorentz[i].damping));
    for (size_t i = 0; i < spec->debye_count; i++)
        greatest = fmax(greatest, spec->debye[i].relaxation);
    if (greatest > GREATEST_LIKELY_EV || (greatest > 0 && greatest < LEAST_LIKELY_EV))
        texts_add(warnings,
                  "The material \"%s\" has its frequencies at up to %.3g eV, which no real one "
                  "has. Check whether its \"unit\" should be \"%s\".",
                  name, greatest, greatest > 1 ? "rad/s" : "eV");
}

static void warn_of_table_unit(const JobMaterial *material, const char *name, Texts *warnings) {
    const CasimirTable *table = &material->spec.table;
    double epsilon = NAN;
    casimir_material_epsilon(&(CasimirMaterial){.table = *table}, 1, &BEYOND_SOLIDS_EV, &epsilon,
                             &(CasimirError){0});
    if (epsilon > 1 + BEYOND_SOLIDS_SUSCEPTIBILITY)
        texts_add(warnings,
                  "The table of \"%s\" runs from %.3g to %.3g eV, and gives eps = %.3g at %g eV, "
                  "which no real material has. Check the unit of its frequencies or wavelengths.",
                  name, table->frequencies[0], table->frequencies[table->count - 1], epsilon,
                  BEYOND_SOLIDS_EV);
}

/* True if it warned. */
static bool warn_of_metal(const JobMaterial *material, const char *name, Texts *warnings) {
    const double *ev = material->spec.table.frequencies, *values = material->spec.table.values;
    if (!material->table_real) {
        /* A conductor's eps rises as 1 / xi or faster; half that power is taken for a sign. */
        if (ev[0] == 0 || !(values[0] > values[1] * sqrt(ev[1] / ev[0])))
            return false;
        texts_add(warnings,
                  "The table of \"%s\" still rises steeply at its lowest frequency, %.3g eV, as a "
                  "metal's does. It is taken as level below that. For a metal, add \"drude\".",
                  name, ev[0]);
        return true;
    }
    double real = material->table_real[0], loss = values[0];
    if (real >= 0 && !(loss > real && loss > values[1]))
        return false;
    /* The Drude term that has this eps there. */
    double damping = ev[0] * loss / (1 - real);
    double plasma = sqrt((1 - real) * (ev[0] * ev[0] + damping * damping));
    char fit[100] = "";
    if (real < 0)
        snprintf(fit, sizeof fit,
                 " That row alone suggests \"plasma\": %.3g and \"damping\": %.2g, in eV.", plasma,
                 damping);
    texts_add(warnings,
              "The table of \"%s\" looks like a metal's (eps = %.3g + %.3gi at %.3g eV) but has no "
              "continuation, so it is taken as an insulator below that, and the force may be far "
              "too weak. Add \"drude\" beside \"table\".%s",
              name, real, loss, ev[0], fit);
    return true;
}

/* Where an insulator is clear, Re eps is about its static value. */
static void warn_of_missed_absorption(const JobMaterial *material, const char *name,
                                      Texts *warnings) {
    const CasimirTable *table = &material->spec.table;
    double real = material->table_real[0];
    if (!(table->values[0] < MISSED_SHARE * real))
        return;
    double explained = epsilon_at(material, 0);
    if (real > (1 + MISSED_SHARE) * explained)
        texts_add(warnings,
                  "The absorption in the table of \"%s\" accounts for eps = %.3g, but its lowest "
                  "row has %.3g. The rest lies above its last row, at %.3g eV, and is missing. Use "
                  "data that reach the far ultraviolet, or add a \"lorentz\" term for it.",
                  name, explained, real, table->frequencies[table->count - 1]);
}

static void warn_of_range(const JobMaterial *material, const char *name, bool is_open_below,
                          NeededRange needed, Texts *warnings) {
    const CasimirMaterial *spec = &material->spec;
    double first = spec->table.frequencies[0];
    double last = spec->table.frequencies[spec->table.count - 1];
    if (last < needed.greatest && epsilon_at(material, last) > fmax(spec->epsilon, 1) + TRANSPARENT)
        texts_add(warnings,
                  "The table of \"%s\" ends at %.3g eV, and this job needs frequencies up to about "
                  "%.2g eV. Beyond the table eps is extrapolated, which the error bar does not "
                  "cover. Use data that reach higher.",
                  name, last, needed.greatest);
    if (is_open_below && first > needed.least)
        texts_add(warnings,
                  "The table of \"%s\" starts at %.3g eV, and this job needs frequencies down to "
                  "about %.2g eV. Absorption below the table is left out, which the error bar does "
                  "not cover. Use data that reach lower, or add \"lorentz\" or \"debye\" terms.",
                  name, first, needed.least);
}

static bool has_terms_below(const CasimirMaterial *spec, double ev) {
    bool has_any = spec->drude.plasma > 0;
    for (size_t i = 0; i < spec->lorentz_count; i++)
        has_any |= spec->lorentz[i].resonance < ev;
    for (size_t i = 0; i < spec->debye_count; i++)
        has_any |= spec->debye[i].relaxation < ev;
    return has_any;
}

/* `needed` may be NULL. */
static void warn(const JobMaterial *material, const NeededRange *needed, Texts *warnings) {
    const CasimirMaterial *spec = &material->spec;
    Excerpt name = excerpt_of(material->name);
    warn_of_units(spec, name.text, warnings);
    if (material->is_formula)
        texts_add(warnings,
                  "The file of \"%s\" gives a Sellmeier fit to the range where it is transparent. "
                  "That tells little of the absorption far from there, and its static value, "
                  "%.3g, may be well off.",
                  name.text, epsilon_at(material, 0));
    if (!spec->table.count)
        return;
    warn_of_table_unit(material, name.text, warnings);
    bool is_metal = spec->drude.plasma > 0 || warn_of_metal(material, name.text, warnings);
    if (!is_metal && material->table_real)
        warn_of_missed_absorption(material, name.text, warnings);
    if (needed)
        warn_of_range(material, name.text,
                      !is_metal && !has_terms_below(spec, spec->table.frequencies[0]), *needed,
                      warnings);
}

void material_warn(const JobMaterial *material, Texts *warnings) {
    warn(material, NULL, warnings);
}

static void include(NeededRange *range, double least, double greatest) {
    *range = (NeededRange){fmin(range->least, least), fmax(range->greatest, greatest)};
}

void job_warn_of_materials(const Job *job, const CasimirScene *scene, Texts *warnings) {
    const CasimirSettings *settings = &job->settings;
    NeededRange needed = {INFINITY, 0};
    double ev = casimir_electronvolt(job->metres);
    for (size_t i = 0; i < settings->wavenumber_count; i++)
        include(&needed, settings->wavenumbers[i] / ev, settings->wavenumbers[i] / ev);
    for (size_t point = 0; !settings->wavenumber_count && point < job->point_count; point++) {
        double centre = 1 / (2 * casimir_scene_point(scene, point)->gap * ev);
        include(&needed, centre / GAP_BANDWIDTH, centre * GAP_BANDWIDTH);
    }
    for (size_t i = 0; i < job->material_count; i++)
        if (job->materials[i].is_used)
            warn(&job->materials[i], &needed, warnings);
}
