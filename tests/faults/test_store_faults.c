/* The store when memory, the disk or its space fails: a call does all that it says or nothing, a
 * read gives what was stored or fails, and the next call works. */
#include <ftw.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "faults.h"
#include "store/store.h"

enum {
    ALL_FAULTS = FAULT_MEMORY | FAULT_IO | FAULT_DISK_FULL,
    LARGE_BYTES = 40000,
    NAME_SIZE = 80
};

static const char JOB[] = "{\"name\": \"pair\", \"wavenumbers\": [1], \"discretization\": "
                          "{\"type\": \"uniform\", \"sizes\": [2]}, \"bodies\": ["
                          "{\"shape\": {\"type\": \"sphere\", \"radius\": 1}}, "
                          "{\"shape\": {\"type\": \"sphere\", \"radius\": 1}, "
                          "\"position\": [3, 0, 0]}]}";

typedef struct Bench {
    char folder[40];
    Store *store;
    Job *job;
    char large[LARGE_BYTES + 1]; /* text of several pages */
    char name[NAME_SIZE];        /* of what the next attempt makes */
    int serial;
    JobRecord record;
    CasimirBytes content;
    CasimirStudy *study;
    CasimirPlan *plan;
    CasimirOutcome *outcome;
} Bench;

static CasimirError failure;

static CasimirBytes large(Bench *bench) {
    return (CasimirBytes){bench->large, LARGE_BYTES};
}

static void rename_next(Bench *bench) {
    snprintf(bench->name, NAME_SIZE, "%064d", ++bench->serial);
}

/* Frees the content, which is absent if it is not expected. */
static void assert_content(CasimirBytes content, bool is_expected, const char *expected) {
    assert_int_equal(content.data != NULL, is_expected);
    if (content.data)
        assert_string_equal(content.data, expected);
    free(content.data);
}

static CasimirStatus open_store(void *context, CasimirError *error) {
    Bench *bench = context;
    return store_open(bench->folder, 4 * LARGE_BYTES, &bench->store, error);
}

static int set_up(void **state) {
    Bench *bench = *state = calloc(1, sizeof *bench);
    assert_non_null(mkdtemp(strcpy(bench->folder, "/tmp/casimir-faults-XXXXXX")));
    assert_ok(open_store(bench, &failure), &failure);
    JobEnvironment environment = store_environment(bench->store, 1e9);
    assert_ok(job_parse(JOB, sizeof JOB - 1, &environment, &bench->job, &failure), &failure);
    for (size_t i = 0; i < LARGE_BYTES; i++)
        bench->large[i] = (char)('a' + i % 23);
    rename_next(bench);
    return 0;
}

static int remove_file(const char *path, const struct stat *file, int kind, struct FTW *walk) {
    (void)file, (void)kind, (void)walk;
    return remove(path);
}

static void remove_folder(const Bench *bench) {
    assert_int_equal(nftw(bench->folder, remove_file, 2, FTW_DEPTH), 0);
}

static int expect_ok(void *rows, int count, char **values, char **names) {
    (void)names;
    ++*(int *)rows;
    return count != 1 || strcmp(values[0], "ok") != 0;
}

static int tear_down(void **state) {
    Bench *bench = *state;
    assert_int_equal(store_health(bench->store).damaged_entries, 0);
    assert_int_equal(store_health(bench->store).cache_rebuilds, 0);
    store_close(bench->store);
    char path[NAME_SIZE];
    snprintf(path, sizeof path, "%s/casimir.db", bench->folder);
    sqlite3 *database;
    int rows = 0;
    assert_int_equal(sqlite3_open(path, &database), SQLITE_OK);
    assert_int_equal(sqlite3_exec(database, "PRAGMA integrity_check; PRAGMA foreign_key_check",
                                  expect_ok, &rows, NULL),
                     SQLITE_OK);
    assert_int_equal(rows, 1);
    sqlite3_close(database);
    remove_folder(bench);
    casimir_outcome_destroy(bench->outcome);
    job_destroy(bench->job);
    free(bench);
    return 0;
}

static CasimirStatus add_job(void *context, CasimirError *error) {
    Bench *bench = context;
    return store_add_job(bench->store, &(Submission){bench->job, bench->name, .warnings = "[]"},
                         &bench->record, error);
}

