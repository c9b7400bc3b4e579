#include "geometry/shape.h"

#include <stdio.h>

#include "base/box.h"
#include "base/digest.h"
#include "base/memory.h"
#include "geometry/mesh_shape.h"
#include "geometry/meshing/curved.h"
#include "geometry/meshing/polyhedra.h"
#include "geometry/polygon.h"

/* Matrix entries go as the cube of a length, and their products must stay far from the ends of the
 * range of doubles. */
static const double LEAST_LENGTH = 1e-20, GREATEST_LENGTH = 1e20, GREATEST_ASPECT = 1e5;

typedef struct Checking {
    double least, most;
    CasimirError *error;
    bool failed;
} Checking;

/* index is -1 for a field that is no list. */
static double length_of(Checking *checking, const char *field, int index, double value) {
    char pointer[48];
    snprintf(pointer, sizeof pointer, index < 0 ? "/%s" : "/%s/%d", field, index);
    checking->least = min(checking->least, value);
    checking->most = max(checking->most, value);
    if (checking->failed)
        return value;
    checking->failed = true;
    if (!(value >= LEAST_LENGTH && value <= GREATEST_LENGTH))
        casimir_fail(checking->error, CASIMIR_INVALID, pointer,
                     "%g is no possible size. Give a positive length from %g to %g.", value,
                     LEAST_LENGTH, GREATEST_LENGTH);
    else if (checking->most > GREATEST_ASPECT * checking->least)
        casimir_fail(checking->error, CASIMIR_INVALID, pointer,
                     "The shape's sizes differ by more than a factor of %g. Bring them closer, or "
                     "use a rectangle or disk for a thin plate.",
                     GREATEST_ASPECT);
    else
        checking->failed = false;
    return value;
}

static void lengths_of(Checking *checking, const char *field, int count, const double *given,
                       double *kept) {
    for (int i = 0; i < count; i++)
        kept[i] = length_of(checking, field, i, given[i]);
}

static int count_of(Checking *checking, const char *pointer, int value, int least, int most) {
    if (!checking->failed && (value < least || value > most))
        checking->failed = casimir_fail(checking->error, CASIMIR_INVALID, pointer,
                                        "%d is out of range. Give a whole number from %d to %d.",
                                        value, least, most);
    return value;
}

/* Copies the numbers that the type reads, and no others, so that equal shapes have equal keys. */
static CasimirStatus copy_numbers(const CasimirShapeSpec *spec, CasimirShapeSpec *kept,
                                  CasimirError *error) {
    Checking checking = {INFINITY, 0, error, false};
    CasimirShapeType type = kept->type = spec->type;
    if ((unsigned)type > CASIMIR_REVOLUTION)
        return casimir_fail(error, CASIMIR_INVALID, "/type", "There is no shape of type %d.",
                            (int)type);
    if (type == CASIMIR_SPHERE || type == CASIMIR_CIRCLE || type == CASIMIR_CYLINDER ||
        type == CASIMIR_DISK)
        kept->radius = length_of(&checking, "radius", -1, spec->radius);
    for (int axis = 0;
         (type == CASIMIR_SPHERE || type == CASIMIR_CIRCLE) && axis < 2 + (type == CASIMIR_SPHERE);
         axis++)
        kept->semi_axes[axis] = spec->radius;
    if (type == CASIMIR_ELLIPSOID || type == CASIMIR_ELLIPSE)
        lengths_of(&checking, "semi_axes", 2 + (type == CASIMIR_ELLIPSOID), spec->semi_axes,
                   kept->semi_axes);
    if (type == CASIMIR_BOX || type == CASIMIR_RECTANGLE)
        lengths_of(&checking, "size", 2 + (type == CASIMIR_BOX), spec->size, kept->size);
    if (type == CASIMIR_CYLINDER || (type == CASIMIR_PRISM && spec->height != 0))
        kept->height = length_of(&checking, "height", -1, spec->height);
    if (type == CASIMIR_MENGER || type == CASIMIR_ICE_CRYSTAL)
        kept->size[0] = length_of(&checking, "size", -1, spec->size[0]);
    if (type == CASIMIR_MENGER)
        kept->level = count_of(&checking, "/level", spec->level, 0, 3);
    if (type == CASIMIR_ICE_CRYSTAL)
        kept->branches = count_of(&checking, "/branches", spec->branches, 2, 6);
    if (type == CASIMIR_MESH)
        length_of(&checking, "scale", -1, spec->scale);
    if (type == CASIMIR_TORUS) {
        kept->major_radius = length_of(&checking, "major_radius", -1, spec->major_radius);
        kept->minor_radius = length_of(&checking, "minor_radius", -1, spec->minor_radius);
        if (!checking.failed && !(spec->minor_radius <= 0.99 * spec->major_radius))
            return casimir_fail(error, CASIMIR_INVALID, "/minor_radius",
                                "The tube would close the torus's hole. Keep minor_radius under "
                                "0.99 of major_radius.");
    }
    return checking.failed ? error->status : CASIMIR_OK;
}

