/* What each field of a job becomes, and how a wrong one is refused. */
#include <stdlib.h>
#include <string.h>

#include "fixtures.h"

#define POSES(poses) "`sweep`:{`type`:`poses`,`poses`:[" poses "]}"
#define RANGE(count) "{`from`:1,`to`:2,`count`:" count "}"

static void settings_are_read(void **state) {
    (void)state;
    Job *job = good_job(
        WITH("`tolerance`:1e-5,`discretization`:{`type`:`uniform`,`sizes`:[0.2,0.1]},`mass`:0.5,"
             "`quadrature`:{`type`:`trapezoid`,`nodes`:20.0,`cutoff`:10},`outputs`:[`torque`],"
             "`solver`:{`method`:`inverse_free`,`recycle`:true,`shift`:2},`eigenvalues`:7,"
             "`trace_exponent`:3,`limits`:{`memory_bytes`:5e9,`seconds`:60}"));
    const CasimirSettings *s = &job->settings;
    assert_true(s->tolerance == 1e-5 && s->mass == 0.5 && s->trace_exponent == 3);
    assert_true(s->discretization.type == CASIMIR_DISCRETIZATION_UNIFORM &&
                s->discretization.size_count == 2 && s->discretization.sizes[1] == 0.1);
    assert_true(s->quadrature.nodes == 20 && s->quadrature.cutoff == 10);
    assert_true(s->solver.method == CASIMIR_METHOD_INVERSE_FREE && s->solver.recycle &&
                s->solver.shift == 2 && s->solver.dimension == 100 && s->solver.threshold == 1e-5);
    assert_true(s->torque && !s->force && s->eigenvalues == 7);
    assert_true(s->limits.memory_bytes == 1e9 && s->limits.seconds == 60);
    job_destroy(job);
}

/* hbar c / k_B = 2.289884519e-3 m K, the second radiation constant over 2 pi. */
static void kelvin_becomes_inverse_length(void **state) {
    (void)state;
    Job *job = good_job(WITH("`length_unit`:`um`,`temperature_kelvin`:300"));
    assert_relative(job->settings.temperature, 300e-6 / 2.289884519e-3, 1e-9);
    job_destroy(job);
}

static void length_units_are_read_in_their_usual_spellings(void **state) {
    (void)state;
    static const struct {
        const char *job, *name;
        double metres;
    } CASES[] = {{WITH("`length_unit`:`\u00B5m`"), "um", 1e-6},
                 {WITH("`length_unit`:`\\u03bcm`"), "um", 1e-6},
                 {WITH("`length_unit`:`micron`"), "um", 1e-6},
                 {WITH("`length_unit`:`cm`"), "cm", 1e-2},
                 {WITH("`length_unit`:`\u00C5`"), "angstrom", 1e-10},
                 {WITH("`length_unit`:`\u212B`"), "angstrom", 1e-10}};
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        Job *job = good_job(CASES[i].job);
        assert_string_equal(job->length_unit, CASES[i].name);
        assert_true(job->metres == CASES[i].metres);
        job_destroy(job);
    }
}

static void a_hint_never_names_another_quantity(void **state) {
    (void)state;
    static const Refusal REFUSALS[] = {
        {WITH("`length_unit`:`km`"), "/length_unit", "Choose from `m`, `cm`,"},
        {WITH("`length_unit`:`Mm`"), "/length_unit", "Choose from"},
        {WITH("`temperature_celsius`:20"), "/temperature_celsius", "Choose from"},
        {WITH("`temperature_kelvn`:20"), "/temperature_kelvn", "Did you mean `temperature_kelvin`"},
        {WITH_SHAPE("{`type`:`torus`,`inner_radius`:1}"), "/bodies/1/shape/inner_radius",
         "Choose from"},
        {WITH("`sweep`:{`type`:`gap`,`body`:`b2`}"), "/sweep/body", "Choose from"},
    };
    assert_all_refused(REFUSALS, CASIMIR_INVALID);
}

