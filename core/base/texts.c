#include "base/texts.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/memory.h"

void texts_add(Texts *texts, const char *format, ...) {
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    if (array_reserve(&texts->items, &texts->capacity, texts->count + 1, sizeof text) &&
        vasprintf(&text, format, arguments) >= 0)
        texts->items[texts->count++] = text;
    else
        texts->failed = true;
    va_end(arguments);
}

void texts_add_all(Texts *texts, const Texts *others) {
    for (size_t i = 0; i < others->count; i++)
        texts_add(texts, "%s", others->items[i]);
}

void texts_clear(Texts *texts) {
    for (size_t i = 0; i < texts->count; i++)
        free(texts->items[i]);
    free(texts->items);
    *texts = (Texts){0};
}
