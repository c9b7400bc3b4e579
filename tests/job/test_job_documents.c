/* The documents that go out, from results with known contents. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "fixtures.h"
#include "job/documents.h"
#include "job/json.h"
#include "job/text.h"
#include "job/write/sheet.h"

static const CasimirPoint UNKNOWN = {.gap = 1,
                                     .energy = NAN,
                                     .error = NAN,
                                     .sources = {NAN, NAN, NAN, NAN},
                                     .provisional = true,
                                     .trace = NAN,
                                     .trace_error = NAN,
                                     .mesh_sizes = {NAN, NAN},
                                     .cutoff = NAN};

typedef struct Documents {
    CasimirBytes json, csv, table;
    cJSON *tree;
} Documents;

static Documents write_all(const char *job_text, CasimirPoint *points) {
    Job *job = good_job(job_text);
    CasimirResult result = {job->point_count, 1, points, (char *[]){"Mind \x1b[2J the gap."},
                            CASIMIR_SCHEME_ELEMENTS};
    Documents out;
    CasimirError error;
    assert_ok(result_json(job, &result, &(ResultStat){"matvecs", 9007199254740991.0}, 1, &out.json,
                          &error),
              &error);
    assert_ok(result_csv(out.json, &out.csv, &error), &error);
    assert_ok(result_table(out.json, &out.table, &error), &error);
    assert_ok(sheet_parse(out.json, &out.tree, &error), &error);
    job_destroy(job);
    return out;
}

static void release(Documents out) {
    free(out.json.data);
    free(out.csv.data);
    free(out.table.data);
    cJSON_Delete(out.tree);
}

static void numbers_round_trip_in_their_shortest_form(void **state) {
    (void)state;
    char digits[NUMBER_SIZE];
    number_format(0.1, digits);
    assert_string_equal(digits, "0.1");
    number_format(0.1 + 0.2, digits);
    assert_string_equal(digits, "0.30000000000000004");
    uint64_t bits = 1;
    for (int i = 0; i < 20000; i++) {
        double number;
        bits = bits * 6364136223846793005U + 1442695040888963407U;
        memcpy(&number, &bits, sizeof number);
        number_format(number, digits);
        assert_true(isnan(number) || strtod(digits, NULL) == number);
    }
}

static void strings_stay_valid_json(void **state) {
    (void)state;
    Text text = {0};
    json_string(&text, NULL, "\"\\\n\xc2\x9b\u7403\xe7\x90");
    assert_string_equal(text.data, "\"\\\"\\\\\\u000a\\u009b\u7403\\ufffd\\ufffd\"");
    free(text.data);
}

/* hbar c = 3.16152677e-26 J m. */
static void si_values_follow_each_dimension(void **state) {
    (void)state;
    CasimirLoad loads[] = {{{2, 0, 0}, 0.5}, {{-2, 0, 4}, NAN}};
    CasimirPoint point = UNKNOWN;
    point.energy = point.energy_per_length = -1;
    point.forces = point.torques = loads;
    Documents out = write_all(IN_PLANE("`length_unit`:`nm`,`outputs`:[`force`,`torque`]"), &point);
    const cJSON *si = member(first_item(member(out.tree, "points")), "si");
    assert_relative(member(si, "gap")->valuedouble, 1e-9, 0);
    assert_relative(member(si, "energy")->valuedouble, -3.16152677e-17, 1e-8);
    assert_relative(member(si, "energy_per_length")->valuedouble, -3.16152677e-8, 1e-8);
    assert_relative(member(member(si, "forces"), "body1")->child->valuedouble, 6.32305354e-8, 1e-8);
    assert_relative(member(si, "torque_errors")->child->valuedouble, 1.580763385e-17, 1e-8);
    assert_holds(out.csv.data, ",force_body1_error,force_body2_x,");
    assert_holds(out.csv.data, ",2,0,0,0.5,-2,0,4,,");
    assert_holds(out.csv.data, ",si_torque_body2_z,");
    assert_holds(out.table.data,
                 "\n\ngap  force_body2_x  force_body2_y  force_body2_z  force_body2_error\n"
                 "  1             -2              0              4                  -\n");
    release(out);
}

static void unknown_values_are_null_and_keep_their_columns(void **state) {
    (void)state;
    CasimirPoint point = UNKNOWN;
    point.sources.solver = 0;
    Documents out = write_all(WITH("`outputs`:[`force`],`trace_exponent`:2"), &point);
    assert_holds(out.json.data, "`energy`: null");
    assert_holds(out.json.data, "`forces`: null");
    assert_holds(out.json.data, "`errors_left_out`: [`mesh`,`frequency`,`integration`]");
    assert_holds(out.json.data, "`matvecs`:9007199254740991");
    assert_true(cJSON_IsTrue(member(out.tree, "provisional")));
    assert_string_equal(
        out.csv.data, "gap,energy,error,trace,trace_error,force_a_x,force_a_y,force_a_z,"
                      "force_a_error,force_b_x,force_b_y,force_b_z,force_b_error,converged,"
                      "unknowns,error_mesh,error_frequency,error_integration,error_solver,"
                      "provisional,unit_length,unit_energy,unit_force,unit_wavenumber,unit_trace\n"
                      "1,,,,,,,,,,,,,false,0,,,,0,true,L,hbar*c/L,hbar*c/L^2,1/L,1/L^2\n");
    release(out);
}

