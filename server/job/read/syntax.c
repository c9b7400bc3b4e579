#include "job/read/syntax.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/utf8.h"
#include "job/read/cursor.h"
#include "job/text.h"

enum { LONGEST_NUMBER = 63 }; /* cJSON reads no further */

static void skip_blanks(Cursor *cursor) {
    cursor->at += strspn(cursor->at, " \t\n\r");
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* The code unit of the \uXXXX that starts here, or -1. */
static long escaped_unit(const char *at) {
    char hex[5] = {0};
    if (at[0] != '\\' || at[1] != 'u')
        return -1;
    for (int i = 0; i < 4; i++) {
        if (!isxdigit((unsigned char)at[2 + i]))
            return -1;
        hex[i] = at[2 + i];
    }
    return strtol(hex, NULL, 16);
}

static bool scan_escape(Cursor *cursor) {
    if (cursor->at[1] && strchr("\"\\/bfnrt", cursor->at[1])) {
        cursor->at += 2;
        return true;
    }
    long unit = escaped_unit(cursor->at);
    if (unit < 0)
        return cursor_refuse(cursor,
                             "this is no JSON escape. Write \\\\ for a backslash, or / in a "
                             "path; \\u takes four hex digits.");
    if (unit == 0)
        return cursor_refuse(cursor, "text cannot hold \\u0000. Remove it.");
    if (unit >= 0xD800 && unit <= 0xDFFF) {
        long second = escaped_unit(cursor->at + 6);
        if (unit >= 0xDC00 || second < 0xDC00 || second > 0xDFFF)
            return cursor_refuse(cursor,
                                 "this escape is half of a surrogate pair. Give both halves, or "
                                 "the character itself.");
        cursor->at += 6;
    }
    cursor->at += 6;
    return true;
}

static bool scan_string(Cursor *cursor) {
    for (cursor->at++; *cursor->at != '"';) {
        unsigned code = 0;
        size_t length = utf8_decode(cursor->at, &code);
        if (length == 0)
            return cursor_refuse_encoding(cursor);
        if (code == '\n' || cursor->at == cursor->end)
            return cursor_refuse(cursor,
                                 "the text in quotes is not closed on its line. Add the closing "
                                 "quote, or write a line break as \\n.");
        if (code < 0x20)
            return cursor_refuse(cursor,
                                 "text in quotes cannot hold a tab or another control "
                                 "character. Remove it, or write it as an escape such as \\t.");
        if (code != '\\')
            cursor->at += length;
        else if (!scan_escape(cursor))
            return false;
    }
    cursor->at++;
    return true;
}

static bool follows_digit_and_comma(const Cursor *cursor) {
    return cursor->at - cursor->start >= 2 && is_digit(cursor->at[0]) && cursor->at[-1] == ',' &&
           is_digit(cursor->at[-2]);
}

static bool refuse_decimal_comma(Cursor *cursor) {
    cursor->at--;
    return cursor_refuse(cursor,
                         "this looks like a decimal comma. Write a point, as in 0.5, and no "
                         "separator of thousands.");
}

static bool scan_digits(Cursor *cursor, const char *expected) {
    if (!is_digit(*cursor->at))
        return cursor_refuse_unexpected(cursor, expected);
    cursor->at += strspn(cursor->at, "0123456789");
    return true;
}

static bool scan_number(Cursor *cursor) {
    const char *start = cursor->at;
    cursor->at += *cursor->at == '-';
    if (cursor->at[0] == '0' && is_digit(cursor->at[1]))
        return follows_digit_and_comma(cursor)
                   ? refuse_decimal_comma(cursor)
                   : cursor_refuse(cursor, "a number cannot have a leading zero. Remove it.");
    if (!scan_digits(cursor, "a digit (write 0.5, not .5 or +0.5)"))
        return false;
    if (*cursor->at == '.') {
        cursor->at++;
        if (!scan_digits(cursor, "a digit after the point (write 1.0, not 1.)"))
            return false;
    }
    if (*cursor->at == 'e' || *cursor->at == 'E') {
        cursor->at += 1 + (cursor->at[1] == '+' || cursor->at[1] == '-');
        if (!scan_digits(cursor, "the digits of an exponent"))
            return false;
    }
    return cursor->at - start <= LONGEST_NUMBER ||
           cursor_refuse_past_limit(cursor, LONGEST_NUMBER,
                                    "characters in a number; 17 digits suffice");
}

static bool scan_word(Cursor *cursor) {
    static const char *const WORDS[] = {"true", "false", "null"};
    for (size_t i = 0; i < 3; i++)
        if (!strncmp(cursor->at, WORDS[i], strlen(WORDS[i]))) {
            cursor->at += strlen(WORDS[i]);
            return true;
        }
    if (isalpha((unsigned char)*cursor->at))
        return cursor_refuse(cursor,
                             "text needs double quotes, and true, false and null are written in "
                             "lower case.");
    return cursor_refuse_unexpected(cursor, "a value");
}

static bool scan_scalar(Cursor *cursor) {
    char first = *cursor->at;
    const char *magnitude = cursor->at + (first == '-' || first == '+');
    if (!strncasecmp(magnitude, "nan", 3) || !strncasecmp(magnitude, "inf", 3))
        return cursor_refuse(cursor, "NaN and Infinity are not allowed. Give a finite number.");
    if (first == '"')
        return scan_string(cursor);
    if (is_digit(first) || first == '-' || first == '+' || first == '.')
        return scan_number(cursor);
    return scan_word(cursor);
}

static bool scan_key(Cursor *cursor, Frame *frame) {
    if (follows_digit_and_comma(cursor))
        return refuse_decimal_comma(cursor);
    frame->key = NULL;
    if (*cursor->at != '"')
        return cursor_refuse_unexpected(cursor, "a field's name in double quotes");
    const char *key = cursor->at + 1;
    if (!scan_string(cursor))
        return false;
    frame->key = key;
    frame->key_length = (size_t)(cursor->at - 1 - key);
    skip_blanks(cursor);
    if (*cursor->at != ':')
        return cursor_refuse_unexpected(cursor, "a colon after the field's name");
    cursor->at++;
    return true;
}

/* Reads a scalar, or opens a frame. */
static bool begin_value(Cursor *cursor) {
    skip_blanks(cursor);
    if (++cursor->value_count > JOB_MAX_VALUES)
        return cursor_refuse_past_limit(cursor, JOB_MAX_VALUES,
                                        "JSON values. Split it into several");
    if (*cursor->at != '{' && *cursor->at != '[')
        return scan_scalar(cursor);
    if (cursor->depth == JOB_MAX_DEPTH)
        return cursor_refuse_past_limit(cursor, JOB_MAX_DEPTH, "levels of nesting");
    cursor->frames[cursor->depth++] = (Frame){.closer = *cursor->at == '{' ? '}' : ']'};
    cursor->at++;
    return true;
}

static bool scan_comma(Cursor *cursor, Frame *frame) {
    const char *comma = cursor->at;
    if (*comma != ',')
        return cursor_refuse_unexpected(cursor,
                                        frame->closer == '}' ? "a comma or '}'" : "a comma or ']'");
    cursor->at++;
    skip_blanks(cursor);
    if (*cursor->at == frame->closer) {
        cursor->at = comma;
        return cursor_refuse(cursor, "JSON allows no trailing comma. Remove it.");
    }
    frame->count++;
    return true;
}

static bool scan_document(Cursor *cursor) {
    if (!begin_value(cursor))
        return false;
    for (bool is_first = true; cursor->depth > 0;) {
        size_t depth = cursor->depth;
        Frame *frame = &cursor->frames[depth - 1];
        skip_blanks(cursor);
        if (*cursor->at == frame->closer) {
            cursor->at++;
            cursor->depth--;
        } else if ((!is_first && !scan_comma(cursor, frame)) ||
                   (frame->closer == '}' && !scan_key(cursor, frame)) || !begin_value(cursor)) {
            return false;
        }
        is_first = cursor->depth > depth;
    }
    skip_blanks(cursor);
    return cursor->at == cursor->end || cursor_refuse_unexpected(cursor, "nothing after the job");
}

CasimirStatus syntax_check(const char *text, size_t size, CasimirError *error) {
    Cursor cursor = {.start = text, .at = text, .end = text + size, .error = error};
    skip_blanks(&cursor);
    if (cursor.at == cursor.end)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "The job is empty. Give a JSON object with \"bodies\".");
    return scan_document(&cursor) ? CASIMIR_OK : error->status;
}
