#include "geometry/meshing/sketch.h"

#include "base/memory.h"
#include "base/numbers.h"

/* Corner numbers must fit 32 bits. */
static const size_t MOST_TRIANGLES = UINT32_MAX / 4;

Sketch sketch_blank(const Sketch *other) {
    Sketch sketch = {.model = other->model,
                     .max_triangles = other->max_triangles,
                     .free_slot = NO_INDEX,
                     .has_graded_edges = other->has_graded_edges,
                     .has_blunt_edges = other->has_blunt_edges,
                     .has_plain_creases = other->has_plain_creases};
    for (size_t v = 0; v < other->vertex_count; v++)
        sketch_add_vertex(&sketch, (ChartName){CHART_FLAT, 0}, other->vertices[v].point);
    return sketch;
}

void sketch_release(Sketch *sketch) {
    free(sketch->vertices);
    free(sketch->triangles);
}

bool sketch_allows(Sketch *sketch, double triangle_count) {
    if (!sketch->status &&
        !(triangle_count <= (double)min_size(sketch->max_triangles, MOST_TRIANGLES)))
        sketch->status = CASIMIR_TOO_LARGE;
    return !sketch->status;
}

void *sketch_scratch(Sketch *sketch, size_t count, size_t item_size) {
    if (sketch->status)
        return NULL;
    void *array = array_create(count, item_size);
    if (!array)
        sketch->status = CASIMIR_NO_MEMORY;
    return array;
}

static bool reserve(Sketch *sketch, void *array, size_t *capacity, size_t count, size_t item_size) {
    if (!sketch->status && !array_reserve(array, capacity, count + 1, item_size))
        sketch->status = CASIMIR_NO_MEMORY;
    return !sketch->status;
}

/* Parameters over coordinates, in all charts but the quadratic ones. */
static Vec3 stretch_of(const CasimirShapeSpec *sizes, ChartKind kind) {
    double sector = 2 * M_PI * sizes->radius / SECTORS;
    switch (kind) {
    case CHART_BALL:
        return vec3_load(sizes->semi_axes);
    case CHART_TORUS:
        return (Vec3){sizes->major_radius, sizes->minor_radius, 1};
    case CHART_TUBE:
        return (Vec3){sector, 1, 1};
    case CHART_RING:
        return (Vec3){0.85 * sector, 0.45 * sizes->radius, 1};
    default:
        return (Vec3){1, 1, 1};
    }
}

/* The parameter of a second-order triangle is the point of the flat one with the same corners. */
static Vec3 parameter_of(const Surface *model, ChartName chart, Vec3 coordinates) {
    if (chart.kind == CHART_QUADRATIC) {
        const Vec3 *c = model->quadratics[chart.index];
        return vec3_step(vec3_lerp(c[0], c[1], coordinates.x), coordinates.y, vec3_sub(c[2], c[0]));
    }
    return vec3_multiply(coordinates, stretch_of(&model->sizes, chart.kind));
}

static Vec3 coordinates_of(const Surface *model, ChartName chart, Vec3 at) {
    if (chart.kind == CHART_QUADRATIC) {
        const Vec3 *c = model->quadratics[chart.index];
        Vec3 u = vec3_sub(c[1], c[0]), v = vec3_sub(c[2], c[0]), offset = vec3_sub(at, c[0]),
             normal = vec3_cross(u, v);
        normal = vec3_scale(normal, 1 / vec3_dot(normal, normal));
        return (Vec3){vec3_dot(vec3_cross(offset, v), normal),
                      vec3_dot(vec3_cross(u, offset), normal), 0};
    }
    Vec3 stretch = stretch_of(&model->sizes, chart.kind);
    return (Vec3){at.x / stretch.x, at.y / stretch.y, at.z / stretch.z};
}