static void ranges_give_the_numbers_of_a_list(void **state) {
    (void)state;
    Job *job = good_job(WITH("`sweep`:[" SHIFT("{`from`:-0.1,`to`:0.5,`count`:7}") "," SHIFT(
        "{`from`:100,`to`:0.1,`count`:4,`spacing`:`log`}") "]"));
    assert_int_equal(job->point_count, 28);
    assert_memory_equal(job->scene_spec.sweeps[0].values,
                        ((double[]){-0.1, 0, 0.1, 0.2, 0.3, 0.4, 0.5}), 7 * sizeof(double));
    assert_memory_equal(job->scene_spec.sweeps[1].values, ((double[]){100, 10, 1, 0.1}),
                        4 * sizeof(double));
    job_destroy(job);
}

static void two_dimensions_turn_about_z(void **state) {
    (void)state;
    Job *job =
        good_job(IN_PLANE("`sweep`:[{`type`:`rotation`,`turns`:[{`body`:`body2`}],`values`:[9]},"
                          "{`type`:`poses`,`poses`:[{`bodies`:{`body2`:{`rotation`:"
                          "{`degrees`:30}}}}]}]"));
    const CasimirTurn *turn = job->scene_spec.sweeps[0].turns;
    const CasimirMove *move = job->scene_spec.sweeps[1].poses[0].moves;
    assert_true(turn->body == 1 && turn->axis[2] == 1);
    assert_true(move->body == 1 && move->has_rotation && !move->has_position);
    assert_true(move->rotation.degrees == 30 && move->rotation.axis[2] == 1);
    job_destroy(job);
}

static void wrong_structure_is_refused_with_a_pointer(void **state) {
    (void)state;
    static const Refusal REFUSALS[] = {
        {"[]", "", "must be an object"},
        {"{}", "/bodies", "missing"},
        {"{`bodies`:[{}]}", "/bodies", "at least 2"},
        {WITH("`tolerence`:1"), "/tolerence", "Did you mean `tolerance`?"},
        {WITH("`Mass`:1"), "/Mass", "Did you mean `mass`?"},
        {WITH("`temp`:1"), "/temp", "Did you mean `temperature`?"},
        {WITH("`colour`:1"), "/colour", "Choose from `name`,"},
        {WITH("`mass`:1,`m\\u0061ss`:1"), "/mass", "twice"},
        {WITH("`mass`:1e999"), "/mass", "finite"},
        {WITH("`mass`:`1`"), "/mass", "must be a number, not text"},
        {WITH("`mass`:null"), "/mass", "not null"},
        {WITH("`dimension`:1e9"), "/dimension", "2 or 3"},
        {WITH("`dimension`:2"), "/bodies/0/shape/type", "three dimensions"},
        {WITH("`eigenvalues`:1.5"), "/eigenvalues", "whole number"},
        {WITH("`eigenvalues`:1e12"), "/eigenvalues", "out of range"},
        {WITH("`outputs`:[`forces`]"), "/outputs/0", "Did you mean `force`?"},
        {WITH("`trace_exponent`:0"), "/trace_exponent", "above 0"},
        {WITH_SHAPE("{`type`:`shpere`}"), "/bodies/1/shape/type", "Did you mean `sphere`?"},
        {WITH_SHAPE("{`tpye`:`sphere`}"), "/bodies/1/shape/tpye", "Did you mean `type`?"},
        {WITH_SHAPE("{`radius`:1}"), "/bodies/1/shape/type", "Choose from `sphere`"},
        {WITH_SHAPE("{`type`:`sphere`}"), "/bodies/1/shape/radius", "missing"},
        {WITH_SHAPE("{`type`:`circle`}"), "/bodies/1/shape/type", "`dimension`: 2"},
        {WITH_SHAPE("{`type`:`box`,`size`:[1,5,1,1]}"), "/bodies/1/shape/size", "3 numbers, not 4"},
        {WITH_SHAPE("{`type`:`mesh`,`file`:`a.msh`}"), "/bodies/1/shape/file", "Upload"},
        {WITH_SHAPE("{`type`:`mesh`,`id`:`abc`}"), "/bodies/1/shape/id", "64 hex digits"},
        {WITH_SHAPE("{`type`:`mesh`}"), "/bodies/1/shape", "needs the `id`"},
        {"{`bodies`:[{`name`:`body2`,`shape`:" SPHERE "},{}]}", "/bodies/1/name", "Two bodies"},
        {WITH("`sweep`:[]"), "/sweep", "at least 1"},
        {WITH("`sweep`:" SHIFT("[]")), "/sweep/values", "at least 1"},
        {WITH("`sweep`:" SHIFT(RANGE("0"))), "/sweep/values/count", "at least 1"},
        {WITH("`sweep`:" SHIFT("{`from`:0,`to`:1,`count`:3,`spacing`:`log`}")),
         "/sweep/values/spacing", "one sign"},
        {WITH("`sweep`:{`type`:`gap`,`body`:`B`}"), "/sweep/body", "Did you mean `b`?"},
        {WITH(POSES("{`bodies`:{`a/b/c`:{}}}")), "/sweep/poses/0/bodies/a~1b~1c", "No body"},
        {WITH(POSES("{`bodies`:{`a`:{},`a`:{}}}")), "/sweep/poses/0/bodies/a", "twice"},
    };
    assert_all_refused(REFUSALS, CASIMIR_INVALID);
}

