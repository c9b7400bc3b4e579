#include "made_materials.h"

#include "check.h"

enum { MOST_MATERIALS = 64 };

typedef struct MaterialList {
    Material *items[MOST_MATERIALS];
    size_t count;
} MaterialList;

int made_materials_open(void **state) {
    *state = test_calloc(1, sizeof(MaterialList));
    return 0;
}

int made_materials_close(void **state) {
    MaterialList *list = *state;
    while (list->count)
        material_destroy(list->items[--list->count]);
    test_free(list);
    return 0;
}

const Material *made(void **state, const CasimirMaterial *spec) {
    MaterialList *list = *state;
    CasimirError error;
    assert_true(list->count < MOST_MATERIALS);
    assert_ok(material_create(spec, &list->items[list->count], &error), &error);
    return list->items[list->count++];
}
