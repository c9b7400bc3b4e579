#include "job/write/sheet.h"

#include <stdarg.h>
#include <stdio.h>

#include "job/job.h"

typedef struct Sheet {
    const SheetWriter *writer;
    const cJSON *result;
    const char *node_key; /* "xi" or "spectral_shift" where rows are nodes; otherwise NULL */
    int eigenvalue_count;
    bool has_labels, is_titles;
} Sheet;

static const cJSON *next_item(const cJSON *item) {
    return item ? item->next : NULL;
}

__attribute__((format(printf, 4, 5))) static void
column(const Sheet *sheet, ColumnRole role, const cJSON *value, const char *title_format, ...) {
    SheetCell cell = {role, cJSON_GetStringValue(value), value};
    char title[JOB_MAX_NAME_BYTES + 64];
    if (sheet->is_titles) {
        va_list arguments;
        va_start(arguments, title_format);
        vsnprintf(title, sizeof title, title_format, arguments);
        va_end(arguments);
        cell.text = title;
    }
    sheet->writer->cell(sheet->writer->context, cell);
}

static void column_if_present(const Sheet *sheet, ColumnRole role, const cJSON *object,
                              const char *prefix, const char *key) {
    if (member(object, key))
        column(sheet, role, member(object, key), "%s%s", prefix, key);
}

/* KEY and KEY_error. */
static void quantity_columns(const Sheet *sheet, const cJSON *values, const char *prefix,
                             const char *key) {
    char error_key[40];
    snprintf(error_key, sizeof error_key, "%s_error", key);
    column_if_present(sheet, COLUMN_VALUE, values, prefix, key);
    column_if_present(sheet, COLUMN_ERROR, values, prefix, error_key);
}

static void load_columns(const Sheet *sheet, const cJSON *loads, const cJSON *errors,
                         const char *prefix, const char *name) {
    if (!loads)
        return;
    const cJSON *load = first_item(loads), *error = first_item(errors);
    for (const cJSON *body = first_item(member(sheet->result, "bodies")); body; body = body->next) {
        for (int axis = 0; axis < 3; axis++)
            column(sheet, axis ? COLUMN_COMPONENT : COLUMN_VALUE, cJSON_GetArrayItem(load, axis),
                   "%s%s_%s_%c", prefix, name, body->valuestring, "xyz"[axis]);
        column(sheet, COLUMN_ERROR, error, "%s%s_%s_error", prefix, name, body->valuestring);
        load = next_item(load);
        error = next_item(error);
    }
}

/* Of a point, or of its "si". */
static void energy_columns(const Sheet *sheet, const cJSON *values, const char *prefix) {
    if (!member(values, "energy"))
        return;
    column_if_present(sheet, COLUMN_VALUE, values, prefix, "energy");
    column_if_present(sheet, COLUMN_ERROR, values, prefix, "error");
    quantity_columns(sheet, values, prefix, "energy_per_length");
    quantity_columns(sheet, values, prefix, "energy_per_area");
    quantity_columns(sheet, values, prefix, "pressure");
    quantity_columns(sheet, values, prefix, "trace");
    load_columns(sheet, member(values, "forces"), member(values, "force_errors"), prefix, "force");
    load_columns(sheet, member(values, "torques"), member(values, "torque_errors"), prefix,
                 "torque");
    quantity_columns(sheet, values, prefix, "force_gradient");
    for (const cJSON *part = first_item(member(values, "proximity")); part; part = part->next)
        column(sheet, COLUMN_VALUE, part, "%sproximity_%s", prefix, part->string);
}

static void node_columns(const Sheet *sheet, const cJSON *node) {
    column(sheet, COLUMN_KEY, member(node, "k"), "k");
    column(sheet, COLUMN_VALUE, member(node, "value"), "%s", sheet->node_key);
    column(sheet, COLUMN_ERROR, member(node, "error"), "%s_error", sheet->node_key);
    column(sheet, COLUMN_DETAIL, member(node, "subspace_dimension"), "subspace_dimension");
    const cJSON *eigenvalue = first_item(member(node, "eigenvalues"));
    for (int i = 0; i < sheet->eigenvalue_count; i++, eigenvalue = next_item(eigenvalue))
        column(sheet, COLUMN_DETAIL, eigenvalue, "eigenvalue_%d", i + 1);
}

