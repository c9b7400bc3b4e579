/* The loops of pair_loops.h over products of two rules, in either precision.
 *
 * The first elements' functions radiate potentials toward vectors of points, which are then tested
 * with the second's. Those points belong to one element, or in bulk to one element for each lane,
 * so that neither step sums across lanes or transposes. */
#ifndef CASIMIR_ASSEMBLY_BACKEND_PRODUCT_LOOPS_H
#define CASIMIR_ASSEMBLY_BACKEND_PRODUCT_LOOPS_H

#include "assembly/backend/vectors.h"

static void pack_points(const Points *points, double unit, const Packed *packed) {
    const double *const from[3] = {points->x, points->y, points->z};
    const double origin[3] = {packed->origin.x, packed->origin.y, packed->origin.z};
    Real *to = packed->points;
    for (size_t axis = 0; axis < 3; axis++)
        for (size_t i = 0; i < padded(points->count); i++)
            *to++ = i < points->count ? (Real)((from[axis][i] - origin[axis]) * (1 / unit)) : 0;
    store(to, (Vec){0});
}

static void pack_table(Matrix values, const Points *points, double scale,
                       const PackedTable *table) {
    Real *to = table->values;
    for (size_t column = 0; column < values.columns;)
        for (size_t point = 0; point < points->count; point++, column++) {
            const double *from = matrix_at(values, 0, column);
            double factor = scale * points->weight[point];
            for (size_t at = 0; at < values.rows; at += WIDEST_VECTOR, to += WIDEST_VECTOR) {
                Real run[WIDEST_VECTOR];
                for (size_t i = 0; i < WIDEST_VECTOR; i++)
                    run[i] = (Real)(from[at + i] * factor);
                memcpy(to, run, sizeof run);
            }
        }
    store(to, (Vec){0});
}

static const Real *packed_component(const Packed *packed, Trace trace, int component) {
    const PackedTable *table = &packed->tables[trace];
    return (const Real *)table->values + (size_t)component * packed->count * padded(table->rows);
}

/* Row r of the target is the sum, over the parts and n < length, of the vectors at
 * sources + n source_step times factors[n factor_step + r row_step]. With slots it is added to row
 * slots[r]. */
typedef struct Contraction {
    const Real *sources[3], *factors[3];
    int part_count, negative_count;
    size_t length, source_step, factor_step, row_step;
    size_t rows, vectors;
    Vec *target;
    size_t target_step;
    const uint32_t *slots;
} Contraction;

enum { CONTRACTED_ROWS = 6 };

SPECIALISED void contract_tile(const Contraction *c, size_t row, size_t rows, size_t at,
                               size_t vectors) {
    Vec sums[CONTRACTED_ROWS][2];
    for (size_t r = 0; r < rows; r++)
        for (size_t v = 0; v < vectors; v++)
            sums[r][v] = (Vec){0};
    for (int part = 0; part < c->part_count; part++) {
        const Real *source = c->sources[part] + at * LANES,
                   *factors = c->factors[part] + row * c->row_step;
        for (size_t n = c->length; n > 0; n--, source += c->source_step, factors += c->factor_step)
            for (size_t r = 0; r < rows; r++)
                for (size_t v = 0; v < vectors; v++)
                    sums[r][v] += load(source + v * LANES) * factors[r * c->row_step];
        if (part + 1 == c->negative_count)
            for (size_t r = 0; r < rows; r++)
                for (size_t v = 0; v < vectors; v++)
                    sums[r][v] = -sums[r][v];
    }
    if (c->slots)
        for (size_t r = 0; r < rows; r++)
            for (size_t v = 0; v < vectors; v++)
                c->target[c->slots[row + r] * c->target_step + at + v] += sums[r][v];
    else
        for (size_t r = 0; r < rows; r++)
            for (size_t v = 0; v < vectors; v++)
                c->target[(row + r) * c->target_step + at + v] = sums[r][v];
}

SPECIALISED void contract_rows(const Contraction *c, size_t row, size_t rows) {
    size_t at = 0;
    for (; at + 2 <= c->vectors; at += 2)
        contract_tile(c, row, rows, at, 2);
    if (at < c->vectors)
        contract_tile(c, row, rows, at, 1);
}

