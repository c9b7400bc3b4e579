/* Reading a job when memory runs out. The sanitizers' build also sees what leaks. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "faults.h"
#include "job/job.h"
#include "support/embedded.h"

typedef struct Parsing {
    const char *text;
    Job *job, *undisturbed;
} Parsing;

static CasimirStatus load_tetrahedron(void *context, JobMeshKind kind, const char *name,
                                      CasimirBytes *content, CasimirError *error) {
    static const char FILE[] = "OFF\n4 4 0\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n"
                               "3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n";
    (void)context, (void)kind, (void)name;
    *content = (CasimirBytes){strdup(FILE), sizeof FILE - 1};
    return content->data ? CASIMIR_OK : fail_no_memory(error);
}

static CasimirStatus parse(void *context, CasimirError *error) {
    Parsing *parsing = context;
    JobEnvironment environment = {.load_mesh = load_tetrahedron, .allow_files = true};
    return job_parse(parsing->text, strlen(parsing->text), &environment, &parsing->job, error);
}

static void check_parse(void *context, CasimirStatus status) {
    const Parsing *parsing = context;
    const Job *job = parsing->job, *whole = parsing->undisturbed;
    if (status) {
        assert_int_equal(status, CASIMIR_NO_MEMORY);
        assert_null(job);
        return;
    }
    assert_string_equal(job->name, whole->name);
    assert_int_equal(job->point_count, whole->point_count);
    assert_int_equal(job->mesh_file_count, whole->mesh_file_count);
    assert_int_equal(job->scene_spec.body_count, whole->scene_spec.body_count);
    assert_int_equal(job->settings.wavenumber_count, whole->settings.wavenumber_count);
    job_destroy(parsing->job);
}

static void try_text(const char *text) {
    Parsing parsing = {.text = text};
    CasimirError error;
    assert_ok(parse(&parsing, &error), &error);
    parsing.undisturbed = parsing.job;
    faults_try_all((Trial){parse, check_parse, &parsing, .kinds = FAULT_MEMORY});
    job_destroy(parsing.undisturbed);
}

static void every_example_is_read_whole_or_not_at_all(void **state) {
    (void)state;
    assert_true(example_files.count > 0);
    for (size_t i = 0; i < example_files.count; i++)
        try_text(example_files.files[i].data);
}

static void so_is_a_job_with_a_mesh_file(void **state) {
    (void)state;
    try_text("{\"bodies\": [{\"shape\": {\"type\": \"mesh\", \"file\": \"a.off\"}}, "
             "{\"shape\": {\"type\": \"mesh\", \"file\": \"b.off\"}, \"position\": [3, 0, 0]}]}");
}

int main(void) {
    faults_install();
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_example_is_read_whole_or_not_at_all),
                                       cmocka_unit_test(so_is_a_job_with_a_mesh_file)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
