#include "job/read/field.h"

#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "job/job.h"
#include "job/read/hint.h"

void field_fail(const Field *field, CasimirStatus status, const char *format, ...) {
    if (field_failed(field))
        return;
    char message[sizeof field->error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    casimir_fail(field->error, status, field->pointer.text, "%s", message);
}

static Field member_of(const Field *object, const char *key, const cJSON *json) {
    Field member = {json, key, false, object->pointer, object->error};
    pointer_add_key(&member.pointer, key, strlen(key));
    return member;
}

Field field_member(const Field *object, const char *key) {
    return key ? member_of(object, key, cJSON_GetObjectItemCaseSensitive(object->json, key))
               : *object;
}

Field field_child(const Field *object, const cJSON *child) {
    return member_of(object, child->string, child);
}

void field_item(const Field *list, size_t index, Field *item) {
    const cJSON *json = index == 0 ? list->json->child : item->json->next;
    *item = (Field){json, list->key, true, list->pointer, list->error};
    pointer_add_index(&item->pointer, index);
}

bool field_has(const Field *object, const char *key) {
    return cJSON_GetObjectItemCaseSensitive(object->json, key) != NULL;
}

static const char *kind_of(const cJSON *json) {
    static const struct {
        int types;
        const char *kind;
    } KINDS[] = {{cJSON_Number, "a number"},
                 {cJSON_String, "text in quotes"},
                 {cJSON_Array, "a list"},
                 {cJSON_Object, "an object"},
                 {cJSON_True | cJSON_False, "true or false"}};
    for (size_t i = 0; i < sizeof KINDS / sizeof *KINDS; i++)
        if (json->type & KINDS[i].types)
            return KINDS[i].kind;
    return "null";
}

static bool expect(const Field *field, int types, const char *wanted) {
    Excerpt key = excerpt_of(field->key ? field->key : "");
    if (!field->json)
        field_refuse(field, "\"%s\" is missing. Give %s.", key.text, wanted);
    else if (field->json->type & types)
        return !field_failed(field);
    else if (!field->key)
        field_refuse(field, "A job must be %s, not %s.", wanted, kind_of(field->json));
    else
        field_refuse(field, "%s\"%s\" must be %s, not %s.", field->is_item ? "An entry of " : "",
                     key.text, wanted, kind_of(field->json));
    return false;
}

/* The index of the name, or that of the final NULL. */
static size_t index_in(const char *const *names, const char *name) {
    size_t index = 0;
    while (names[index] && strcmp(names[index], name) != 0)
        index++;
    return index;
}

bool field_is_object(const Field *field) {
    return expect(field, cJSON_Object, "an object in braces");
}

bool field_object(const Field *field, const char *const *known) {
    if (!field_is_object(field))
        return false;
    for (const cJSON *child = field->json->child; child && !field_failed(field);
         child = child->next) {
        Field member = field_member(field, child->string);
        if (!known[index_in(known, child->string)]) {
            Excerpt key = excerpt_of(child->string);
            Hint hint = hint_for(child->string, known);
            field_refuse(&member, "Unknown field \"%s\". %s", key.text, hint.text);
        } else if (member.json != child) {
            field_refuse(&member, "Duplicate key: \"%s\" is given twice. Keep one.", member.key);
        }
    }
    return !field_failed(field);
}

/* Refuses by name a field that only other variants take. */
static void refuse_foreign_fields(const Field *field, const char *tag, const Variant *variants,
                                  const Variant *chosen, const char *const *known) {
    for (const Variant *other = variants; other->name; other++)
        for (const char *const *key = other->fields; *key; key++) {
            if (known[index_in(known, *key)] || !field_has(field, *key))
                continue;
            Field member = field_member(field, *key);
            Hint hint = hint_for(*key, chosen->fields);
            field_refuse(&member, "\"%s\" has no meaning with the %s \"%s\"; \"%s\" takes it. %s",
                         *key, tag, chosen->name, other->name,
                         chosen->fields[0] ? hint.text : "Remove it.");
        }
}

/* With no tag, a misspelt one is the likelier fault. */
static void refuse_fields_of_no_variant(const Field *field, const char *tag,
                                        const Variant *variants) {
    const char *known[VARIANTS_MAX * VARIANT_MAX_FIELDS] = {tag};
    for (; variants->name; variants++)
        for (const char *const *key = variants->fields; *key; key++)
            known[index_in(known, *key)] = *key;
    field_object(field, known);
}

size_t field_variant(const Field *field, const char *tag, const Variant *variants) {
    if (!expect(field, cJSON_Object,
                strcmp(tag, "type") ? "an object with a \"method\"" : "an object with a \"type\""))
        return 0;
    if (!field_has(field, tag))
        refuse_fields_of_no_variant(field, tag, variants);
    const char *names[VARIANTS_MAX] = {0};
    for (size_t i = 0; variants[i].name; i++)
        names[i] = variants[i].name;
    size_t index = field_choice(field, tag, names);
    const char *known[1 + VARIANT_MAX_FIELDS] = {tag};
    memcpy(known + 1, variants[index].fields, sizeof variants[index].fields);
    refuse_foreign_fields(field, tag, variants, &variants[index], known);
    return field_object(field, known) ? index : 0;
}

size_t field_list(const Field *field, size_t least, size_t most) {
    if (!expect(field, cJSON_Array, "a list in square brackets"))
        return 0;
    size_t count = (size_t)cJSON_GetArraySize(field->json);
    if (count < least)
        field_refuse(field, "\"%s\" needs at least %zu %s, and has %zu.", field->key, least,
                     least == 1 ? "entry" : "entries", count);
    else if (count > most)
        field_fail(field, most > 2 ? CASIMIR_TOO_LARGE : CASIMIR_INVALID,
                   "\"%s\" has %zu entries, and the limit is %zu. Give fewer.", field->key, count,
                   most);
    return field_failed(field) ? 0 : count;
}

void field_exclude(const Field *first, const Field *second) {
    if (first->json && second->json)
        field_refuse(second, "\"%s\" cannot stand beside \"%s\". Keep one of the two.", second->key,
                     first->key);
}

double field_number(const Field *field, const char *key) {
    Field value = field_member(field, key);
    if (!expect(&value, cJSON_Number, "a number"))
        return 0;
    if (isfinite(value.json->valuedouble))
        return value.json->valuedouble;
    field_refuse(&value, "This number is too large to be finite. Give one below 1.8e308.");
    return 0;
}

double field_number_or(const Field *object, const char *key, double fallback) {
    return field_has(object, key) ? field_number(object, key) : fallback;
}

int field_integer(const Field *field, const char *key) {
    Field value = field_member(field, key);
    double number = field_number(&value, NULL);
    if (number != floor(number))
        field_refuse(&value, "\"%s\" must be a whole number, not %.15g.", value.key, number);
    else if (fabs(number) > INT_MAX)
        field_refuse(&value, "%.15g is far out of range for \"%s\".", number, value.key);
    return field_failed(field) ? 0 : (int)number;
}

bool field_bool(const Field *field, const char *key) {
    Field value = field_member(field, key);
    return expect(&value, cJSON_True | cJSON_False, "true or false") && cJSON_IsTrue(value.json);
}

const char *field_text(const Field *field, const char *key, size_t max_bytes) {
    Field value = field_member(field, key);
    if (!expect(&value, cJSON_String, "text in quotes"))
        return "";
    const char *text = cJSON_GetStringValue(value.json);
    size_t size = strlen(text);
    if (size <= max_bytes)
        return text;
    field_fail(&value, CASIMIR_TOO_LARGE, "\"%s\" has %zu bytes, and the limit is %zu. Shorten it.",
               value.key, size, max_bytes);
    return "";
}

const char *field_name(const Field *field, const char *key) {
    Field value = field_member(field, key);
    const char *name = field_text(&value, NULL, JOB_MAX_NAME_BYTES);
    if (!*name)
        field_refuse(&value, "\"%s\" cannot be empty.", value.key);
    return name;
}

static size_t choose(const Field *field, const char *key, const char *const *choices,
                     bool guesses) {
    Field value = field_member(field, key);
    if (!value.json) {
        Hint hint = hint_for(NULL, choices);
        field_refuse(&value, "\"%s\" is missing. %s", value.key, hint.text);
    }
    const char *name = field_text(&value, NULL, JOB_MAX_NAME_BYTES);
    size_t index = index_in(choices, name);
    if (choices[index])
        return index;
    Excerpt given = excerpt_of(name);
    Hint hint = hint_for(guesses ? name : NULL, choices);
    field_refuse(&value, "Unknown value \"%s\" for \"%s\". %s", given.text, value.key, hint.text);
    return 0;
}

size_t field_choice(const Field *field, const char *key, const char *const *choices) {
    return choose(field, key, choices, true);
}

size_t field_unit(const Field *field, const char *key, const char *const *choices) {
    return choose(field, key, choices, false);
}

void field_numbers(const Field *field, const char *key, size_t count, double *numbers) {
    Field list = field_member(field, key), item;
    char wanted[48];
    snprintf(wanted, sizeof wanted, "a list of %zu numbers", count);
    if (!expect(&list, cJSON_Array, wanted))
        return;
    size_t given = (size_t)cJSON_GetArraySize(list.json);
    if (given != count)
        field_refuse(&list, "%s\"%s\" must have %zu numbers, not %zu.%s",
                     list.is_item ? "An entry of " : "", list.key, count, given,
                     given > count ? " A decimal comma would split a number in two." : "");
    for (size_t i = 0; i < count && !field_failed(field); i++) {
        field_item(&list, i, &item);
        numbers[i] = field_number(&item, NULL);
    }
}
