/* Every analytic shape is a stack of ellipses about an axis. Rings are spaced evenly along the
 * profile, each gets as many vertices as its length asks for, and neighbours are zipped together.
 */
#include "base/numbers.h"
#include "geometry/meshing/curved.h"

enum { ARC_SAMPLES = 1024, FEWEST_AROUND = 5, FEWEST_ROWS = 3 };

/* The length along a stretch of the ellipse (a cos t, b sin t), from t = 0. */
typedef struct Arc {
    double span, lengths[ARC_SAMPLES + 1];
} Arc;

static void arc_measure(double a, double b, double span, Arc *arc) {
    arc->span = span;
    arc->lengths[0] = 0;
    for (int i = 0; i < ARC_SAMPLES; i++) {
        double t = (i + 0.5) * span / ARC_SAMPLES;
        arc->lengths[i + 1] = arc->lengths[i] + hypot(a * sin(t), b * cos(t)) * span / ARC_SAMPLES;
    }
}

/* The t at this share of the length. */
static double arc_angle(const Arc *arc, double share) {
    double length = share * arc->lengths[ARC_SAMPLES];
    int low = 0;
    for (int step = ARC_SAMPLES / 2; step > 0; step /= 2)
        low += arc->lengths[low + step] <= length ? step : 0;
    return (low + (length - arc->lengths[low]) / (arc->lengths[low + 1] - arc->lengths[low])) *
           arc->span / ARC_SAMPLES;
}

typedef struct Ring {
    uint32_t first, count;
    double phase; /* of its first vertex, in its own steps */
} Ring;

typedef struct Stack {
    Surface *surface;
    size_t max_elements;
    double edge;
    int axis;
    double widths[2]; /* the semi-axes of a ring of scale 1 */
    Arc around;
    Ring last;
} Stack;

static bool is_full(const Stack *stack) {
    return stack->surface->failed || stack->surface->element_count > stack->max_elements;
}

static uint32_t parts_of(const Stack *stack, double length, double least) {
    return (uint32_t)clamp(round(length / stack->edge), least, (double)stack->max_elements + 1);
}

/* Rows of equilateral triangles are this much closer than their vertices. */
static uint32_t rows_of(const Stack *stack, double length, double least) {
    return parts_of(stack, length * 2 / sqrt(3), least);
}

static Ring make_ring(Stack *stack, double scale, double height) {
    Ring ring = {(uint32_t)stack->surface->vertex_count, 1, stack->last.phase > 0 ? 0 : 0.5};
    if (scale > 0)
        ring.count = parts_of(stack, scale * stack->around.lengths[ARC_SAMPLES], FEWEST_AROUND);
    for (uint32_t i = 0; i < ring.count; i++) {
        double t = arc_angle(&stack->around, (i + ring.phase) / ring.count), point[3];
        point[(stack->axis + 1) % 3] = scale * stack->widths[0] * cos(t);
        point[(stack->axis + 2) % 3] = scale * stack->widths[1] * sin(t);
        point[stack->axis] = height;
        surface_add_vertex(stack->surface, vec3_load(point));
    }
    return ring;
}

/* Takes the edges of both rings in the order of their middles. Rings that follow each other from
 * the top pole outward and down give triangles that face outward. */
static void zip_to(Stack *stack, Ring next) {
    Ring last = stack->last;
    uint32_t edges[2] = {last.count > 1 ? last.count : 0, next.count > 1 ? next.count : 0};
    for (uint32_t i = 0, j = 0; last.count > 0 && (i < edges[0] || j < edges[1]);) {
        uint32_t a = last.first + i % last.count, b = next.first + j % next.count;
        bool along_last =
            j == edges[1] || (i < edges[0] && (i + last.phase + 0.5) * next.count <
                                                  (j + next.phase + 0.5) * last.count);
        surface_add_element(
            stack->surface, a, b,
            along_last ? last.first + ++i % last.count : next.first + ++j % next.count, NULL);
    }
    stack->last = next;
}

static void add_straight(Stack *stack, double from_scale, double from_height, double to_scale,
                         double to_height) {
    uint32_t rows = rows_of(
        stack, hypot((to_scale - from_scale) * stack->widths[0], to_height - from_height), 1);
    for (uint32_t row = stack->last.count > 0; row <= rows && !is_full(stack); row++) {
        double share = (double)row / rows;
        zip_to(stack, make_ring(stack, from_scale * (1 - share) + to_scale * share,
                                from_height * (1 - share) + to_height * share));
    }
}

static void add_ellipsoid(Stack *stack, double half_height) {
    Arc meridian;
    arc_measure(half_height, (stack->widths[0] + stack->widths[1]) / 2, M_PI, &meridian);
    uint32_t rows = rows_of(stack, meridian.lengths[ARC_SAMPLES], FEWEST_ROWS);
    for (uint32_t row = 0; row <= rows && !is_full(stack); row++) {
        double t = arc_angle(&meridian, (double)row / rows);
        zip_to(stack, make_ring(stack, row % rows ? sin(t) : 0, half_height * cos(t)));
    }
}

