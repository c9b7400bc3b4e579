#include "job/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"

void number_format(double number, char digits[NUMBER_SIZE]) {
    /* %g drops trailing zeros, so 15 digits also find every shorter form. */
    for (int precision = 15; precision <= 17; precision++) {
        snprintf(digits, NUMBER_SIZE, "%.*g", precision, number + 0.0); /* -0 becomes 0 */
        if (strtod(digits, NULL) == number)
            return;
    }
}

size_t utf8_decode(const char *text, unsigned *code_point) {
    static const unsigned LEAST[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    *code_point = bytes[0];
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4)
        return 0;
    size_t length = 2 + (size_t)(bytes[0] >= 0xE0) + (size_t)(bytes[0] >= 0xF0);
    unsigned code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    if (code < LEAST[length] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return 0;
    *code_point = code;
    return length;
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
