/* JSON, written into a Text. */
#ifndef CASIMIR_JOB_JSON_H
#define CASIMIR_JOB_JSON_H

#include "job/text.h"

/* Each writes one value and any comma before it. key is NULL in an array and at the top. */
void json_open(Text *text, const char *key, char bracket);
void json_close(Text *text, char bracket);
void json_number(Text *text, const char *key, double number); /* null unless finite */
void json_numbers(Text *text, const char *key, const double *numbers, size_t count);
void json_string(Text *text, const char *key, const char *string); /* null for NULL */
void json_strings(Text *text, const char *key, const char *const *strings, size_t count);
void json_bool(Text *text, const char *key, bool value);
void json_raw(Text *text, const char *key, const char *json);

#endif
