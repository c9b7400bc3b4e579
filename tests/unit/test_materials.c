/* eps(ik) of models and tables, and the reflection of layers, against closed forms. */
#include <complex.h>
#include <math.h>

#include "materials/reflection.h"
#include "support/check.h"
#include "support/made_materials.h"

static const CasimirLorentz PEAKS[] = {{1.7, 0.12, 0.02}, {1.1, 9, 1.5}};
static const CasimirMaterial VACUUM = {0}, PERFECT = {.perfect_conductor = true},
                             DRUDE = {.drude = {9, 0.035}}, PLASMA = {.drude = {9, 0}},
                             GLASS = {.lorentz = PEAKS, .lorentz_count = 2},
                             MAGNET = {.epsilon = 3, .mu = 20},
                             METAL = {
                                 .drude = {9, 0.035}, .lorentz = PEAKS + 1, .lorentz_count = 1};

static const Material *make(void **state, CasimirMaterial spec) {
    return made(state, &spec);
}

static void models_follow_their_formula(void **state) {
    const Material *all = make(state, (CasimirMaterial){.epsilon = 1.5,
                                                        .mu = 2,
                                                        .frequency_unit = 5,
                                                        .drude = {9, 0.5},
                                                        .lorentz = &(CasimirLorentz){3, 4, 1},
                                                        .lorentz_count = 1,
                                                        .debye = &(CasimirDebye){70, 0.01},
                                                        .debye_count = 1});
    double expected = 1.5 + 81 / (2 * 2.5) + 3 / (1 + 6.0 / 16) + 70.0 / 201;
    assert_relative(material_epsilon(all, 10), expected, 1e-15);
    assert_relative(material_kappa_squared(all, 10), 200 * expected, 1e-15);
    assert_relative(material_scales(all).least, 0.05, 1e-15);
    assert_relative(material_scales(all).greatest, 45, 1e-15);
    assert_true(material_scales(make(state, MAGNET)).greatest == 0);
}

static void static_limits_are_exact(void **state) {
    const Material *glass = make(state, GLASS), *drude = make(state, DRUDE);
    const Material *plasma = make(state, PLASMA);
    const Material *kinds[] = {glass, drude, plasma};
    const double strengths[] = {3.8, 81 / 0.035, 81};
    for (int order = 0; order < 3; order++) {
        assert_int_equal(material_static_limit(kinds[order]).order, order);
        assert_relative(material_static_limit(kinds[order]).strength, strengths[order], 1e-15);
        assert_relative(material_epsilon(kinds[order], 1e-20) * pow(1e-20, order), strengths[order],
                        1e-14);
        assert_true(material_kappa_squared(kinds[order], 0) == (order == 2 ? 81 : 0));
    }
    assert_true(material_kappa_squared(plasma, 1e-200) == 81);
    assert_true(material_epsilon_contrast(drude, plasma, 0).difference == -1);
    assert_true(material_epsilon_contrast(drude, glass, 0).outside == 0);
}

static void keys_tell_materials_apart(void **state) {
    const double at[] = {1, 2}, values[] = {3, 2};
    const CasimirMaterial specs[] = {VACUUM,
                                     PERFECT,
                                     DRUDE,
                                     PLASMA,
                                     GLASS,
                                     METAL,
                                     {.epsilon = 2},
                                     {.mu = 2},
                                     {.drude = {9, 0}, .frequency_unit = 2},
                                     {.table = {CASIMIR_TABLE_LOSS, 2, at, values}},
                                     {.table = {CASIMIR_TABLE_IMAGINARY, 2, at, values}}};
    CasimirKey keys[COUNT(specs)];
    for (size_t i = 0; i < COUNT(specs); i++) {
        keys[i] = material_key(make(state, specs[i]));
        for (size_t j = 0; j < i; j++)
            assert_memory_not_equal(&keys[i], &keys[j], sizeof *keys);
    }
    CasimirKey spelled_out = material_key(make(state, (CasimirMaterial){.epsilon = 1, .mu = 1}));
    assert_memory_equal(&spelled_out, &keys[0], sizeof *keys);
}

