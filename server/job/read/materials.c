/* "materials" and "medium", and each body's "material" and "layers". */
#include <stdio.h>
#include <string.h>

#include "job/read/hint.h"
#include "job/read/material.h"

static JobMaterial *add_material(Reader *reader, const Field *field) {
    Job *job = reader->job;
    if (!job->materials)
        job->materials = reader_allocate(reader, JOB_MAX_MATERIALS, sizeof *job->materials);
    if (job->material_count == JOB_MAX_MATERIALS)
        field_fail(field, CASIMIR_TOO_LARGE,
                   "The job has over %d materials. Define each once under \"materials\", and use "
                   "it by name.",
                   JOB_MAX_MATERIALS);
    return field_failed(field) ? NULL : &job->materials[job->material_count++];
}

/* Among the job's first materials. */
static JobMaterial *find_named(const Job *job, size_t count, const char *name) {
    for (size_t i = 0; i < count; i++)
        if (!strcmp(job->materials[i].name, name))
            return &job->materials[i];
    return NULL;
}

/* A name that is spelt like another is often another substance, as methanol is beside ethanol. So
 * all are listed, and none is hinted. */
static void refuse_name(const Reader *reader, const Field *field, const char *name) {
    enum { LISTED = 64 };
    const char *names[LISTED + 1] = {NULL};
    size_t count = 0, preset_count;
    const CasimirPreset *presets = casimir_presets(&preset_count);
    for (; count < reader->defined_count && count < LISTED; count++)
        names[count] = reader->job->materials[count].name;
    for (size_t i = 0; i < preset_count && count < LISTED; i++)
        names[count++] = presets[i].name;
    Excerpt given = excerpt_of(name);
    Hint hint = hint_for(NULL, names);
    field_refuse(
        field, "No material is named \"%s\". %s Or define it under \"materials\".%s", given.text,
        hint.text,
        strchr(name, '.') ? " A file of optical data goes in {\"table\": {\"file\": NAME}}." : "");
}

static JobMaterial *material_by_name(Reader *reader, const Field *field, const char *name) {
    JobMaterial *material = find_named(reader->job, reader->defined_count, name);
    if (material)
        return material;
    const CasimirPreset *preset = find_preset(name);
    if (!preset) {
        refuse_name(reader, field, name);
        return NULL;
    }
    for (size_t i = reader->defined_count; i < reader->job->material_count; i++)
        if (reader->job->materials[i].name == preset->name)
            return &reader->job->materials[i];
    material = add_material(reader, field);
    if (material)
        *material = job_material_of_preset(preset);
    return material;
}

static void expect_material(const Field *field) {
    if (!cJSON_IsString(field->json) && !cJSON_IsObject(field->json))
        field_refuse(field, "A material is needed here: a name such as \"gold\", or an object such "
                            "as {\"epsilon\": 4}.");
}

/* NULL on failure. */
static JobMaterial *read_material(Reader *reader, const Field *field) {
    expect_material(field);
    if (field_failed(field))
        return NULL;
    if (cJSON_IsString(field->json))
        return material_by_name(reader, field, field_name(field, NULL));
    char *place = reader_allocate(reader, sizeof field->pointer.text, 1);
    JobMaterial *material = add_material(reader, field);
    if (!place || !material)
        return NULL;
    material->name = memcpy(place, field->pointer.text, sizeof field->pointer.text);
    read_material_object(reader, field, material);
    return field_failed(field) ? NULL : material;
}

static const CasimirMaterial *use_material(Reader *reader, const Field *field) {
    JobMaterial *material = read_material(reader, field);
    if (!material)
        return NULL;
    material->is_used = true;
    if (!material_disperses(&material->spec))
        return &material->spec;
    if (!reader->job->length_unit)
        field_refuse(field, "This material depends on frequency, so the job needs a "
                            "\"length_unit\", such as \"um\" or \"nm\".");
    material->spec.frequency_unit = casimir_electronvolt(reader->job->metres);
    return &material->spec;
}

static void read_definition(Reader *reader, const Field *field) {
    const char *key = field->key;
    if (!*key || strlen(key) > JOB_MAX_NAME_BYTES)
        field_refuse(field, "A material's name must have 1 to %d bytes.", JOB_MAX_NAME_BYTES);
    else if (find_named(reader->job, reader->defined_count, key))
        field_refuse(field, "Duplicate key: this material is given twice. Keep one.");
    else if (!strcmp(key, "vacuum") || !strcmp(key, "perfect_conductor"))
        field_refuse(field, "\"%s\" cannot be redefined. Choose another name.", key);
    expect_material(field);
    const char *other = cJSON_GetStringValue(field->json);
    const CasimirPreset *preset = other ? find_preset(other) : NULL;
    const JobMaterial *earlier =
        other ? find_named(reader->job, reader->defined_count, other) : NULL;
    if (other && !preset && !earlier)
        refuse_name(reader, field, other);
    JobMaterial *material = add_material(reader, field);
    if (!material)
        return;
    if (earlier || preset)
        *material = earlier ? *earlier : job_material_of_preset(preset);
    else
        read_material_object(reader, field, material);
    material->name = key;
    reader->defined_count++;
}