static Box box_of(const Surface *surface) {
    Box box = EMPTY_BOX;
    for (size_t v = 0; v < surface->vertex_count; v++)
        box = box_with(box, surface->vertices[v]);
    return box;
}

static CasimirStatus make_prism(const CasimirShapeSpec *spec, Shape *shape, CasimirError *error) {
    Surface *border = NULL;
    CasimirStatus status = polygon_border(spec, &border, error);
    if (!status && spec->height > 0) {
        Vec3 half = box_half(box_of(border));
        double width = 2 * max(half.x, half.y);
        if (max(width / spec->height, spec->height / width) > GREATEST_ASPECT)
            status = casimir_fail(
                error, CASIMIR_INVALID, "/height",
                "The height and the outline's width of %g differ by more than a factor of %g. "
                "Bring them closer, or give the height 0 for a sheet.",
                width, GREATEST_ASPECT);
    }
    if (!status)
        status = prism_surface(border, shape->spec.height, &shape->facets, error);
    surface_destroy(border);
    return status;
}

static CasimirStatus make_revolution(const CasimirShapeSpec *spec, Shape *shape,
                                     CasimirError *error) {
    if (revolution_create(spec, &shape->revolution, error))
        return error->status;
    shape->facets = atlas_of_revolution(shape->revolution, (const double[]){0, 0});
    return CASIMIR_OK;
}

static CasimirStatus make_facets(const CasimirShapeSpec *spec, Shape *shape, CasimirError *error) {
    CasimirStatus status = CASIMIR_OK;
    if (spec->type == CASIMIR_BOX || spec->type == CASIMIR_RECTANGLE ||
        spec->type == CASIMIR_MENGER)
        shape->facets = lattice_surface(&shape->spec, (const uint32_t[]){1, 1, 1});
    else if (spec->type == CASIMIR_ICE_CRYSTAL)
        shape->facets = crystal_surface(&shape->spec);
    else if (spec->type == CASIMIR_POLYGON)
        status = polygon_border(spec, &shape->facets, error);
    else if (spec->type == CASIMIR_PRISM)
        status = make_prism(spec, shape, error);
    else if (spec->type == CASIMIR_REVOLUTION)
        status = make_revolution(spec, shape, error);
    else if (spec->type == CASIMIR_MESH)
        status = mesh_shape_fill(spec, shape, error);
    else
        return CASIMIR_OK;
    return status || (shape->facets && !shape->facets->failed) ? status : fail_no_memory(error);
}

/* The samples are so close that the surface stands out between them by less than the margin. */
static double reach_of_element(const Surface *facets, size_t element, Vec3 centre) {
    enum { STEPS = 8 };
    const double margin = 1.005;
    double reach = 0;
    for (int j = 0; j <= STEPS; j++)
        for (int i = 0; i + j <= STEPS; i++)
            reach =
                max(reach, vec3_distance(centre, surface_point(facets, element, (double)i / STEPS,
                                                               (double)j / STEPS)));
    return margin * reach;
}

static void find_ball(Shape *shape) {
    const CasimirShapeSpec *spec = &shape->spec;
    const Surface *facets = shape->facets;
    shape->radius = spec->type == CASIMIR_PLANE
                        ? INFINITY
                        : max(max(spec->semi_axes[0], spec->semi_axes[1]),
                              max(spec->semi_axes[2], hypot(spec->radius, spec->height / 2))) +
                              spec->major_radius + spec->minor_radius;
    if (!facets)
        return;
    shape->centre = box_centre(box_of(facets));
    for (size_t v = 0; v < facets->vertex_count; v++)
        shape->radius = max(shape->radius, vec3_distance(shape->centre, facets->vertices[v]));
    for (size_t e = 0; shape->quadratics && e < facets->element_count; e++)
        for (int c = 0; c < 3; c++)
            shape->radius =
                max(shape->radius,
                    vec3_distance(shape->centre, quadratic_control(shape->quadratics[e], c)));
    for (size_t e = 0; !shape->quadratics && e < facets->element_count; e++)
        if (surface_is_curved(facets, e))
            shape->radius = max(shape->radius, reach_of_element(facets, e, shape->centre));
}

