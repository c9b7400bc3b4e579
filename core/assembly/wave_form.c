#include "assembly/wave_form.h"

#include <assert.h>

void wave_form_begin(WaveForm *form, double kappa) {
    form_begin(&form->fields, (Green){GREEN_DECAYING, 3, kappa});
    form->term_count = 0;
}

void wave_form_add(WaveForm *form, Polarization polarization, double complex coefficient,
                   Field field, WaveProjection projection) {
    if (coefficient == 0)
        return;
    if (form_find_field(&form->fields, &field) == form->fields.field_count)
        form_add(&form->fields, 1, field, PRODUCT_GREEN, field);
    assert(form->term_count < MAX_TERMS);
    form->terms[form->term_count++] =
        (WaveTerm){polarization, coefficient, form_find_field(&form->fields, &field), projection};
}
