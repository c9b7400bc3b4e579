#include "job/optics/cells.h"

#include "formats/number.h"

static bool is_blank(char letter) {
    return letter == ' ' || letter == '\t';
}

static Word trimmed(const char *start, const char *end) {
    while (start < end && is_blank(*start))
        start++;
    while (start < end && is_blank(end[-1]))
        end--;
    return (Word){start, (size_t)(end - start)};
}

static Word unquoted(Word cell) {
    const char *start = cell.text, *end = start + cell.length;
    start += cell.length > 2 && start[0] == '=' && start[1] == '"'; /* a spreadsheet's ="1.5" */
    bool is_quoted = end - start >= 2 && (*start == '"' || *start == '\'') && end[-1] == *start;
    return is_quoted ? trimmed(start + 1, end - 1) : cell;
}

/* A unit in brackets belongs to the title before it. */
static bool opens_unit(const char *at, const char *end) {
    Word rest = trimmed(at, end);
    return rest.length && (*rest.text == '(' || *rest.text == '[');
}

static const char *cell_end(const char *at, const char *end, char separator) {
    Word cell = trimmed(at, end);
    bool may_quote = cell.length && (*cell.text == '"' || *cell.text == '='), is_quoted = false;
    for (; at < end; at++) {
        is_quoted ^= may_quote && *at == '"';
        if (is_quoted || (separator == ' ' ? !is_blank(*at) : *at != separator))
            continue;
        if (separator != ' ' || !opens_unit(at, end))
            break;
        at = trimmed(at, end).text;
    }
    return at;
}

Cells cells_of(Word line, char separator) {
    Cells cells = {0};
    const char *at = line.text, *end = line.text + line.length;
    for (size_t index = 0; at < end && cells.count <= MAX_COLUMNS; index++) {
        if (index == MAX_COLUMNS + 1) {
            while (at < end && (*at == separator || is_blank(*at)))
                at++;
            cells.count = at < end ? index : cells.count;
            break;
        }
        if (separator == ' ')
            at = trimmed(at, end).text;
        const char *stop = cell_end(at, end, separator);
        Word cell = unquoted(trimmed(at, stop));
        if (cell.length)
            cells.count = index + 1;
        if (index < MAX_COLUMNS)
            cells.items[index] = cell;
        at = stop + (stop < end);
    }
    return cells;
}

bool cell_number(Word cell, double *value, char *decimal_sign) {
    const char *end = cell.length ? cell.text + cell.length : NULL;
    return end && parse_real(cell.text, end, value, decimal_sign) == end;
}