static void fields_without_meaning_beside_another_are_refused(void **state) {
    (void)state;
    static const Refusal REFUSALS[] = {
        {WITH("`solver`:{`method`:`dense`,`recycle`:false}"), "/solver/recycle", "no meaning"},
        {WITH("`solver`:{`method`:`arnoldi`,`shift`:1}"), "/solver/shift", "`inverse_free` takes"},
        {WITH("`quadrature`:{`type`:`auto`,`nodes`:9}"), "/quadrature/nodes", "no meaning"},
        {WITH("`temperature_kelvin`:300"), "/temperature_kelvin", "`length_unit`"},
        {WITH("`temperature`:1,`temperature_kelvin`:1"), "/temperature_kelvin", "Keep one"},
        {WITH("`wavenumbers`:[1],`real_wavenumbers`:[1]"), "/real_wavenumbers", "Keep one"},
        {WITH("`wavenumbers`:[1],`outputs`:[`energy`]"), "/outputs/0", "no `energy`"},
        {IN_PLANE("`sweep`:{`type`:`rotation`,`turns`:[{`body`:`body1`,`axis`:[0,1]}]}"),
         "/sweep/turns/0/axis", "no `axis`"},
    };
    assert_all_refused(REFUSALS, CASIMIR_INVALID);
}

static void errors_of_the_core_point_at_what_the_job_wrote(void **state) {
    (void)state;
    static const Refusal REFUSALS[] = {
        {WITH("`sweep`:" SHIFT("[0,-2]")), "/sweep/values/1", "`b`"},
        {WITH("`sweep`:[" SHIFT("[0,-2]") "]"), "/sweep/0/values/1", "`b`"},
        {WITH("`sweep`:" SHIFT("{`from`:0,`to`:-2,`count`:2}")), "/sweep/values", "`b`"},
        {WITH(POSES("{`bodies`:{`b`:{`rotation`:{`axis`:[0,0,0],`degrees`:5}}}}")),
         "/sweep/poses/0", ""},
        {WITH_SHAPE("{`type`:`menger`,`size`:-1,`level`:0}"), "/bodies/1/shape/size", ""},
        {WITH("`wavenumbers`:[1],`length_unit`:`um`,`temperature_kelvin`:300"),
         "/temperature_kelvin", "Remove one"},
    };
    assert_all_refused(REFUSALS, CASIMIR_INVALID);
}

static void sizes_past_the_limits_are_refused(void **state) {
    (void)state;
    static const Refusal REFUSALS[] = {
        {WITH("`sweep`:" SHIFT(RANGE("1e15"))), "/sweep/values/count", "limit is 10000"},
        {WITH("`sweep`:[" SHIFT(RANGE("101")) "," SHIFT(RANGE("100")) "]"), "/sweep", "10100"},
        {WITH("`sweep`:" SHIFT(RANGE("2000")) ",`wavenumbers`:" RANGE("2000")), "/wavenumbers",
         "4000000 values"},
    };
    assert_all_refused(REFUSALS, CASIMIR_TOO_LARGE);
}

