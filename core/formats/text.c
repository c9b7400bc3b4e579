#include "formats/text.h"

#include <stdio.h>
#include <string.h>

static int lower(char letter) {
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

bool word_starts_with(Word word, const char *prefix) {
    for (size_t i = 0; prefix[i]; i++)
        if (i == word.length || lower(word.text[i]) != lower(prefix[i]))
            return false;
    return true;
}

bool word_is(Word word, const char *keyword) {
    return word.length == strlen(keyword) && word_starts_with(word, keyword);
}

Phrase phrase_of_word(Word word) {
    Phrase phrase = {{0}};
    for (size_t i = 0; i < word.length && i < 40; i++)
        phrase.text[i] = (char)(word.text[i] >= ' ' && word.text[i] <= '~' ? word.text[i] : '?');
    return phrase;
}

Phrase phrase_of_number(double value, int digits) {
    Phrase local, phrase = {{0}};
    snprintf(local.text, sizeof local.text, "%.*g", digits, value);
    /* The locale's decimal sign may take several bytes. */
    size_t length = 0;
    for (const char *at = local.text; *at; at++) {
        if ((*at >= '0' && *at <= '9') || *at == '-' || *at == '+' || *at == 'e')
            phrase.text[length++] = *at;
        else if (!length || phrase.text[length - 1] != '.')
            phrase.text[length++] = '.';
    }
    return phrase;
}

Phrase phrase_of_point(Vec3 point) {
    Phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "(%.24s, %.24s, %.24s)",
             phrase_of_number(point.x, 6).text, phrase_of_number(point.y, 6).text,
             phrase_of_number(point.z, 6).text);
    return phrase;
}
