#include "job/json.h"

#include <math.h>
#include <string.h>

static void add_quoted(Text *text, const char *string) {
    text_add(text, "\"");
    text_add_escaped(text, string, "\"\\");
    text_add(text, "\"");
}

static bool has_just_opened(const Text *text) {
    return text->size == 0 || strchr("[{", text->data[text->size - 1]);
}

static void begin_line(Text *text) {
    text_format(text, "\n%*s", 2 * text->depth, "");
}

static void begin_value(Text *text, const char *key) {
    bool has_own_line = text->depth > 0 && text->depth <= text->line_depth;
    if (!has_just_opened(text))
        text_add(text, ",");
    if (has_own_line)
        begin_line(text);
    if (key) {
        add_quoted(text, key);
        text_add(text, has_own_line ? ": " : ":");
    }
}

void json_open(Text *text, const char *key, char bracket) {
    begin_value(text, key);
    text_append(text, &bracket, 1);
    text->depth++;
}

void json_close(Text *text, char bracket) {
    text->depth--;
    if (text->depth >= 0 && text->depth < text->line_depth && !has_just_opened(text))
        begin_line(text);
    text_append(text, &bracket, 1);
}

void json_raw(Text *text, const char *key, const char *json) {
    begin_value(text, key);
    text_add(text, json);
}

void json_number(Text *text, const char *key, double number) {
    char digits[NUMBER_SIZE] = "null";
    if (isfinite(number))
        number_format(number, digits);
    json_raw(text, key, digits);
}

void json_numbers(Text *text, const char *key, const double *numbers, size_t count) {
    int line_depth = text->line_depth;
    json_open(text, key, '[');
    text->line_depth = 0;
    for (size_t i = 0; i < count; i++)
        json_number(text, NULL, numbers[i]);
    json_close(text, ']');
    text->line_depth = line_depth;
}

void json_string(Text *text, const char *key, const char *string) {
    begin_value(text, key);
    if (string)
        add_quoted(text, string);
    else
        text_add(text, "null");
}

void json_strings(Text *text, const char *key, const char *const *strings, size_t count) {
    json_open(text, key, '[');
    for (size_t i = 0; i < count; i++)
        json_string(text, NULL, strings[i]);
    json_close(text, ']');
}

void json_bool(Text *text, const char *key, bool value) {
    json_raw(text, key, value ? "true" : "false");
}
