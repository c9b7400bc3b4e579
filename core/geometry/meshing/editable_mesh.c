#include "geometry/meshing/editable_mesh.h"

#include "base/memory.h"
#include "base/numbers.h"

/* Corner numbers must fit 32 bits. */
static const size_t MOST_TRIANGLES = UINT32_MAX / 4;

EditableMesh editable_blank(const EditableMesh *other) {
    EditableMesh mesh = {.model = other->model,
                         .max_triangles = other->max_triangles,
                         .free_slot = NO_INDEX,
                         .has_graded_edges = other->has_graded_edges,
                         .has_blunt_edges = other->has_blunt_edges,
                         .has_plain_creases = other->has_plain_creases};
    for (size_t v = 0; v < other->vertex_count; v++)
        editable_add_vertex(&mesh, (ChartName){CHART_FLAT, 0}, other->vertices[v].point);
    return mesh;
}

void editable_release(EditableMesh *mesh) {
    free(mesh->vertices);
    free(mesh->triangles);
}

bool editable_allows(EditableMesh *mesh, double triangle_count) {
    if (!mesh->status && !(triangle_count <= (double)min_size(mesh->max_triangles, MOST_TRIANGLES)))
        mesh->status = CASIMIR_TOO_LARGE;
    return !mesh->status;
}

void *editable_scratch(EditableMesh *mesh, size_t count, size_t item_size) {
    if (mesh->status)
        return NULL;
    void *array = array_create(count, item_size);
    if (!array)
        mesh->status = CASIMIR_NO_MEMORY;
    return array;
}

static bool reserve(EditableMesh *mesh, void *array, size_t *capacity, size_t count,
                    size_t item_size) {
    if (!mesh->status && !array_reserve(array, capacity, count + 1, item_size))
        mesh->status = CASIMIR_NO_MEMORY;
    return !mesh->status;
}

static Vec3 stretch_of_zone(const Zone *zone, ChartKind kind) {
    if (kind == CHART_ZONE)
        return (Vec3){2 * M_PI / SECTORS * contour_point(&zone->piece, 0.5).x,
                      contour_length(&zone->piece), 1};
    return (Vec3){0.95 * contour_length(&zone->cap), M_PI / SECTORS * zone->cap.to.x, 1};
}

/* Parameters over coordinates, in the charts that are not barycentric. */
static Vec3 stretch_of(const Surface *model, ChartName chart) {
    const CasimirShapeSpec *sizes = &model->sizes;
    double sector = 2 * M_PI * sizes->radius / SECTORS;
    switch (chart.kind) {
    case CHART_BALL:
        return vec3_load(sizes->semi_axes);
    case CHART_TORUS:
        return (Vec3){sizes->major_radius, sizes->minor_radius, 1};
    case CHART_TUBE:
        return (Vec3){sector, 1, 1};
    case CHART_RING:
        return (Vec3){0.85 * sector, 0.45 * sizes->radius, 1};
    case CHART_ZONE:
    case CHART_CAP:
    case CHART_POINT:
        return stretch_of_zone(&model->revolution->zones[chart.index / SECTORS], chart.kind);
    default:
        return (Vec3){1, 1, 1};
    }
}

/* Whether the chart is barycentric. Its parameter is then the point of the flat triangle with these
 * corners. */
static bool find_flat_corners(const Surface *model, ChartName chart, Vec3 corners[3]) {
    if (chart.kind != CHART_QUADRATIC && chart.kind != CHART_POLYNOMIAL)
        return false;
    for (int c = 0; c < 3; c++)
        corners[c] = chart.kind == CHART_QUADRATIC
                         ? model->quadratics[chart.index][c]
                         : model->polynomials[chart.index].nodes[polynomial_side_node(c, 0)];
    return true;
}

static Vec3 parameter_of(const Surface *model, ChartName chart, Vec3 coordinates) {
    Vec3 c[3];
    if (find_flat_corners(model, chart, c))
        return vec3_step(vec3_lerp(c[0], c[1], coordinates.x), coordinates.y, vec3_sub(c[2], c[0]));
    return vec3_multiply(coordinates, stretch_of(model, chart));
}

