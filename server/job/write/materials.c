/* Materials in outgoing documents. */
#include <math.h>

#include "job/documents.h"
#include "job/material_warnings.h"
#include "job/si.h"
#include "job/write/job_parts.h"

/* A report gives eps at 0, and at this many frequencies a decade from 1e-4 eV to 1e3 eV. */
enum { PER_DECADE = 10, FIRST_DECADE = -4, DECADES = 7, CURVE_POINTS = 2 + PER_DECADE * DECADES };

static void write_terms(Text *text, const CasimirMaterial *spec) {
    if (spec->drude.plasma > 0) {
        json_open(text, "drude", '{');
        json_number(text, "plasma", spec->drude.plasma);
        json_number(text, "damping", spec->drude.damping);
        json_close(text, '}');
    }
    if (spec->lorentz_count) {
        json_open(text, "lorentz", '[');
        for (size_t i = 0; i < spec->lorentz_count; i++) {
            json_open(text, NULL, '{');
            json_number(text, "strength", spec->lorentz[i].strength);
            json_number(text, "resonance", spec->lorentz[i].resonance);
            json_number(text, "damping", spec->lorentz[i].damping);
            json_close(text, '}');
        }
        json_close(text, ']');
    }
    if (spec->debye_count) {
        json_open(text, "debye", '[');
        for (size_t i = 0; i < spec->debye_count; i++) {
            json_open(text, NULL, '{');
            json_number(text, "strength", spec->debye[i].strength);
            json_number(text, "relaxation", spec->debye[i].relaxation);
            json_close(text, '}');
        }
        json_close(text, ']');
    }
}

static void write_columns(Text *text, const JobMaterial *material) {
    if (material->table_real)
        json_strings(text, "columns", (const char *[]){"eV", "eps_real", "eps_imag"}, 3);
    else
        json_strings(text, "columns", (const char *[]){"eV", "eps"}, 2);
}

static void write_rows(Text *text, const JobMaterial *material) {
    const CasimirTable *table = &material->spec.table;
    json_open(text, "table", '{');
    write_columns(text, material);
    json_open(text, "rows", '[');
    for (size_t i = 0; i < table->count; i++) {
        json_open(text, NULL, '[');
        json_number(text, NULL, table->frequencies[i]);
        if (material->table_real)
            json_number(text, NULL, material->table_real[i]);
        json_number(text, NULL, table->values[i]);
        json_close(text, ']');
    }
    json_close(text, ']');
    json_close(text, '}');
}

/* As a job would give it. */
static void write_parameters(Text *text, const JobMaterial *material, bool with_rows) {
    const CasimirMaterial *spec = &material->spec;
    if (spec->perfect_conductor) {
        json_string(text, "material", "perfect_conductor");
        return;
    }
    json_open(text, "material", '{');
    json_number(text, "epsilon", spec->epsilon > 0 ? spec->epsilon : 1);
    json_number(text, "mu", spec->mu > 0 ? spec->mu : 1);
    if (material_disperses(spec))
        json_string(text, "unit", "eV");
    write_terms(text, spec);
    if (with_rows && spec->table.count)
        write_rows(text, material);
    if (with_rows && material->source)
        json_string(text, "source", material->source);
    json_close(text, '}');
}

static void write_entry(Text *text, const JobMaterial *material, bool with_rows) {
    const CasimirTable *table = &material->spec.table;
    json_string(text, "name", material->name);
    if (material->description)
        json_string(text, "description", material->description);
    json_string(text, "source", material->source);
    write_parameters(text, material, with_rows);
    if (!table->count)
        return;
    json_open(text, "table", '{');
    write_columns(text, material);
    json_number(text, "rows", (double)table->count);
    json_numbers(text, "range",
                 (double[]){table->frequencies[0], table->frequencies[table->count - 1]}, 2);
    json_close(text, '}');
}

static void write_users(Text *text, const Job *job, const CasimirMaterial *spec) {
    const CasimirSceneSpec *scene = &job->scene_spec;
    json_open(text, "bodies", '[');
    for (const CasimirBody *body = scene->bodies; body < scene->bodies + scene->body_count; body++)
        if (body->material == spec)
            json_string(text, NULL, body->name);
    json_close(text, ']');
    json_open(text, "layers", '[');
    for (const CasimirBody *body = scene->bodies; body < scene->bodies + scene->body_count; body++)
        for (size_t i = 0; i < body->layer_count; i++) {
            if (body->layers[i].material != spec)
                continue;
            json_open(text, NULL, '{');
            json_string(text, "body", body->name);
            json_number(text, "layer", (double)i);
            json_number(text, "thickness", body->layers[i].thickness);
            json_close(text, '}');
        }
    json_close(text, ']');
    json_bool(text, "medium", scene->medium == spec);
}

