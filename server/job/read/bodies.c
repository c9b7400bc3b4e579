/* "dimension" and "bodies". */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "job/read/hint.h"
#include "job/read/reader.h"

static void read_polygon(Reader *reader, const Field *shape, CasimirShapeSpec *spec) {
    Field list = field_member(shape, "vertices"), corner;
    spec->vertex_count = field_list(&list, 3, JOB_MAX_CORNERS);
    double *vertices = reader_allocate(reader, 2 * spec->vertex_count, sizeof *vertices);
    for (size_t i = 0; vertices && i < spec->vertex_count; i++) {
        field_item(&list, i, &corner);
        field_numbers(&corner, NULL, 2, &vertices[2 * i]);
    }
    spec->vertices = vertices;
}

static bool is_flat(CasimirShapeType type) {
    return type == CASIMIR_CIRCLE || type == CASIMIR_ELLIPSE || type == CASIMIR_POLYGON;
}

static void check_dimension(const Reader *reader, const Field *shape, CasimirShapeType type) {
    Field field = field_member(shape, "type");
    if (is_flat(type) && reader->job->scene_spec.dimension == 3)
        field_refuse(&field,
                     "\"%s\" is a shape of two dimensions. Add \"dimension\": 2 to the job, or "
                     "choose another shape.",
                     SHAPE_TYPES[type].name);
    if (!is_flat(type) && reader->job->scene_spec.dimension == 2)
        field_refuse(&field,
                     "\"%s\" is a shape of three dimensions. With \"dimension\": 2, choose "
                     "\"circle\", \"ellipse\" or \"polygon\".",
                     SHAPE_TYPES[type].name);
}

static void read_shape(Reader *reader, const Field *shape, CasimirShapeSpec *spec) {
    spec->type = (CasimirShapeType)field_variant(shape, "type", SHAPE_TYPES);
    check_dimension(reader, shape, spec->type);
    switch (spec->type) {
    case CASIMIR_SPHERE:
    case CASIMIR_DISK:
    case CASIMIR_CIRCLE:
        spec->radius = field_number(shape, "radius");
        break;
    case CASIMIR_ELLIPSOID:
    case CASIMIR_ELLIPSE:
        read_vector(reader, shape, "semi_axes", spec->semi_axes);
        break;
    case CASIMIR_BOX:
    case CASIMIR_RECTANGLE:
        field_numbers(shape, "size", spec->type == CASIMIR_BOX ? 3 : 2, spec->size);
        break;
    case CASIMIR_CYLINDER:
        spec->radius = field_number(shape, "radius");
        spec->height = field_number(shape, "height");
        break;
    case CASIMIR_TORUS:
        spec->major_radius = field_number(shape, "major_radius");
        spec->minor_radius = field_number(shape, "minor_radius");
        break;
    case CASIMIR_MENGER:
        spec->size[0] = field_number(shape, "size");
        spec->level = field_integer(shape, "level");
        break;
    case CASIMIR_ICE_CRYSTAL:
        spec->size[0] = field_number_or(shape, "size", 1);
        spec->branches = field_integer(shape, "branches");
        break;
    case CASIMIR_MESH:
        spec->scale = field_number_or(shape, "scale", 1);
        check_mesh_shape(reader, shape);
        break;
    case CASIMIR_POLYGON:
        read_polygon(reader, shape, spec);
        break;
    case CASIMIR_PLANE:
        break;
    }
}

void read_lone_shape(Reader *reader, const Field *shape) {
    CasimirBody *body = reader_allocate(reader, 1, sizeof *body);
    if (!body)
        return;
    reader->job->scene_spec = (CasimirSceneSpec){.dimension = 3, .bodies = body, .body_count = 1};
    if (field_has(shape, "bodies"))
        field_refuse(shape, "This is a job. Give a mesh, or the \"shape\" of one of its bodies.");
    if (is_flat((CasimirShapeType)field_variant(shape, "type", SHAPE_TYPES)))
        field_refuse(shape, "A shape of two dimensions has no triangles. Choose one of three.");
    read_shape(reader, shape, &body->shape);
    if (body->shape.type == CASIMIR_MESH)
        body->shape.mesh = load_mesh_shape(reader, shape);
}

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
    field_object(field, (const char *[]){"name", "shape", "position", "rotation", NULL});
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
