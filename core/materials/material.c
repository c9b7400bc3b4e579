#include "materials/material.h"

#include <math.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "materials/tabulated.h"

/* Below this k the static limit is exact to rounding, and above it a metal's eps is finite. */
static const double STATIC_WAVENUMBER = 1e-100;

/* strength / (1 + k (linear + k quadratic)): a Lorentz oscillator, or a Debye relaxation. */
typedef struct Term {
    double strength, linear, quadratic;
} Term;

struct Material {
    bool is_perfect;
    double constant, mu; /* the first is epsilon - 1 */
    CasimirDrude drude;
    Tabulated *table; /* if there is one, it takes the Drude term's place */
    WavenumberRange scales;
    CasimirKey key;
    size_t term_count;
    Term terms[];
};

static double or_one(double value) {
    return value == 0 ? 1 : value;
}

static void add_scale(Material *material, double k) {
    if (k > 0)
        material->scales =
            (WavenumberRange){min(material->scales.least, k), max(material->scales.greatest, k)};
}

/* A term's scales are where its denominator reaches 2 and 2 + strength. */
static void add_term(Material *material, Term term) {
    if (term.strength == 0)
        return;
    material->terms[material->term_count++] = term;
    const double rises[] = {1, 1 + term.strength};
    for (int i = 0; i < 2; i++)
        add_scale(material,
                  2 * rises[i] /
                      (term.linear + hypot(term.linear, 2 * sqrt(term.quadratic * rises[i]))));
}

static void add_drude(Material *material, double plasma, double damping) {
    if (plasma == 0)
        return;
    material->drude = (CasimirDrude){plasma, damping};
    add_scale(material, damping);
    add_scale(material, plasma * plasma / max(plasma, damping));
}

static CasimirKey key_of(const Material *material, const CasimirTable *table, double unit) {
    Digest digest = digest_begin();
    const double head[] = {
        material->is_perfect,          material->constant,      material->mu,
        material->drude.plasma,        material->drude.damping, (double)material->term_count,
        table->count ? table->kind : 0};
    for (size_t i = 0; i < sizeof head / sizeof *head; i++)
        digest_add_number(&digest, head[i]);
    for (size_t i = 0; i < material->term_count; i++) {
        digest_add_number(&digest, material->terms[i].strength);
        digest_add_number(&digest, material->terms[i].linear);
        digest_add_number(&digest, material->terms[i].quadratic);
    }
    for (size_t i = 0; i < table->count; i++) {
        digest_add_number(&digest, unit * table->frequencies[i]);
        digest_add_number(&digest, table->values[i]);
    }
    return digest_finish(digest);
}

static bool fill(Material *material, const CasimirMaterial *spec) {
    double unit = or_one(spec->frequency_unit);
    *material = (Material){.is_perfect = spec->perfect_conductor,
                           .constant = or_one(spec->epsilon) - 1,
                           .mu = or_one(spec->mu),
                           .scales = {INFINITY, 0}};
    add_drude(material, unit * spec->drude.plasma, unit * spec->drude.damping);
    for (size_t i = 0; i < spec->lorentz_count; i++) {
        CasimirLorentz given = spec->lorentz[i];
        double square = unit * given.resonance * unit * given.resonance;
        add_term(material, (Term){given.strength, unit * given.damping / square, 1 / square});
    }
    for (size_t i = 0; i < spec->debye_count; i++)
        add_term(material,
                 (Term){spec->debye[i].strength, 1 / (unit * spec->debye[i].relaxation), 0});
    const CasimirTable *table = &spec->table;
    material->key = key_of(material, table, unit);
    if (table->count == 0)
        return true;
    add_scale(material, unit * table->frequencies[table->frequencies[0] == 0]);
    add_scale(material, unit * table->frequencies[table->count - 1]);
    material->table = tabulated_create(table, unit, material->drude);
    return material->table;
}

CasimirStatus material_create(const CasimirMaterial *spec, Material **material,
                              CasimirError *error) {
    static const CasimirMaterial PERFECT = {.perfect_conductor = true};
    *material = NULL;
    if (spec->perfect_conductor)
        spec = &PERFECT;
    if (casimir_material_check(spec, error))
        return error->status;
    Material *made =
        malloc(sizeof *made + (spec->lorentz_count + spec->debye_count) * sizeof(Term));
    if (!made || !fill(made, spec)) {
        material_destroy(made);
        return fail_no_memory(error);
    }
    *material = made;
    return CASIMIR_OK;
}

