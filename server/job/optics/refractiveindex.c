/* The YAML files of the refractiveindex.info database (Polyanskiy, Scientific Data 11, 94, 2024).
 *
 * DATA is a list. An entry of type "tabulated nk", "tabulated n" or "tabulated k" has rows under
 * "data", which start with the wavelength L in um. "formula 1" has "coefficients" c for
 * n^2 - 1 = c0 + sum of c(2i-1) L^2 / (L^2 - c(2i)^2); in "formula 2" c(2i) is not squared. */
#include <math.h>
#include <string.h>
#include <yaml.h>

#include "base/memory.h"
#include "formats/number.h"
#include "job/optics/table_file.h"

enum { MAX_YAML_DEPTH = 16, MAX_YAML_EVENTS = 10000, MAX_SOURCE_BYTES = 900 };

static CasimirStatus fail_to_parse(const yaml_parser_t *parser, Measurements *data,
                                   CasimirError *error) {
    if (parser->error == YAML_MEMORY_ERROR)
        return fail_no_memory(error);
    casimir_fail(error, CASIMIR_INVALID, NULL,
                 "This is not valid YAML (%s). Use the file as it was downloaded.",
                 parser->problem ? parser->problem : "cause unknown");
    return parser->error == YAML_READER_ERROR
               ? error->status
               : measurements_blame(data, parser->problem_mark.line + 1, error);
}

/* libyaml's time grows as the square of the nesting and of the anchors, so these are bounded
 * before it builds a tree. */
static CasimirStatus check_extent(yaml_parser_t *parser, Measurements *data, CasimirError *error) {
    for (int count = 0, depth = 0; count < MAX_YAML_EVENTS && depth <= MAX_YAML_DEPTH; count++) {
        yaml_event_t event;
        if (!yaml_parser_parse(parser, &event))
            return fail_to_parse(parser, data, error);
        yaml_event_type_t type = event.type;
        yaml_event_delete(&event);
        if (type == YAML_DOCUMENT_END_EVENT || type == YAML_STREAM_END_EVENT)
            return CASIMIR_OK;
        depth += type == YAML_SEQUENCE_START_EVENT || type == YAML_MAPPING_START_EVENT;
        depth -= type == YAML_SEQUENCE_END_EVENT || type == YAML_MAPPING_END_EVENT;
    }
    return casimir_fail(error, CASIMIR_INVALID, NULL,
                        "This YAML has far more structure than a refractiveindex.info file.");
}

static yaml_node_t *member(yaml_document_t *document, const yaml_node_t *mapping, const char *key,
                           yaml_node_type_t type) {
    if (!mapping || mapping->type != YAML_MAPPING_NODE)
        return NULL;
    for (const yaml_node_pair_t *pair = mapping->data.mapping.pairs.start;
         pair < mapping->data.mapping.pairs.top; pair++) {
        const yaml_node_t *name = yaml_document_get_node(document, pair->key);
        yaml_node_t *value = yaml_document_get_node(document, pair->value);
        if (name->type == YAML_SCALAR_NODE && !strcmp((char *)name->data.scalar.value, key))
            return value->type == type ? value : NULL;
    }
    return NULL;
}

static const char *text_of(const yaml_node_t *scalar) {
    return scalar ? (const char *)scalar->data.scalar.value : "";
}

/* On one line, and without HTML's tags. */
static void read_references(const char *html, Text *source) {
    bool wants_space = false;
    for (const char *at = html; *at; at++) {
        const char *tag_end = *at == '<' ? memchr(at, '>', strnlen(at, MAX_SOURCE_BYTES)) : NULL;
        if (source->size >= MAX_SOURCE_BYTES && (*at & 0xC0) != 0x80)
            break;
        if (tag_end) {
            wants_space |= !strncmp(at, "<br", 3);
            at = tag_end;
        } else if ((unsigned char)*at <= ' ') {
            wants_space = true;
        } else {
            text_add(source, wants_space && source->size ? " " : "");
            text_append(source, at, 1);
            wants_space = false;
        }
    }
}

/* The number of coefficients, or 0 if they are no list of numbers that fits. */
static size_t read_coefficients(const char *at, double *coefficients, size_t most) {
    const char *end = at + strlen(at);
    size_t count = 0;
    while (at && (at += strspn(at, " \t\n")) < end)
        at = count < most ? parse_real(at, end, &coefficients[count++], &(char){0}) : NULL;
    return at ? count : 0;
}

