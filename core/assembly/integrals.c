#include "assembly/integrals.h"

#include <assert.h>

static int find_or_add(Integrals *integrals, Integral wanted) {
    for (int i = 0; i < integrals->count; i++) {
        const Integral *item = &integrals->items[i];
        if (item->traces[0] == wanted.traces[0] && item->traces[1] == wanted.traces[1] &&
            item->product == wanted.product)
            return i;
    }
    integrals->items[integrals->count] = wanted;
    integrals->first_matrices[integrals->count] = integrals->matrix_count;
    integrals->matrix_count += moment_matrix_count(wanted);
    return integrals->count++;
}

static Field bare_field(const Form *form, const Side sides[2], int side, Trace trace) {
    Field bare = {trace, -1, {0}};
    for (int i = 0; i < form->sides[side].field_count; i++) {
        const Field *field = &form->fields[form->sides[side].fields[i]];
        if (field->trace != trace)
            continue;
        int part = sides[side].space->numbering.has_twin_parts ? 0 : field->part;
        assert(bare.part < 0 || bare.part == part);
        bare.part = part;
        for (int family = 0; family < FAMILY_COUNT; family++)
            if (field->scales[family] != 0)
                bare.scales[family] = 1;
    }
    return bare;
}

void integrals_list(const Form *form, const Side sides[2], Integrals *integrals) {
    integrals->count = integrals->matrix_count = 0;
    for (int t = 0; t < form->term_count; t++) {
        const Term *term = &form->terms[t];
        integrals->of_terms[t] = find_or_add(
            integrals,
            (Integral){{form->fields[term->fields[0]].trace, form->fields[term->fields[1]].trace},
                       term->product});
    }
    form_begin(&integrals->bare, form->green);
    for (const Integral *item = integrals->items; item < integrals->items + integrals->count;
         item++)
        form_add(&integrals->bare, 1, bare_field(form, sides, 0, item->traces[0]), item->product,
                 bare_field(form, sides, 1, item->traces[1]));
}

static Potential potential_of(Integral integral, int component) {
    ProductPart parts[MAX_PRODUCT_PARTS];
    int count = product_expand(integral.product, integral.traces, parts);
    Potential potential = {.trace = integral.traces[0]};
    for (const ProductPart *part = parts; part < parts + count; part++)
        if (part->components[1] == component) {
            potential.negative_count += part->sign < 0;
            potential.kernels[potential.count] = part->kernel;
            potential.components[potential.count++] = part->components[0];
        }
    return potential;
}

void integrals_plan_products(const Integrals *integrals, ProductJob *job) {
    job->has_gradient = integrals->bare.has_gradient;
    job->integral_count = integrals->count;
    job->potential_count = 0;
    for (int i = 0; i < integrals->count; i++) {
        job->integrals[i] = integrals->items[i];
        for (int c = 0; c < trace_components(integrals->items[i].traces[1]); c++)
            job->potentials[job->potential_count++] = potential_of(integrals->items[i], c);
    }
}
