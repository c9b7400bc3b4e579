/* Files of optical data, as they are downloaded, saved and typed. */
#include <stdlib.h>
#include <string.h>

#include "fixtures.h"
#include "job/files.h"

static const double HC_EV_UM = 1.239841984;

static CasimirStatus try_table(const char *text, const char *columns, Job **job,
                               CasimirError *error) {
    return job_parse_material("t", (CasimirBytes){(void *)text, strlen(text)}, columns,
                              &(JobEnvironment){0}, job, error);
}

static Job *from_file(const char *path) {
    Job *job = NULL;
    CasimirBytes content;
    CasimirError error;
    assert_ok(file_read(path, JOB_MAX_BYTES, &content, &error), &error);
    assert_ok(material_parse_beside(path, content, NULL, &job, &error), &error);
    free(content.data);
    return job;
}

/* n + ik is 2 + 0.25i at 1 um, 2.5 + 0.5i at 0.5 um and 1.5 + 2i at 0.25 um. Takes the job. */
static void assert_is_the_sample(Job *job) {
    const double real[] = {3.9375, 6, -1.75}, loss[] = {1, 2.5, 6};
    const CasimirTable *table = &job->materials->spec.table;
    assert_true(table->kind == CASIMIR_TABLE_LOSS && table->count == 3);
    for (int i = 0; i < 3; i++) {
        assert_relative(table->frequencies[i], HC_EV_UM * (1 << i), 1e-9);
        assert_relative(table->values[i], loss[i], 1e-14);
        assert_relative(job->materials->table_real[i], real[i], 1e-14);
    }
    job_destroy(job);
}

static void files_are_read_as_downloaded(void **state) {
    (void)state;
    Job *job = from_file("tables/rows.yml");
    assert_string_equal(job->materials->source, "Made up for the tests. No journal 1");
    assert_is_the_sample(job);
    assert_is_the_sample(from_file("tables/apart.yml"));
    assert_is_the_sample(from_file("tables/blocks.csv"));
    assert_is_the_sample(from_file("tables/sheet.csv"));
}

static void a_sellmeier_formula_becomes_oscillators(void **state) {
    (void)state;
    Job *jobs[2] = {from_file("tables/sellmeier.yml")};
    CasimirError error;
    assert_ok(try_table("DATA:\n- type: formula 2\n  coefficients: 0.25 1.25 0.01 3 100 0.25\n",
                        NULL, &jobs[1], &error),
              &error);
    for (int i = 0; i < 2; i++) {
        double epsilon; /* at the wavelength i um */
        assert_ok(
            casimir_material_epsilon(&jobs[i]->materials->spec, 1, &HC_EV_UM, &epsilon, &error),
            &error);
        assert_relative(epsilon, 1.5 + 1.25 / 1.01 + 3.0 / 101, 1e-9);
        job_destroy(jobs[i]);
    }
}

static void tables_are_read_as_people_save_them(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {"\xEF\xBB\xBFum,n,k\r\n1,2,0.25\r\n0.5,2.5,0.5\r\n0.25,1.5,2\r\n"},
        {"\"Wavelength, \u00B5m\",n,k\n\"0,25\",\"1,5\",2\n\"0,5\",\"2,5\",\"0,5\"\n1,2,\"0,25\""},
        {"Wavelength (\xB5m)\tRefractive index\tExtinction coefficient\n1\t2\t0,25\n0,5\t2,5\t0,5\n"
         "0,25\t1,5\t2\n"},
        {"# lambda [nm]  n  k\n 1e3  2 0,25\n# again\n 500  2,5 0,5\n250\t1,5 2\n"},
        {"sep=;\nE (eV);Re(\u03B5);Im(\u03B5)\n1.239841984;3.9375;1\n2.479683968;6;2.5\n"
         "4.959367937;\u22121.75;6\n"},
        {"cm-1, eps', eps'', T\n10000, 3.9375, 1, 20\n20000, 6, 2.5, 20\n40000, -1.75, 6, 21\n"},
        {"rad/s|n|k\n1.883651567e15|2|0.25\n3.767303135e15|2.5|0.5\n7.534606269e15|1.5|2\n"},
        {"um,n,k\n0.5,2.4,0.5\n1,2,0.25\n0.7,2.2,\n0.25,1.5,2\n0.5,2.6,0.5\n"},
        {"um,n,k\n1,2,0.25\nPage 2\num,n,k\n0.5,2.5,0.5\n0.25,1.5,2\n"},
        {"wl,n,wl,k\n1,2,0.25,2\n0.7,2.2,0.5,0.5\n0.5,2.5,1,0.25\n0.25,1.5,,\n"},
        {"um,nm,n,,um,k\n1,1000,2,,0.25,2\n0.5,500,2.5,,0.5,0.5\n0.25,250,1.5,,1,0.25\n"},
        {"um,eps',\"eps\"\"\"\n1,3.9375,1\n0.5,6,2.5\n0.25,-1.75,6\n"},
        {"Run 7\n1 9 2 0.25\n0.5 9 2.5 0.5\n0.25 9 1.5 2\n", "um, skip, n, k"},
        {"wl,n,k\n1000,2,0.25\n500,2.5,0.5\n250,1.5,2\n", "nm,n,k"},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        Job *job = NULL;
        CasimirError error;
        assert_ok(try_table(CASES[i][0], CASES[i][1], &job, &error), &error);
        assert_is_the_sample(job);
    }
}

