/* Fields, boundaries and materials in a job, and what is refused or doubted. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "fixtures.h"
#include "geometry/scene.h"
#include "job/write/job_parts.h"

#define MAXWELL "`field`:`electromagnetic`,`length_unit`:`um`"
#define PAIR(first, fields)                                                                        \
    "{`bodies`:[{" first "},{`position`:[0,0,3],`shape`:" SPHERE "}]," fields "}"
#define BALL(make) "`shape`:" SPHERE "," make
#define PLANE(make) "`shape`:{`type`:`plane`}," make
#define MADE_OF(material) PAIR(BALL("`material`:" material), MAXWELL)
#define TABLE(columns, rows) "`table`:{`columns`:[" columns "],`rows`:[" rows "]}"
#define NK(rows) TABLE("`eV`,`n`,`k`", rows)
#define COATING "`layers`:[{`material`:`silica`,`thickness`:0.1}]"
#define AT "/bodies/0/material"

/* hbar c = 0.1973269804 eV um */
static const double EV = 1 / 0.1973269804;

static const CasimirScene *scene_of(Job *job) {
    const CasimirScene *scene = NULL;
    CasimirError error;
    assert_ok(job_scene(job, &scene, &error), &error);
    return scene;
}

static void the_field_and_boundaries_are_read(void **state) {
    (void)state;
    Job *job = good_job(PAIR(PLANE("`boundary`:`neumann`"), "`field`:`scalar`"));
    assert_int_equal(job->settings.field, CASIMIR_FIELD_SCALAR);
    assert_int_equal(scene_boundary(scene_of(job), 0), CASIMIR_NEUMANN);
    assert_int_equal(scene_boundary(scene_of(job), 1), CASIMIR_DIRICHLET);
    job_destroy(job);
    job = good_job(WITH(MAXWELL));
    assert_int_equal(job->settings.field, CASIMIR_FIELD_ELECTROMAGNETIC);
    assert_true(material_is_perfect(scene_material(scene_of(job), 0)));
    assert_true(material_is_vacuum(scene_medium(scene_of(job))));
    job_destroy(job);
}

static const char COATED[] =
    PAIR(PLANE("`material`:`Gold`,`layers`:[{`material`:`oxide`,`thickness`:0.1},{`material`:"
               "{`drude`:{`plasma`:9,`damping`:0.035}},`thickness`:0.2}]"),
         MAXWELL ",`medium`:`water`,`materials`:{`spare`:`silver`,`water`:{`epsilon`:2,`source`:"
                 "`mine`},`oxide`:{`mu`:3,`unit`:`rad/s`,`lorentz`:[{`strength`:2,`resonance`:"
                 "1.519267448e15,`damping`:3.038534896e15}],`debye`:[{`strength`:6,`relaxation`:"
                 "7.59633724e14}]}}");

static void materials_reach_the_scene_in_natural_units(void **state) {
    (void)state;
    Job *job = good_job(COATED);
    const CasimirScene *scene = scene_of(job);
    Layers layers = scene_layers(scene, 0);
    assert_true(layers.count == 2 && layers.items[1].thickness == 0.2);
    assert_ptr_equal(layers.items[1].material, scene_material(scene, 0));
    assert_relative(material_epsilon(scene_material(scene, 0), EV), 1 + 81 / 1.035, 1e-9);
    assert_relative(material_epsilon(layers.items[0].material, EV), 1 + 2.0 / 4 + 6.0 / 3, 1e-9);
    assert_true(material_mu(layers.items[0].material) == 3);
    assert_true(material_epsilon(scene_medium(scene), 0) == 2);
    job_destroy(job);
}

static void a_result_lists_the_materials_in_use(void **state) {
    (void)state;
    Job *job = good_job(COATED);
    Text text = {0};
    write_materials(&text, job);
    assert_holds(text.data, "{`name`:`water`,`source`:`mine`,`material`:{`epsilon`:2,`mu`:1},"
                            "`bodies`:[],`layers`:[],`medium`:true}");
    assert_holds(text.data, "Lambrecht");
    assert_holds(text.data, "`drude`:{`plasma`:9,`damping`:0.035}},`bodies`:[`body1`]");
    assert_holds(text.data, "{`name`:`/bodies/0/layers/1/material`,`source`:null");
    assert_holds(text.data, "`layers`:[{`body`:`body1`,`layer`:1,`thickness`:0.2}]");
    assert_null(strstr(text.data, "spare"));
    free(text.data);
    job_destroy(job);
}