static void read_layers(Reader *reader, const Field *list, CasimirBody *body) {
    body->layer_count = field_list(list, 0, CASIMIR_MAX_LAYERS);
    CasimirLayer *layers = reader_allocate(reader, body->layer_count, sizeof *layers);
    Field item;
    for (size_t i = 0; layers && i < body->layer_count; i++) {
        field_item(list, i, &item);
        field_object(&item, (const char *[]){"material", "thickness", NULL});
        Field material = field_member(&item, "material");
        layers[i].material = use_material(reader, &material);
        layers[i].thickness = field_number(&item, "thickness");
    }
    body->layers = layers;
}

/* The core cannot tell a default that was written from one that was not. But whoever writes one of
 * the other field's has the wrong field in mind. */
static Field member_for_field(const Reader *reader, const Field *object, const char *key,
                              CasimirField field) {
    Field member = field_member(object, key);
    if (member.json && reader->job->settings.field != field)
        field_refuse(&member,
                     "\"%s\" has no meaning for the %s field. Give the job \"field\": \"%s\", or "
                     "remove it.",
                     key, FIELD_NAMES[reader->job->settings.field], FIELD_NAMES[field]);
    return member;
}

static void read_make(Reader *reader, const Field *object, CasimirBody *body) {
    Field boundary = member_for_field(reader, object, "boundary", CASIMIR_FIELD_SCALAR);
    Field material = member_for_field(reader, object, "material", CASIMIR_FIELD_ELECTROMAGNETIC);
    Field layers = member_for_field(reader, object, "layers", CASIMIR_FIELD_ELECTROMAGNETIC);
    if (boundary.json)
        body->boundary = (CasimirBoundary)field_choice(&boundary, NULL, BOUNDARY_NAMES);
    if (material.json)
        body->material = use_material(reader, &material);
    if (layers.json)
        read_layers(reader, &layers, body);
}

void read_materials(Reader *reader, const Field *root) {
    Field defined = member_for_field(reader, root, "materials", CASIMIR_FIELD_ELECTROMAGNETIC);
    Field medium = member_for_field(reader, root, "medium", CASIMIR_FIELD_ELECTROMAGNETIC);
    const cJSON *child = defined.json && field_is_object(&defined) ? defined.json->child : NULL;
    for (; child && !field_failed(root); child = child->next) {
        Field definition = field_child(&defined, child);
        read_definition(reader, &definition);
    }
    if (medium.json)
        reader->job->scene_spec.medium = use_material(reader, &medium);
    Field list = field_member(root, "bodies"), body;
    for (size_t b = 0; b < reader->job->scene_spec.body_count && !field_failed(root); b++) {
        field_item(&list, b, &body);
        read_make(reader, &body, &reader->bodies[b]);
    }
}

void read_lone_material(Reader *reader, const Field *root) {
    if (field_has(root, "bodies"))
        field_refuse(root, "This is a job. Give the \"material\" of one of its bodies.");
    JobMaterial *material = read_material(reader, root);
    if (material && !*material->name)
        material->name = "material";
}

/* "nm,n,k" as a job's list. */
static Layout read_columns_text(Reader *reader, const char *text) {
    cJSON *list = cJSON_CreateArray();
    for (size_t i = 0; i <= MAX_COLUMNS && *text; i++) {
        char name[sizeof(Excerpt)];
        text += strspn(text, " ");
        size_t length = strcspn(text, ", ");
        snprintf(name, sizeof name, "%.*s", (int)length, text);
        cJSON_AddItemToArray(list, cJSON_CreateString(name));
        text += length + strspn(text + length, " ");
        text += *text == ',';
    }
    Layout layout = read_columns(
        &(Field){.json = list, .key = "columns", .pointer = {"/columns"}, .error = reader->error});
    cJSON_Delete(list);
    return layout;
}

void read_lone_table(Reader *reader, const char *name, CasimirBytes content, const char *columns) {
    Field whole = {.error = reader->error};
    Layout layout = columns ? read_columns_text(reader, columns) : (Layout){0};
    JobMaterial *material = add_material(reader, &whole);
    if (!material)
        return;
    material->name = name;
    read_table_content(reader, &whole, name, content, &layout, material);
}
