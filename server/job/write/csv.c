/* The result as CSV (RFC 4180, with LF line ends). */
#include <string.h>

#include "base/utf8.h"
#include "job/documents.h"
#include "job/text.h"
#include "job/write/sheet.h"

typedef struct Csv {
    Text text;
    bool is_row_empty;
} Csv;

/* Spreadsheets run a cell that starts like a formula, quoted or not; an apostrophe stops that. */
static bool starts_like_formula(const char *cell) {
    char first = cell[strspn(cell, " ")];
    return first && strchr("=+-@\t\r\n", first);
}

static void add_text_cell(Text *text, const char *cell) {
    /* Semicolons and tabs too, since some spreadsheets split at them. */
    const char *quote = strpbrk(cell, ",;\"\t\r\n ") ? "\"" : "";
    text_add(text, quote);
    if (starts_like_formula(cell))
        text_add(text, "'");
    while (*cell) {
        unsigned code = 0;
        size_t length = utf8_decode(cell, &code);
        if (code == '"')
            text_add(text, "\"\"");
        else if (length == 0 || (is_control(code) && !strchr("\t\r\n", *cell)))
            text_format(text, "\\u%04x", code);
        else
            text_append(text, cell, length);
        cell += length ? length : 1;
    }
    text_add(text, quote);
}

static void add_cell(void *context, SheetCell cell) {
    Csv *csv = context;
    if (!csv->is_row_empty)
        text_add(&csv->text, ",");
    csv->is_row_empty = false;
    if (cell.text) {
        add_text_cell(&csv->text, cell.text);
    } else if (cJSON_IsNumber(cell.value)) {
        char digits[NUMBER_SIZE];
        number_format(cell.value->valuedouble, digits);
        text_add(&csv->text, digits);
    } else if (cJSON_IsBool(cell.value)) {
        text_add(&csv->text, cJSON_IsTrue(cell.value) ? "true" : "false");
    }
}

static void begin_row(void *context) {
    Csv *csv = context;
    if (csv->text.size)
        text_add(&csv->text, "\n");
    csv->is_row_empty = true;
}

CasimirStatus result_csv(CasimirBytes json, CasimirBytes *document, CasimirError *error) {
    cJSON *result = NULL;
    *document = (CasimirBytes){0};
    if (sheet_parse(json, &result, error))
        return error->status;
    Csv csv = {0};
    sheet_write(result, &(SheetWriter){&csv, add_cell, begin_row});
    cJSON_Delete(result);
    return text_finish(&csv.text, document, error);
}