static void add_torus(Stack *stack, double major, double minor) {
    uint32_t rows = rows_of(stack, 2 * M_PI * minor, FEWEST_AROUND);
    Ring first = {0};
    for (uint32_t row = 0; row < rows && !is_full(stack); row++) {
        double t = 2 * M_PI * row / rows;
        zip_to(stack, make_ring(stack, 1 + minor / major * cos(t), -minor * sin(t)));
        first = row ? first : stack->last;
    }
    if (first.count > 0)
        zip_to(stack, first);
}

/* With a vertex at each end of both axes. */
static void add_ellipse(Stack *stack) {
    size_t count = 4 * (size_t)parts_of(stack, stack->around.lengths[ARC_SAMPLES] / 4, 2);
    for (size_t i = 0; i < count && !is_full(stack); i++) {
        double t = arc_angle(&stack->around, (double)i / (double)count);
        uint32_t vertex = surface_add_vertex(
            stack->surface, (Vec3){stack->widths[0] * cos(t), stack->widths[1] * sin(t), 0});
        surface_add_element(stack->surface, vertex, (uint32_t)((i + 1) % count), 0, NULL);
    }
}

int roundest_axis(const double *semi_axes) {
    int best = 2;
    for (int axis = 0; axis < 2; axis++)
        if (fabs(log(semi_axes[(axis + 1) % 3] / semi_axes[(axis + 2) % 3])) + 1e-9 <
            fabs(log(semi_axes[(best + 1) % 3] / semi_axes[(best + 2) % 3])))
            best = axis;
    return best;
}

Surface *ring_surface(const CasimirShapeSpec *spec, double edge, size_t max_elements) {
    bool planar = spec->type == CASIMIR_CIRCLE || spec->type == CASIMIR_ELLIPSE;
    bool ball = spec->type == CASIMIR_SPHERE || spec->type == CASIMIR_ELLIPSOID;
    Stack stack = {.surface = surface_create(planar ? 2 : 3),
                   .max_elements = max_elements,
                   .edge = edge,
                   .axis = ball ? roundest_axis(spec->semi_axes) : 2};
    if (!stack.surface)
        return NULL;
    for (int i = 0; i < 2; i++)
        stack.widths[i] = ball || planar                ? spec->semi_axes[(stack.axis + 1 + i) % 3]
                          : spec->type == CASIMIR_TORUS ? spec->major_radius
                                                        : spec->radius;
    arc_measure(stack.widths[0], stack.widths[1], 2 * M_PI, &stack.around);
    stack.surface->closed = spec->type != CASIMIR_DISK;
    if (planar) {
        add_ellipse(&stack);
    } else if (ball) {
        add_ellipsoid(&stack, spec->semi_axes[stack.axis]);
    } else if (spec->type == CASIMIR_TORUS) {
        add_torus(&stack, spec->major_radius, spec->minor_radius);
    } else {
        add_straight(&stack, 0, spec->height / 2, 1, spec->height / 2);
    }
    if (spec->type == CASIMIR_CYLINDER) {
        add_straight(&stack, 1, spec->height / 2, 1, -spec->height / 2);
        add_straight(&stack, 1, -spec->height / 2, 0, -spec->height / 2);
    }
    return stack.surface;
}

/* The profile is followed backward, which runs from the top pole outward and down. */
Surface *rings_of_revolution(const Revolution *revolution, double edge, size_t max_elements) {
    Stack stack = {.surface = surface_create(3),
                   .max_elements = max_elements,
                   .edge = edge,
                   .axis = 2,
                   .widths = {1, 1}};
    if (!stack.surface)
        return NULL;
    arc_measure(1, 1, 2 * M_PI, &stack.around);
    stack.surface->closed = revolution->is_solid;
    Vec3 start = revolution->pieces[revolution->piece_count - 1].to;
    Ring first = stack.last = make_ring(&stack, start.x, start.y);
    for (size_t i = revolution->piece_count; i-- > 0;) {
        const ContourPiece *piece = &revolution->pieces[i];
        double fewest = piece->turn == 0 ? 1 : max(2, ceil(FEWEST_ROWS * fabs(piece->turn) / M_PI));
        uint32_t rows = rows_of(&stack, contour_length(piece), fewest);
        for (uint32_t row = rows; row-- > 0 && !is_full(&stack);) {
            Vec3 at = contour_point(piece, (double)row / rows);
            zip_to(&stack,
                   revolution->is_ring && i + row == 0 ? first : make_ring(&stack, at.x, at.y));
        }
    }
    return stack.surface;
}
