#include "job/read/syntax.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "job/job.h"
#include "job/read/pointer.h"
#include "job/text.h"

enum { LONGEST_NUMBER = 63 }; /* cJSON reads no further */

/* An open object or list. */
typedef struct Frame {
    char closer;
    size_t count;    /* of its finished items */
    const char *key; /* of the member being read, inside its quotes; otherwise NULL */
    size_t key_length;
} Frame;

typedef struct Scanner {
    const char *start, *at, *end;
    Frame frames[JOB_MAX_DEPTH];
    size_t depth, value_count;
    CasimirError *error;
} Scanner;

static Pointer current_pointer(const Scanner *scanner) {
    Pointer pointer = {0};
    for (size_t d = 0; d < scanner->depth; d++) {
        const Frame *frame = &scanner->frames[d];
        if (frame->closer == ']')
            pointer_add_index(&pointer, frame->count);
        else if (frame->key && !memchr(frame->key, '\\', frame->key_length))
            pointer_add_key(&pointer, frame->key, frame->key_length);
        else
            break;
    }
    return pointer;
}

static bool stop(const Scanner *scanner, CasimirStatus status, const char *cause) {
    size_t line = 1, column = 1;
    for (const char *c = scanner->start; c < scanner->at; c++) {
        line += *c == '\n';
        column = *c == '\n' ? 1 : column + ((*c & 0xC0) != 0x80);
    }
    Pointer pointer = current_pointer(scanner);
    casimir_fail(scanner->error, status, pointer.text, "At line %zu, column %zu: %s", line, column,
                 cause);
    return false;
}

static bool refuse(const Scanner *scanner, const char *cause) {
    return stop(scanner, CASIMIR_INVALID, cause);
}

static bool refuse_past_limit(const Scanner *scanner, int limit, const char *what) {
    char cause[120];
    snprintf(cause, sizeof cause, "the job passes the limit of %d %s.", limit, what);
    return stop(scanner, CASIMIR_TOO_LARGE, cause);
}

static const char NOT_UTF8[] = "this is neither UTF-8 nor UTF-16. Save the file as UTF-8.";

/* Names what people type or paste that JSON does not have, and otherwise what was expected. */
static bool refuse_unexpected(const Scanner *scanner, const char *expected) {
    static const struct {
        const char *starts[5], *cause;
    } MISTAKES[] = {
        {{"//", "/*", "#"}, "JSON has no comments. Remove it, or move it to \"description\"."},
        {{"```"}, "this is a Markdown code fence. Remove its line."},
        {{"'"}, "JSON has no single quotes. Use double quotes."},
        {{"\u201c", "\u201d", "\u201e", "\u2018", "\u2019"},
         "this is a typographic quote. Use straight double quotes."},
        {{"\u2212", "\u2013"}, "this is a typographic minus sign. Use \"-\"."},
        {{"\u00a0", "\u202f", "\u3000", "\u200b", "\ufeff"},
         "this is a non-breaking, wide or invisible space. Use a plain one."},
    };
    for (size_t m = 0; m < sizeof MISTAKES / sizeof *MISTAKES; m++)
        for (size_t s = 0; s < 5 && MISTAKES[m].starts[s]; s++)
            if (!strncmp(scanner->at, MISTAKES[m].starts[s], strlen(MISTAKES[m].starts[s])))
                return refuse(scanner, MISTAKES[m].cause);
    unsigned code = 0;
    int length = (int)utf8_decode(scanner->at, &code);
    char cause[200];
    if (length == 0)
        return refuse(scanner, NOT_UTF8);
    if (scanner->at == scanner->end)
        snprintf(cause, sizeof cause, "the text ends too soon; expected %s.", expected);
    else if (is_control(code))
        snprintf(cause, sizeof cause, "expected %s, but found U+%04X.", expected, code);
    else
        snprintf(cause, sizeof cause, "expected %s, but found '%.*s'.", expected, length,
                 scanner->at);
    return refuse(scanner, cause);
}

