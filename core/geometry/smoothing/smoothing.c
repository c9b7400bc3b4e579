/* The vertices get normals (samples.h), and the facets a surface through them (interpolant.h). That
 * is covered by few triangles (cover.h), each of which gets a polynomial map (element_fit.h). */
#include "geometry/smoothing.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/sets.h"
#include "base/simplex.h"
#include "geometry/smoothing/cover.h"

/* An element's mean distance from the interpolant is taken as this share of its greatest. */
static const double MEAN_PER_MISS = 0.5;

typedef struct Elements {
    const Cover *cover;
    SmoothSurface *smooth;
    ElementFrame *frames;
    uint32_t *ring;    /* of the surface's sides */
    bool *is_straight; /* for each side: its curve was given up */
} Elements;

static void start_cover(Cover *cover) {
    const Samples *samples = &cover->interpolant->samples;
    const ChartName flat = {CHART_FLAT, 0};
    EditableMesh *mesh = &cover->mesh;
    cover->ahead = editable_scratch(mesh, samples->fan_count, sizeof *cover->ahead);
    for (size_t f = 0; cover->ahead && f < samples->fan_count; f++) {
        const Fan *fan = &samples->fans[f];
        cover->ahead[f] =
            fan->is_open ? samples->fan_of[corner_ahead(fan->first_corner, 1)] : NO_INDEX;
        editable_add_vertex(mesh, flat, fan->point);
    }
    for (uint32_t t = 0; t < samples->facets.arrays->triangle_count; t++) {
        ParametricVertex corners[3];
        for (uint32_t c = 0; c < 3; c++)
            corners[c] = (ParametricVertex){samples->fan_of[3 * t + c],
                                            samples_fan(samples, 3 * t, c)->point};
        editable_add(mesh, flat, sets_find(samples->facets.faces, t), corners[0], corners[1],
                     corners[2]);
    }
}

/* Closes the cover along its creases again. */
static bool list_elements(Elements *elements, size_t vertex_count) {
    const EditableMesh *mesh = &elements->cover->mesh;
    Surface *surface = elements->smooth->surface;
    uint32_t *numbers = array_create(vertex_count, sizeof *numbers); /* from 1 */
    for (size_t t = 0; numbers && t < mesh->slot_count && !surface->failed; t++) {
        if (!mesh->triangles[t].alive)
            continue;
        ElementFrame frame = elements->frames[surface->element_count] =
            cover_frame(elements->cover, mesh->triangles[t].corners);
        uint32_t corners[3];
        for (int c = 0; c < 3; c++) {
            uint32_t *number = &numbers[frame.corners[c]->vertex];
            *number = *number ? *number : 1 + surface_add_vertex(surface, frame.corners[c]->point);
            corners[c] = *number - 1;
        }
        Chart chart = {
            CHART_POLYNOMIAL, (uint32_t)surface->element_count, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}};
        surface_add_element(surface, corners[0], corners[1], corners[2], &chart);
    }
    bool ok = numbers && !surface->failed;
    free(numbers);
    elements->ring = ok ? topology_rings((const uint32_t *)surface->elements,
                                         surface->element_count, surface->vertex_count)
                        : NULL;
    return elements->ring != NULL;
}

/* Gives a side's nodes to the others on its edge. */
static void share_side(const Elements *elements, uint32_t side) {
    const uint32_t *corners = (const uint32_t *)elements->smooth->surface->elements;
    PolynomialMap *maps = elements->smooth->maps;
    for (uint32_t other = elements->ring[side]; other != side; other = elements->ring[other]) {
        elements->is_straight[other] = elements->is_straight[side];
        for (int k = 0; k <= POLYNOMIAL_DEGREE; k++)
            maps[other / 3].nodes[polynomial_side_node(
                (int)(other % 3), corners[other] == corners[side] ? k : POLYNOMIAL_DEGREE - k)] =
                maps[side / 3].nodes[polynomial_side_node((int)(side % 3), k)];
    }
}

static void give_up_side(const Elements *elements, uint32_t side) {
    elements->is_straight[side] = true;
    element_straighten_side(&elements->smooth->maps[side / 3], (int)(side % 3));
    share_side(elements, side);
}

/* An element that folds is left flat. Returns whether that changed its neighbours. */
static bool fit_inside(const Elements *elements, uint32_t element) {
    const ElementFrame *frame = &elements->frames[element];
    PolynomialMap *map = &elements->smooth->maps[element];
    const bool *is_straight = &elements->is_straight[3 * (size_t)element];
    int straight = is_straight[0] + is_straight[1] + is_straight[2];
    if (straight || !element_fit_inside(elements->cover->interpolant, frame, map) ||
        element_regularity(map, FINE_STEPS) < LEAST_REGULARITY)
        element_fit_inside(NULL, frame, map);
    if (straight == 3 || element_regularity(map, FINE_STEPS) >= LEAST_REGULARITY)
        return false;
    for (uint32_t c = 0; c < 3; c++)
        give_up_side(elements, 3 * element + c);
    return true;
}