static Vec3 coordinates_of(const Surface *model, ChartName chart, Vec3 at) {
    Vec3 c[3];
    if (find_flat_corners(model, chart, c)) {
        Vec3 u = vec3_sub(c[1], c[0]), v = vec3_sub(c[2], c[0]), offset = vec3_sub(at, c[0]),
             normal = vec3_cross(u, v);
        normal = vec3_scale(normal, 1 / vec3_dot(normal, normal));
        return (Vec3){vec3_dot(vec3_cross(offset, v), normal),
                      vec3_dot(vec3_cross(u, offset), normal), 0};
    }
    Vec3 stretch = stretch_of(model, chart);
    return (Vec3){at.x / stretch.x, at.y / stretch.y, at.z / stretch.z};
}

Vec3 editable_map(const EditableMesh *mesh, ChartName chart, Vec3 at) {
    if (chart.kind == CHART_FLAT)
        return at;
    return chart_point(mesh->model, &(Chart){.kind = chart.kind, .index = chart.index},
                       coordinates_of(mesh->model, chart, at));
}

Vec3 editable_push(const EditableMesh *mesh, uint32_t triangle, Vec3 at, Vec3 vector) {
    const double step = 1e-4;
    ChartName chart = mesh->triangles[triangle].chart;
    if (chart.kind == CHART_FLAT)
        return vector;
    return vec3_scale(vec3_sub(editable_map(mesh, chart, vec3_step(at, step, vector)),
                               editable_map(mesh, chart, vec3_step(at, -step, vector))),
                      0.5 / step);
}

ParametricVertex editable_add_vertex(EditableMesh *mesh, ChartName chart, Vec3 at) {
    if (!reserve(mesh, &mesh->vertices, &mesh->vertex_capacity, mesh->vertex_count,
                 sizeof(EditableVertex)))
        return (ParametricVertex){0, at};
    mesh->vertices[mesh->vertex_count] =
        (EditableVertex){editable_map(mesh, chart, at), NO_INDEX, 0};
    return (ParametricVertex){(uint32_t)mesh->vertex_count++, at};
}

void editable_add(EditableMesh *mesh, ChartName chart, uint32_t face, ParametricVertex a,
                  ParametricVertex b, ParametricVertex c) {
    if (!editable_allows(mesh, (double)mesh->triangle_count + 1) ||
        !reserve(mesh, &mesh->triangles, &mesh->slot_capacity, mesh->slot_count,
                 sizeof(EditableTriangle)))
        return;
    uint32_t slot = mesh->free_slot;
    if (slot == NO_INDEX)
        slot = (uint32_t)mesh->slot_count++;
    else
        mesh->free_slot = mesh->triangles[slot].next[0];
    EditableTriangle *triangle = &mesh->triangles[slot];
    *triangle =
        (EditableTriangle){.corners = {a, b, c}, .chart = chart, .face = face, .alive = true};
    for (uint32_t i = 0; i < 3; i++) {
        EditableVertex *vertex = &mesh->vertices[triangle->corners[i].vertex];
        uint32_t next = triangle->next[i] = vertex->first_corner;
        triangle->previous[i] = NO_INDEX;
        vertex->first_corner = 3 * slot + i;
        vertex->valence++;
        if (next != NO_INDEX)
            mesh->triangles[next / 3].previous[next % 3] = vertex->first_corner;
    }
    mesh->triangle_count++;
}

void editable_remove(EditableMesh *mesh, uint32_t slot) {
    EditableTriangle *triangle = &mesh->triangles[slot];
    for (int i = 0; i < 3; i++) {
        EditableVertex *vertex = &mesh->vertices[triangle->corners[i].vertex];
        uint32_t next = triangle->next[i], previous = triangle->previous[i];
        if (previous == NO_INDEX)
            vertex->first_corner = next;
        else
            mesh->triangles[previous / 3].next[previous % 3] = next;
        if (next != NO_INDEX)
            mesh->triangles[next / 3].previous[next % 3] = previous;
        vertex->valence--;
    }
    triangle->alive = false;
    triangle->next[0] = mesh->free_slot;
    mesh->free_slot = slot;
    mesh->triangle_count--;
}

