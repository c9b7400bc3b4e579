#include "job/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"

void number_format(double number, char digits[NUMBER_SIZE]) {
    /* %g drops trailing zeros, so 15 digits also find every shorter form. */
    for (int precision = 15; precision <= 17; precision++) {
        snprintf(digits, NUMBER_SIZE, "%.*g", precision, number + 0.0); /* -0 becomes 0 */
        if (strtod(digits, NULL) == number)
            return;
    }
}

bool is_control(unsigned code_point) {
    return code_point < 0x20 || (code_point >= 0x7F && code_point <= 0x9F) ||
           (code_point >= 0x2028 && code_point <= 0x202E) ||
           (code_point >= 0x2066 && code_point <= 0x2069);
}

/* Makes room for that many more bytes and a NUL. */
static bool reserve(Text *text, size_t size) {
    if (!text->failed && !array_reserve(&text->data, &text->capacity, text->size + size + 1, 1))
        text->failed = true;
    return !text->failed;
}

void text_append(Text *text, const char *data, size_t size) {
    if (!reserve(text, size))
        return;
    memcpy(text->data + text->size, data, size);
    text->size += size;
    text->data[text->size] = '\0';
}

void text_add(Text *text, const char *string) {
    text_append(text, string, strlen(string));
}

void text_format(Text *text, const char *format, ...) {
    char *formatted = NULL;
    va_list arguments;
    va_start(arguments, format);
    int size = vasprintf(&formatted, format, arguments);
    va_end(arguments);
    if (size < 0) {
        text->failed = true;
        return;
    }
    text_append(text, formatted, (size_t)size);
    free(formatted);
}

void text_add_escaped(Text *text, const char *string, const char *marked) {
    while (*string) {
        unsigned code = 0;
        size_t length = utf8_decode(string, &code);
        if (length == 0)
            text_add(text, "\\ufffd");
        else if (is_control(code))
            text_format(text, "\\u%04x", code);
        else if (strchr(marked, *string))
            text_format(text, "\\%c", *string);
        else
            text_append(text, string, length);
        string += length ? length : 1;
    }
}

void text_add_printable(Text *text, const char *string) {
    text_add_escaped(text, string, "");
}

CasimirStatus text_finish(Text *text, CasimirBytes *document, CasimirError *error) {
    text_add(text, "\n");
    Text finished = *text;
    *text = (Text){0};
    *document = (CasimirBytes){0};
    if (finished.failed) {
        free(finished.data);
        return fail_no_memory(error);
    }
    *document = (CasimirBytes){finished.data, finished.size};
    return CASIMIR_OK;
}
