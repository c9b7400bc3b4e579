#include "base/table.h"

#include "base/memory.h"
#include "base/random.h"

static TableSlot *slot_of(const Table *table, uint64_t key) {
    /* Seeded by an address, so that no file can choose keys that collide. */
    size_t at = random_mix(key ^ (uintptr_t)table->slots) & (table->size - 1);
    while (table->slots[at].used && table->slots[at].key != key)
        at = (at + 1) & (table->size - 1);
    return &table->slots[at];
}

uint32_t table_find(const Table *table, uint64_t key) {
    const TableSlot *slot = table->size ? slot_of(table, key) : NULL;
    return slot && slot->used ? slot->value : NO_INDEX;
}

static bool enlarge(Table *table) {
    Table larger = {.size = table->size ? 4 * table->size : 256};
    larger.slots = array_create(larger.size, sizeof(TableSlot));
    if (!larger.slots)
        return false;
    for (size_t i = 0; i < table->size; i++)
        if (table->slots[i].used)
            *slot_of(&larger, table->slots[i].key) = table->slots[i];
    free(table->slots);
    table->slots = larger.slots;
    table->size = larger.size;
    return true;
}

uint32_t *table_entry(Table *table, uint64_t key) {
    if (3 * table->count >= 2 * table->size && !enlarge(table)) {
        table->failed = true;
        table->spare = NO_INDEX;
        return &table->spare;
    }
    TableSlot *slot = slot_of(table, key);
    if (!slot->used) {
        *slot = (TableSlot){key, NO_INDEX, true};
        table->count++;
    }
    return &slot->value;
}

bool table_destroy(Table *table) {
    bool ok = !table->failed;
    free(table->slots);
    *table = (Table){0};
    return ok;
}
