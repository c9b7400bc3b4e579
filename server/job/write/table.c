/* The result as an aligned table, for a terminal. */
#include <string.h>

#include "base/memory.h"
#include "job/documents.h"
#include "job/text.h"
#include "job/write/sheet.h"

/* The sheet is written twice: to measure the columns, and to print them. */
typedef struct Table {
    Text text, cell;
    size_t *widths, width_count, width_capacity, column;
    bool is_measuring;
} Table;

/* In terminal cells: combining marks take none, and East Asian characters and emoji two. */
static size_t display_width(const char *text) {
    static const struct {
        unsigned first, last, width;
    } RANGES[] = {{0x300, 0x36F, 0},   {0x200B, 0x200F, 0}, {0xFE00, 0xFE0F, 0},
                  {0x1100, 0x115F, 2}, {0x2E80, 0xA4CF, 2}, {0xAC00, 0xD7A3, 2},
                  {0xF900, 0xFAFF, 2}, {0xFF01, 0xFF60, 2}, {0x1F300, 0x3FFFD, 2}};
    size_t total = 0;
    while (*text) {
        unsigned code = 0, width = 1;
        size_t length = utf8_decode(text, &code);
        for (size_t i = 0; i < sizeof RANGES / sizeof *RANGES; i++)
            if (code >= RANGES[i].first && code <= RANGES[i].last)
                width = RANGES[i].width;
        total += width;
        text += length ? length : 1;
    }
    return total;
}

static void format_cell(Text *text, SheetCell cell) {
    text->size = 0;
    text_add(text, "");
    if (cell.text)
        text_add_printable(text, cell.text);
    else if (cJSON_IsNumber(cell.value))
        text_format(text, cell.role == COLUMN_ERROR ? "%.1e" : "%.8g", cell.value->valuedouble);
    else if (cJSON_IsBool(cell.value))
        text_add(text, cJSON_IsTrue(cell.value) ? "yes" : "no");
    else
        text_add(text, "-");
}

static void add_cell(void *context, SheetCell cell) {
    Table *table = context;
    if (cell.role == COLUMN_DETAIL)
        return;
    format_cell(&table->cell, cell);
    if (table->cell.failed || !array_reserve(&table->widths, &table->width_capacity,
                                             table->column + 1, sizeof *table->widths))
        table->text.failed = true;
    if (table->text.failed)
        return;
    if (table->column == table->width_count)
        table->widths[table->width_count++] = 0;
    size_t width = display_width(table->cell.data), *widest = &table->widths[table->column];
    if (width > *widest)
        *widest = width;
    if (!table->is_measuring)
        text_format(&table->text, "%*s%s", (int)(*widest - width) + (table->column ? 2 : 0), "",
                    table->cell.data);
    table->column++;
}

static void begin_row(void *context) {
    Table *table = context;
    table->column = 0;
    if (!table->is_measuring)
        text_add(&table->text, "\n");
}

static void add_string(Text *text, const char *before, const cJSON *string) {
    if (cJSON_IsString(string) && string->valuestring[0]) {
        text_add(text, before);
        text_add_printable(text, string->valuestring);
    }
}

static void add_units(Text *text, const char *heading, const cJSON *units) {
    for (const cJSON *unit = first_item(units); unit; unit = unit->next)
        if (cJSON_IsString(unit)) {
            text_format(text, "%s %s", unit == units->child ? heading : ",", unit->string);
            add_string(text, " ", unit);
        }
    if (first_item(units))
        text_add(text, "\n");
}

static void add_heading(Text *text, const cJSON *result) {
    add_string(text, "", member(result, "name"));
    if (text->size)
        text_add(text, "\n");
    const cJSON *axes = member(result, "axes");
    for (const cJSON *axis = first_item(axes); axis; axis = axis->next) {
        add_string(text, axis == axes->child ? "Sweep: " : "; then ", member(axis, "type"));
        const cJSON *bodies = member(axis, "bodies");
        for (const cJSON *body = first_item(bodies); body; body = body->next)
            add_string(text, body == bodies->child ? " of " : ", ", body);
        add_string(text, ", in ", member(axis, "unit"));
        text_add(text, axis->next ? "" : "\n");
    }
    add_units(text, "Units:", member(result, "units"));
    add_units(text, "SI units:", member(member(result, "units"), "si"));
}

static void add_notes(Text *text, const cJSON *result) {
    const cJSON *point = first_item(member(result, "points"));
    const cJSON *left_out = member(point, "errors_left_out");
    for (const cJSON *source = first_item(left_out); source; source = source->next)
        add_string(text, source == left_out->child ? "\n\nErrors left out: " : ", ", source);
    for (const cJSON *warning = first_item(member(result, "warnings")); warning;
         warning = warning->next)
        add_string(text, "\n\nWarning: ", warning);
}

CasimirStatus result_table(CasimirBytes json, CasimirBytes *document, CasimirError *error) {
    cJSON *result = NULL;
    *document = (CasimirBytes){0};
    if (sheet_parse(json, &result, error))
        return error->status;
    Table table = {.is_measuring = true};
    SheetWriter writer = {&table, add_cell, begin_row};
    add_heading(&table.text, result);
    sheet_write(result, &writer);
    table.is_measuring = false;
    sheet_write(result, &writer);
    add_notes(&table.text, result);
    cJSON_Delete(result);
    free(table.widths);
    free(table.cell.data);
    return text_finish(&table.text, document, error);
}
