#include "casimir/status.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const struct {
    const char *title;
    int blames_input;
} STATUSES[] = {
#define STATUS_ROW(name, title, input) {title, input},
    CASIMIR_STATUSES(STATUS_ROW)
#undef STATUS_ROW
};

const char *casimir_status_title(CasimirStatus status) {
    return STATUSES[status].title;
}

int casimir_status_blames_input(CasimirStatus status) {
    return STATUSES[status].blames_input;
}

CasimirStatus casimir_fail(CasimirError *error, CasimirStatus status, const char *pointer,
                           const char *format, ...) {
    /* Formatted apart, because the arguments may quote the error that is being replaced. */
    CasimirError failure = {.status = status};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(failure.message, sizeof failure.message, format, arguments);
    va_end(arguments);
    snprintf(failure.pointer, sizeof failure.pointer, "%s", pointer ? pointer : "");
    *error = failure;
    return status;
}

CasimirStatus casimir_error_nest(CasimirError *error, const char *format, ...) {
    char path[2 * sizeof error->pointer];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(path, sizeof error->pointer, format, arguments);
    va_end(arguments);
    memcpy(path + strlen(path), error->pointer, sizeof error->pointer);
    memcpy(error->pointer, path, sizeof error->pointer - 1);
    error->pointer[sizeof error->pointer - 1] = '\0';
    return error->status;
}
