/* A material's "table": its rows, or a file of them. */
#include <stdlib.h>
#include <string.h>

#include "job/optics/table_file.h"
#include "job/read/hint.h"
#include "job/read/material.h"

Layout read_columns(const Field *list) {
    Layout layout = {.count = field_list(list, 2, MAX_COLUMNS)};
    Field item;
    for (size_t i = 0; i < layout.count; i++) {
        field_item(list, i, &item);
        layout.columns[i] = (Column)field_unit(&item, NULL, COLUMN_NAMES);
    }
    CasimirError failure;
    if (!field_failed(list) && layout_check(&layout, &failure))
        field_adopt(list, &failure);
    return layout;
}

static const char *keep_text(Reader *reader, const char *text) {
    char *copy = reader_allocate(reader, strlen(text) + 1, 1);
    return copy ? memcpy(copy, text, strlen(text) + 1) : NULL;
}

static void adopt_formula(Reader *reader, const Measurements *data, JobMaterial *material,
                          CasimirError *failure) {
    CasimirMaterial *spec = &material->spec;
    CasimirLorentz *terms =
        reader_allocate(reader, spec->lorentz_count + data->term_count, sizeof *terms);
    if (!terms)
        return;
    for (size_t i = 0; i < spec->lorentz_count; i++)
        terms[i] = spec->lorentz[i];
    memcpy(terms + spec->lorentz_count, data->terms, data->term_count * sizeof *terms);
    spec->lorentz = terms;
    spec->lorentz_count += data->term_count;
    spec->epsilon = (spec->epsilon > 0 ? spec->epsilon : 1) + data->constant;
    material->is_formula = true;
    if (casimir_material_check(spec, failure))
        casimir_fail(failure, failure->status, NULL, "In its formula, %s", failure->message);
}

/* The core counts the sorted rows, and the user needs the place where one was written. */
static CasimirStatus check_rows(CasimirTable table, const Series *rows, Measurements *data,
                                CasimirError *failure) {
    static const char ROWS[] = "/table/rows/";
    if (!casimir_material_check(&(CasimirMaterial){.table = table}, failure))
        return CASIMIR_OK;
    if (!strncmp(failure->pointer, ROWS, strlen(ROWS)))
        measurements_blame(
            data, rows->samples[strtoul(failure->pointer + strlen(ROWS), NULL, 10)].place, failure);
    return failure->status;
}

static CasimirStatus adopt_rows(Reader *reader, Measurements *data, JobMaterial *material,
                                CasimirError *failure) {
    if (measurements_merge(data, failure))
        return failure->status;
    bool is_loss = data->series[COLUMN_EPS].count == 0, absorbs = false;
    const Series *rows = &data->series[is_loss ? COLUMN_EPS_IMAG : COLUMN_EPS];
    double *ev = reader_allocate(reader, 3 * rows->count, sizeof *ev);
    if (!ev)
        return CASIMIR_OK; /* the reader holds the failure */
    double *values = ev + rows->count, *real = values + rows->count;
    for (size_t i = 0; i < rows->count; i++) {
        ev[i] = rows->samples[i].ev;
        values[i] = rows->samples[i].value;
        real[i] = is_loss ? data->series[COLUMN_EPS_REAL].samples[i].value : 0;
        absorbs |= values[i] > 0;
    }
    if (is_loss && !absorbs)
        return casimir_fail(
            failure, CASIMIR_INVALID, NULL,
            "The table has no absorption in any row, so the Kramers-Kronig relation "
            "would make it a vacuum. Use data that reach the ultraviolet, or "
            "describe a transparent material by \"lorentz\" terms.");
    material->spec.table = (CasimirTable){is_loss ? CASIMIR_TABLE_LOSS : CASIMIR_TABLE_IMAGINARY,
                                          rows->count, ev, values};
    material->table_real = is_loss ? real : NULL;
    return check_rows(material->spec.table, rows, data, failure);
}

void read_table_content(Reader *reader, const Field *field, const char *name, CasimirBytes content,
                        const Layout *layout, JobMaterial *material) {
    Measurements data = {0};
    CasimirError failure = {0};
    if (!table_file_read(content, layout, &data, &failure) && data.has_formula)
        adopt_formula(reader, &data, material, &failure);
    else if (!failure.status)
        adopt_rows(reader, &data, material, &failure);
    Excerpt given = excerpt_of(name);
    if (data.has_fault_place)
        field_fail(field, failure.status, "Line %zu of \"%s\": %s", data.fault_place, given.text,
                   failure.message);
    else if (failure.status)
        field_fail(field, failure.status, "\"%s\": %s", given.text, failure.message);
    if (!material->source)
        material->source = keep_text(reader, data.source.size ? data.source.data : name);
    measurements_release(&data);
}

static void read_rows(Reader *reader, const Field *list, const Layout *layout,
                      JobMaterial *material) {
    Measurements data = {0};
    CasimirError failure = {0};
    size_t count = field_list(list, 2, MAX_TABLE_ROWS);
    Field row;
    for (size_t i = 0; i < count && !field_failed(list) && !failure.status; i++) {
        double values[MAX_COLUMNS];
        field_item(list, i, &row);
        field_numbers(&row, NULL, layout->count, values);
        if (!field_failed(list))
            measurements_add(&data, layout, values, i, &failure);
    }
    if (!field_failed(list) && (failure.status || adopt_rows(reader, &data, material, &failure))) {
        row = *list;
        if (data.has_fault_place)
            pointer_add_index(&row.pointer, data.fault_place);
        field_fail(&row, failure.status, "%s", failure.message);
    }
    measurements_release(&data);
}

void read_table(Reader *reader, const Field *table, JobMaterial *material) {
    if (!field_object(table, (const char *[]){"columns", "rows", "file", NULL}))
        return;
    Field columns = field_member(table, "columns"), rows = field_member(table, "rows");
    Field file = field_member(table, "file");
    field_exclude(&rows, &file);
    Layout layout = columns.json || !file.json ? read_columns(&columns) : (Layout){0};
    if (!file.json) {
        read_rows(reader, &rows, &layout, material);
        return;
    }
    if (!reader->environment->allow_files)
        field_refuse(&file, "The service reads no files that a job names. Post the file to "
                            "/v1/materials/evaluate, and use the \"material\" that comes back.");
    const char *name = field_name(&file, NULL);
    const JobMeshFile *fetched =
        field_failed(table) ? NULL : fetch_named_file(reader, &file, JOB_MESH_FILE);
    if (fetched)
        read_table_content(reader, &file, name, fetched->content, &layout, material);
}
