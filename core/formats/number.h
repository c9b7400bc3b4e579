/* Numbers written as text, read alike in all locales. */
#ifndef CASIMIR_FORMATS_NUMBER_H
#define CASIMIR_FORMATS_NUMBER_H

#include <stdint.h>

#include "formats/text.h"

/* These two read the number that begins at `at`, and return its end; NULL if there is none. */
const char *parse_integer(const char *at, const char *end, int64_t *value);
/* *decimal_sign becomes the number's point or comma, or 0. */
const char *parse_real(const char *at, const char *end, double *value, char *decimal_sign);

static inline bool word_to_integer(Word word, int64_t *value) {
    return parse_integer(word.text, word.text + word.length, value) == word.text + word.length;
}

#endif
