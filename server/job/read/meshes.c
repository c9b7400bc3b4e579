/* Mesh shapes: each file is read once, and each part of it chosen once. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "job/read/hint.h"
#include "job/read/reader.h"

void mesh_id_of(const void *data, size_t size, char id[MESH_ID_SIZE]) {
    CasimirKey key = casimir_key_of(data, size);
    for (size_t i = 0; i < sizeof key.bytes; i++)
        snprintf(id + 2 * i, 3, "%02x", key.bytes[i]);
}

static void check_id(const Field *id) {
    char *digits = cJSON_GetStringValue(id->json);
    size_t length = strlen(field_name(id, NULL));
    if (length != MESH_ID_SIZE - 1 || strspn(digits, "0123456789abcdefABCDEF") != length)
        field_refuse(id, "A mesh \"id\" has 64 hex digits. Use the one that the upload returned.");
    for (size_t i = 0; i < length; i++)
        digits[i] = (char)tolower((unsigned char)digits[i]);
}

void check_mesh_shape(Reader *reader, const Field *shape) {
    Field id = field_member(shape, "id"), file = field_member(shape, "file");
    Field component = field_member(shape, "component"), group = field_member(shape, "group");
    if (file.json && !reader->environment->allow_files)
        field_refuse(&file, "The service reads no files that a job names. Upload the mesh to "
                            "/v1/meshes, and give its \"id\" in place of \"file\".");
    field_exclude(&id, &file);
    field_exclude(&component, &group);
    if (id.json)
        check_id(&id);
    else if (file.json)
        field_name(&file, NULL);
    else
        field_refuse(shape, "A mesh needs the \"id\" of an upload or, on the command line, a "
                            "\"file\".");
    if (group.json)
        field_name(&group, NULL);
    if (component.json && field_integer(&component, NULL) < 0)
        field_refuse(&component, "Components are counted from 0.");
}

static const CasimirMesh *load_file(Reader *reader, const Field *field, JobMeshKind kind) {
    JobMeshFile *file = fetch_named_file(reader, field, kind);
    CasimirError failure = {0};
    if (!file)
        return NULL;
    if (!file->mesh &&
        casimir_mesh_read(file->content.data, file->content.size, &file->mesh, &failure)) {
        Excerpt given = excerpt_of(file->name);
        field_fail(field, failure.status, "Mesh \"%s\": %s", given.text, failure.message);
        return NULL;
    }
    return file->mesh;
}

static bool same_part(const MeshPart *a, const MeshPart *b) {
    if (a->whole != b->whole || !a->group != !b->group)
        return false;
    return a->group && b->group ? !strcmp(a->group, b->group) : a->component == b->component;
}

static const CasimirMesh *select_part(Reader *reader, const Field *shape,
                                      const CasimirMesh *whole) {
    Field field = field_member(shape, field_has(shape, "group") ? "group" : "component");
    if (!field.json)
        return whole;
    JobStorage *storage = reader->job->storage;
    MeshPart part = {whole, cJSON_GetStringValue(field.json), field.json->valueint, NULL};
    for (size_t i = 0; i < storage->part_count; i++)
        if (same_part(&storage->parts[i], &part))
            return storage->parts[i].mesh;
    CasimirError failure = {0};
    if (part.group
            ? casimir_mesh_select_group(whole, part.group, &part.mesh, &failure)
            : casimir_mesh_select_component(whole, (size_t)part.component, &part.mesh, &failure)) {
        field_fail(&field, failure.status, "%s", failure.message);
        return NULL;
    }
    storage->parts[storage->part_count++] = part;
    return part.mesh;
}

const CasimirMesh *load_mesh_shape(Reader *reader, const Field *shape) {
    Job *job = reader->job;
    if (!job->storage->parts) {
        size_t most = job->scene_spec.body_count;
        job->storage->parts = reader_allocate(reader, most, sizeof *job->storage->parts);
    }
    if (field_failed(shape))
        return NULL;
    bool is_upload = field_has(shape, "id");
    Field source = field_member(shape, is_upload ? "id" : "file");
    const CasimirMesh *whole = load_file(reader, &source, is_upload ? JOB_MESH_ID : JOB_MESH_FILE);
    return whole ? select_part(reader, shape, whole) : NULL;
}

void load_meshes(Reader *reader, const Field *root) {
    Field list = field_member(root, "bodies"), body;
    for (size_t b = 0; b < reader->job->scene_spec.body_count && !field_failed(root); b++) {
        field_item(&list, b, &body);
        Field shape = field_member(&body, "shape");
        if (reader->bodies[b].shape.type == CASIMIR_MESH)
            reader->bodies[b].shape.mesh = load_mesh_shape(reader, &shape);
    }
}