static const char TWO_SHEETS[] = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 2\nv 3 0 2\nv 0 3 2\n"
                                 "g small\nf 1 2 3\ng large\nf 4 5 6\n";

static CasimirStatus load_sheets(void *count, JobMeshKind kind, const char *name,
                                 CasimirBytes *content, CasimirError *error) {
    ++*(int *)count;
    if (kind != JOB_MESH_FILE || strcmp(name, "sheets.obj") != 0)
        return casimir_fail(error, CASIMIR_INVALID, NULL, "No mesh %s.", name);
    *content = (CasimirBytes){strdup(TWO_SHEETS), strlen(TWO_SHEETS)};
    return CASIMIR_OK;
}

#define SHEETS(choice) "{`type`:`mesh`,`file`:`sheets.obj`," choice "}"

static void a_file_is_read_once_for_all_its_parts(void **state) {
    (void)state;
    int loads = 0;
    Job *job = NULL;
    CasimirError error;
    assert_ok(try_job("{`bodies`:[{`shape`:" SHEETS("`component`:0") "},{`shape`:" SHEETS(
                          "`group`:`large`") "},{`shape`:" SHEETS("`component`:0") "}]}",
                      &(JobEnvironment){&loads, load_sheets, true, 0}, &job, &error),
              &error);
    const CasimirBody *bodies = job->scene_spec.bodies;
    assert_true(loads == 1 && job->mesh_file_count == 1);
    assert_relative(casimir_mesh_report(bodies[0].shape.mesh)->area, 0.5, 1e-14);
    assert_relative(casimir_mesh_report(bodies[1].shape.mesh)->area, 4.5, 1e-14);
    assert_ptr_equal(bodies[0].shape.mesh, bodies[2].shape.mesh);
    assert_memory_equal(job->mesh_files[0].content.data, TWO_SHEETS, strlen(TWO_SHEETS));
    job_destroy(job);
}

static void mesh_failures_point_at_their_field(void **state) {
    (void)state;
    int loads = 0;
    JobEnvironment environment = {&loads, load_sheets, true, 0};
    Job *job = NULL;
    CasimirError error;
    try_job("{" BODIES(SHEETS("`scale`:1")) ",`mass`:[]}", &environment, &job, &error);
    assert_int_equal(loads, 0); /* a malformed job reads no mesh */
    try_job(WITH_SHAPE(SHEETS("`component`:2")), &environment, &job, &error);
    assert_string_equal(error.pointer, "/bodies/1/shape/component");
    try_job(WITH_SHAPE("{`type`:`mesh`,`file`:`lost.obj`}"), &environment, &job, &error);
    assert_string_equal(error.pointer, "/bodies/1/shape/file");
    assert_string_equal(error.message, "No mesh lost.obj.");
}

static void a_mesh_id_is_the_hex_sha256(void **state) {
    (void)state;
    char id[MESH_ID_SIZE];
    mesh_id_of("abc", 3, id);
    assert_string_equal(id, "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(settings_are_read),
        cmocka_unit_test(kelvin_becomes_inverse_length),
        cmocka_unit_test(length_units_are_read_in_their_usual_spellings),
        cmocka_unit_test(a_hint_never_names_another_quantity),
        cmocka_unit_test(ranges_give_the_numbers_of_a_list),
        cmocka_unit_test(two_dimensions_turn_about_z),
        cmocka_unit_test(wrong_structure_is_refused_with_a_pointer),
        cmocka_unit_test(fields_without_meaning_beside_another_are_refused),
        cmocka_unit_test(errors_of_the_core_point_at_what_the_job_wrote),
        cmocka_unit_test(sizes_past_the_limits_are_refused),
        cmocka_unit_test(a_file_is_read_once_for_all_its_parts),
        cmocka_unit_test(mesh_failures_point_at_their_field),
        cmocka_unit_test(a_mesh_id_is_the_hex_sha256),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
