#include "assembly/packed.h"

#include "base/random.h"

void packed_reserve(Workspace *work, size_t room) {
    PackedCache *cache = &work->packed;
    if (cache->loops == work->precision.loops &&
        (size_t)(cache->arena.end - cache->arena.next) >= room)
        return;
    cache->loops = work->precision.loops;
    cache->arena.next = cache->arena.begin;
    memset(cache->buckets, 0, sizeof cache->buckets);
}

/* Finds the entry, or else adds one with no points. */
static Packed *entry_for(PackedCache *cache, const void *source, const ElementRule *rule,
                         int side) {
    PackedEntry **bucket =
        &cache->buckets[random_mix((uintptr_t)source + 31 * (uintptr_t)rule) % PACKED_BUCKETS];
    for (PackedEntry *entry = *bucket; entry; entry = entry->next)
        if (entry->source == source && entry->rule == rule && entry->side == side)
            return &entry->packed;
    PackedEntry *entry = (PackedEntry *)arena_take(&cache->arena, sizeof *entry / sizeof(double));
    *entry = (PackedEntry){.next = *bucket, .source = source, .rule = rule, .side = side};
    *bucket = entry;
    return &entry->packed;
}

static void *take_numbers(Workspace *work, size_t count) {
    return arena_take(&work->packed.arena,
                      (work->precision.is_single ? count / 2 : count) + WIDEST_VECTOR);
}

static void pack_points(const Points *points, Vec3 origin, Workspace *work, Packed *packed) {
    packed->origin = origin;
    packed->count = points->count;
    packed->points = take_numbers(work, 3 * padded(points->count));
    work->precision.loops->pack_points(points, work->precision.unit, packed);
}

static void pack_table(Trace trace, FieldTable table, const Points *points, Workspace *work,
                       Packed *packed) {
    Matrix values = table.values;
    packed->tables[trace] = (PackedTable){take_numbers(work, padded(values.rows) * values.columns),
                                          table.first, values.rows};
    work->precision.loops->pack_table(values, points,
                                      precision_scale(&work->precision, -trace_dimension(trace)),
                                      &packed->tables[trace]);
}

static bool sides_are_alike(const Form *form) {
    const FormSide *sides = form->sides;
    return sides[0].field_count == sides[1].field_count &&
           !memcmp(sides[0].fields, sides[1].fields, (size_t)sides->field_count * sizeof(int));
}

const Packed *packed_element(const Integrator *integrator, int side, const Leaf *leaf, size_t index,
                             const ElementRule *rule, Workspace *work) {
    const Form *form = &work->integrals.bare;
    const Element *element = &leaf->elements[index];
    Packed *packed = entry_for(&work->packed, element, rule, side && !sides_are_alike(form));
    if (packed->points)
        return packed;
    Integrator bare = *integrator;
    bare.form = form;
    work->samples.next = work->samples.begin;
    const Samples *samples = samples_take(&bare, side, leaf->side, leaf->cluster->begin + index,
                                          rule, NULL, &work->samples);
    pack_points(&samples->points, element->ball.centre, work, packed);
    packed->slots = leaf_slots(leaf, samples);
    for (int i = 0; i < form->sides[side].field_count; i++) {
        int field = form->sides[side].fields[i];
        pack_table(form->fields[field].trace, samples->tables[field], &samples->points, work,
                   packed);
    }
    return packed;
}

const Packed *packed_proxy(const Proxy *proxy, Workspace *work) {
    const Form *form = &work->integrals.bare;
    const Points *points = &proxy->points;
    Packed *packed = entry_for(&work->packed, proxy, NULL, 0);
    if (packed->points)
        return packed;
    pack_points(points, (Vec3){*points->x, *points->y, *points->z}, work, packed);
    uint32_t *slots = (uint32_t *)arena_take(&work->packed.arena, proxy->factor.rows / 2 + 1);
    for (uint32_t slot = 0; slot < proxy->factor.rows; slot++)
        slots[slot] = slot;
    packed->slots = slots;
    for (int i = 0; i < form->sides->field_count; i++) {
        int field = form->sides->fields[i];
        Trace trace = form->fields[field].trace;
        Matrix values =
            matrix_columns(proxy->factor, (size_t)form_component(form, 0, field, 0) * points->count,
                           (size_t)trace_components(trace) * points->count);
        pack_table(trace, (FieldTable){values, 0}, points, work, packed);
    }
    return packed;
}
