/* The words of a file and the phrases of a message, alike in all locales. */
#ifndef CASIMIR_FORMATS_TEXT_H
#define CASIMIR_FORMATS_TEXT_H

#include <stdbool.h>
#include <stddef.h>

#include "base/vec3.h"

/* A piece of a file; not NUL-terminated. */
typedef struct Word {
    const char *text;
    size_t length;
} Word;

/* Returned by value, so that it can stand in the arguments of a formatting call. */
typedef struct Phrase {
    char text[96];
} Phrase;

/* Both ignore the case of ASCII letters. */
bool word_is(Word word, const char *keyword);
bool word_starts_with(Word word, const char *prefix);

/* The start of a word in printable ASCII, for a message. */
Phrase phrase_of_word(Word word);
Phrase phrase_of_number(double value, int digits);
Phrase phrase_of_point(Vec3 point);

#endif
