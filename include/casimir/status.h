/* How calls fail. */
#ifndef CASIMIR_STATUS_H
#define CASIMIR_STATUS_H

/* X(name, title, whether the caller's input is at fault) */
#define CASIMIR_STATUSES(X)                                                                        \
    X(CASIMIR_OK, "Success", 0)                                                                    \
    X(CASIMIR_INVALID, "Invalid input", 1)                                                         \
    X(CASIMIR_TOO_LARGE, "Input exceeds a limit", 1)                                               \
    X(CASIMIR_NO_MEMORY, "Out of memory", 0)                                                       \
    X(CASIMIR_NUMERICAL, "Numerical failure", 0)                                                   \
    X(CASIMIR_SYSTEM, "System failure", 0)

typedef enum CasimirStatus {
#define CASIMIR_STATUS_NAME(name, title, input) name,
    CASIMIR_STATUSES(CASIMIR_STATUS_NAME)
#undef CASIMIR_STATUS_NAME
} CasimirStatus;

/* The detail of a failure. The caller owns it; a failing call fills it. */
typedef struct CasimirError {
    CasimirStatus status;
    char pointer[160]; /* the field at fault, as a JSON Pointer into a job; may be empty */
    char message[640]; /* what is wrong and what to change */
} CasimirError;

const char *casimir_status_title(CasimirStatus status);
int casimir_status_blames_input(CasimirStatus status);

/* Fills *error and returns status. pointer may be NULL. */
CasimirStatus casimir_fail(CasimirError *error, CasimirStatus status, const char *pointer,
                           const char *format, ...) __attribute__((format(printf, 4, 5)));

/* Puts the formatted path in front of error->pointer, and returns error->status. */
CasimirStatus casimir_error_nest(CasimirError *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
