#include "formats/index.h"

#include <string.h>

#include "base/memory.h"

typedef struct IndexSlot {
    uint64_t key;
    uint32_t index;
    bool taken;
} IndexSlot;

static IndexSlot *find_slot(const IndexMap *map, uint64_t key) {
    /* Seeded by an address, so that no file can choose keys that collide. */
    size_t at = (size_t)(key_mix((uintptr_t)map->slots, key) >> 32) & (map->capacity - 1);
    while (map->slots[at].taken && map->slots[at].key != key)
        at = (at + 1) & (map->capacity - 1);
    return &map->slots[at];
}

uint32_t index_map_get(const IndexMap *map, uint64_t key) {
    const IndexSlot *slot = map->count ? find_slot(map, key) : NULL;
    return slot && slot->taken ? slot->index : NO_INDEX;
}

static bool grow(IndexMap *map) {
    IndexMap larger = {NULL, map->count, map->capacity ? 2 * map->capacity : 64};
    larger.slots = array_create(larger.capacity, sizeof *larger.slots);
    if (!larger.slots)
        return false;
    for (size_t i = 0; i < map->capacity; i++)
        if (map->slots[i].taken)
            *find_slot(&larger, map->slots[i].key) = map->slots[i];
    free(map->slots);
    *map = larger;
    return true;
}

bool index_map_put(IndexMap *map, uint64_t key, uint32_t index) {
    if (2 * map->count >= map->capacity && !grow(map))
        return false;
    IndexSlot *slot = find_slot(map, key);
    map->count += !slot->taken;
    *slot = (IndexSlot){key, index, true};
    return true;
}

uint32_t *link_equal_rows(const uint32_t *rows, size_t count, size_t width, size_t range) {
    uint32_t *order = sets_create(count), *spare = array_create(count, sizeof *spare);
    uint32_t *starts = array_create(range + 1, sizeof *starts), *ring = NULL;
    if (!order || !spare || !starts)
        goto done;
    /* A radix sort with one column for a digit. */
    for (size_t column = width; column-- > 0;) {
        memset(starts, 0, (range + 1) * sizeof *starts);
        for (size_t i = 0; i < count; i++)
            starts[rows[i * width + column] + 1]++;
        for (size_t value = 0; value < range; value++)
            starts[value + 1] += starts[value];
        for (size_t i = 0; i < count; i++)
            spare[starts[rows[order[i] * width + column]]++] = order[i];
        uint32_t *sorted = spare;
        spare = order;
        order = sorted;
    }
    ring = spare;
    spare = NULL;
    for (size_t i = 0, first = 0; i < count; i++) {
        bool continues = i + 1 < count;
        for (size_t column = 0; continues && column < width; column++)
            continues = rows[order[i] * width + column] == rows[order[i + 1] * width + column];
        ring[order[i]] = order[continues ? i + 1 : first];
        if (!continues)
            first = i + 1;
    }
done:
    free(order);
    free(spare);
    free(starts);
    return ring;
}

size_t least_indices(const uint32_t *indices, size_t count, uint32_t *row, size_t width) {
    size_t distinct = 0;
    for (size_t column = 0; column < width; column++) {
        uint32_t least = NO_INDEX;
        for (size_t i = 0; i < count; i++)
            if (indices[i] < least && (!column || indices[i] > row[column - 1]))
                least = indices[i];
        distinct += least != NO_INDEX;
        row[column] = least == NO_INDEX && column ? row[column - 1] : least;
    }
    return distinct;
}

uint32_t *sets_create(size_t count) {
    uint32_t *parents = array_create(count, sizeof *parents);
    for (size_t i = 0; parents && i < count; i++)
        parents[i] = (uint32_t)i;
    return parents;
}

uint32_t sets_find(uint32_t *parents, uint32_t index) {
    while (parents[index] != index) {
        parents[index] = parents[parents[index]];
        index = parents[index];
    }
    return index;
}

void sets_join(uint32_t *parents, uint32_t a, uint32_t b) {
    a = sets_find(parents, a);
    b = sets_find(parents, b);
    parents[a > b ? a : b] = a > b ? b : a;
}