Vec3 sketch_map(const Sketch *sketch, ChartName chart, Vec3 at) {
    if (chart.kind == CHART_FLAT)
        return at;
    return chart_point(sketch->model, &(Chart){.kind = chart.kind, .index = chart.index},
                       coordinates_of(sketch->model, chart, at));
}

Vec3 sketch_push(const Sketch *sketch, uint32_t triangle, Vec3 at, Vec3 vector) {
    const double step = 1e-4;
    ChartName chart = sketch->triangles[triangle].chart;
    if (chart.kind == CHART_FLAT)
        return vector;
    return vec3_scale(vec3_sub(sketch_map(sketch, chart, vec3_step(at, step, vector)),
                               sketch_map(sketch, chart, vec3_step(at, -step, vector))),
                      0.5 / step);
}

Spot sketch_add_vertex(Sketch *sketch, ChartName chart, Vec3 at) {
    if (!reserve(sketch, &sketch->vertices, &sketch->vertex_capacity, sketch->vertex_count,
                 sizeof(SketchVertex)))
        return (Spot){0, at};
    sketch->vertices[sketch->vertex_count] =
        (SketchVertex){sketch_map(sketch, chart, at), NO_INDEX, 0};
    return (Spot){(uint32_t)sketch->vertex_count++, at};
}

void sketch_add(Sketch *sketch, ChartName chart, uint32_t face, Spot a, Spot b, Spot c) {
    if (!sketch_allows(sketch, (double)sketch->triangle_count + 1) ||
        !reserve(sketch, &sketch->triangles, &sketch->slot_capacity, sketch->slot_count,
                 sizeof(SketchTriangle)))
        return;
    uint32_t slot = sketch->free_slot;
    if (slot == NO_INDEX)
        slot = (uint32_t)sketch->slot_count++;
    else
        sketch->free_slot = sketch->triangles[slot].next[0];
    SketchTriangle *triangle = &sketch->triangles[slot];
    *triangle = (SketchTriangle){.spots = {a, b, c}, .chart = chart, .face = face, .alive = true};
    for (uint32_t i = 0; i < 3; i++) {
        SketchVertex *vertex = &sketch->vertices[triangle->spots[i].vertex];
        uint32_t next = triangle->next[i] = vertex->first_corner;
        triangle->previous[i] = NO_INDEX;
        vertex->first_corner = 3 * slot + i;
        vertex->valence++;
        if (next != NO_INDEX)
            sketch->triangles[next / 3].previous[next % 3] = vertex->first_corner;
    }
    sketch->triangle_count++;
}

void sketch_remove(Sketch *sketch, uint32_t slot) {
    SketchTriangle *triangle = &sketch->triangles[slot];
    for (int i = 0; i < 3; i++) {
        SketchVertex *vertex = &sketch->vertices[triangle->spots[i].vertex];
        uint32_t next = triangle->next[i], previous = triangle->previous[i];
        if (previous == NO_INDEX)
            vertex->first_corner = next;
        else
            sketch->triangles[previous / 3].next[previous % 3] = next;
        if (next != NO_INDEX)
            sketch->triangles[next / 3].previous[next % 3] = previous;
        vertex->valence--;
    }
    triangle->alive = false;
    triangle->next[0] = sketch->free_slot;
    sketch->free_slot = slot;
    sketch->triangle_count--;
}

EdgeSides sketch_edge(const Sketch *sketch, uint32_t a, uint32_t b) {
    bool from_a = sketch->vertices[a].valence <= sketch->vertices[b].valence;
    uint32_t far = from_a ? b : a;
    EdgeSides edge = {0};
    for (uint32_t corner = sketch->vertices[from_a ? a : b].first_corner;
         corner != NO_INDEX && edge.count < EDGE_MOST_SIDES;
         corner = sketch_next_corner(sketch, corner)) {
        if (sketch_spot(sketch, corner, 1).vertex == far)
            edge.sides[edge.count++] = corner;
        else if (sketch_spot(sketch, corner, 2).vertex == far)
            edge.sides[edge.count++] = corner_ahead(corner, 2);
    }
    return edge;
}

