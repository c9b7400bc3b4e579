/* One material: a preset, or the parts of a model. */
#include "job/read/material.h"

#include <strings.h>

#include "job/si.h"

const CasimirPreset *find_preset(const char *name) {
    size_t count;
    const CasimirPreset *presets = casimir_presets(&count);
    for (const CasimirPreset *preset = presets; preset < presets + count; preset++)
        if (!strcasecmp(name, preset->name) || (preset->alias && !strcasecmp(name, preset->alias)))
            return preset;
    return NULL;
}

JobMaterial job_material_of_preset(const CasimirPreset *preset) {
    return (JobMaterial){.spec = preset->material,
                         .name = preset->name,
                         .description = preset->description,
                         .source = preset->source};
}

void field_adopt(const Field *field, CasimirError *failure) {
    casimir_error_nest(failure, "%s", field->pointer.text);
    if (!field_failed(field))
        *field->error = *failure;
}

/* For a number whose 0 tells the core that it is absent. */
static double read_nonzero(const Field *object, const char *key, const char *advice) {
    Field field = field_member(object, key);
    double number = field_number(&field, NULL);
    if (number == 0)
        field_refuse(&field, "\"%s\" cannot be 0. %s", key, advice);
    return number;
}

static CasimirDrude read_drude(const Field *field) {
    if (!field->json || !field_object(field, (const char *[]){"plasma", "damping", NULL}))
        return (CasimirDrude){0};
    double plasma = read_nonzero(field, "plasma", "For an insulator, remove \"drude\".");
    Field damping = field_member(field, "damping");
    if (!damping.json)
        field_refuse(&damping, "\"damping\" is missing. Give one, or 0 for the plasma model: the "
                               "two differ at any temperature.");
    return (CasimirDrude){plasma, field_number(&damping, NULL)};
}

static CasimirLorentz *read_lorentz(Reader *reader, const Field *list, size_t *count) {
    size_t given = list->json ? field_list(list, 0, JOB_MAX_TERMS) : 0;
    CasimirLorentz *terms = reader_allocate(reader, given, sizeof *terms);
    Field item;
    for (*count = 0; terms && *count < given; ++*count) {
        field_item(list, *count, &item);
        field_object(&item, (const char *[]){"strength", "resonance", "damping", NULL});
        terms[*count].strength = field_number(&item, "strength");
        terms[*count].resonance = field_number(&item, "resonance");
        terms[*count].damping = field_number_or(&item, "damping", 0);
    }
    return terms;
}

static CasimirDebye *read_debye(Reader *reader, const Field *list, size_t *count) {
    size_t given = list->json ? field_list(list, 0, JOB_MAX_TERMS) : 0;
    CasimirDebye *terms = reader_allocate(reader, given, sizeof *terms);
    Field item;
    for (*count = 0; terms && *count < given; ++*count) {
        field_item(list, *count, &item);
        field_object(&item, (const char *[]){"strength", "relaxation", NULL});
        terms[*count].strength = field_number(&item, "strength");
        terms[*count].relaxation = field_number(&item, "relaxation");
    }
    return terms;
}

static void check(const Field *object, const CasimirMaterial *spec) {
    CasimirError failure;
    if (!field_failed(object) && casimir_material_check(spec, &failure))
        field_adopt(object, &failure);
}

static void read_model(Reader *reader, const Field *object, CasimirMaterial *spec) {
    if (field_has(object, "epsilon"))
        spec->epsilon = read_nonzero(object, "epsilon", "Give 1 or more.");
    if (field_has(object, "mu"))
        spec->mu = read_nonzero(object, "mu", "Give a positive number.");
    Field drude = field_member(object, "drude"), lorentz = field_member(object, "lorentz");
    Field debye = field_member(object, "debye");
    spec->drude = read_drude(&drude);
    CasimirLorentz *oscillators = read_lorentz(reader, &lorentz, &spec->lorentz_count);
    CasimirDebye *relaxations = read_debye(reader, &debye, &spec->debye_count);
    spec->lorentz = oscillators;
    spec->debye = relaxations;
    /* Before the unit is changed, so that a refusal quotes the job's own number. */
    check(object, spec);
    if (!field_has(object, "unit") ||
        field_unit(object, "unit", (const char *[]){"eV", "rad/s", NULL}) == 0)
        return;
    spec->drude.plasma /= RAD_PER_S_PER_EV;
    spec->drude.damping /= RAD_PER_S_PER_EV;
    for (size_t i = 0; i < spec->lorentz_count; i++) {
        oscillators[i].resonance /= RAD_PER_S_PER_EV;
        oscillators[i].damping /= RAD_PER_S_PER_EV;
    }
    for (size_t i = 0; i < spec->debye_count; i++)
        relaxations[i].relaxation /= RAD_PER_S_PER_EV;
}

void read_material_object(Reader *reader, const Field *object, JobMaterial *material) {
    static const char *const PARTS[] = {"epsilon", "mu",    "unit",   "drude", "lorentz",
                                        "debye",   "table", "source", NULL};
    if (!field_object(object, PARTS))
        return;
    if (field_has(object, "source"))
        material->source = field_text(object, "source", JOB_MAX_DESCRIPTION_BYTES);
    read_model(reader, object, &material->spec);
    Field table = field_member(object, "table");
    if (table.json)
        read_table(reader, &table, material);
    check(object, &material->spec);
}
