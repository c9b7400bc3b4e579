/* Text that is not JSON, and JSON in every encoding. */
#include <stdlib.h>
#include <string.h>

#include "fixtures.h"
#include "job/text.h"

static void mistakes_get_line_column_and_cause(void **state) {
    (void)state;
    static const Refusal REFUSALS[] = {
        {" \n", "", "empty"},
        {"{\n  `mass`: 1,\n}", "/mass", "line 2, column 12: JSON allows no trailing comma"},
        {"{\r  `a`: [1,\r]}", "/a/0", "line 2, column 10: JSON allows no trailing comma"},
        {"{\r\n// note\r\n}", "", "line 2, column 1: JSON has no comments"},
        {"{} /* note */", "", "column 4: JSON has no comments"},
        {"{`\u7403`: 0,5}", "/\u7403", "line 1, column 8: this looks like a decimal comma"},
        {"{`a`: [1,05]}", "/a/1", "column 9: this looks like a decimal comma"},
        {"{'a': 1}", "", "single quotes"},
        {"{\u201ca\u201d: 1}", "", "typographic quote"},
        {"{`a`: \u22121}", "/a", "typographic minus"},
        {"{`a`:\u00a01}", "/a", "non-breaking"},
        {"{a: 1}", "", "name in double quotes"},
        {"{`a` 1}", "/a", "a colon"},
        {"{`a`: 1 `b`: 2}", "/a", "a comma or '}'"},
        {"{`a`: [1}", "/a/0", "a comma or ']'"},
        {"{`a`: [,1]}", "/a/0", "a value"},
        {"{`a`: True}", "/a", "lower case"},
        {"{`a/b`: {`~`: [0, NaN]}}", "/a~1b/~0/1", "finite"},
        {"{`a`: -Infinity}", "/a", "finite"},
        {"{`a`: 01}", "/a", "leading zero"},
        {"{`a`: 1.}", "/a", "after the point"},
        {"{`a`: .5}", "/a", "write 0.5"},
        {"{`a`: +1}", "/a", "write 0.5"},
        {"{`a`: 1e}", "/a", "exponent"},
        {"{`a`: `x\ny`}", "/a", "not closed"},
        {"{`a`: `x\ty`}", "/a", "control character"},
        {"{`a`: `C:\\meshes`}", "/a", "backslash"},
        {"{`a`: `\\u0000`}", "/a", "cannot hold"},
        {"{`a`: `\\uZZZZ`}", "/a", "four hex digits"},
        {"{`a`: `\\ud800x`}", "/a", "surrogate"},
        {"{`a`: `\\udc00\\udc00`}", "/a", "surrogate"},
        {"{`a`: `caf\xe9`}", "/a", "UTF-8"},
        {"{`a`: `\xc0\xaf`}", "/a", "UTF-8"},
        {"{`a`: `\xed\xa0\x80`}", "/a", "UTF-8"},
        {"{} {}", "", "nothing after the job"},
        {"{`a`: [", "/a/0", "ends too soon"},
    };
    assert_all_refused(REFUSALS, CASIMIR_INVALID);
}

static const char NAMED[] =
    WITH("\r\n\t`name`: `\\u7403\\ud83d\\ude00`,\r`sweep`:" SHIFT("[-0.5, 1E+0]")) " \r\n";

static void every_prefix_of_a_job_is_refused(void **state) {
    (void)state;
    for (size_t length = 0; length <= (size_t)(strrchr(NAMED, '}') - NAMED); length++) {
        char *prefix = strndup(NAMED, length);
        Job *job = NULL;
        CasimirError error;
        assert_int_equal(try_job(prefix, NULL, &job, &error), CASIMIR_INVALID);
        assert_null(job);
        free(prefix);
    }
}

static void encodings_give_the_same_job(void **state) {
    (void)state;
    static const struct {
        const char *mark;
        size_t width, place;
    } ENCODINGS[] = {
        {"\xef\xbb\xbf", 1, 0}, {"\xff\xfe", 2, 0}, {"\xfe\xff", 2, 1}, {"", 2, 0}, {"", 2, 1}};
    for (size_t e = 0; e < sizeof ENCODINGS / sizeof *ENCODINGS; e++) {
        char bytes[2 * sizeof NAMED + 4] = {0};
        size_t size = strlen(ENCODINGS[e].mark);
        memcpy(bytes, ENCODINGS[e].mark, size);
        for (const char *c = NAMED; *c; c++, size += ENCODINGS[e].width)
            bytes[size + ENCODINGS[e].place] = *c == '`' ? '"' : *c;
        Job *job = NULL;
        CasimirError error;
        assert_ok(job_parse(bytes, size, &(JobEnvironment){0}, &job, &error), &error);
        assert_string_equal(job->name, "\u7403\U0001F600");
        assert_near(job->scene_spec.sweeps[0].values[0], -0.5, 0);
        assert_memory_equal(job->text.data, "{\"bodies\"", 9);
        job_destroy(job);
    }
}

static void assert_too_large(const char *head, const char *unit, size_t count, const char *tail,
                             const char *pointer, const char *words) {
    Text text = {0};
    text_add(&text, head);
    for (size_t i = 0; i < count; i++)
        text_add(&text, unit);
    text_add(&text, tail);
    assert_refusals(&(Refusal){text.data, pointer, words}, 1, CASIMIR_TOO_LARGE);
    free(text.data);
}

static void limits_give_their_figures(void **state) {
    (void)state;
    assert_too_large("", "[", 100000, "", "/0/0/0/0/0/0/0/0/0/0/0/0/0/0/0/0", "16 levels");
    assert_too_large("[", "0,", JOB_MAX_VALUES, "0]", "/999999", "1000000 JSON values");
    assert_too_large("{}", "                ", JOB_MAX_BYTES / 16, "", "", "16777218 bytes");
    assert_too_large("{`mass`:0.", "1", 70, "}", "/mass", "63 characters");
    assert_too_large("{`name`:`", "n", 1001, "`}", "/name", "1001 bytes, and the limit is 1000");
    assert_too_large("{`bodies`:[", "{},", 1000, "{}]}", "/bodies", "1001 entries");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mistakes_get_line_column_and_cause),
        cmocka_unit_test(every_prefix_of_a_job_is_refused),
        cmocka_unit_test(encodings_give_the_same_job),
        cmocka_unit_test(limits_give_their_figures),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
