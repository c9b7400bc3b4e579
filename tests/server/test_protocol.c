/* Frames between a worker and its parent. */
#include <stdlib.h>
#include <string.h>

#include "pool/protocol.h"
#include "support/check.h"

/* As slowly as a pipe can deliver. */
static FrameProgress feed(const char *data, size_t size, Frame *frame) {
    FrameReader reader = {0};
    FrameProgress progress = FRAME_PARTIAL;
    for (size_t i = 0; i < size && progress == FRAME_PARTIAL; i++) {
        *(char *)frame_space(&reader).data = data[i];
        progress = frame_advance(&reader, 1, frame);
    }
    free(reader.body);
    return progress;
}

static Frame sent_outcome(void) {
    CasimirEntry values[] = {{{{1}}, {"one\0\n", 5}}, {{{2}}, {NULL, 0}}};
    Text text = {0};
    Frame frame = {0};
    protocol_write_outcome(&text, &(CasimirOutcome){2, values, {{{3}}, {"basis", 5}}, 1728, true});
    assert_int_equal(feed(text.data, text.size - 1, &frame), FRAME_PARTIAL);
    assert_int_equal(feed(text.data, text.size, &frame), FRAME_COMPLETE);
    free(text.data);
    return frame;
}

static void an_outcome_arrives_unchanged(void **state) {
    (void)state;
    Frame frame = sent_outcome();
    CasimirOutcome outcome;
    assert_int_equal(frame.type, FRAME_OUTCOME);
    assert_true(protocol_read_outcome(frame.body, &outcome));
    assert_true(outcome.value_count == 2 && outcome.matvecs == 1728 && outcome.used_start);
    assert_memory_equal(outcome.values[0].bytes.data, "one\0\n", 5);
    assert_true(outcome.values[1].key.bytes[0] == 2 && outcome.values[1].bytes.size == 0);
    assert_memory_equal(outcome.subspace.bytes.data, "basis", 5);
    free(outcome.values);
    free(frame.body.data);
}

static void no_shortened_outcome_is_accepted(void **state) {
    (void)state;
    Frame frame = sent_outcome();
    for (size_t size = 0; size + 1 < frame.body.size; size++) {
        CasimirOutcome outcome;
        assert_false(protocol_read_outcome((CasimirBytes){frame.body.data, size}, &outcome));
        free(outcome.values);
    }
    free(frame.body.data);
}

static void a_failure_keeps_its_status_and_pointer(void **state) {
    (void)state;
    CasimirError sent, received;
    casimir_fail(&sent, CASIMIR_NUMERICAL, "/solver", "Not positive definite.");
    Text text = {0};
    Frame frame = {0};
    protocol_write_failure(&text, &sent);
    assert_int_equal(feed(text.data, text.size, &frame), FRAME_COMPLETE);
    assert_true(protocol_read_failure(frame.body, &received));
    assert_int_equal(received.status, sent.status);
    assert_string_equal(received.pointer, sent.pointer);
    assert_string_equal(received.message, sent.message);
    free(text.data);
    free(frame.body.data);
}

static void stray_output_is_no_frame(void **state) {
    (void)state;
    const char *banner = "Welcome to the cluster!\n";
    Frame frame;
    assert_int_equal(feed(banner, strlen(banner), &frame), FRAME_BROKEN);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(an_outcome_arrives_unchanged),
                                       cmocka_unit_test(no_shortened_outcome_is_accepted),
                                       cmocka_unit_test(a_failure_keeps_its_status_and_pointer),
                                       cmocka_unit_test(stray_output_is_no_frame)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