static void check_added_job(void *context, CasimirStatus status) {
    Bench *bench = context;
    JobRecord found;
    assert_ok(store_find_keyed_job(bench->store, bench->name, &found, &failure), &failure);
    assert_int_equal(found.number != 0, !status);
    assert_ok(store_read_spec(bench->store, bench->record.id, &bench->content, &failure), &failure);
    assert_content(bench->content, !status, JOB);
    rename_next(bench);
}

static void adding_a_job(void **state) {
    faults_try_all((Trial){add_job, check_added_job, *state, .kinds = ALL_FAULTS});
}

static void start_another_job(Bench *bench) {
    rename_next(bench);
    assert_ok(add_job(bench, &failure), &failure);
}

static CasimirStatus end_job(void *context, CasimirError *error) {
    Bench *bench = context;
    return store_end_job(bench->store, bench->record.id,
                         &(JobEnding){.status = JOB_DONE, .result = large(bench)}, error);
}

static CasimirStatus read_result(void *context, CasimirError *error) {
    Bench *bench = context;
    return store_read_result(bench->store, bench->record.id, &bench->content, error);
}

static CasimirStatus delete_job(void *context, CasimirError *error) {
    const Bench *bench = context;
    return store_delete_job(bench->store, bench->record.id, error);
}

/* Gives its status, or JOB_STATUS_COUNT if it is gone. */
static int check_job_is_whole(Bench *bench) {
    JobRecord found;
    assert_ok(store_find_job(bench->store, bench->record.id, &found, &failure), &failure);
    assert_ok(read_result(bench, &failure), &failure);
    assert_content(bench->content, found.status == JOB_DONE, bench->large);
    return found.number ? (int)found.status : JOB_STATUS_COUNT;
}

static void check_ended_job(void *bench, CasimirStatus status) {
    assert_int_equal(check_job_is_whole(bench), status ? JOB_QUEUED : JOB_DONE);
    if (!status)
        start_another_job(bench);
}

static void ending_a_job(void **state) {
    start_another_job(*state);
    faults_try_all((Trial){end_job, check_ended_job, *state, .kinds = ALL_FAULTS});
}

static void finish_another_job(Bench *bench) {
    start_another_job(bench);
    assert_ok(end_job(bench, &failure), &failure);
}

static void check_deleted_job(void *bench, CasimirStatus status) {
    assert_int_equal(check_job_is_whole(bench), status ? JOB_DONE : JOB_STATUS_COUNT);
    if (!status)
        finish_another_job(bench);
}

static void deleting_a_job(void **state) {
    finish_another_job(*state);
    faults_try_all((Trial){delete_job, check_deleted_job, *state, .kinds = ALL_FAULTS});
}

/* From the disk, since a store that was just opened has nothing in memory. */
static CasimirStatus open_and_read(void *context, CasimirError *error) {
    Bench *bench = context;
    JobRecord found;
    bench->content = (CasimirBytes){0};
    if (open_store(bench, error) || store_find_job(bench->store, bench->record.id, &found, error))
        return error->status;
    return found.status == JOB_DONE && strcmp(found.name, "pair") == 0
               ? read_result(bench, error)
               : casimir_fail(error, CASIMIR_INVALID, NULL, "The job was misread.");
}

static void check_reading(void *context, CasimirStatus status) {
    Bench *bench = context;
    assert_content(bench->content, !status, bench->large);
    store_close(bench->store);
}

static void opening_and_reading(void **state) {
    Bench *bench = *state;
    finish_another_job(bench);
    store_close(bench->store);
    faults_try_all(
        (Trial){open_and_read, check_reading, bench, .kinds = FAULT_IO | FAULT_DISK_FULL});
    faults_try_all((Trial){open_and_read, check_reading, bench, FAULT_MEMORY, .stride = 11});
    assert_ok(open_store(bench, &failure), &failure);
}

static void check_creation(void *context, CasimirStatus status) {
    Bench *bench = context;
    if (status)
        assert_ok(open_store(bench, &failure), &failure);
    finish_another_job(bench);
    store_close(bench->store);
    remove_folder(bench);
}