/* eps at any complex frequency. */
static double complex model_at(const CasimirMaterial *model, double complex w) {
    double complex eps =
        1 - model->drude.plasma * model->drude.plasma / (w * (w + I * model->drude.damping));
    for (size_t i = 0; i < model->lorentz_count; i++) {
        CasimirLorentz peak = model->lorentz[i];
        eps += peak.strength / (1 - w * (w + I * peak.damping) / (peak.resonance * peak.resonance));
    }
    return eps;
}

static void assert_table_gives_model(void **state, const CasimirMaterial *model,
                                     CasimirTableKind kind, size_t count, double least, double most,
                                     double tolerance) {
    double at[2000], values[2000];
    for (size_t i = 0; i < count; i++) {
        at[i] = least * pow(most / least, (double)i / (double)(count - 1));
        values[i] = kind == CASIMIR_TABLE_LOSS ? cimag(model_at(model, at[i]))
                                               : creal(model_at(model, I * at[i]));
    }
    const Material *table = make(state, (CasimirMaterial){.frequency_unit = 5,
                                                          .drude = model->drude,
                                                          .table = {kind, count, at, values}});
    for (int step = -100; step <= 100; step++) {
        double xi = 0.035 * pow(1.17, step); /* passes through the Drude damping */
        assert_relative(material_epsilon(table, 5 * xi) - 1, creal(model_at(model, I * xi)) - 1,
                        tolerance);
    }
}

static void tables_give_their_model_back(void **state) {
    assert_table_gives_model(state, &GLASS, CASIMIR_TABLE_LOSS, 300, 0.005, 200, 1e-3);
    assert_table_gives_model(state, &GLASS, CASIMIR_TABLE_LOSS, 2000, 0.001, 2000, 2e-6);
    assert_table_gives_model(state, &METAL, CASIMIR_TABLE_LOSS, 300, 0.05, 200, 1e-3);
    assert_table_gives_model(state, &DRUDE, CASIMIR_TABLE_LOSS, 12, 0.6, 6, 1e-4);
    assert_table_gives_model(state, &GLASS, CASIMIR_TABLE_IMAGINARY, 70, 1e-3, 1e4, 1e-3);
    assert_table_gives_model(state, &METAL, CASIMIR_TABLE_IMAGINARY, 60, 1e-2, 1e4, 1e-3);
}

static void a_table_may_hold_the_static_value(void **state) {
    const double at[] = {0, 1, 2}, values[] = {5, 3, 1.8}; /* 1 + 4 / (1 + xi^2) */
    const Material *table =
        make(state, (CasimirMaterial){.table = {CASIMIR_TABLE_IMAGINARY, 3, at, values}});
    assert_relative(material_static_limit(table).strength, 5, 1e-15);
    assert_relative(material_epsilon(table, 0.5), 4.2, 1e-15);
}

static Reflection reflect(const Material *medium, Layers layers, const Material *substrate,
                          double k, double q) {
    Reflector reflector;
    reflector_prepare(&reflector, medium, layers, substrate, k);
    return reflector_at(&reflector, q);
}

static long double decay_of(const Material *material, double k, double q) {
    return sqrtl((long double)q * q + material_kappa_squared(material, k));
}

static long double admittance_of(const Material *material, bool is_tm, double k, double q) {
    return (is_tm ? material_epsilon(material, k) : material_mu(material)) /
           decay_of(material, k, q);
}

/* By the transmission line's formula, which shares nothing with the sum of reflections. */
static double by_admittance(const Material *medium, Layers layers, const Material *substrate,
                            bool is_tm, double k, double q) {
    long double load = admittance_of(substrate, is_tm, k, q);
    for (size_t i = layers.count; i-- > 0;) {
        long double own = admittance_of(layers.items[i].material, is_tm, k, q);
        long double t = tanhl(decay_of(layers.items[i].material, k, q) * layers.items[i].thickness);
        load = own * (load + own * t) / (own + load * t);
    }
    long double outside = admittance_of(medium, is_tm, k, q);
    return (double)((load - outside) / (load + outside));
}

