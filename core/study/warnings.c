#include "study/warnings.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/memory.h"

void warnings_add(Warnings *warnings, const char *format, ...) {
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    if (array_reserve(&warnings->texts, &warnings->capacity, warnings->count + 1, sizeof text) &&
        vasprintf(&text, format, arguments) >= 0)
        warnings->texts[warnings->count++] = text;
    else
        warnings->failed = true;
    va_end(arguments);
}

void warnings_add_all(Warnings *warnings, const Warnings *others) {
    for (size_t i = 0; i < others->count; i++)
        warnings_add(warnings, "%s", others->texts[i]);
}

void warnings_clear(Warnings *warnings) {
    for (size_t i = 0; i < warnings->count; i++)
        free(warnings->texts[i]);
    free(warnings->texts);
    *warnings = (Warnings){0};
}
