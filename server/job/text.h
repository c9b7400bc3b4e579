/* Text that grows. Start from {0}. A failed allocation is remembered,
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

/* Whether a terminal would act on it: a control character, or one that reorders the line. */
bool is_control(unsigned code_point);

void text_append(Text *text, const char *data, size_t size);
void text_add(Text *text, const char *string);
void text_format(Text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Escapes as JSON does, and puts a backslash before each of the `marked` characters. */
void text_add_escaped(Text *text, const char *string, const char *marked);
/* For a terminal or a log: control characters and invalid bytes are spelled out. */
void text_add_printable(Text *text, const char *string);
/* Ends the line and hands the text over, with a NUL after it; on failure frees it. */
CasimirStatus text_finish(Text *text, CasimirBytes *document, CasimirError *error);

#endif
