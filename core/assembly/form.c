#include "assembly/form.h"

#include <assert.h>

#include "base/numbers.h"

void form_begin(Form *form, Green green) {
    form->green = green;
    form->field_count = form->term_count = form->scalar_term_count = 0;
    form->sides[0] = form->sides[1] = (FormSide){.sensitivity = 1};
    form->has_gradient = false;
}

static bool fields_are_equal(const Field *a, const Field *b) {
    bool equal = a->trace == b->trace && a->part == b->part;
    for (int family = 0; family < FAMILY_COUNT; family++)
        equal &= a->scales[family] == b->scales[family];
    return equal;
}

static bool is_zero(const Field *field) {
    return fields_are_equal(field, &(Field){.trace = field->trace, .part = field->part});
}

int form_find_field(const Form *form, const Field *field) {
    int index = 0;
    while (index < form->field_count && !fields_are_equal(&form->fields[index], field))
        index++;
    return index;
}

/* A side lists its fields in the form's order, so a symmetric form stacks both sides alike. */
static int use_field(Form *form, int side_index, const Field *field) {
    int index = form_find_field(form, field);
    if (index == form->field_count) {
        assert(index < MAX_FIELDS);
        form->fields[form->field_count++] = *field;
    }
    FormSide *side = &form->sides[side_index];
    for (int i = 0; i < side->field_count; i++)
        if (side->fields[i] == index)
            return index;
    int at = side->field_count++;
    for (; at > 0 && side->fields[at - 1] > index; at--)
        side->fields[at] = side->fields[at - 1];
    side->fields[at] = index;
    side->component_count = 0;
    for (int i = 0; i < side->field_count; i++) {
        side->firsts[side->fields[i]] = side->component_count;
        side->component_count += trace_components(form->fields[side->fields[i]].trace);
    }
    return index;
}

void form_add(Form *form, double coefficient, Field first, Product product, Field second) {
    if (coefficient == 0 || is_zero(&first) || is_zero(&second))
        return;
    assert(form->term_count < MAX_TERMS);
    Term *term = &form->terms[form->term_count++];
    *term = (Term){coefficient, product, {0}};
    term->fields[0] = use_field(form, 0, &first);
    term->fields[1] = use_field(form, 1, &second);
    form->has_gradient |= product_has_gradient(product);
    ProductPart parts[MAX_PRODUCT_PARTS];
    int count = product_expand(product, (const Trace[]){first.trace, second.trace}, parts);
    assert(form->scalar_term_count + count <= MAX_SCALAR_TERMS);
    for (const ProductPart *part = parts; part < parts + count; part++)
        form->scalar_terms[form->scalar_term_count++] =
            (ScalarTerm){part->sign * coefficient,
                         part->kernel,
                         {term->fields[0], term->fields[1]},
                         {part->components[0], part->components[1]}};
}

/* A neutral body acts through the differences of g across it, which are radius / distance of g, or
 * k radius if that is more. */
double form_magnification(const Form *form, int side, double radius, double distance) {
    double share = min(radius * max(1 / distance, form->green.k), 1);
    return form->sides[side].sensitivity / (form->sides[side].is_neutral ? share : 1);
}