/* The last two tiles share their rows evenly, since a thin one would wait for its own sums. */
SPECIALISED_LARGE void contract(const Contraction *c) {
    for (size_t row = 0, rows; row < c->rows; row += rows) {
        size_t left = c->rows - row;
        rows = left <= CONTRACTED_ROWS ? left : min_size(CONTRACTED_ROWS, (left + 1) / 2);
        switch (rows) {
        case 1:
            contract_rows(c, row, 1);
            break;
        case 2:
            contract_rows(c, row, 2);
            break;
        case 3:
            contract_rows(c, row, 3);
            break;
        case 4:
            contract_rows(c, row, 4);
            break;
        case 5:
            contract_rows(c, row, 5);
            break;
        default:
            contract_rows(c, row, CONTRACTED_ROWS);
        }
    }
}

/* Points at which potentials are wanted. These have, for each function, a row of `vectors` for each
 * of the job's potentials. */
typedef struct Receivers {
    Vec3 origin;
    const Real *points;
    size_t axis_step, vectors;
    Vec *potentials;
    Vec *room; /* for the kernels */
} Receivers;

/* Kernel k has `vectors` for each point of x, from room + k x->count vectors on. */
static void tabulate_kernels(const ProductJob *job, const Packed *x, const Receivers *y, size_t at,
                             size_t vectors) {
    size_t count = x->count * vectors, step = padded(x->count);
    Vec *restrict kernels = y->room, *slopes = kernels + KERNEL_COUNT * count;
    const Real *own = x->points;
    Vec3 shift = vec3_scale(vec3_sub(y->origin, x->origin), 1 / job->unit);
    for (size_t v = 0; v < vectors; v++) {
        const Real *point = y->points + (at + v) * LANES;
        Vector to = {load(point) + (Real)shift.x, load(point + y->axis_step) + (Real)shift.y,
                     load(point + 2 * y->axis_step) + (Real)shift.z};
        for (size_t i = 0, n = v; i < x->count; i++, n += vectors) {
            Vector apart = {own[i] - to.x, own[step + i] - to.y, own[2 * step + i] - to.z};
            kernels[n] = dot(apart, apart);
            if (job->has_gradient) {
                kernels[count + n] = apart.x;
                kernels[2 * count + n] = apart.y;
                kernels[3 * count + n] = apart.z;
            }
        }
    }
    evaluate_green(&job->green, job->has_gradient, count, kernels, slopes);
    for (size_t n = 0; job->has_gradient && n < count; n++)
        for (size_t kernel = 1; kernel < KERNEL_COUNT; kernel++)
            kernels[kernel * count + n] *= slopes[n];
}

typedef uint32_t LaneBits __attribute__((vector_size(sizeof(Vec))));

/* By their bits, since they may be infinite. */
static void clear_lanes(uint32_t lanes, Vec *values, size_t count) {
    LaneBits kept, bits;
    for (size_t word = 0; word < sizeof kept / sizeof(uint32_t); word++)
        kept[word] = (lanes >> (word * sizeof(uint32_t) / sizeof(Real)) & 1) - 1;
    for (size_t n = 0; n < count; n++) {
        memcpy(&bits, values + n, sizeof bits);
        bits &= kept;
        memcpy(values + n, &bits, sizeof bits);
    }
}

/* From kernels toward some of the receivers' vectors, as tabulate_kernels lays them out. It adds
 * the potentials by the element's slots, or else stores them by its own functions. */
SPECIALISED void add_potentials(const ProductJob *job, const Packed *x, const Vec *kernels,
                                const Receivers *y, size_t at, size_t vectors, bool by_slots) {
    size_t row_step = (size_t)job->potential_count * y->vectors, count = x->count * vectors;
    for (int p = 0; p < job->potential_count; p++) {
        const Potential *potential = &job->potentials[p];
        const PackedTable *table = &x->tables[potential->trace];
        Contraction c;
        for (int part = 0; part < potential->count; part++) {
            c.sources[part] = (const Real *)(kernels + potential->kernels[part] * count);
            c.factors[part] = packed_component(x, potential->trace, potential->components[part]);
        }
        c.part_count = potential->count;
        c.negative_count = potential->negative_count;
        c.length = x->count;
        c.source_step = vectors * LANES;
        c.factor_step = padded(table->rows);
        c.row_step = 1;
        c.rows = table->rows;
        c.vectors = vectors;
        c.target = y->potentials + p * y->vectors + at + (by_slots ? 0 : table->first * row_step);
        c.target_step = row_step;
        c.slots = by_slots ? x->slots + table->first : NULL;
        contract(&c);
    }
}

