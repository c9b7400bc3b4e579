#include "formats/encoding.h"

#include <stdint.h>
#include <string.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "base/utf8.h"
#include "casimir/mesh.h"

char *word_to_utf8(Word word) {
    char *copy = array_create(word.length + 1, 2), *out = copy;
    for (size_t i = 0; copy && i < word.length;) {
        uint32_t code;
        i += max_size(utf8_decode_within(word.text + i, word.length - i, &code), 1);
        out = utf8_encode(out, code < ' ' ? ' ' : code);
    }
    return copy;
}

typedef struct Encoding {
    size_t width; /* bytes a code unit */
    bool big_endian;
} Encoding;

static uint32_t get_unit(const unsigned char *bytes, Encoding encoding) {
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.width; i++)
        unit = unit << 8 | bytes[encoding.big_endian ? i : encoding.width - 1 - i];
    return unit;
}

/* Every text that we read begins with a byte-order mark or an ASCII character. */
static Encoding detect_encoding(const unsigned char *bytes, size_t size) {
    static const Encoding WIDE[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < sizeof WIDE / sizeof *WIDE; i++) {
        uint32_t first = size >= WIDE[i].width ? get_unit(bytes, WIDE[i]) : 0;
        if (first == 0xFEFF || (first > 0 && first < 0x80))
            return WIDE[i];
    }
    return (Encoding){1, false};
}

/* Returns the end of the output. A broken character becomes U+FFFD. */
static char *transcode(const unsigned char *bytes, size_t size, Encoding encoding, char *out) {
    for (size_t at = 0; at + encoding.width <= size; at += encoding.width) {
        uint32_t code = get_unit(bytes + at, encoding);
        if (encoding.width == 2 && code >> 10 == 0x36 && at + 4 <= size) {
            uint32_t low = get_unit(bytes + at + 2, encoding);
            if (low >> 10 == 0x37) {
                code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
                at += 2;
            }
        }
        out = utf8_encode(out, is_scalar_value(code) ? code : 0xFFFD);
    }
    return out;
}

/* Drops byte-order marks at the start and padding at the end, and turns line ends into LF. */
static size_t normalize(char *text, size_t size) {
    size_t from = 0, length = 0;
    while (size - from >= 3 && memcmp(text + from, "\xEF\xBB\xBF", 3) == 0)
        from += 3;
    while (size > from && (text[size - 1] == '\0' || text[size - 1] == '\x1A'))
        size--;
    if (!from && !memchr(text, '\r', size))
        return size;
    for (; from < size; from++) {
        if (text[from] != '\r')
            text[length++] = text[from];
        else if (from + 1 == size || text[from + 1] != '\n')
            text[length++] = '\n';
    }
    return length;
}

CasimirStatus casimir_text_decode(const void *data, size_t size, CasimirBytes *text,
                                  CasimirError *error) {
    *text = (CasimirBytes){0};
    Encoding encoding = detect_encoding(data, size);
    char *out = malloc(size + (encoding.width == 2 ? size / 2 : 0) + 1);
    if (!out)
        return fail_no_memory(error);
    if (encoding.width > 1)
        size = (size_t)(transcode(data, size, encoding, out) - out);
    else if (size)
        memcpy(out, data, size);
    size = normalize(out, size);
    out[size] = '\0';
    if (strlen(out) < size) {
        size_t line = 1;
        for (const char *at = out; *at; at++)
            line += *at == '\n';
        free(out);
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "Line %zu holds a zero byte, so this is not text. Save it as UTF-8.",
                            line);
    }
    *text = (CasimirBytes){out, size};
    return CASIMIR_OK;
}

size_t text_drop_invisibles(char *text, size_t size) {
    if (!memchr(text, '\xC2', size) && !memchr(text, '\xEF', size))
        return size;
    size_t length = 0;
    for (const char *at = text; *at;) {
        if (strncmp(at, "\xEF\xBB\xBF", 3) == 0) {
            at += 3;
        } else if (strncmp(at, "\xC2\xA0", 2) == 0) {
            text[length++] = ' ';
            at += 2;
        } else {
            text[length++] = *at++;
        }
    }
    return length;
}

bool text_is_plain(const char *data, size_t size) {
    static const char SPECIAL[] = {'\0', '\r', '\x1A', '\xC2', '\xEF', '\xFF'};
    for (size_t i = 0; i < sizeof SPECIAL; i++)
        if (memchr(data, SPECIAL[i], size))
            return false;
    return true;
}