static void a_part_measured_elsewhere_is_interpolated(void **state) {
    (void)state;
    Job *job = NULL;
    CasimirError error;
    assert_ok(try_table("eV,n\n1,1\n5,3\neV,k\n2,1\n4,1\n", NULL, &job, &error), &error);
    assert_memory_equal(job->materials->spec.table.values, ((double[]){3, 5}), 2 * sizeof(double));
    job_destroy(job);
}

static void doubtful_files_are_refused_with_their_line(void **state) {
    (void)state;
    static const char *const CASES[][3] = {
        {"\n", "empty"},
        {"// gold\n{\"epsilon\": 2}", "JSON has no comments"},
        {"1,2,3\n2,2,3\n", "No line names the columns"},
        {"Wavelength,n,k\n1,2,3\n2,2,3\n", "unit of the frequency"},
        {"E (meV),n,k\n1,2,3\n2,2,3\n", "No line names the columns"},
        {"omega (1e15 rad/s),n,k\n1,2,3\n2,2,3\n", "No line names the columns"},
        {"wl,n,k\n400,2,3\n500,2,3\n", "names no unit"},
        {"nm,n,k\n400,2,3\n500,2,3\n", "titled `nm`, and `columns` calls it `um`", "um,n,k"},
        {"eV,n,k,n\n1,2,3,4\n", "Line 1 of `t`: Two columns hold `n`"},
        {"eV,n,k\n", "no rows"},
        {"eV,n,k\n1x,2,3\n2,2,3\n3,2,3\n", "Line 2 of `t`: Column 1 has `1x`"},
        {"eV,n,k\n1,2,3\n2,2,3\n3,2,#N/A\n", "Line 4 of `t`: Column 3 has `#N/A`"},
        {"eV,n,k\n1,2,3\n#REF!,2,3\n3,2,3\n", "Line 3 of `t`: Column 1 has `#REF!`"},
        {"eV,n,k\n1,2,3\n2,2,-3\n", "Line 3 of `t`: `k` is -3"},
        {"eV,n,k\n1,5,2,5,3\n", "decimal commas"},
        {"eV n k\n1 2 3\n2 3\n", "Line 3 of `t`: The row has 2 cells"},
        {"nm;n;k\n1.200;2,5;3\n", "group thousands"},
        {"eV,n,k\n1,2,3\n2,2,3\nkeV,n,k\n3,2,3\n", "follow line 4"},
        {"eV,n,eV,k\n1,2,1,3\n2,2,,3\n", "Line 3 of `t`: Column 3 is empty"},
        {"eV,n,k\n1,2,3\n3,2,3\nSample B\neV,n,k\n2,1,0\n", "Line 6 of `t`: An earlier block"},
        {"eV,eps\n2,3\n\n1,2\n", "Line 2 of `t`: eps(i xi) rises"},
        {"PK\3\4", "Save the sheet as CSV"},
        {"DATA:\n- type: tabulated nk\n  data: |\n    1 2 3\n    2 2 x\n", "Line 5 of `t`"},
        {"DATA:\n- type: tabulated n\n  data: |\n    1 2\n    2 2\n", "needs the absorption"},
        {"DATA:\n- type: formula 5\n  coefficients: 1 2 3\n", "`formula 5`"},
        {"DATA:\n- type: formula 2\n  coefficients: 0 1 -0.1\n", "negative terms"},
        {"DATA:\n- type: [tabulated\n", "not valid YAML"},
        {"DATA:\n- type: [[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]\n", "more structure"},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        Job *job = NULL;
        CasimirError error;
        if (try_table(CASES[i][0], CASES[i][2], &job, &error) != CASIMIR_INVALID)
            fail_msg("Not refused: %s", CASES[i][0]);
        assert_holds(error.message, CASES[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(files_are_read_as_downloaded),
        cmocka_unit_test(a_sellmeier_formula_becomes_oscillators),
        cmocka_unit_test(tables_are_read_as_people_save_them),
        cmocka_unit_test(a_part_measured_elsewhere_is_interpolated),
        cmocka_unit_test(doubtful_files_are_refused_with_their_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
