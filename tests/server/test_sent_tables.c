/* A worker may be on another machine, so a table's file must travel with its job. */
#include <stdlib.h>
#include <string.h>

#include "pool/protocol.h"
#include "support/check.h"

static const char JOB[] =
    "{\"field\": \"electromagnetic\", \"length_unit\": \"nm\", \"bodies\": ["
    "{\"shape\": {\"type\": \"plane\"}, \"material\": {\"table\": {\"file\": \"film.csv\"}}},"
    "{\"shape\": {\"type\": \"plane\"}, \"material\": {\"table\": {\"file\": \"film.csv\"}}}]}";

static CasimirStatus load_film(void *count, JobMeshKind kind, const char *name,
                               CasimirBytes *content, CasimirError *error) {
    static const char FILM[] = "eV,eps\n1,3\n2,2\n";
    (void)kind, (void)name, (void)error;
    ++*(int *)count;
    *content = (CasimirBytes){strdup(FILM), strlen(FILM)};
    return CASIMIR_OK;
}

static void a_worker_gets_a_table_with_the_job(void **state) {
    (void)state;
    int loads = 0;
    Job *job = NULL, *received = NULL;
    CasimirError error;
    JobEnvironment environment = {.context = &loads, .load_mesh = load_film, .allow_files = true};
    assert_ok(job_parse(JOB, strlen(JOB), &environment, &job, &error), &error);
    Text sent = {0};
    protocol_write_job(&sent, job, 1e9);
    FrameReader reader = {0};
    Frame frame = {0};
    for (size_t i = 0; i < sent.size; i++) {
        *(char *)frame_space(&reader).data = sent.data[i];
        frame_advance(&reader, 1, &frame);
    }
    assert_ok(protocol_read_job(frame.body, &received, &error), &error);
    assert_int_equal(loads, 1);
    const CasimirTable *table = &received->scene_spec.bodies[1].material->table;
    assert_int_equal(table->count, 2);
    assert_memory_equal(table->values, ((double[]){3, 2}), 2 * sizeof(double));
    job_destroy(job);
    job_destroy(received);
    free(sent.data);
    free(frame.body.data);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_worker_gets_a_table_with_the_job)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