static void radiate(const ProductJob *job, const Packed *x, const Receivers *y, bool by_slots,
                    uint32_t skipped_lanes) {
    for (size_t at = 0; at < y->vectors; at += PRODUCT_VECTORS) {
        size_t vectors = min_size(PRODUCT_VECTORS, y->vectors - at), count = x->count * vectors;
        tabulate_kernels(job, x, y, at, vectors);
        if (skipped_lanes)
            clear_lanes(skipped_lanes, y->room, count * (job->has_gradient ? KERNEL_COUNT : 1));
        add_potentials(job, x, y->room, y, at, vectors, by_slots);
    }
}

/* Takes room for the potentials of so many functions. */
static void take_potentials(const ProductJob *job, size_t functions, bool cleared, Vec *room,
                            Receivers *y) {
    size_t count = functions * (size_t)job->potential_count * y->vectors;
    y->potentials = cleared ? memset(room, 0, count * sizeof *room) : room;
    y->room = room + count;
}

/* Tests some rows of one integral's potentials, and adds them to the tile's rows `slots`, or with
 * no slots to those same rows. */
static void test_potentials(const ProductJob *job, int integral, const Vec *potentials, size_t rows,
                            const uint32_t *slots, const Packed *second, const Receivers *y) {
    Trace trace = job->integrals[integral].traces[1];
    const PackedTable *table = &second->tables[trace];
    Contraction c;
    c.part_count = trace_components(trace);
    for (int part = 0; part < c.part_count; part++) {
        c.sources[part] = packed_component(second, trace, part);
        c.factors[part] = (const Real *)(potentials + part * y->vectors);
    }
    c.negative_count = 0;
    c.length = second->count;
    c.source_step = padded(table->rows);
    c.factor_step = 1;
    c.row_step = (size_t)job->potential_count * y->vectors * LANES;
    c.rows = rows;
    c.vectors = c.target_step = vectors_for(table->rows);
    c.target = y->room;
    c.slots = NULL;
    contract(&c);
    const Matrix tile = job->tiles[integral];
    const uint32_t *columns = second->slots + table->first;
    for (size_t i = 0; i < rows; i++) {
        const Real *sums = (const Real *)(y->room + i * c.vectors);
        double *row = tile.data + (slots ? slots[i] : i);
        for (size_t j = 0; j < table->rows; j++)
            row[columns[j] * tile.stride] += sums[j];
    }
}

static size_t function_count(const Packed *packed) {
    size_t count = 0;
    for (int trace = 0; trace < TRACE_COUNT; trace++)
        count = max_size(count, packed->tables[trace].first + packed->tables[trace].rows);
    return count;
}

static void add_products(const ProductJob *job, const Packed *const *firsts, size_t count,
                         const Packed *second) {
    Receivers y = {.origin = second->origin,
                   .points = second->points,
                   .axis_step = padded(second->count),
                   .vectors = vectors_for(second->count)};
    bool by_slots = count > 1;
    take_potentials(job, by_slots ? job->tiles->rows : function_count(*firsts), by_slots, job->room,
                    &y);
    for (size_t e = 0; e < count; e++)
        radiate(job, firsts[e], &y, by_slots, 0);
    const Vec *potentials = y.potentials;
    for (int i = 0; i < job->integral_count; i++) {
        const PackedTable *own = &firsts[0]->tables[job->integrals[i].traces[0]];
        if (by_slots)
            test_potentials(job, i, potentials, job->tiles->rows, NULL, second, &y);
        else
            test_potentials(job, i, potentials + own->first * job->potential_count * y.vectors,
                            own->rows, firsts[0]->slots + own->first, second, &y);
        potentials += trace_components(job->integrals[i].traces[1]) * y.vectors;
    }
}

/* Up to LANES elements, one in each lane. */
typedef struct Lanes {
    const Packed *const *elements;
    size_t count;
} Lanes;