EdgeSides sketch_edge_of(const Sketch *sketch, uint32_t side) {
    return sketch_edge(sketch, sketch_spot(sketch, side, 0).vertex,
                       sketch_spot(sketch, side, 1).vertex);
}

uint32_t sketch_twin(const Sketch *sketch, uint32_t side) {
    EdgeSides edge = sketch_edge_of(sketch, side);
    if (edge.count != 2)
        return NO_INDEX;
    uint32_t other = edge.sides[edge.sides[0] == side];
    return sketch_spot(sketch, other, 1).vertex == sketch_spot(sketch, side, 0).vertex ? other
                                                                                       : NO_INDEX;
}

uint32_t sketch_twin_in_face(const Sketch *sketch, uint32_t side) {
    uint32_t twin = sketch_twin(sketch, side);
    if (twin == NO_INDEX)
        return NO_INDEX;
    const SketchTriangle *own = &sketch->triangles[side / 3], *other = &sketch->triangles[twin / 3];
    return other->face == own->face && other->chart.kind == own->chart.kind ? twin : NO_INDEX;
}

Sketch sketch_of(const Surface *model) {
    Sketch sketch = {.status = model->failed ? CASIMIR_NO_MEMORY : CASIMIR_OK,
                     .model = model,
                     .max_triangles = SIZE_MAX,
                     .free_slot = NO_INDEX};
    const ChartName flat = {CHART_FLAT, 0};
    for (size_t v = 0; v < model->vertex_count; v++)
        sketch_add_vertex(&sketch, flat, model->vertices[v]);
    for (size_t e = 0; e < model->element_count; e++) {
        const Chart *chart = surface_is_curved(model, e) ? &model->charts[e] : NULL;
        ChartName name = chart ? (ChartName){chart->kind, chart->index} : flat;
        Spot spots[3];
        for (int i = 0; i < 3; i++) {
            uint32_t vertex = model->elements[e][i];
            spots[i] = (Spot){vertex, chart ? parameter_of(model, name, chart->corners[i])
                                            : model->vertices[vertex]};
        }
        sketch_add(&sketch, name, chart ? name.index : (uint32_t)e, spots[0], spots[1], spots[2]);
    }
    return sketch;
}

static void export_triangles(const Sketch *sketch, const uint32_t *numbers, Surface *surface) {
    for (size_t t = 0; t < sketch->slot_count; t++) {
        const SketchTriangle *triangle = &sketch->triangles[t];
        const Spot *spots = triangle->spots;
        if (!triangle->alive)
            continue;
        Chart chart = {.kind = triangle->chart.kind, .index = triangle->chart.index};
        for (int i = 0; i < 3; i++)
            chart.corners[i] = coordinates_of(sketch->model, triangle->chart, spots[i].at);
        surface_add_element(surface, numbers[spots[0].vertex], numbers[spots[1].vertex],
                            numbers[spots[2].vertex], sketch->model->charts ? &chart : NULL);
    }
}

Surface *sketch_to_surface(Sketch *sketch) {
    uint32_t *numbers = sketch_scratch(sketch, sketch->vertex_count, sizeof *numbers);
    if (!numbers)
        return NULL;
    Surface *surface = surface_create_like(sketch->model);
    if (surface) {
        surface->has_graded_edges = sketch->has_graded_edges;
        surface->has_blunt_edges = sketch->has_blunt_edges;
        surface->has_plain_creases = sketch->has_plain_creases;
        for (size_t v = 0; v < sketch->vertex_count; v++)
            if (sketch->vertices[v].valence)
                numbers[v] = surface_add_vertex(surface, sketch->vertices[v].point);
        export_triangles(sketch, numbers, surface);
    }
    free(numbers);
    if (surface && !surface->failed)
        return surface;
    surface_destroy(surface);
    sketch->status = CASIMIR_NO_MEMORY;
    return NULL;
}