void material_destroy(Material *material) {
    if (material)
        tabulated_destroy(material->table);
    free(material);
}

bool material_is_perfect(const Material *material) {
    return material->is_perfect;
}

bool material_is_vacuum(const Material *material) {
    return !material->is_perfect && material->constant == 0 && material->mu == 1 &&
           material->scales.greatest == 0;
}

CasimirKey material_key(const Material *material) {
    return material->key;
}

void material_digest(const Material *material, Digest *digest) {
    CasimirKey key = material ? material->key : (CasimirKey){{0}};
    digest_add(digest, &key, sizeof key);
}

void layers_digest(Layers layers, Digest *digest) {
    digest_add_number(digest, (double)layers.count);
    for (size_t i = 0; i < layers.count; i++) {
        material_digest(layers.items[i].material, digest);
        digest_add_number(digest, layers.items[i].thickness);
    }
}

static bool is_infinite(const Material *material, double k) {
    return material->is_perfect || (material->drude.plasma > 0 && k < STATIC_WAVENUMBER);
}

/* eps - 1, which keeps its digits where eps is near 1. */
static double susceptibility(const Material *material, double k) {
    if (is_infinite(material, k))
        return INFINITY;
    double sum = material->table ? tabulated_susceptibility(material->table, k)
                                 : drude_susceptibility(material->drude, k);
    for (const Term *term = material->terms; term < material->terms + material->term_count; term++)
        sum += term->strength / (1 + k * (term->linear + k * term->quadratic));
    return material->constant + sum;
}

double material_epsilon(const Material *material, double k) {
    return 1 + susceptibility(material, k);
}

double material_mu(const Material *material) {
    return material->mu;
}

StaticLimit material_static_limit(const Material *material) {
    CasimirDrude drude = material->drude;
    if (material->is_perfect)
        return (StaticLimit){2, INFINITY};
    if (drude.plasma == 0)
        return (StaticLimit){0, material_epsilon(material, 0)};
    return drude.damping > 0 ? (StaticLimit){1, drude.plasma * drude.plasma / drude.damping}
                             : (StaticLimit){2, drude.plasma * drude.plasma};
}

double material_kappa_squared(const Material *material, double k) {
    if (!is_infinite(material, k))
        return k * (k * material_epsilon(material, k)) * material->mu;
    StaticLimit limit = material_static_limit(material);
    return limit.strength * (limit.order == 1 ? k : 1) * material->mu;
}

Contrast material_epsilon_contrast(const Material *inside, const Material *outside, double k) {
    if (inside->is_perfect)
        return (Contrast){1, 0, 1};
    if (!is_infinite(inside, k) && !is_infinite(outside, k)) {
        double a = susceptibility(inside, k), b = susceptibility(outside, k), most = 1 + max(a, b);
        return (Contrast){(1 + a) / most, (1 + b) / most, (a - b) / most};
    }
    StaticLimit in = material_static_limit(inside), out = material_static_limit(outside);
    double a = in.order < out.order ? 0 : in.strength, b = out.order < in.order ? 0 : out.strength;
    return (Contrast){a / max(a, b), b / max(a, b), (a - b) / max(a, b)};
}

double material_kappa_squared_excess(const Material *inside, const Material *outside, double k) {
    if (is_infinite(inside, k) || is_infinite(outside, k))
        return material_kappa_squared(inside, k) - material_kappa_squared(outside, k);
    double a = susceptibility(inside, k), b = susceptibility(outside, k);
    return k * (k * ((a - b) * inside->mu + (1 + b) * (inside->mu - outside->mu)));
}

WavenumberRange material_scales(const Material *material) {
    return material->scales;
}

CasimirStatus casimir_material_epsilon(const CasimirMaterial *material, size_t count,
                                       const double *frequencies, double *epsilons,
                                       CasimirError *error) {
    for (size_t i = 0; i < count; i++)
        if (!(frequencies[i] >= 0 && isfinite(frequencies[i])))
            return casimir_fail(error, CASIMIR_INVALID, NULL,
                                "The frequency %g is out of range. Give 0 or more.",
                                frequencies[i]);
    Material *made;
    CasimirStatus status = material_create(material, &made, error);
    for (size_t i = 0; made && i < count; i++)
        epsilons[i] = material_epsilon(made, or_one(material->frequency_unit) * frequencies[i]);
    material_destroy(made);
    return status;
}
