/* Materials that last until their test ends. */
#ifndef CASIMIR_TESTS_MADE_MATERIALS_H
#define CASIMIR_TESTS_MADE_MATERIALS_H

#include "materials/material.h"

/* For a test that is listed by WITH_MATERIALS. It fails the test if the material is refused. */
const Material *made(void **state, const CasimirMaterial *spec);

int made_materials_open(void **state);
int made_materials_close(void **state);

#define WITH_MATERIALS(test)                                                                       \
    cmocka_unit_test_setup_teardown(test, made_materials_open, made_materials_close)

#endif
