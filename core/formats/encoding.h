/* Turning text into plain UTF-8, beside casimir_text_decode(). */
#ifndef CASIMIR_FORMATS_ENCODING_H
#define CASIMIR_FORMATS_ENCODING_H

#include "formats/text.h"

/* A NUL-terminated copy for the caller to free. Bytes that are no UTF-8 are taken as Latin-1. */
char *word_to_utf8(Word word);

/* Pasting leaves no-break spaces, and joining files leaves byte-order marks within decoded text.
 * Returns the size without them. */
size_t text_drop_invisibles(char *text, size_t size);

/* True only if decoding and dropping invisibles would change nothing. */
bool text_is_plain(const char *data, size_t size);

#endif