static void creating_the_database(void **state) {
    Bench *bench = *state;
    check_creation(bench, CASIMIR_OK);
    faults_try_all(
        (Trial){open_store, check_creation, bench, FAULT_IO | FAULT_DISK_FULL, .stride = 2});
    faults_try_all((Trial){open_store, check_creation, bench, FAULT_MEMORY, .stride = 197});
    assert_ok(open_store(bench, &failure), &failure);
}

static CasimirStatus add_mesh(void *context, CasimirError *error) {
    Bench *bench = context;
    return store_add_mesh(bench->store, bench->name, "m", large(bench),
                          (CasimirBytes){"{\"a\":1}", 7}, error);
}

static void check_added_mesh(void *context, CasimirStatus status) {
    Bench *bench = context;
    assert_ok(store_read_mesh_report(bench->store, bench->name, &bench->content, &failure),
              &failure);
    assert_content(bench->content, !status, "{\"name\":\"m\",\"a\":1}");
    assert_int_equal(store_mesh_bytes(bench->store, bench->name), status ? 0 : LARGE_BYTES);
    rename_next(bench);
}

static void adding_a_mesh(void **state) {
    faults_try_all((Trial){add_mesh, check_added_mesh, *state, .kinds = ALL_FAULTS});
}

static CasimirStatus save_subspace(void *context, CasimirError *error) {
    Bench *bench = context;
    CasimirKey key = casimir_key_of(bench->name, strlen(bench->name));
    CasimirOutcome outcome = {1, &(CasimirEntry){key, {"value", 5}},
                              .subspace = {key, large(bench)}};
    return store_save_outcome(bench->store, &outcome, NULL, 0, error);
}

/* A subspace may be left out of an outcome that is saved, but is never saved in part. */
static void check_subspace(void *context, CasimirStatus status) {
    Bench *bench = context;
    CasimirKey key = casimir_key_of(bench->name, strlen(bench->name));
    CasimirBytes found =
        store_find_start(bench->store, &(CasimirTask){.start_count = 1, .starts = &key}).bytes;
    assert_true(found.size == 0 || (!status && found.size == LARGE_BYTES));
    assert_memory_equal(found.data, bench->large, found.size);
    free(found.data);
    rename_next(bench);
}

static void saving_an_outcome(void **state) {
    faults_try_all((Trial){save_subspace, check_subspace, *state, .kinds = ALL_FAULTS});
}

static CasimirStatus plan(void *context, CasimirError *error) {
    Bench *bench = context;
    bench->plan = NULL;
    return store_plan(bench->store, bench->study, 2e9 + bench->serial++, &bench->plan, error);
}

/* A value that cannot be read is asked for again. */
static void check_plan(void *context, CasimirStatus status) {
    Bench *bench = context;
    if (!status && bench->plan->task_count == 0)
        assert_memory_equal(&bench->plan->result->points[0].nodes[0].value,
                            bench->outcome->values[0].bytes.data, sizeof(double));
    casimir_plan_destroy(bench->plan);
    assert_ok(plan(bench, &failure), &failure);
    assert_int_equal(bench->plan->task_count, 0);
    casimir_plan_destroy(bench->plan);
}

static void planning_from_the_cache(void **state) {
    Bench *bench = *state;
    assert_ok(job_study(bench->job, &bench->study, &failure), &failure);
    assert_ok(plan(bench, &failure), &failure);
    assert_ok(casimir_study_compute(bench->study, bench->plan->tasks[0].request, (CasimirBytes){0},
                                    (CasimirThreads){.count = 1}, &bench->outcome, &failure),
              &failure);
    casimir_plan_destroy(bench->plan);
    assert_ok(store_save_outcome(bench->store, bench->outcome, NULL, 0, &failure), &failure);
    faults_try_all((Trial){plan, check_plan, bench, .kinds = ALL_FAULTS});
}

#define STORE_TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
    faults_install();
    const struct CMUnitTest tests[] = {
        STORE_TEST(adding_a_job),          STORE_TEST(ending_a_job),
        STORE_TEST(deleting_a_job),        STORE_TEST(opening_and_reading),
        STORE_TEST(creating_the_database), STORE_TEST(adding_a_mesh),
        STORE_TEST(saving_an_outcome),     STORE_TEST(planning_from_the_cache)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
