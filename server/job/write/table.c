/* The result as an aligned table, for a terminal. */
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "job/documents.h"
#include "job/text.h"
#include "job/write/sheet.h"

enum { LINE_WIDTH = 100, GUTTER = 2 };

typedef struct Column {
    ColumnRole role;
    size_t width, block;
} Column;

/* The sheet is written twice: to measure the columns, and to print them. Columns that do not fit
 * a line go into further blocks, each of which repeats the keys. */
typedef struct Table {
    Text cell; /* its `failed` stands for the whole table */
    Column *columns;
    size_t column_count, column_capacity, next_column;
    Text *blocks; /* none while measuring */
    size_t block_count;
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
    size_t index = table->next_column++;
    if (!array_reserve(&table->columns, &table->column_capacity, index + 1, sizeof(Column)))
        table->cell.failed = true;
    if (table->cell.failed)
        return;
    if (index == table->column_count)
        table->columns[table->column_count++] = (Column){.role = cell.role};
    Column *column = &table->columns[index];
    size_t width = display_width(table->cell.data);
    if (width > column->width)
        column->width = width;
    int padding = (int)(column->width - width) + (index ? GUTTER : 0);
    size_t end = cell.role == COLUMN_KEY ? table->block_count : column->block + 1;
    for (size_t block = column->block; table->blocks && block < end; block++)
        text_format(&table->blocks[block], "%*s%s", padding, "", table->cell.data);
}

static void begin_row(void *context) {
    Table *table = context;
    table->next_column = 0;
    for (size_t block = 0; block < table->block_count; block++)
        text_add(&table->blocks[block], "\n");
}

/* Keeps a value together with its components and its error. Returns the number of blocks. */
static size_t assign_blocks(Column *columns, size_t count) {
    size_t block = 0, keys = 0, used = 0, first = 0;
    for (; first < count && columns[first].role == COLUMN_KEY; first++)
        keys += columns[first].width + GUTTER;
    while (first < count) {
        size_t end = first, width = 0;
        do
            width += columns[end++].width + GUTTER;
        while (end < count && columns[end].role != COLUMN_VALUE);
        if (used > 0 && keys + used + width > LINE_WIDTH + GUTTER) {
            block++;
            used = 0;
        }
        used += width;
        for (; first < end; first++)
            columns[first].block = block;
    }
    return block + 1;
}

static void add_blocks(Text *text, const cJSON *result) {
    Table table = {0};
    SheetWriter writer = {&table, add_cell, begin_row};
    sheet_write(result, &writer);
    size_t count = assign_blocks(table.columns, table.column_count);
    table.blocks = array_create(count, sizeof *table.blocks);
    if (table.blocks) {
        table.block_count = count;
        sheet_write(result, &writer);
    }
    text->failed |= table.cell.failed || !table.blocks;
    for (size_t block = 0; table.blocks && block < count; block++) {
        text->failed |= table.blocks[block].failed;
        text_add(text, block ? "\n" : "");
        text_append(text, table.blocks[block].data, table.blocks[block].size);
        free(table.blocks[block].data);
    }
    free(table.blocks);
    free(table.columns);
    free(table.cell.data);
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
    if (cJSON_IsTrue(member(result, "provisional")))
        text_add(text, "\n\nProvisional: the job has not run to its end.");
    for (const cJSON *warning = first_item(member(result, "warnings")); warning;
         warning = warning->next)
        add_string(text, "\n\nWarning: ", warning);
}

CasimirStatus result_table(CasimirBytes json, CasimirBytes *document, CasimirError *error) {
    cJSON *result = NULL;
    *document = (CasimirBytes){0};
    if (sheet_parse(json, &result, error))
        return error->status;
    Text text = {0};
    add_heading(&text, result);
    add_blocks(&text, result);
    add_notes(&text, result);
    cJSON_Delete(result);
    return text_finish(&text, document, error);
}
