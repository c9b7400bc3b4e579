/* A line has a name or a continuation mark in 8 columns, then 8 fields of 8 columns, then a mark.
 * A star by the name makes that 4 fields of 16. Commas may stand for the columns. */
#include "formats/nastran_card.h"

#include <string.h>

#include "formats/number.h"

enum { SMALL_WIDTH = 8, DATA_WIDTH = 64, LONGEST_NUMBER = 62 };

static Word trimmed(const char *from, const char *to) {
    while (from < to && (unsigned char)*from <= ' ')
        from++;
    while (to > from && (unsigned char)to[-1] <= ' ')
        to--;
    return (Word){from, (size_t)(to - from)};
}

/* The next line with data, less its comment. Its columns count, so it keeps its leading blanks. */
static bool next_line(Scanner *in, Word *line) {
    while (scan_remaining(in)) {
        const char *start = in->at;
        Word text = scan_line(in);
        const char *comment = memchr(text.text, '$', text.length);
        text = trimmed(text.text, comment ? comment : text.text + text.length);
        *line = (Word){start, (size_t)(text.text + text.length - start)};
        if (text.length > 0)
            return true;
    }
    return false;
}

/* Cuts a field off the line: up to a comma if the width is 0, else up to a tab or the width. */
static Word take_field(Word *line, size_t width) {
    size_t length = 0, most = width && width < line->length ? width : line->length;
    while (length < most && line->text[length] != (width ? '\t' : ','))
        length++;
    Word field = trimmed(line->text, line->text + length);
    length += length < most;
    *line = (Word){line->text + length, line->length - length};
    return field;
}

static bool is_free(Word line) {
    return memchr(line.text, ',', line.length < DATA_WIDTH ? line.length : DATA_WIDTH) != NULL;
}

static bool is_mark(Word field) {
    return field.length == 0 || field.text[0] == '+' || field.text[0] == '*';
}

static void add_field(Card *card, Word field) {
    if (card->count < CARD_MOST_FIELDS)
        card->fields[card->count++] = field;
}

/* Adds a line's data, and returns its first field. */
static Word add_line(Card *card, Word line) {
    bool has_commas = is_free(line);
    Word head = take_field(&line, has_commas ? 0 : SMALL_WIDTH);
    size_t width = memchr(head.text, '*', head.length) ? 2 * SMALL_WIDTH : SMALL_WIDTH;
    for (size_t column = 0; column < DATA_WIDTH; column += width)
        add_field(card, take_field(&line, has_commas ? 0 : width));
    /* A line of free fields may simply run on. */
    while (has_commas && line.length > 0) {
        Word field = take_field(&line, 0);
        if (line.length > 0 || !is_mark(field))
            add_field(card, field);
    }
    return head;
}

bool card_next(Scanner *in, Card *card) {
    Word line;
    if (!next_line(in, &line))
        return false;
    *card = (Card){.start = line.text};
    card->name = add_line(card, line);
    if (card->name.length > 0 && card->name.text[card->name.length - 1] == '*')
        card->name = trimmed(card->name.text, card->name.text + card->name.length - 1);
    for (Scanner ahead = *in; next_line(&ahead, &line); in->at = ahead.at) {
        Word rest = line;
        if (!is_mark(take_field(&rest, is_free(line) ? 0 : SMALL_WIDTH)))
            break;
        add_line(card, line);
    }
    return true;
}

int64_t card_integer(Scanner *in, const Card *card, size_t field) {
    int64_t value = 0;
    if (card->fields[field].length > 0 && !word_to_integer(card->fields[field], &value))
        scan_fail_expected(card_blame(in, card), "a whole number", card->fields[field]);
    return value;
}

/* The exponent's letter may be missing, as in 1.5-3. */
double card_real(Scanner *in, const Card *card, size_t field) {
    Word word = card->fields[field];
    char text[2 * LONGEST_NUMBER] = "", sign;
    size_t length = 0;
    for (size_t i = 0; i < word.length && word.length <= LONGEST_NUMBER; i++) {
        if (i > 0 && (word.text[i] == '+' || word.text[i] == '-') && word.text[i - 1] <= '9')
            text[length++] = 'e';
        text[length++] = word.text[i];
    }
    double value = 0;
    if (word.length > 0 && parse_real(text, text + length, &value, &sign) != text + length)
        scan_fail_expected(card_blame(in, card), "a number", word);
    return value;
}