/* Computed apart from this program, from the sources' own form of each model. */
static void presets_have_their_published_values(void **state) {
    (void)state;
    static const struct {
        const char *name;
        double epsilon[4]; /* at 0, 0.1, 1 and 10 eV */
    } CASES[] = {{"gold", {INFINITY, 6001, 79.2609, 1.80718}},
                 {"gold_plasma", {INFINITY, 8101, 82, 1.81}},
                 {"silver", {INFINITY, 6885.25, 80.7978, 1.81088}},
                 {"copper", {INFINITY, 5006.48, 55.1063, 1.54548}},
                 {"aluminum", {INFINITY, 11968.1, 202.112, 3.15797}},
                 {"gold_interband", {INFINITY, 4067.27, 66.384, 3.2275}},
                 {"silver_interband", {INFINITY, 4643.35, 69.798, 3.0177}},
                 {"copper_interband", {INFINITY, 5247.74, 75.697, 2.6520}},
                 {"aluminium_interband", {INFINITY, 8733.32, 160.643, 3.1324}},
                 {"silicon", {11.87, 11.8643, 11.3248, 2.7552}},
                 {"silica", {3.9391, 2.8172, 2.1496, 1.7841}},
                 {"silica_bergstrom", {3.82, 2.8595, 2.1095, 1.7050}},
                 {"sapphire", {10.102, 5.1969, 3.0904, 2.3142}},
                 {"silicon_nitride", {7.403, 5.8093, 3.9607, 2.4081}},
                 {"polystyrene", {2.3666, 2.3215, 2.2863, 1.6852}},
                 {"PTFE", {2.0562, 1.8793, 1.7742, 1.5387}},
                 {"water", {78.7403, 2.2509, 1.8600, 1.5588}},
                 {"ethanol", {24.3, 1.9381, 1.8533, 1.5712}}};
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        double found[4];
        CasimirError error;
        assert_ok(casimir_material_epsilon(&find_preset(CASES[i].name)->material, 4,
                                           (double[]){0, 0.1, 1, 10}, found, &error),
                  &error);
        assert_int_equal(!isinf(found[0]), !isinf(CASES[i].epsilon[0]));
        for (int j = isinf(found[0]) != 0; j < 4; j++)
            assert_near(found[j], CASES[i].epsilon[j], fmax(5.1e-5, 8e-6 * found[j]));
    }
}

static void unphysical_materials_are_refused_by_field(void **state) {
    (void)state;
    static const Refusal REFUSALS[] = {
        {MADE_OF("`methanol`"), AT, "Choose from `vacuum`,"},
        {MADE_OF("4"), AT, "{`epsilon`: 4}"},
        {MADE_OF("{`eps`:4}"), AT "/eps", "Did you mean `epsilon`?"},
        {MADE_OF("{`epsilon`:0}"), AT "/epsilon", "1 or more"},
        {MADE_OF("{`epsilon`:-20}"), AT "/epsilon", "a metal takes `drude`"},
        {MADE_OF("{`mu`:-1}"), AT "/mu", "-1"},
        {MADE_OF("{`unit`:`meV`}"), AT "/unit", "Choose from `eV`, `rad/s`."},
        {MADE_OF("{`drude`:{`plasma`:9}}"), AT "/drude/damping", "plasma model"},
        {MADE_OF("{`drude`:{`plasma`:0,`damping`:1}}"), AT "/drude/plasma", "remove `drude`"},
        {MADE_OF("{`drude`:{`plasma`:9,`damping`:-0.1}}"), AT "/drude/damping", "amplify"},
        {MADE_OF("{`lorentz`:[{`strength`:-1,`resonance`:1}]}"), AT "/lorentz/0/strength",
         "amplify"},
        {MADE_OF("{`lorentz`:[{`strength`:1,`resonance`:0}]}"), AT "/lorentz/0/resonance", "is 0"},
        {MADE_OF("{`debye`:[{`strength`:1,`relaxation`:-2}]}"), AT "/debye/0/relaxation", "is -2"},
        {MADE_OF("{" NK("[1,2,0.1],[2,2,-0.1]") "}"), AT "/table/rows/1", "gain"},
        {MADE_OF("{" NK("[1,2,0.1],[-2,2,0.1]") "}"), AT "/table/rows/1", "positive"},
        {MADE_OF("{" NK("[1,2,0.1],[2,2]") "}"), AT "/table/rows/1", "3 numbers"},
        {MADE_OF("{" NK("[1,2,0.1],[1,2,0.2]") "}"), AT "/table/rows", "two frequencies"},
        {MADE_OF("{" NK("[1,2,0],[2,2,0]") "}"), AT "/table/rows", "no absorption"},
        {MADE_OF("{" TABLE("`eV`,`n`", "[1,2],[2,2]") "}"), AT "/table/rows", "Kramers"},
        {MADE_OF("{" TABLE("`eV`,`eps`", "[3,5],[1,4],[2,3]") "}"), AT "/table/rows/0", "rises"},
        {MADE_OF("{" TABLE("`eV`,`eps`", "[1,4],[2,0.9]") "}"), AT "/table/rows/1", "passive"},
        {MADE_OF("{" TABLE("`nm`,`eps`", "[1,4],[2,3]") "}"), AT "/table/columns", "eps_real"},
        {MADE_OF("{" TABLE("`keV`,`eps`", "[1,4],[2,3]") "}"), AT "/table/columns/0", "Choose"},
        {MADE_OF("{`drude`:{`plasma`:9,`damping`:1}," TABLE("`eV`,`eps`", "[0,4],[2,3]") "}"),
         AT "/drude", "nothing to continue"},
        {MADE_OF("{`table`:{`file`:`gold.yml`}}"), AT "/table/file", "/v1/materials/evaluate"},
        {WITH(MAXWELL ",`materials`:{`a/b`:{`mu`:0}}"), "/materials/a~1b/mu", "positive"},
        {WITH(MAXWELL ",`materials`:{`a`:{},`a`:{}}"), "/materials/a", "twice"},
        {WITH(MAXWELL ",`materials`:{`vacuum`:`water`}"), "/materials/vacuum", "redefined"},
        {WITH("`field`:`electromagnetic`,`medium`:`water`"), "/medium", "`length_unit`"},
        {PAIR(PLANE("`layers`:[{`material`:`gold`,`thickness`:0}]"), MAXWELL),
         "/bodies/0/layers/0/thickness", "out of range"},
    };
    assert_all_refused(REFUSALS, CASIMIR_INVALID);
}

