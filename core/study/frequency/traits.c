#include "study/frequency/traits.h"

#include "study/study.h"

void frequency_traits_find(const CasimirScene *scene, CasimirField field, CasimirStudy *study) {
    size_t count = casimir_scene_body_count(scene);
    bool is_scalar = field == CASIMIR_FIELD_SCALAR;
    study->dirichlet_count = 0;
    for (size_t b = 0; b < count; b++)
        study->dirichlet_count += !is_scalar || scene_boundary(scene, b) == CASIMIR_DIRICHLET;
    study->traits =
        (FrequencyTraits){.has_monopoles = is_scalar && study->dirichlet_count == count};
    study->traits.has_many_gaps = !study->traits.has_monopoles && count > 2;
}