static CasimirKey key_of(const Shape *shape) {
    const CasimirShapeSpec *s = &shape->spec;
    const double numbers[] = {s->type,         s->radius,       s->height,       s->major_radius,
                              s->minor_radius, s->semi_axes[0], s->semi_axes[1], s->semi_axes[2],
                              s->size[0],      s->size[1],      s->size[2],      s->level,
                              s->branches};
    Digest digest = digest_begin();
    digest_add(&digest, numbers, sizeof numbers);
    if (shape->revolution)
        digest_add(&digest, shape->revolution->pieces,
                   shape->revolution->piece_count * sizeof(ContourPiece));
    if (shape->facets &&
        (s->type == CASIMIR_MESH || s->type == CASIMIR_POLYGON || s->type == CASIMIR_PRISM)) {
        digest_add_number(&digest, (double)shape->facets->vertex_count);
        digest_add(&digest, shape->facets->vertices, shape->facets->vertex_count * sizeof(Vec3));
        digest_add(&digest, shape->facets->elements,
                   shape->facets->element_count * sizeof *shape->facets->elements);
        digest_add(&digest, shape->quadratics,
                   shape->quadratics ? shape->facets->element_count * sizeof *shape->quadratics
                                     : 0);
    }
    if (shape->facets && shape->polynomials)
        digest_add(&digest, shape->polynomials,
                   shape->facets->element_count * sizeof *shape->polynomials);
    return digest_finish(digest);
}

void shape_complete(Shape *shape) {
    find_ball(shape);
    shape->key = key_of(shape);
}

CasimirStatus shape_create(const CasimirShapeSpec *spec, Shape **shape, CasimirError *error) {
    Shape *made = calloc(1, sizeof *made);
    *shape = NULL;
    if (!made)
        return fail_no_memory(error);
    made->dimension = shape_type_dimension(spec->type);
    CasimirStatus status = copy_numbers(spec, &made->spec, error);
    if (!status)
        status = make_facets(spec, made, error);
    if (!status)
        shape_complete(made);
    if (!status && made->facets &&
        !(made->radius >= LEAST_LENGTH / 2 &&
          made->radius + vec3_norm(made->centre) <= 2 * GREATEST_LENGTH))
        status = casimir_fail(error, CASIMIR_INVALID, NULL,
                              "The shape is %g across. Scale it to between %g and %g.",
                              2 * made->radius, LEAST_LENGTH, GREATEST_LENGTH);
    if (status) {
        shape_destroy(made);
        return status;
    }
    *shape = made;
    return CASIMIR_OK;
}

void shape_destroy(Shape *shape) {
    if (!shape)
        return;
    surface_destroy(shape->facets);
    free(shape->quadratics);
    free(shape->polynomials);
    revolution_destroy(shape->revolution);
    free(shape->doubts);
    free(shape->facet_depths);
    texts_clear(&shape->warnings);
    free(shape);
}

double shape_slenderness(const Shape *shape) {
    const CasimirShapeSpec *spec = &shape->spec;
    if (spec->type == CASIMIR_CYLINDER)
        return max(spec->height / (2 * spec->radius), 1);
    double w[3];
    if (spec->type == CASIMIR_ELLIPSOID)
        vec3_store(w, vec3_load(spec->semi_axes));
    else if (spec->type == CASIMIR_BOX || spec->type == CASIMIR_PRISM ||
             spec->type == CASIMIR_REVOLUTION)
        vec3_store(w, box_half(box_of(shape->facets)));
    else
        return 1;
    double greater = max(w[0], w[1]);
    return max(greater, w[2]) / clamp(w[2], min(w[0], w[1]), greater);
}

bool shape_is_smooth(const Shape *shape) {
    CasimirShapeType type = shape->spec.type;
    return type == CASIMIR_SPHERE || type == CASIMIR_ELLIPSOID || type == CASIMIR_TORUS ||
           type == CASIMIR_CIRCLE || type == CASIMIR_ELLIPSE ||
           (shape->revolution && revolution_is_smooth(shape->revolution));
}