static void combinations_without_meaning_are_refused(void **state) {
    (void)state;
    static const Refusal REFUSALS[] = {
        {WITH("`field`:`em`"), "/field", "`electromagnetic`"},
        {WITH("`medium`:`vacuum`"), "/medium", "`field`: `electromagnetic`"},
        {WITH("`materials`:{}"), "/materials", "`field`: `electromagnetic`"},
        {PAIR(BALL("`material`:`perfect_conductor`"), "`mass`:0"), AT, "scalar field"},
        {PAIR(PLANE(COATING), "`mass`:0"), "/bodies/0/layers", "scalar field"},
        {PAIR(BALL("`boundary`:`dirichlet`"), MAXWELL), "/bodies/0/boundary", "`field`: `scalar`"},
        {PAIR(BALL("`boundary`:`neumann`"), "`real_wavenumbers`:[1]"), "/bodies/0/boundary",
         "`real_wavenumbers`"},
        {WITH(MAXWELL ",`mass`:1"), "/mass", "no `mass`"},
        {WITH(MAXWELL ",`real_wavenumbers`:[1]"), "/real_wavenumbers", "electromagnetic"},
        {WITH(MAXWELL ",`medium`:`perfect_conductor`"), "/medium", "No field enters"},
        {IN_PLANE(MAXWELL ",`medium`:`water`"), "/medium", "Two dimensions"},
        {MADE_OF("{`epsilon`:1}"), AT, "medium itself"},
        {PAIR(BALL(COATING), MAXWELL), "/bodies/0/layers", "Only a plane"},
        {PAIR("`shape`:{`type`:`disk`,`radius`:1},`material`:`gold`", MAXWELL), AT, "thickness"},
        {PAIR("`shape`:{`type`:`rectangle`,`size`:[1,1]},`material`:`gold`", MAXWELL), AT,
         "thickness"},
        {PAIR("`shape`:{`type`:`prism`,`outline`:[[0,0],[1,0],[0,1]],`height`:0},`material`:`gold`",
              MAXWELL),
         AT, "A sheet"},
        {PAIR("`shape`:{`type`:`revolution`,`profile`:[[0,0],[1,1]]},`material`:`gold`", MAXWELL),
         AT, "A sheet"},
        {PAIR(PLANE("`position`:[0,0,9],`material`:`gold`"), MAXWELL), AT, "`body2` lies beneath"},
        {PAIR(PLANE(COATING), MAXWELL ",`sweep`:{`type`:`shift`,`body`:`body2`,`direction`:[0,0,1],"
                                      "`values`:[0,-6]}"),
         "/bodies/0/layers", "beneath"},
    };
    assert_all_refused(REFUSALS, CASIMIR_INVALID);
}

static void assert_study_refused(const CasimirSceneSpec *spec, CasimirField field,
                                 const char *pointer) {
    CasimirSettings settings = casimir_settings_default();
    settings.field = field;
    CasimirScene *scene = NULL;
    CasimirStudy *study = NULL;
    CasimirError error;
    assert_ok(casimir_scene_create(spec, &scene, &error), &error);
    assert_int_equal(casimir_study_create(scene, &settings, &study, &error), CASIMIR_INVALID);
    assert_string_equal(error.pointer, pointer);
    casimir_scene_destroy(scene);
}

