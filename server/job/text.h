/* Text that grows, and JSON written into it. Start from {0}. A failed allocation is remembered,
 * so only text_finish needs checking. */
#ifndef CASIMIR_JOB_TEXT_H
#define CASIMIR_JOB_TEXT_H

#include <stdbool.h>

#include "casimir/key.h"
#include "casimir/status.h"

typedef struct Text {
    char *data;
    size_t size, capacity;
    bool failed;
    int depth;      /* of the JSON brackets now open */
    int line_depth; /* JSON values nested no deeper than this get a line each */
} Text;

enum { NUMBER_SIZE = 32 };

/* The fewest digits that read back as the same finite double. */
void number_format(double number, char digits[NUMBER_SIZE]);

/* The length of the valid UTF-8 character that starts here, or 0. The text ends in a NUL. */
size_t utf8_decode(const char *text, unsigned *code_point);

/* Whether a terminal would act on it: a control character, or one that reorders the line. */
bool is_control(unsigned code_point);

void text_append(Text *text, const char *data, size_t size);
void text_add(Text *text, const char *string);
void text_format(Text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* For a terminal or a log: control characters and invalid bytes are spelled out. */
void text_add_printable(Text *text, const char *string);
/* Ends the line and hands the text over, with a NUL after it; on failure frees it. */
CasimirStatus text_finish(Text *text, CasimirBytes *document, CasimirError *error);

/* Each writes one value and any comma before it. key is NULL in an array and at the top. */
void json_open(Text *text, const char *key, char bracket);
void json_close(Text *text, char bracket);
void json_number(Text *text, const char *key, double number); /* null unless finite */
void json_numbers(Text *text, const char *key, const double *numbers, size_t count);
void json_string(Text *text, const char *key, const char *string); /* null for NULL */
void json_strings(Text *text, const char *key, const char *const *strings, size_t count);
void json_bool(Text *text, const char *key, bool value);
void json_raw(Text *text, const char *key, const char *json);

#endif
