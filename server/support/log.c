#include "support/log.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>

#include "support/clock.h"

enum { FIELDS_SIZE = 400, MAX_TEXT = 700 };

static bool started;

void log_start(void) {
    started = true;
}

/* Printable ASCII only, so that no text can end the line, leave its quotes or drive a terminal. */
static void escape(const char *text, char escaped[MAX_TEXT + 8]) {
    size_t length = 0;
    for (const unsigned char *c = (const unsigned char *)text; *c && length < MAX_TEXT; c++) {
        if (*c < ' ' || *c > '~' || *c == '"' || *c == '\\')
            length += (size_t)snprintf(escaped + length, 5, "\\x%02x", *c);
        else
            escaped[length++] = (char)*c;
    }
    escaped[length] = '\0';
}

void log_event(const char *label, const char *text, const char *format, ...) {
    if (!started)
        return;
    char time[TIMESTAMP_SIZE], fields[FIELDS_SIZE], escaped[MAX_TEXT + 8];
    clock_format(clock_now(), time);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fields, sizeof fields, format, arguments);
    va_end(arguments);
    if (label) {
        escape(text, escaped);
        fprintf(stderr, "%s %s %s=\"%s\"\n", time, fields, label, escaped);
    } else {
        fprintf(stderr, "%s %s\n", time, fields);
    }
}