static void an_open_mesh_takes_no_real_material(void **state) {
    (void)state;
    static const char TRIANGLE[] = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    CasimirMesh *mesh = NULL;
    CasimirError error;
    assert_ok(casimir_mesh_read(TRIANGLE, strlen(TRIANGLE), &mesh, &error), &error);
    const CasimirShapeSpec open = {.type = CASIMIR_MESH, .mesh = mesh, .scale = 1};
    const CasimirBody bodies[] = {
        {.name = "a", .shape = open},
        {.name = "b", .shape = open, .position = {3}, .material = &(CasimirMaterial){.mu = 2}}};
    assert_study_refused(&(CasimirSceneSpec){.dimension = 3, .bodies = bodies, .body_count = 2},
                         CASIMIR_FIELD_ELECTROMAGNETIC, "/bodies/1/material");
    casimir_mesh_destroy(mesh);
}

static void the_library_refuses_the_wrong_field_too(void **state) {
    (void)state;
    const CasimirShapeSpec ball = {.type = CASIMIR_SPHERE, .radius = 1};
    const CasimirMaterial glass = {.epsilon = 2};
    CasimirBody bodies[] = {{.name = "a", .shape = ball, .boundary = CASIMIR_NEUMANN},
                            {.name = "b", .shape = ball, .position = {3}, .material = &glass}};
    CasimirSceneSpec spec = {.dimension = 3, .bodies = bodies, .body_count = 2};
    assert_study_refused(&spec, CASIMIR_FIELD_ELECTROMAGNETIC, "/bodies/0/boundary");
    assert_study_refused(&spec, CASIMIR_FIELD_SCALAR, "/bodies/1/material");
    spec.medium = &glass;
    assert_study_refused(&spec, CASIMIR_FIELD_SCALAR, "/medium");
}

/* The gap is 1 um, so c / 2d is 0.1 eV. */
static void doubtful_data_get_a_warning(void **state) {
    (void)state;
#define GOLDEN NK("[0.5,0.63,17.9],[1,0.16,8.9],[3,0.02,2.8]")
    static const struct {
        const char *job, *words; /* NULL: no warning */
    } CASES[] = {
        {MADE_OF("`gold`"), NULL},
        {MADE_OF("{" GOLDEN "}"), "looks like a metal"},
        {MADE_OF("{`drude`:{`plasma`:9,`damping`:0.035}," GOLDEN "}"), NULL},
        {MADE_OF("{" TABLE("`eV`,`eps`", "[0.001,1e6],[0.01,1e5],[10,2]") "}"), "rises steeply"},
        {MADE_OF("{" TABLE("`eV`,`eps`", "[0,4],[0.1,3],[10,2]") "}"), NULL},
        {MADE_OF("{" TABLE("`eV`,`eps`", "[0,4],[0.1,3],[0.5,2]") "}"), "ends at 0.5 eV"},
        {MADE_OF("{" TABLE("`eV`,`eps`", "[0.1,3],[10,2]") "}"), "starts at 0.1 eV"},
        {MADE_OF("{" NK("[0.001,1.5,1e-4],[5,1.5,1e-3]") "}"), "is missing"},
        {MADE_OF("{`drude`:{`plasma`:1.37e16,`damping`:5e13}}"), "should be `rad/s`"},
        {MADE_OF("{`drude`:{`plasma`:9,`damping`:5e13}}"), "up to 5e+13 eV"},
        {MADE_OF("{`unit`:`rad/s`,`drude`:{`plasma`:9,`damping`:0.035}}"), "should be `eV`"},
        {MADE_OF("{`drude`:{`plasma`:9,`damping`:0.035}," TABLE("`nm`,`n`,`k`",
                                                                "[0.4,1.5,2],[2,0.9,16]") "}"),
         "Check the unit"},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        Job *job = good_job(CASES[i].job);
        scene_of(job);
        size_t count;
        const char *const *warnings = job_warnings(job, &count);
        assert_int_equal(count, CASES[i].words != NULL);
        if (CASES[i].words)
            assert_holds(warnings[0], CASES[i].words);
        job_destroy(job);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_field_and_boundaries_are_read),
        cmocka_unit_test(materials_reach_the_scene_in_natural_units),
        cmocka_unit_test(a_result_lists_the_materials_in_use),
        cmocka_unit_test(presets_have_their_published_values),
        cmocka_unit_test(unphysical_materials_are_refused_by_field),
        cmocka_unit_test(combinations_without_meaning_are_refused),
        cmocka_unit_test(an_open_mesh_takes_no_real_material),
        cmocka_unit_test(the_library_refuses_the_wrong_field_too),
        cmocka_unit_test(doubtful_data_get_a_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
