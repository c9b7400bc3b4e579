#include "formats/encoding.h"

#include <stdint.h>
#include <string.h>

#include "base/memory.h"
#include "casimir/mesh.h"

static char *put_utf8(char *out, uint32_t code) {
    static const unsigned char LEADS[] = {0, 0xC0, 0xE0, 0xF0};
    int tail = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(LEADS[tail] | code >> 6 * tail);
    while (tail-- > 0)
        *out++ = (char)(0x80 | (code >> 6 * tail & 0x3F));
    return out;
}

static bool is_scalar_value(uint32_t code) {
    return code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
}

/* Sets *code and returns the length of the UTF-8 sequence, or of one byte if there is none. */
static size_t get_utf8(const unsigned char *bytes, size_t size, uint32_t *code) {
    static const uint32_t LEAST[] = {0, 0x80, 0x800, 0x10000};
    size_t tail = (bytes[0] >= 0xC0) + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    *code = bytes[0];
    if (!tail || tail >= size || bytes[0] >= 0xF8)
        return 1;
    uint32_t value = bytes[0] & 0x3FU >> tail;
    for (size_t i = 1; i <= tail; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 1;
        value = value << 6 | (bytes[i] & 0x3F);
    }
    if (value < LEAST[tail] || !is_scalar_value(value))
        return 1;
    *code = value;
    return tail + 1;
}

char *word_to_utf8(Word word) {
    char *copy = array_create(word.length + 1, 2), *out = copy;
    for (size_t i = 0; copy && i < word.length;) {
        uint32_t code;
        i += get_utf8((const unsigned char *)word.text + i, word.length - i, &code);
        out = put_utf8(out, code < ' ' ? ' ' : code);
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
        out = put_utf8(out, is_scalar_value(code) ? code : 0xFFFD);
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