/* The sides must be exactly straight, since the neighbours have them too. */
static bool is_flat(const PolynomialMap *map, const Vec3 corners[3], double flatness) {
    double rounding =
        1e-14 * (vec3_norm(corners[0]) + vec3_norm(corners[1]) + vec3_norm(corners[2]));
    for (int j = 0; j <= POLYNOMIAL_DEGREE; j++)
        for (int i = 0; i + j <= POLYNOMIAL_DEGREE; i++) {
            Vec3 flat = vec3_step(vec3_lerp(corners[0], corners[1], (double)i / POLYNOMIAL_DEGREE),
                                  (double)j / POLYNOMIAL_DEGREE, vec3_sub(corners[2], corners[0]));
            bool is_inner = i > 0 && j > 0 && i + j < POLYNOMIAL_DEGREE;
            if (vec3_distance(map->nodes[polynomial_node(i, j)], flat) >
                (is_inner ? 2 * flatness : rounding))
                return false;
        }
    return true;
}

/* An element that cannot be checked is in doubt by a sagitta at the angle of a crease. */
static void finish_element(const Elements *elements, uint32_t element) {
    const Interpolant *interpolant = elements->cover->interpolant;
    SmoothSurface *smooth = elements->smooth;
    ElementFit fit = {.map = smooth->maps[element]};
    Vec3 corners[3];
    surface_corners(smooth->surface, element, corners);
    smooth->doubts[element] =
        element_fit_check(interpolant, &elements->frames[element], NULL, &fit)
            ? fit.doubt + MEAN_PER_MISS * fit.miss
            : sqrt(vec3_norm(triangle_normal(corners))) * interpolant->samples.crease / 8;
    if (is_flat(&fit.map, corners, interpolant->samples.flatness))
        smooth->surface->charts[element].kind = CHART_FLAT;
}

static void fit_elements(const Elements *elements) {
    uint32_t count = (uint32_t)elements->smooth->surface->element_count;
    for (uint32_t side = 0; side < 3 * count; side++) {
        if (elements->ring[side] > side)
            continue;
        if (element_fit_side(elements->cover->interpolant, &elements->frames[side / 3],
                             (int)(side % 3), &elements->smooth->maps[side / 3]))
            share_side(elements, side);
        else
            give_up_side(elements, side);
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t e = 0; e < count; e++)
            changed |= fit_inside(elements, e);
    }
    for (uint32_t e = 0; e < count; e++)
        finish_element(elements, e);
}

static bool make_elements(const Cover *cover, SmoothSurface *smooth) {
    const Samples *samples = &cover->interpolant->samples;
    size_t count = cover->mesh.triangle_count;
    Elements elements = {cover, smooth, array_create(count, sizeof(ElementFrame)), NULL,
                         array_create(3 * count, sizeof(bool))};
    smooth->maps = array_create(count, sizeof *smooth->maps);
    smooth->doubts = array_create(count, sizeof *smooth->doubts);
    smooth->surface->polynomials = smooth->maps;
    bool ok = elements.frames && elements.is_straight && smooth->maps && smooth->doubts &&
              list_elements(&elements, samples->facets.arrays->vertex_count +
                                           cover->mesh.vertex_count - samples->fan_count);
    if (ok)
        fit_elements(&elements);
    free(elements.frames);
    free(elements.ring);
    free(elements.is_straight);
    return ok;
}

bool smooth_surface_create(const Surface *facets, double crease_degrees, double flatness,
                           SmoothSurface *smooth) {
    const CasimirMeshArrays arrays = surface_arrays(facets);
    *smooth = (SmoothSurface){.surface = surface_create(3)};
    Interpolant interpolant;
    Cover cover = {.interpolant = &interpolant};
    bool ok =
        interpolant_prepare(&arrays, crease_degrees, flatness, &interpolant) && smooth->surface;
    if (ok) {
        cover.mesh = editable_of(smooth->surface);
        smooth->surface->closed = facets->closed;
        start_cover(&cover);
    }
    if (ok && !cover.mesh.status) {
        cover_unfold(&cover);
        cover_coarsen(&cover);
    }
    ok = ok && !cover.mesh.status && make_elements(&cover, smooth);
    editable_release(&cover.mesh);
    free(cover.added);
    free(cover.ahead);
    interpolant_release(&interpolant);
    return ok;
}
