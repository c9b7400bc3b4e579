#include "formats/scanner.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "formats/number.h"

void scan_fail(Scanner *in, const char *format, ...) {
    if (!scan_ok(in))
        return;
    char cause[sizeof in->error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (!in->format) {
        in->status = casimir_fail(in->error, CASIMIR_INVALID, NULL, "Mesh arrays: %s", cause);
        return;
    }
    size_t line = 1;
    for (const char *at = in->start; at < in->at && at + 1 < in->end; at++)
        line += *at == '\n';
    in->status = casimir_fail(in->error, CASIMIR_INVALID, NULL, "%s file, %s %zu: %s", in->format,
                              in->binary ? "byte" : "line",
                              in->binary ? (size_t)(in->at - in->start) : line, cause);
    in->at = in->end;
}

void scan_fail_expected(Scanner *in, const char *expected, Word found) {
    if (found.length)
        scan_fail(in, "expected %s but found \"%s\". Correct it, or export the mesh again.",
                  expected, phrase_of_word(found).text);
    else if (in->at < in->end)
        scan_fail(in, "the line ends where %s should follow. Complete it.", expected);
    else
        scan_fail(in, "the file ends where %s should follow. Copy or export it again in full.",
                  expected);
}

bool scan_allocated(Scanner *in, bool succeeded) {
    if (!succeeded && scan_ok(in)) {
        in->status = fail_no_memory(in->error);
        in->at = in->end;
    }
    return succeeded;
}

static bool is_blank(char byte) {
    return (unsigned char)byte <= ' ';
}

static const char *line_end(const Scanner *in) {
    const char *end = memchr(in->at, '\n', scan_remaining(in));
    return end ? end : in->end;
}

/* Just after the line end, if only blanks follow the backslash at `at`; otherwise NULL. */
static const char *continuation_end(const Scanner *in, const char *at) {
    if (!in->continuations || *at != '\\')
        return NULL;
    for (at++; at < in->end && is_blank(*at); at++)
        if (*at == '\n')
            return at + 1;
    return NULL;
}

bool scan_more(Scanner *in) {
    while (in->at < in->end) {
        if (*in->at == '\n' && in->within_line)
            return false;
        if (is_blank(*in->at))
            in->at++;
        else if (*in->at == '#' && in->comments)
            in->at = line_end(in);
        else if (continuation_end(in, in->at))
            in->at = continuation_end(in, in->at);
        else
            return true;
    }
    return false;
}

static inline bool ends_word(const Scanner *in, const char *at) {
    return at == in->end || is_blank(*at) || (*at == '#' && in->comments) ||
           continuation_end(in, at);
}

Word scan_word(Scanner *in) {
    scan_more(in);
    const char *start = in->at, *at = start;
    while (!ends_word(in, at))
        at++;
    in->at = at;
    return (Word){start, (size_t)(at - start)};
}

bool scan_accept(Scanner *in, const char *keyword) {
    const char *before = in->at;
    if (word_is(scan_word(in), keyword))
        return true;
    in->at = before;
    return false;
}

void scan_expect(Scanner *in, const char *keyword) {
    Word word = scan_word(in);
    if (!word_is(word, keyword))
        scan_fail_expected(in, keyword, word);
}

Word scan_line(Scanner *in) {
    const char *start = in->at, *end = line_end(in);
    in->at = end < in->end ? end + 1 : end;
    while (start < end && is_blank(*start))
        start++;
    while (end > start && is_blank(end[-1]))
        end--;
    return (Word){start, (size_t)(end - start)};
}

void scan_skip_bytes(Scanner *in, size_t count) {
    if (count <= scan_remaining(in)) {
        in->at += count;
    } else {
        in->at = in->end;
        scan_fail_expected(in, "more data", (Word){0});
    }
}

/* Moves past a number that ends at `end`, or else fails on the whole word. */
static bool take_number(Scanner *in, const char *end, const char *expected) {
    bool is_word = end && ends_word(in, end);
    if (is_word)
        in->at = end;
    else
        scan_fail_expected(in, expected, scan_word(in));
    return is_word;
}

int64_t scan_integer(Scanner *in) {
    int64_t value = 0;
    scan_more(in);
    return take_number(in, parse_integer(in->at, in->end, &value), "a whole number") ? value : 0;
}

double scan_real(Scanner *in) {
    scan_more(in);
    const char *start = in->at;
    double value = 0;
    char sign = 0;
    if (!take_number(in, parse_real(start, in->end, &value, &sign), "a number"))
        return 0;
    if (!in->decimal_sign)
        in->decimal_sign = sign;
    if (sign && sign != in->decimal_sign)
        scan_fail(in,
                  "the decimal sign of \"%s\" differs from that of earlier numbers. Write decimal "
                  "points throughout.",
                  phrase_of_word((Word){start, (size_t)(in->at - start)}).text);
    return value;
}

static uint64_t scan_bits(Scanner *in, size_t size) {
    const unsigned char *bytes = (const unsigned char *)in->at;
    uint64_t bits = 0;
    scan_skip_bytes(in, size);
    for (size_t i = 0; i < size && scan_ok(in); i++)
        bits = bits << 8 | bytes[in->big_endian ? i : size - 1 - i];
    return bits;
}

static int64_t scan_binary_integer(Scanner *in, ValueType type) {
    uint64_t bits = scan_bits(in, type.size);
    uint64_t sign = type.kind == VALUE_SIGNED && type.size ? 1ULL << (8 * type.size - 1) : 0;
    return (int64_t)((bits ^ sign) - sign);
}

double scan_value(Scanner *in, ValueType type) {
    if (!in->binary)
        return scan_real(in);
    if (type.kind != VALUE_REAL)
        return (double)scan_binary_integer(in, type);
    uint64_t bits = scan_bits(in, type.size);
    uint32_t low_bits = (uint32_t)bits;
    double wide;
    float narrow;
    memcpy(&wide, &bits, sizeof wide);
    memcpy(&narrow, &low_bits, sizeof narrow);
    return type.size == sizeof narrow ? narrow : wide;
}

int64_t scan_whole_value(Scanner *in, ValueType type) {
    if (type.kind != VALUE_REAL)
        return in->binary ? scan_binary_integer(in, type) : scan_integer(in);
    double value = scan_value(in, type);
    if (fabs(value) < 1e15 && value == floor(value))
        return (int64_t)value;
    scan_fail(in, "an index or a count is not a whole number. Export the mesh again.");
    return 0;
}

void scan_skip_values(Scanner *in, ValueType type, size_t count) {
    if (in->binary)
        scan_skip_bytes(in, count * type.size);
    for (size_t i = 0; i < count && !in->binary && scan_ok(in); i++)
        if (!scan_word(in).length)
            scan_fail_expected(in, "a number", (Word){0});
}

Vec3 scan_point(Scanner *in, ValueType type) {
    Vec3 point;
    point.x = scan_value(in, type);
    point.y = scan_value(in, type);
    point.z = scan_value(in, type);
    return point;
}

size_t scan_check_count(Scanner *in, int64_t count, size_t item_size, const char *items) {
    if (count >= 0 && (uint64_t)count <= scan_remaining(in) / item_size)
        return (size_t)count;
    scan_fail(in,
              "it announces %lld %s, which the remaining %zu bytes cannot hold. Correct the count, "
              "or copy the file again in full.",
              (long long)count, items, scan_remaining(in));
    return 0;
}