static void every_stack_reflects_as_a_transmission_line(void **state) {
    enum { KINDS = 5 };
    const Material *kinds[KINDS] = {make(state, VACUUM), make(state, GLASS), make(state, MAGNET),
                                    make(state, DRUDE), make(state, PLASMA)};
    const double ks[] = {0, 1e-200, 1e-4, 0.7, 300}, qs[] = {0, 0.01, 3};
    for (int code = 0; code < KINDS * KINDS * KINDS * KINDS * 15; code++) {
        double k = ks[code % 5], q = qs[code / 5 % 3];
        int pick = code / 15;
        const Material *medium = kinds[pick % KINDS], *substrate = kinds[pick / KINDS % KINDS];
        Layers layers = {2, (Layer[]){{kinds[pick / 25 % KINDS], 0.02}, {kinds[pick / 125], 0.3}}};
        Reflection r = reflect(medium, layers, substrate, k, q);
        assert_true(fabs(r.te) <= 1 + 1e-15 && fabs(r.tm) <= 1 + 1e-15);
        if (k < 1e-100 && q == 0)
            continue;
        k = fmax(k, 1e-40);
        assert_near(r.te, by_admittance(medium, layers, substrate, false, k, q), 1e-14);
        assert_near(r.tm, by_admittance(medium, layers, substrate, true, k, q), 1e-14);
    }
}

static void a_mirror_shows_through_the_medium_and_hides_the_rest(void **state) {
    const Material *glass = make(state, GLASS), *perfect = make(state, PERFECT);
    Layers layers = {3, (Layer[]){{glass, 0.25}, {perfect, 1e-9}, {glass, 1}}};
    for (int k = 0; k < 2; k++) {
        Reflection r = reflect(glass, layers, make(state, MAGNET), k, 2);
        double there_and_back = exp(-0.5 * (double)decay_of(glass, k, 2));
        assert_relative(r.te, -there_and_back, 1e-15);
        assert_relative(r.tm, there_and_back, 1e-15);
    }
}

static void faint_and_thin_stacks_keep_their_digits(void **state) {
    const Material *vacuum = make(state, VACUUM),
                   *dense = make(state, (CasimirMaterial){.epsilon = 4});
    const Material *faint = make(
        state, (CasimirMaterial){.lorentz = &(CasimirLorentz){2e-14, 3, 0}, .lorentz_count = 1});
    /* To first order in eps - 1 = 1e-14, at k = 3, q = 4 and so p = 5. */
    Reflection r = reflect(vacuum, (Layers){0}, faint, 3, 4);
    assert_relative(r.te, -1e-14 * 9 / 100, 1e-12);
    assert_relative(r.tm, 1e-14 * (0.5 - 9.0 / 100), 1e-12);
    /* To first order in the thickness. */
    r = reflect(vacuum, (Layers){1, &(Layer){dense, 1e-15}}, vacuum, 3, 4);
    assert_relative(r.te, -1e-15 * 27 / 10, 1e-12);
    assert_relative(r.tm, 1e-15 * (16 * 25 - 52) / 40, 1e-12);
    /* Far out in q, where p and p0 agree to every digit. */
    assert_relative(reflect(vacuum, (Layers){0}, dense, 1, 1e10).te, -3 / 4e20, 1e-12);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_MATERIALS(models_follow_their_formula),
        WITH_MATERIALS(static_limits_are_exact),
        WITH_MATERIALS(keys_tell_materials_apart),
        WITH_MATERIALS(tables_give_their_model_back),
        WITH_MATERIALS(a_table_may_hold_the_static_value),
        WITH_MATERIALS(every_stack_reflects_as_a_transmission_line),
        WITH_MATERIALS(a_mirror_shows_through_the_medium_and_hides_the_rest),
        WITH_MATERIALS(faint_and_thin_stacks_keep_their_digits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
