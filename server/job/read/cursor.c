#include "job/read/cursor.h"

#include <stdio.h>
#include <string.h>

#include "base/utf8.h"
#include "job/read/pointer.h"
#include "job/text.h"

static Pointer current_pointer(const Cursor *cursor) {
    Pointer pointer = {0};
    for (size_t d = 0; d < cursor->depth; d++) {
        const Frame *frame = &cursor->frames[d];
        if (frame->closer == ']')
            pointer_add_index(&pointer, frame->count);
        else if (frame->key && !memchr(frame->key, '\\', frame->key_length))
            pointer_add_key(&pointer, frame->key, frame->key_length);
        else
            break;
    }
    return pointer;
}

static bool stop(const Cursor *cursor, CasimirStatus status, const char *cause) {
    size_t line = 1, column = 1;
    for (const char *c = cursor->start; c < cursor->at; c++) {
        line += *c == '\n';
        column = *c == '\n' ? 1 : column + ((*c & 0xC0) != 0x80);
    }
    Pointer pointer = current_pointer(cursor);
    casimir_fail(cursor->error, status, pointer.text, "At line %zu, column %zu: %s", line, column,
                 cause);
    return false;
}

bool cursor_refuse(const Cursor *cursor, const char *cause) {
    return stop(cursor, CASIMIR_INVALID, cause);
}

bool cursor_refuse_past_limit(const Cursor *cursor, int limit, const char *what) {
    char cause[120];
    snprintf(cause, sizeof cause, "the job passes the limit of %d %s.", limit, what);
    return stop(cursor, CASIMIR_TOO_LARGE, cause);
}

bool cursor_refuse_encoding(const Cursor *cursor) {
    return cursor_refuse(cursor, "this is neither UTF-8 nor UTF-16. Save the file as UTF-8.");
}

bool cursor_refuse_unexpected(const Cursor *cursor, const char *expected) {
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
            if (!strncmp(cursor->at, MISTAKES[m].starts[s], strlen(MISTAKES[m].starts[s])))
                return cursor_refuse(cursor, MISTAKES[m].cause);
    unsigned code = 0;
    int length = (int)utf8_decode(cursor->at, &code);
    char cause[200];
    if (length == 0)
        return cursor_refuse_encoding(cursor);
    if (cursor->at == cursor->end)
        snprintf(cause, sizeof cause, "the text ends too soon; expected %s.", expected);
    else if (is_control(code))
        snprintf(cause, sizeof cause, "expected %s, but found U+%04X.", expected, code);
    else
        snprintf(cause, sizeof cause, "expected %s, but found '%.*s'.", expected, length,
                 cursor->at);
    return cursor_refuse(cursor, cause);
}