/* Lanes that are left over repeat the first. */
static Receivers receivers_in_lanes(const ProductJob *job, Lanes lanes, Real *room) {
    size_t count = lanes.elements[0]->count;
    Receivers y = {.origin = lanes.elements[0]->origin,
                   .points = room,
                   .axis_step = count * LANES,
                   .vectors = count};
    for (size_t lane = 0; lane < LANES; lane++) {
        const Packed *element = lanes.elements[lane < lanes.count ? lane : 0];
        const Real *points = element->points;
        double shift[3];
        vec3_store(shift, vec3_scale(vec3_sub(element->origin, y.origin), 1 / job->unit));
        for (size_t axis = 0; axis < 3; axis++)
            for (size_t i = 0; i < count; i++)
                room[(axis * count + i) * LANES + lane] =
                    points[axis * padded(count) + i] + (Real)shift[axis];
    }
    return y;
}

/* A row for each function, with each point of each component. */
static LaneRows table_in_lanes(Lanes lanes, Trace trace, Vec *room) {
    size_t length = (size_t)trace_components(trace) * lanes.elements[0]->count, rows = 0;
    for (size_t lane = 0; lane < lanes.count; lane++)
        rows = max_size(rows, lanes.elements[lane]->tables[trace].rows);
    Real *to = memset(room, 0, rows * length * sizeof *room);
    for (size_t lane = 0; lane < lanes.count; lane++) {
        const PackedTable table = lanes.elements[lane]->tables[trace];
        const Real *from = table.values;
        for (size_t j = 0; j < table.rows; j++)
            for (size_t n = 0; n < length; n++)
                to[(j * length + n) * LANES + lane] = from[n * padded(table.rows) + j];
    }
    return (LaneRows){room, rows, length, length};
}

static void add_lanes_to_tile(Lanes lanes, Trace trace, const Real *sums, size_t functions,
                              Matrix tile) {
    for (size_t lane = 0; lane < lanes.count; lane++) {
        const Packed *element = lanes.elements[lane];
        const PackedTable *table = &element->tables[trace];
        for (size_t j = 0; j < table->rows; j++) {
            double *restrict column = matrix_at(tile, 0, element->slots[table->first + j]);
            const Real *restrict from = sums + j * LANES + lane;
            for (size_t i = 0; i < tile.rows; i++)
                column[i] += from[i * functions * LANES];
        }
    }
}

static void test_in_lanes(const ProductJob *job, Lanes lanes, const Receivers *y) {
    LaneRows potentials = {y->potentials, job->tiles->rows, 0,
                           (size_t)job->potential_count * y->vectors};
    LaneRows tables[TRACE_COUNT] = {0};
    Vec *room = y->room;
    for (int i = 0; i < job->integral_count; i++) {
        Trace trace = job->integrals[i].traces[1];
        LaneRows *table = &tables[trace];
        if (!table->data) {
            *table = table_in_lanes(lanes, trace, room);
            room += table->count * table->step;
        }
        memset(room, 0, potentials.count * table->count * sizeof *room);
        add_lane_products(potentials, *table, room);
        add_lanes_to_tile(lanes, trace, (const Real *)room, table->count, job->tiles[i]);
        potentials.data += table->length;
    }
}

static void add_bulk(const ProductJob *job, const Packed *const *const elements[2],
                     const size_t counts[2], const uint32_t *skipped) {
    for (size_t first = 0; first < counts[1]; first += LANES) {
        Lanes lanes = {elements[1] + first, min_size(LANES, counts[1] - first)};
        uint32_t all = (1U << lanes.count) - 1, always_skipped = all;
        for (size_t e = 0; e < counts[0]; e++)
            always_skipped &= skipped[e] >> first;
        if (always_skipped == all)
            continue;
        Receivers y = receivers_in_lanes(job, lanes, job->room);
        take_potentials(job, job->tiles->rows, true, (Vec *)job->room + 3 * y.vectors, &y);
        for (size_t e = 0; e < counts[0]; e++)
            if ((skipped[e] >> first & all) != all)
                radiate(job, elements[0][e], &y, true, skipped[e] >> first & all);
        test_in_lanes(job, lanes, &y);
    }
}

#endif