static void unit_columns(const Sheet *sheet, const cJSON *units, const char *prefix) {
    for (const cJSON *unit = first_item(units); unit; unit = unit->next)
        if (cJSON_IsString(unit))
            column(sheet, COLUMN_DETAIL, unit, "unit_%s%s", prefix, unit->string);
}

/* Last, and alike in every row, so that the file stays one plain table. */
static void all_unit_columns(const Sheet *sheet) {
    const cJSON *axes = member(sheet->result, "axes"), *units = member(sheet->result, "units");
    int axis_count = cJSON_GetArraySize(axes);
    for (int axis = 0; axis < axis_count; axis++)
        column(sheet, COLUMN_DETAIL, member(cJSON_GetArrayItem(axes, axis), "unit"), "unit_sweep%s",
               axis_count == 1 ? ""
               : axis          ? "_2"
                               : "_1");
    unit_columns(sheet, units, "");
    unit_columns(sheet, member(units, "si"), "si_");
}

static void write_row(const Sheet *sheet, const cJSON *point, const cJSON *node) {
    sheet->writer->begin_row(sheet->writer->context);
    const cJSON *sweep = member(point, "sweep");
    int axis_count = cJSON_GetArraySize(sweep);
    if (axis_count == 1)
        column(sheet, COLUMN_KEY, first_item(sweep), "sweep");
    for (int axis = 0; axis_count > 1 && axis < axis_count; axis++)
        column(sheet, COLUMN_KEY, cJSON_GetArrayItem(sweep, axis), "sweep_%d", axis + 1);
    if (sheet->has_labels)
        column(sheet, COLUMN_KEY, member(point, "label"), "label");
    column(sheet, COLUMN_KEY, member(point, "gap"), "gap");
    if (sheet->node_key)
        node_columns(sheet, node);
    energy_columns(sheet, point, "");
    column_if_present(sheet, COLUMN_VALUE, member(point, "si"), "si_", "gap");
    energy_columns(sheet, member(point, "si"), "si_");
    column_if_present(sheet, COLUMN_VALUE, point, "", "converged");
    column_if_present(sheet, COLUMN_VALUE, point, "", "unknowns");
    for (const cJSON *source = first_item(member(point, "error_sources")); source;
         source = source->next)
        column(sheet, COLUMN_DETAIL, source, "error_%s", source->string);
    column_if_present(sheet, COLUMN_DETAIL, point, "", "provisional");
    all_unit_columns(sheet);
}

void sheet_write(const cJSON *result, const SheetWriter *writer) {
    const cJSON *first = first_item(member(result, "points"));
    const cJSON *eigenvalues = member(member(result, "settings"), "eigenvalues");
    Sheet sheet = {writer, result, NULL, eigenvalues ? eigenvalues->valueint : 0, false, true};
    if (!member(first, "energy") || sheet.eigenvalue_count > 0)
        sheet.node_key = member(first, "xi") ? "xi" : "spectral_shift";
    for (const cJSON *axis = first_item(member(result, "axes")); axis; axis = axis->next)
        sheet.has_labels |= member(axis, "labels") != NULL;
    write_row(&sheet, first, NULL);
    sheet.is_titles = false;
    for (const cJSON *point = first; point; point = point->next) {
        const cJSON *node = first_item(member(point, sheet.node_key));
        do {
            write_row(&sheet, point, node);
            node = next_item(node);
        } while (node);
    }
}

CasimirStatus sheet_parse(CasimirBytes json, cJSON **result, CasimirError *error) {
    *result = cJSON_ParseWithLength(json.data, json.size);
    if (first_item(member(*result, "points")))
        return CASIMIR_OK;
    cJSON_Delete(*result);
    *result = NULL;
    return casimir_fail(error, CASIMIR_SYSTEM, NULL,
                        "Cannot lay out the result: it is damaged, or memory ran out.");
}
