/* cmocka, with the assertions that numerical tests need. */
#ifndef CASIMIR_TESTS_CHECK_H
#define CASIMIR_TESTS_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "casimir/status.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* |actual - expected| <= tolerance |expected|; fails on NaN. */
#define assert_relative(actual, expected, tolerance)                                               \
    check_relative(actual, expected, tolerance, __FILE__, __LINE__)
/* |actual - expected| <= tolerance; fails on NaN. */
#define assert_near(actual, expected, tolerance)                                                   \
    check_near(actual, expected, tolerance, __FILE__, __LINE__)
#define assert_contains(text, words) check_contains(text, words, __FILE__, __LINE__)

/* The call succeeded; if not, shows the message that it left in *error. */
#define assert_ok(status, error) check_ok(status, error, __FILE__, __LINE__)

void check_relative(double actual, double expected, double tolerance, const char *file, int line);
void check_near(double actual, double expected, double tolerance, const char *file, int line);
void check_contains(const char *text, const char *words, const char *file, int line);
void check_ok(CasimirStatus status, const CasimirError *error, const char *file, int line);

#endif