static void skip_blanks(Scanner *scanner) {
    scanner->at += strspn(scanner->at, " \t\n\r");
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

static bool scan_escape(Scanner *scanner) {
    if (scanner->at[1] && strchr("\"\\/bfnrt", scanner->at[1])) {
        scanner->at += 2;
        return true;
    }
    long unit = escaped_unit(scanner->at);
    if (unit < 0)
        return refuse(scanner, "this is no JSON escape. Write \\\\ for a backslash, or / in a "
                               "path; \\u takes four hex digits.");
    if (unit == 0)
        return refuse(scanner, "text cannot hold \\u0000. Remove it.");
    if (unit >= 0xD800 && unit <= 0xDFFF) {
        long second = escaped_unit(scanner->at + 6);
        if (unit >= 0xDC00 || second < 0xDC00 || second > 0xDFFF)
            return refuse(scanner, "this escape is half of a surrogate pair. Give both halves, or "
                                   "the character itself.");
        scanner->at += 6;
    }
    scanner->at += 6;
    return true;
}

static bool scan_string(Scanner *scanner) {
    for (scanner->at++; *scanner->at != '"';) {
        unsigned code = 0;
        size_t length = utf8_decode(scanner->at, &code);
        if (length == 0)
            return refuse(scanner, NOT_UTF8);
        if (code == '\n' || scanner->at == scanner->end)
            return refuse(scanner, "the text in quotes is not closed on its line. Add the closing "
                                   "quote, or write a line break as \\n.");
        if (code < 0x20)
            return refuse(scanner, "text in quotes cannot hold a tab or another control "
                                   "character. Remove it, or write it as an escape such as \\t.");
        if (code != '\\')
            scanner->at += length;
        else if (!scan_escape(scanner))
            return false;
    }
    scanner->at++;
    return true;
}

static bool follows_digit_and_comma(const Scanner *scanner) {
    return scanner->at - scanner->start >= 2 && is_digit(scanner->at[0]) &&
           scanner->at[-1] == ',' && is_digit(scanner->at[-2]);
}

static bool refuse_decimal_comma(Scanner *scanner) {
    scanner->at--;
    return refuse(scanner, "this looks like a decimal comma. Write a point, as in 0.5, and no "
                           "separator of thousands.");
}

static bool scan_digits(Scanner *scanner, const char *expected) {
    if (!is_digit(*scanner->at))
        return refuse_unexpected(scanner, expected);
    scanner->at += strspn(scanner->at, "0123456789");
    return true;
}

static bool scan_number(Scanner *scanner) {
    const char *start = scanner->at;
    scanner->at += *scanner->at == '-';
    if (scanner->at[0] == '0' && is_digit(scanner->at[1]))
        return follows_digit_and_comma(scanner)
                   ? refuse_decimal_comma(scanner)
                   : refuse(scanner, "a number cannot have a leading zero. Remove it.");
    if (!scan_digits(scanner, "a digit (write 0.5, not .5 or +0.5)"))
        return false;
    if (*scanner->at == '.') {
        scanner->at++;
        if (!scan_digits(scanner, "a digit after the point (write 1.0, not 1.)"))
            return false;
    }
    if (*scanner->at == 'e' || *scanner->at == 'E') {
        scanner->at += 1 + (scanner->at[1] == '+' || scanner->at[1] == '-');
        if (!scan_digits(scanner, "the digits of an exponent"))
            return false;
    }
    return scanner->at - start <= LONGEST_NUMBER ||
           refuse_past_limit(scanner, LONGEST_NUMBER, "characters in a number; 17 digits suffice");
}

static bool scan_word(Scanner *scanner) {
    static const char *const WORDS[] = {"true", "false", "null"};
    for (size_t i = 0; i < 3; i++)
        if (!strncmp(scanner->at, WORDS[i], strlen(WORDS[i]))) {
            scanner->at += strlen(WORDS[i]);
            return true;
        }
    if (isalpha((unsigned char)*scanner->at))
        return refuse(scanner, "text needs double quotes, and true, false and null are written in "
                               "lower case.");
    return refuse_unexpected(scanner, "a value");
}

static bool scan_scalar(Scanner *scanner) {
    char first = *scanner->at;
    const char *magnitude = scanner->at + (first == '-' || first == '+');
    if (!strncasecmp(magnitude, "nan", 3) || !strncasecmp(magnitude, "inf", 3))
        return refuse(scanner, "NaN and Infinity are not allowed. Give a finite number.");
    if (first == '"')
        return scan_string(scanner);
    if (is_digit(first) || first == '-' || first == '+' || first == '.')
        return scan_number(scanner);
    return scan_word(scanner);
}

static bool scan_key(Scanner *scanner, Frame *frame) {
    if (follows_digit_and_comma(scanner))
        return refuse_decimal_comma(scanner);
    frame->key = NULL;
    if (*scanner->at != '"')
        return refuse_unexpected(scanner, "a field's name in double quotes");
    const char *key = scanner->at + 1;
    if (!scan_string(scanner))
        return false;
    frame->key = key;
    frame->key_length = (size_t)(scanner->at - 1 - key);
    skip_blanks(scanner);
    if (*scanner->at != ':')
        return refuse_unexpected(scanner, "a colon after the field's name");
    scanner->at++;
    return true;
}

/* Reads a scalar, or opens a frame. */
static bool begin_value(Scanner *scanner) {
    skip_blanks(scanner);
    if (++scanner->value_count > JOB_MAX_VALUES)
        return refuse_past_limit(scanner, JOB_MAX_VALUES, "JSON values. Split it into several");
    if (*scanner->at != '{' && *scanner->at != '[')
        return scan_scalar(scanner);
    if (scanner->depth == JOB_MAX_DEPTH)
        return refuse_past_limit(scanner, JOB_MAX_DEPTH, "levels of nesting");
    scanner->frames[scanner->depth++] = (Frame){.closer = *scanner->at == '{' ? '}' : ']'};
    scanner->at++;
    return true;
}

static bool scan_comma(Scanner *scanner, Frame *frame) {
    const char *comma = scanner->at;
    if (*comma != ',')
        return refuse_unexpected(scanner,
                                 frame->closer == '}' ? "a comma or '}'" : "a comma or ']'");
    scanner->at++;
    skip_blanks(scanner);
    if (*scanner->at == frame->closer) {
        scanner->at = comma;
        return refuse(scanner, "JSON allows no trailing comma. Remove it.");
    }
    frame->count++;
    return true;
}

static bool scan_document(Scanner *scanner) {
    if (!begin_value(scanner))
        return false;
    for (bool is_first = true; scanner->depth > 0;) {
        size_t depth = scanner->depth;
        Frame *frame = &scanner->frames[depth - 1];
        skip_blanks(scanner);
        if (*scanner->at == frame->closer) {
            scanner->at++;
            scanner->depth--;
        } else if ((!is_first && !scan_comma(scanner, frame)) ||
                   (frame->closer == '}' && !scan_key(scanner, frame)) || !begin_value(scanner)) {
            return false;
        }
        is_first = scanner->depth > depth;
    }
    skip_blanks(scanner);
    return scanner->at == scanner->end || refuse_unexpected(scanner, "nothing after the job");
}

CasimirStatus syntax_check(const char *text, size_t size, CasimirError *error) {
    Scanner scanner = {.start = text, .at = text, .end = text + size, .error = error};
    skip_blanks(&scanner);
    if (scanner.at == scanner.end)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "The job is empty. Give a JSON object with \"bodies\".");
    return scan_document(&scanner) ? CASIMIR_OK : error->status;
}