static CasimirStatus read_sellmeier(const char *text, bool is_squared, Measurements *data,
                                    CasimirError *error) {
    double c[1 + 2 * MAX_SELLMEIER_TERMS] = {0};
    size_t count = read_coefficients(text, c, sizeof c / sizeof *c);
    if (count == 0 || data->has_formula)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "The file needs one formula, with a list of \"coefficients\".");
    data->has_formula = true;
    data->constant = c[0];
    bool is_passive = true;
    for (size_t i = 1; i < count; i += 2) {
        double wavelength = is_squared ? fabs(c[i + 1]) : sqrt(c[i + 1]);
        if (wavelength == 0 || c[i] == 0) {
            data->constant += c[i];
            continue;
        }
        is_passive &= c[i] > 0 && wavelength > 0;
        data->terms[data->term_count++] =
            (CasimirLorentz){c[i], column_to_ev(COLUMN_UM, wavelength), 0};
    }
    if (!is_passive || data->constant < 0)
        return casimir_fail(
            error, CASIMIR_INVALID, NULL,
            "This formula has negative terms, so it holds only where it was fitted, "
            "and not at imaginary frequencies. Choose other data.");
    return CASIMIR_OK;
}

static CasimirStatus read_entry(yaml_document_t *document, const yaml_node_t *entry,
                                Measurements *data, CasimirError *error) {
    static const struct {
        const char *type;
        Layout layout;
    } TABLES[] = {{"tabulated nk", {3, {COLUMN_UM, COLUMN_N, COLUMN_K}}},
                  {"tabulated n", {2, {COLUMN_UM, COLUMN_N}}},
                  {"tabulated k", {2, {COLUMN_UM, COLUMN_K}}}};
    const char *type = text_of(member(document, entry, "type", YAML_SCALAR_NODE));
    const yaml_node_t *rows = member(document, entry, "data", YAML_SCALAR_NODE);
    for (size_t i = 0; rows && i < sizeof TABLES / sizeof *TABLES; i++)
        if (!strcmp(type, TABLES[i].type))
            return delimited_read(text_of(rows), rows->start_mark.line + 2, &TABLES[i].layout, data,
                                  error);
    if (!strcmp(type, "formula 1") || !strcmp(type, "formula 2"))
        return read_sellmeier(text_of(member(document, entry, "coefficients", YAML_SCALAR_NODE)),
                              !strcmp(type, "formula 1"), data, error);
    casimir_fail(error, CASIMIR_INVALID, NULL,
                 "This entry of type \"%s\" cannot be taken to imaginary frequencies. Choose data "
                 "with rows of n and k, or a Sellmeier fit (formula 1 or 2).",
                 phrase_of_word((Word){type, strlen(type)}).text);
    return measurements_blame(data, entry->start_mark.line + 1, error);
}

static CasimirStatus read_document(yaml_document_t *document, Measurements *data,
                                   CasimirError *error) {
    const yaml_node_t *root = yaml_document_get_root_node(document);
    const yaml_node_t *list = member(document, root, "DATA", YAML_SEQUENCE_NODE);
    if (!list || list->data.sequence.items.top - list->data.sequence.items.start > 2)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "A refractiveindex.info file has a list of one or two entries under "
                            "DATA, and this has not.");
    for (const yaml_node_item_t *item = list->data.sequence.items.start;
         item < list->data.sequence.items.top; item++)
        if (read_entry(document, yaml_document_get_node(document, *item), data, error))
            return error->status;
    read_references(text_of(member(document, root, "REFERENCES", YAML_SCALAR_NODE)), &data->source);
    return data->source.failed ? fail_no_memory(error) : CASIMIR_OK;
}

static CasimirStatus load(yaml_parser_t *parser, Measurements *data, CasimirError *error) {
    yaml_document_t document;
    if (!yaml_parser_load(parser, &document))
        return fail_to_parse(parser, data, error);
    CasimirStatus status = read_document(&document, data, error);
    yaml_document_delete(&document);
    return status;
}

static CasimirStatus
with_parser(const char *text, CasimirStatus (*use)(yaml_parser_t *, Measurements *, CasimirError *),
            Measurements *data, CasimirError *error) {
    yaml_parser_t parser;
    if (!yaml_parser_initialize(&parser))
        return fail_no_memory(error);
    yaml_parser_set_input_string(&parser, (const unsigned char *)text, strlen(text));
    CasimirStatus status = use(&parser, data, error);
    yaml_parser_delete(&parser);
    return status;
}

CasimirStatus refractiveindex_read(const char *text, Measurements *data, CasimirError *error) {
    CasimirStatus status = with_parser(text, check_extent, data, error);
    return status ? status : with_parser(text, load, data, error);
}
