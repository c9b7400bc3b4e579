#include "job/read/reader.h"

#include "base/memory.h"

void *reader_allocate(Reader *reader, size_t count, size_t item_size) {
    JobStorage *storage = reader->job->storage;
    if (reader->error->status)
        return NULL;
    void *block = NULL;
    if (array_reserve(&storage->blocks, &storage->block_capacity, storage->block_count + 1,
                      sizeof block))
        block = array_create(count, item_size);
    if (block)
        storage->blocks[storage->block_count++] = block;
    else
        fail_no_memory(reader->error);
    return block;
}

void read_vector(const Reader *reader, const Field *object, const char *key, double vector[3]) {
    field_numbers(object, key, (size_t)reader->job->scene_spec.dimension, vector);
}

void read_axis(const Reader *reader, const Field *object, double axis[3]) {
    Field field = field_member(object, "axis");
    if (reader->job->scene_spec.dimension == 3)
        field_numbers(&field, NULL, 3, axis);
    else if (field.json)
        field_refuse(&field, "In two dimensions a rotation has no \"axis\". Remove it.");
    else
        axis[2] = 1;
}

CasimirMove read_move(const Reader *reader, const Field *object) {
    Field rotation = field_member(object, "rotation");
    CasimirMove move = {.has_position = field_has(object, "position"),
                        .has_rotation = rotation.json != NULL};
    if (move.has_position)
        read_vector(reader, object, "position", move.position);
    if (move.has_rotation && field_object(&rotation, (const char *[]){"axis", "degrees", NULL})) {
        read_axis(reader, &rotation, move.rotation.axis);
        move.rotation.degrees = field_number(&rotation, "degrees");
    }
    return move;
}
