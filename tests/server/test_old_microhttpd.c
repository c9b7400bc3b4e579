/* libmicrohttpd's header as it was before 0.9.74, without the names of RFC 9110. */
#include "support/check.h"

#include <microhttpd.h>
#undef MHD_HTTP_CONTENT_TOO_LARGE
#undef MHD_HTTP_UNPROCESSABLE_CONTENT

#include "http/library.h"

static void the_newer_names_of_statuses_are_supplied(void **state) {
    (void)state;
    assert_int_equal(MHD_HTTP_CONTENT_TOO_LARGE, 413);
    assert_int_equal(MHD_HTTP_UNPROCESSABLE_CONTENT, 422);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_newer_names_of_statuses_are_supplied)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
