/* A cursor over a file's text or bytes.
 *
 * The first failure sticks: it moves the cursor to the end, and every later read gives zero. So a
 * reader checks scan_ok() in its loops and need not check each call. */
#ifndef CASIMIR_FORMATS_SCANNER_H
#define CASIMIR_FORMATS_SCANNER_H

#include <stdint.h>

#include "casimir/status.h"
#include "formats/text.h"

typedef struct Scanner {
    const char *start, *at, *end;
    const char *format; /* its name, for messages; NULL if arrays stand in for a file */
    bool binary;        /* scan_value() reads bytes, and messages count bytes instead of lines */
    bool big_endian;
    bool comments;      /* from # to the end of the line */
    bool continuations; /* a backslash at the end of a line joins the next one to it */
    bool within_line;   /* words are not sought beyond the end of the line */
    char decimal_sign;  /* the first one met, or 0 */
    CasimirStatus status;
    CasimirError *error;
} Scanner;

typedef struct ValueType {
    enum { VALUE_SIGNED, VALUE_UNSIGNED, VALUE_REAL } kind;
    size_t size;
} ValueType;

static inline bool scan_ok(const Scanner *in) {
    return in->status == CASIMIR_OK;
}

static inline size_t scan_remaining(const Scanner *in) {
    return (size_t)(in->end - in->at);
}

/* Fails with a message that names the cursor's line or byte. */
void scan_fail(Scanner *in, const char *format, ...) __attribute__((format(printf, 2, 3)));
void scan_fail_expected(Scanner *in, const char *expected, Word found);
/* Passes on whether an allocation succeeded, and fails if not. */
bool scan_allocated(Scanner *in, bool succeeded);

/* Whether another word follows. */
bool scan_more(Scanner *in);
/* The next word; empty if there is none. */
Word scan_word(Scanner *in);
/* Takes the next word only if it is the keyword. */
bool scan_accept(Scanner *in, const char *keyword);
void scan_expect(Scanner *in, const char *keyword);
/* What remains of the line, trimmed; moves to the start of the next. */
Word scan_line(Scanner *in);
void scan_skip_bytes(Scanner *in, size_t count);

/* Numbers written as text. */
int64_t scan_integer(Scanner *in);
double scan_real(Scanner *in);

/* Numbers that are text or bytes, as the scanner is set. */
double scan_value(Scanner *in, ValueType type);
int64_t scan_whole_value(Scanner *in, ValueType type);
void scan_skip_values(Scanner *in, ValueType type, size_t count);
Vec3 scan_point(Scanner *in, ValueType type);

/* The count, if the rest of the file can hold so many items of at least item_size bytes. */
size_t scan_check_count(Scanner *in, int64_t count, size_t item_size, const char *items);

#endif
