#include "job/read/hint.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

Excerpt excerpt_of(const char *text) {
    Excerpt excerpt;
    size_t length = strnlen(text, sizeof excerpt.text - sizeof "...");
    while (length > 0 && (text[length] & 0xC0) == 0x80)
        length--;
    snprintf(excerpt.text, sizeof excerpt.text, "%.*s%s", (int)length, text,
             text[length] ? "..." : "");
    return excerpt;
}

static size_t lesser(size_t a, size_t b) {
    return a < b ? a : b;
}

static bool same_letter(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, replacements and swaps of neighbours, in any letter case. */
static size_t edit_distance(const char *a, const char *b) {
    enum { COMPARED = 40 };
    size_t rows = strnlen(a, COMPARED), columns = strnlen(b, COMPARED);
    size_t cost[COMPARED + 1][COMPARED + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++)
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = lesser(lesser(cost[i - 1][j], cost[i][j - 1]) + 1,
                                cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                cost[i][j] = lesser(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[rows][columns];
}

/* The letters of a name, less the whole words at its ends that it shares with another. */
static size_t unshared_length(const char *name, const char *other) {
    size_t start = 0, length = strlen(name), end = length, other_length = strlen(other);
    for (size_t i = 0; name[i] && name[i] == other[i]; i++)
        if (name[i] == '_')
            start = i + 1;
    for (size_t i = 1;
         i <= lesser(length - start, other_length) && name[length - i] == other[other_length - i];
         i++)
        if (name[length - i] == '_')
            end = length - i;
    return end - start;
}

/* Near means an abbreviation, or a slip in at most a quarter of the letters of the words that
 * differ. More would take "temperature_celsius" for "temperature_kelvin", and "inner_radius" for
 * "minor_radius". */
static const char *nearest_name(const char *given, const char *const *known) {
    const char *nearest = NULL;
    size_t least = SIZE_MAX, length = strlen(given);
    for (; *known; known++) {
        size_t distance = edit_distance(given, *known);
        bool is_near = 4 * distance <= unshared_length(given, *known) + 1 ||
                       (length >= 3 && strcasestr(*known, given));
        if (is_near && distance < least) {
            least = distance;
            nearest = *known;
        }
    }
    return nearest;
}

Hint hint_for(const char *given, const char *const *known) {
    Hint hint = {"Choose from"};
    const char *nearest = given ? nearest_name(given, known) : NULL;
    if (nearest) {
        Excerpt name = excerpt_of(nearest);
        snprintf(hint.text, sizeof hint.text, "Did you mean \"%s\"?", name.text);
        return hint;
    }
    for (; *known; known++) {
        Excerpt name = excerpt_of(*known);
        size_t used = strlen(hint.text), room = sizeof hint.text - used;
        if (strlen(name.text) + sizeof " \"\", and more." > room) {
            snprintf(hint.text + used, room, " and more.");
            break;
        }
        snprintf(hint.text + used, room, " \"%s\"%c", name.text, known[1] ? ',' : '.');
    }
    return hint;
}
