#include "job/read/pointer.h"

#include <stdio.h>
#include <string.h>

void pointer_add_key(Pointer *pointer, const char *key, size_t length) {
    size_t end = strlen(pointer->text), escapes = 0;
    for (size_t i = 0; i < length; i++)
        escapes += key[i] == '~' || key[i] == '/';
    if (pointer->is_full || end + 1 + length + escapes >= sizeof pointer->text) {
        pointer->is_full = true;
        return;
    }
    pointer->text[end++] = '/';
    for (size_t i = 0; i < length; i++) {
        if (key[i] == '~' || key[i] == '/') {
            pointer->text[end++] = '~';
            pointer->text[end++] = key[i] == '~' ? '0' : '1';
        } else {
            pointer->text[end++] = key[i];
        }
    }
    pointer->text[end] = '\0';
}

void pointer_add_index(Pointer *pointer, size_t index) {
    char digits[24];
    pointer_add_key(pointer, digits, (size_t)snprintf(digits, sizeof digits, "%zu", index));
}