static void listed_wavenumbers_have_a_row_each(void **state) {
    (void)state;
    CasimirPoint points[] = {UNKNOWN, UNKNOWN};
    points[0].node_count = 2;
    points[0].nodes = (CasimirNode[]){{2, -0.25, 1e-6, 40, 2, (double[]){0.5, 1.5}},
                                      {0, -0.1 - 0.2, NAN, 0, 1, (double[]){0.25}}};
    Documents out = write_all(
        WITH("`wavenumbers`:[2,0],`eigenvalues`:2,`sweep`:[" SHIFT("[7]") "," SHIFT("[8,9]") "]"),
        points);
    assert_null(member(first_item(member(out.tree, "points")), "energy"));
    assert_holds(out.csv.data, "sweep_1,sweep_2,gap,k,xi,xi_error,subspace_dimension,eigenvalue_1,"
                               "eigenvalue_2,converged");
    assert_holds(out.csv.data, "\n7,8,1,2,-0.25,1e-06,40,0.5,1.5,false");
    assert_holds(out.csv.data, "\n7,8,1,0,-0.30000000000000004,,,0.25,,false");
    assert_holds(out.csv.data, "\n7,9,1,0,,,,,,false");
    release(out);
}

static void users_text_stays_text(void **state) {
    (void)state;
    CasimirPoint points[] = {UNKNOWN, UNKNOWN, UNKNOWN, UNKNOWN};
    Documents out =
        write_all(WITH("`name`:`\\u001b]0;x`,`sweep`:{`type`:`poses`,`poses`:[{`label`:`=1+1`},"
                       "{`label`:`a,\\`b\\`\\n`},{`label`:`\u7403\\u001b`},{}]}"),
                  points);
    assert_holds(out.csv.data, "\n0,'=1+1,1,");
    assert_holds(out.csv.data, "\n1,`a,``b``\n`,1,");
    assert_holds(out.csv.data, "\n2,\u7403\\u001b,1,");
    assert_holds(out.csv.data, "\n3,,1,");
    assert_null(strchr(out.table.data, '\x1b'));
    assert_holds(out.table.data, "\n    0         =1+1    1 ");
    assert_holds(out.table.data, "\n    2     \u7403\\u001b    1 ");
    assert_holds(out.table.data, "Warning: Mind \\u001b[2J the gap.");
    release(out);
}

static void geometry_places_shared_surfaces(void **state) {
    (void)state;
    Job *job = good_job(WITH("`sweep`:[" SHIFT("[0,1]") ",{`type`:`rotation`,`turns`:[{`body`:`b`,"
                                                        "`axis`:[0,0,1]}],`values`:[90,0]}]"));
    CasimirBytes json;
    CasimirError error;
    assert_int_equal(geometry_json(job, 4, &json, &error), CASIMIR_INVALID);
    assert_ok(geometry_json(job, 2, &json, &error), &error);
    assert_holds(json.data, "`point`:2,`points`:4");
    assert_holds(json.data, "`sweep`:[1,90]");
    assert_holds(json.data, "`surface`:0,`rotation`:[[0,-1,0],[1,0,0],[0,0,1]],`position`:[4,0,0]");
    cJSON *tree = cJSON_Parse(json.data);
    assert_int_equal(cJSON_GetArraySize(member(tree, "surfaces")), 1);
    const cJSON *x = first_item(member(first_item(member(tree, "surfaces")), "vertices"));
    assert_non_null(x);
    for (; x; x = x->next->next->next)
        assert_near(hypot(x->valuedouble, hypot(x->next->valuedouble, x->next->next->valuedouble)),
                    1, 1e-4);
    cJSON_Delete(tree);
    free(json.data);
    job_destroy(job);
}

static void segments_go_once_round_a_circle(void **state) {
    (void)state;
    Job *job = good_job(IN_PLANE("`mass`:0"));
    CasimirBytes json;
    CasimirError error;
    assert_ok(geometry_json(job, 0, &json, &error), &error);
    cJSON *tree = cJSON_Parse(json.data);
    const cJSON *surface = first_item(member(tree, "surfaces"));
    const cJSON *vertices = member(surface, "vertices");
    assert_int_equal(member(surface, "corners")->valueint, 2);
    double length = 0;
    for (const cJSON *end = first_item(member(surface, "elements")); end; end = end->next->next) {
        const cJSON *a = cJSON_GetArrayItem(vertices, 3 * end->valueint);
        const cJSON *b = cJSON_GetArrayItem(vertices, 3 * end->next->valueint);
        length +=
            hypot(a->valuedouble - b->valuedouble, a->next->valuedouble - b->next->valuedouble);
    }
    assert_relative(length, 2 * M_PI, 1e-2);
    cJSON_Delete(tree);
    free(json.data);
    job_destroy(job);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_round_trip_in_their_shortest_form),
        cmocka_unit_test(strings_stay_valid_json),
        cmocka_unit_test(si_values_follow_each_dimension),
        cmocka_unit_test(unknown_values_are_null_and_keep_their_columns),
        cmocka_unit_test(listed_wavenumbers_have_a_row_each),
        cmocka_unit_test(users_text_stays_text),
        cmocka_unit_test(geometry_places_shared_surfaces),
        cmocka_unit_test(segments_go_once_round_a_circle),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