void write_materials(Text *text, const Job *job) {
    if (job->settings.field != CASIMIR_FIELD_ELECTROMAGNETIC)
        return;
    int line_depth = text->line_depth;
    text->line_depth = text->depth + 1;
    json_open(text, "materials", '[');
    for (size_t i = 0; i < job->material_count; i++) {
        if (!job->materials[i].is_used)
            continue;
        json_open(text, NULL, '{');
        write_entry(text, &job->materials[i], false);
        write_users(text, job, &job->materials[i].spec);
        json_close(text, '}');
    }
    json_close(text, ']');
    text->line_depth = line_depth;
}

CasimirStatus presets_json(CasimirBytes *document, CasimirError *error) {
    size_t count;
    const CasimirPreset *presets = casimir_presets(&count);
    Text text = {.line_depth = 3};
    json_open(&text, NULL, '{');
    json_open(&text, "materials", '[');
    for (size_t i = 0; i < count; i++) {
        JobMaterial material = job_material_of_preset(&presets[i]);
        json_open(&text, NULL, '{');
        write_entry(&text, &material, false);
        json_close(&text, '}');
    }
    json_close(&text, ']');
    json_close(&text, '}');
    return text_finish(&text, document, error);
}

typedef struct EpsilonCurve {
    double ev[CURVE_POINTS], epsilon[CURVE_POINTS];
} EpsilonCurve;

static CasimirStatus trace_curve(const JobMaterial *material, EpsilonCurve *curve,
                                 CasimirError *error) {
    /* Renard's series, which is nearly even in the logarithm and prints short. */
    static const int STEPS[PER_DECADE] = {100, 125, 160, 200, 250, 315, 400, 500, 630, 800};
    curve->ev[0] = 0;
    for (int i = 0; i + 1 < CURVE_POINTS; i++) {
        int decade = i / PER_DECADE;
        curve->ev[i + 1] = STEPS[i % PER_DECADE] * pow(10, decade) / pow(10, 2 - FIRST_DECADE);
    }
    return casimir_material_epsilon(&material->spec, CURVE_POINTS, curve->ev, curve->epsilon,
                                    error);
}

CasimirStatus material_json(const JobMaterial *material, CasimirBytes *document,
                            CasimirError *error) {
    EpsilonCurve curve;
    *document = (CasimirBytes){0};
    if (trace_curve(material, &curve, error))
        return error->status;
    Texts warnings = {0};
    material_warn(material, &warnings);
    Text text = {.line_depth = 2, .failed = warnings.failed};
    json_open(&text, NULL, '{');
    write_entry(&text, material, true);
    json_open(&text, "curve", '[');
    for (int i = 0; i < CURVE_POINTS; i++) {
        json_open(&text, NULL, '{');
        json_number(&text, "eV", curve.ev[i]);
        json_number(&text, "eps", curve.epsilon[i]);
        json_close(&text, '}');
    }
    json_close(&text, ']');
    json_strings(&text, "warnings", (const char *const *)warnings.items, warnings.count);
    json_close(&text, '}');
    texts_clear(&warnings);
    return text_finish(&text, document, error);
}

CasimirStatus material_csv(const JobMaterial *material, CasimirBytes *document,
                           CasimirError *error) {
    EpsilonCurve curve;
    *document = (CasimirBytes){0};
    if (trace_curve(material, &curve, error))
        return error->status;
    Texts notes = {0};
    texts_add(&notes, "%s", material->source ? material->source : material->name);
    material_warn(material, &notes);
    Text text = {.failed = notes.failed};
    for (size_t i = 0; i < notes.count; i++) {
        text_add(&text, "# ");
        text_add_printable(&text, notes.items[i]);
        text_add(&text, "\n");
    }
    texts_clear(&notes);
    text_add(&text, "eV,rad/s,eps");
    for (int i = 0; i < CURVE_POINTS; i++)
        if (isfinite(curve.epsilon[i]))
            text_format(&text, "\n%g,%.7g,%.10g", curve.ev[i], curve.ev[i] * RAD_PER_S_PER_EV,
                        curve.epsilon[i]);
    return text_finish(&text, document, error);
}
