/* "dimension" and "bodies". */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "job/read/hint.h"
#include "job/read/reader.h"

static const char *read_body_name(Reader *reader, const Field *body, size_t index) {
    enum { SIZE = 32 };
    if (field_has(body, "name"))
        return field_name(body, "name");
    char *name = reader_allocate(reader, SIZE, 1);
    if (name)
        snprintf(name, SIZE, "body%zu", index + 1);
    return name ? name : "";
}

static void read_body(Reader *reader, const Field *field, size_t index, CasimirBody *body) {
    field_object(field, (const char *[]){"name", "shape", "position", "rotation", "boundary",
                                         "material", "layers", NULL});
    body->name = read_body_name(reader, field, index);
    for (const CasimirBody *earlier = body - index; earlier < body; earlier++)
        if (!strcmp(earlier->name, body->name)) {
            Field name = field_member(field, "name");
            Excerpt given = excerpt_of(body->name);
            field_refuse(&name, "Two bodies are named \"%s\". Give each its own name.", given.text);
        }
    Field shape = field_member(field, "shape");
    read_shape(reader, &shape, &body->shape);
    CasimirMove move = read_move(reader, field);
    memcpy(body->position, move.position, sizeof body->position);
    body->rotation = move.rotation;
}

static int compare_names(const void *a, const void *b) {
    return strcmp(((const NamedBody *)a)->name, ((const NamedBody *)b)->name);
}

void read_bodies(Reader *reader, const Field *root) {
    CasimirSceneSpec *scene = &reader->job->scene_spec;
    Field dimension = field_member(root, "dimension"), list = field_member(root, "bodies"), item;
    scene->dimension = dimension.json ? field_integer(&dimension, NULL) : 3;
    if (scene->dimension != 2 && scene->dimension != 3)
        field_refuse(&dimension, "\"dimension\" must be 2 or 3.");
    size_t count = field_list(&list, 2, JOB_MAX_BODIES);
    reader->bodies = reader_allocate(reader, count, sizeof *reader->bodies);
    reader->bodies_by_name = reader_allocate(reader, count, sizeof *reader->bodies_by_name);
    if (!reader->bodies || !reader->bodies_by_name)
        return;
    for (size_t b = 0; b < count; b++) {
        field_item(&list, b, &item);
        read_body(reader, &item, b, &reader->bodies[b]);
        reader->bodies_by_name[b] = (NamedBody){reader->bodies[b].name, b};
    }
    qsort(reader->bodies_by_name, count, sizeof(NamedBody), compare_names);
    scene->bodies = reader->bodies;
    scene->body_count = count;
}

size_t find_body(Reader *reader, const Field *field, const char *name) {
    if (field_failed(field))
        return 0;
    size_t count = reader->job->scene_spec.body_count;
    const NamedBody *found = bsearch(&(NamedBody){name, 0}, reader->bodies_by_name, count,
                                     sizeof(NamedBody), compare_names);
    if (found)
        return found->index;
    const char *names[JOB_MAX_BODIES + 1] = {0};
    for (size_t b = 0; b < count; b++)
        names[b] = reader->bodies[b].name;
    Excerpt given = excerpt_of(name);
    Hint hint = hint_for(name, names);
    field_refuse(field, "No body is named \"%s\". %s", given.text, hint.text);
    return 0;
}
