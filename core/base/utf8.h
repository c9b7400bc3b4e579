/* Single characters in UTF-8 (RFC 3629). */
#ifndef CASIMIR_BASE_UTF8_H
#define CASIMIR_BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { UTF8_LONGEST = 4 };

/* Whether it is a character: within Unicode's range, and no half of a UTF-16 pair. */
static inline bool is_scalar_value(uint32_t code) {
    return code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
}

/* The length of the valid character that starts here, within size > 0 bytes. If there is none it
 * returns 0, and *code is the first byte, which is its meaning in Latin-1. */
size_t utf8_decode_within(const char *text, size_t size, uint32_t *code);

/* The same in text that ends in a NUL. */
static inline size_t utf8_decode(const char *text, uint32_t *code) {
    return utf8_decode_within(text, UTF8_LONGEST, code);
}

/* Returns the end of what it wrote. */
char *utf8_encode(char *out, uint32_t code);

#endif
