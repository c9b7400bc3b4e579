#include "base/utf8.h"

size_t utf8_decode_within(const char *text, size_t size, uint32_t *code) {
    static const uint32_t LEAST[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    *code = bytes[0];
    if (bytes[0] < 0x80)
        return 1;
    size_t tail = (bytes[0] >= 0xC0) + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    if (!tail || tail >= size || bytes[0] >= 0xF8)
        return 0;
    uint32_t value = bytes[0] & 0x3FU >> tail;
    for (size_t i = 1; i <= tail; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        value = value << 6 | (bytes[i] & 0x3F);
    }
    if (value < LEAST[tail] || !is_scalar_value(value))
        return 0;
    *code = value;
    return tail + 1;
}

char *utf8_encode(char *out, uint32_t code) {
    static const unsigned char LEADS[] = {0, 0xC0, 0xE0, 0xF0};
    int tail = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(LEADS[tail] | code >> 6 * tail);
    while (tail-- > 0)
        *out++ = (char)(0x80 | (code >> 6 * tail & 0x3F));
    return out;
}
