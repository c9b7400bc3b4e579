#include "check.h"

#include <math.h>
#include <string.h>

void check_near(double actual, double expected, double tolerance, const char *file, int line) {
    if (!(fabs(actual - expected) <= tolerance)) {
        print_error("%.12g is not %.12g: off by %.2e, allowed %.2e\n", actual, expected,
                    fabs(actual - expected), tolerance);
        _fail(file, line);
    }
}

void check_relative(double actual, double expected, double tolerance, const char *file, int line) {
    check_near(actual, expected, tolerance * fabs(expected), file, line);
}

void check_contains(const char *text, const char *words, const char *file, int line) {
    if (!strstr(text, words)) {
        print_error("\"%s\" is not in: %s\n", words, text);
        _fail(file, line);
    }
}

void check_ok(CasimirStatus status, const CasimirError *error, const char *file, int line) {
    if (status != CASIMIR_OK) {
        print_error("%s: %s %s\n", casimir_status_title(status), error->pointer, error->message);
        _fail(file, line);
    }
}
