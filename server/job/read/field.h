/* Typed reading of a job's JSON values.
 *
 * The first failure sticks: later calls leave it as it is and return zeros, empty lists and empty
 * text. So a reader runs straight through and is checked once. A value that must be read and is
 * absent is a failure; test field.json before reading an optional one. */
#ifndef CASIMIR_JOB_READ_FIELD_H
#define CASIMIR_JOB_READ_FIELD_H

#include <cJSON.h>

#include "job/read/pointer.h"
#include "job/vocabulary.h"

typedef struct Field {
    const cJSON *json; /* NULL if absent */
    const char *key;   /* its own, or for an item that of its list; NULL for the whole job */
    bool is_item;
    Pointer pointer;
    CasimirError *error; /* its status is CASIMIR_OK until something fails */
} Field;

static inline bool field_failed(const Field *field) {
    return field->error->status != CASIMIR_OK;
}

void field_fail(const Field *field, CasimirStatus status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define field_refuse(field, ...) field_fail(field, CASIMIR_INVALID, __VA_ARGS__)

Field field_member(const Field *object, const char *key);
Field field_child(const Field *object, const cJSON *child);

/* Moves *item to the list's item of that index. Start at 0 and go up by one. */
void field_item(const Field *list, size_t index, Field *item);

bool field_is_object(const Field *field);

/* Checks that it is an object whose keys are all known, and none repeated. `known` ends in NULL. */
bool field_object(const Field *field, const char *const *known);

/* Checks an object whose fields depend on its tag, and returns the index of its variant. */
size_t field_variant(const Field *field, const char *tag, const Variant *variants);

/* Checks that it is a list of that many items, and returns their number. */
size_t field_list(const Field *field, size_t least, size_t most);

/* Refuses the second if both are present. */
void field_exclude(const Field *first, const Field *second);

/* These read the member `key` of an object, or with a NULL key the field itself. */
double field_number(const Field *field, const char *key);
int field_integer(const Field *field, const char *key);
bool field_bool(const Field *field, const char *key);
const char *field_text(const Field *field, const char *key, size_t max_bytes);
const char *field_name(const Field *field, const char *key); /* text that is not empty */
size_t field_choice(const Field *field, const char *key, const char *const *choices);
/* A choice among units. One that is spelt like the given unit is another size, so none is hinted.
 */
size_t field_unit(const Field *field, const char *key, const char *const *choices);
void field_numbers(const Field *field, const char *key, size_t count, double *numbers);

bool field_has(const Field *object, const char *key);
double field_number_or(const Field *object, const char *key, double fallback);

#endif