EdgeSides editable_edge(const EditableMesh *mesh, uint32_t a, uint32_t b) {
    bool from_a = mesh->vertices[a].valence <= mesh->vertices[b].valence;
    uint32_t far = from_a ? b : a;
    EdgeSides edge = {0};
    for (uint32_t corner = mesh->vertices[from_a ? a : b].first_corner;
         corner != NO_INDEX && edge.count < EDGE_MOST_SIDES;
         corner = editable_next_corner(mesh, corner)) {
        if (editable_corner(mesh, corner, 1).vertex == far)
            edge.sides[edge.count++] = corner;
        else if (editable_corner(mesh, corner, 2).vertex == far)
            edge.sides[edge.count++] = corner_ahead(corner, 2);
    }
    return edge;
}

EdgeSides editable_edge_of(const EditableMesh *mesh, uint32_t side) {
    return editable_edge(mesh, editable_corner(mesh, side, 0).vertex,
                         editable_corner(mesh, side, 1).vertex);
}

uint32_t editable_twin(const EditableMesh *mesh, uint32_t side) {
    EdgeSides edge = editable_edge_of(mesh, side);
    if (edge.count != 2)
        return NO_INDEX;
    uint32_t other = edge.sides[edge.sides[0] == side];
    return editable_corner(mesh, other, 1).vertex == editable_corner(mesh, side, 0).vertex
               ? other
               : NO_INDEX;
}

uint32_t editable_twin_in_face(const EditableMesh *mesh, uint32_t side) {
    uint32_t twin = editable_twin(mesh, side);
    if (twin == NO_INDEX)
        return NO_INDEX;
    const EditableTriangle *own = &mesh->triangles[side / 3], *other = &mesh->triangles[twin / 3];
    return other->face == own->face && other->chart.kind == own->chart.kind ? twin : NO_INDEX;
}

EditableMesh editable_of(const Surface *model) {
    EditableMesh mesh = {.status = model->failed ? CASIMIR_NO_MEMORY : CASIMIR_OK,
                         .model = model,
                         .max_triangles = SIZE_MAX,
                         .has_graded_edges = model->has_graded_edges,
                         .free_slot = NO_INDEX};
    const ChartName flat = {CHART_FLAT, 0};
    for (size_t v = 0; v < model->vertex_count; v++)
        editable_add_vertex(&mesh, flat, model->vertices[v]);
    for (size_t e = 0; e < model->element_count; e++) {
        const Chart *chart = surface_is_curved(model, e) ? &model->charts[e] : NULL;
        ChartName name = chart ? (ChartName){chart->kind, chart->index} : flat;
        ParametricVertex corners[3];
        for (int i = 0; i < 3; i++) {
            uint32_t vertex = model->elements[e][i];
            corners[i] =
                (ParametricVertex){vertex, chart ? parameter_of(model, name, chart->corners[i])
                                                 : model->vertices[vertex]};
        }
        editable_add(&mesh, name, chart ? name.index : (uint32_t)e, corners[0], corners[1],
                     corners[2]);
    }
    return mesh;
}

static void export_triangles(const EditableMesh *mesh, const uint32_t *numbers, Surface *surface) {
    for (size_t t = 0; t < mesh->slot_count; t++) {
        const EditableTriangle *triangle = &mesh->triangles[t];
        const ParametricVertex *corners = triangle->corners;
        if (!triangle->alive)
            continue;
        Chart chart = {.kind = triangle->chart.kind, .index = triangle->chart.index};
        for (int i = 0; i < 3; i++)
            chart.corners[i] = coordinates_of(mesh->model, triangle->chart, corners[i].at);
        surface_add_element(surface, numbers[corners[0].vertex], numbers[corners[1].vertex],
                            numbers[corners[2].vertex], mesh->model->charts ? &chart : NULL);
    }
}

Surface *editable_to_surface(EditableMesh *mesh) {
    uint32_t *numbers = editable_scratch(mesh, mesh->vertex_count, sizeof *numbers);
    if (!numbers)
        return NULL;
    Surface *surface = surface_create_like(mesh->model);
    if (surface) {
        surface->has_graded_edges = mesh->has_graded_edges;
        surface->has_blunt_edges = mesh->has_blunt_edges;
        surface->has_plain_creases = mesh->has_plain_creases;
        for (size_t v = 0; v < mesh->vertex_count; v++)
            if (mesh->vertices[v].valence)
                numbers[v] = surface_add_vertex(surface, mesh->vertices[v].point);
        export_triangles(mesh, numbers, surface);
    }
    free(numbers);
    if (surface && !surface->failed)
        return surface;
    surface_destroy(surface);
    mesh->status = CASIMIR_NO_MEMORY;
    return NULL;
}
