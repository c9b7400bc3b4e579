/* The energy is a sum over pairs of points of s g + v . grad g, with a density s and a vector
 * density v. With d = x - y, a shift of x changes it by s g_1 d + g_1 v + g_2 (v . d) d. A turn
 * moves x, and also turns the element's vector fields. */
#include "assembly/element_gradient.h"

#include <cblas.h>

#include "assembly/workspace.h"
#include "base/numbers.h"

/* A few points of the element at a time, whose tables stay in the cache. */
enum { CHUNK = 12 };

size_t element_gradient_room(size_t charge_count) {
    return (size_t)2 * KERNEL_COUNT * CHUNK * padded(charge_count);
}

typedef struct Chunk {
    const Integrator *integrator;
    const Samples *samples;
    size_t first; /* of the element's points */
    Points x;
    const Points *y;
    Matrix charges;
    Matrix densities; /* in the order of kernels_tabulate */
    double *kernels;
} Chunk;

/* Adds a term's density, with this component of the element's field in place of its own. */
static void add_density(const Chunk *chunk, const ScalarTerm *term, int component, double sign) {
    const Samples *samples = chunk->samples;
    Matrix values = samples_component(samples, term->fields[0], component);
    size_t column =
        (size_t)form_component(chunk->integrator->form, 1, term->fields[1], term->components[1]) *
            samples->incidence_count +
        samples->tables[term->fields[0]].first;
    chunk->integrator->backend->combine(&(Combination){
        sign * term->coefficient, matrix_at(values, 0, chunk->first), 1, values.stride,
        matrix_columns(chunk->charges, column, values.rows),
        matrix_columns(chunk->densities, (size_t)term->kernel * chunk->x.count, chunk->x.count),
        NULL});
}

static Vec3 point_of(const Points *points, size_t i) {
    return (Vec3){points->x[i], points->y[i], points->z[i]};
}

/* Adds the sum of s g_n d, for the density s that comes first. Leaves g_n in the kernels. */
static void add_radial(const Chunk *chunk, GreenPart part, Gradient *sum) {
    const Backend *backend = chunk->integrator->backend;
    Green green = green_with(chunk->integrator->form->green, part);
    size_t stride = chunk->densities.stride;
    backend->tabulate(&green, &chunk->x, chunk->y, chunk->kernels, stride);
    for (size_t i = 0; i < chunk->x.count; i++) {
        Vec3 x = point_of(&chunk->x, i);
        gradient_add(
            sum, 1,
            (Gradient){.shift = backend->sum_gradient(x, chunk->y, chunk->kernels + i * stride,
                                                      matrix_at(chunk->densities, 0, i))},
            x);
    }
}

/* Adds the sum of g_1 v, and puts v . d in the place of s. */
static void add_vector_densities(const Chunk *chunk, Gradient *sum) {
    const Points *y = chunk->y;
    size_t step = chunk->x.count * chunk->densities.stride;
    for (size_t i = 0; i < chunk->x.count; i++) {
        double *s = matrix_at(chunk->densities, 0, i), shift[3];
        for (size_t c = 0; c < 3; c++)
            shift[c] = cblas_ddot((int)y->count, chunk->kernels + i * chunk->densities.stride, 1,
                                  s + (1 + c) * step, 1);
        Vec3 x = point_of(&chunk->x, i);
        gradient_add(sum, 1, (Gradient){.shift = vec3_load(shift)}, x);
        for (size_t j = 0; j < y->count; j++)
            s[j] = vec3_dot((Vec3){s[step + j], s[2 * step + j], s[3 * step + j]},
                            vec3_sub(x, point_of(y, j)));
    }
}

/* A turn about an axis adds axis x a to each vector field a. */
static void add_turned_fields(const Chunk *chunk, Matrix kernels, Gradient *sum) {
    const Form *form = chunk->integrator->form;
    double turn[3];
    for (int axis = 0; axis < 3; axis++) {
        cleared_matrix(chunk->densities.data, chunk->densities.rows, chunk->densities.columns);
        for (int t = 0; t < form->scalar_term_count; t++) {
            const ScalarTerm *term = &form->scalar_terms[t];
            int own = term->components[0];
            if (trace_components(form->fields[term->fields[0]].trace) == 3 && own != axis)
                add_density(chunk, term, 3 - axis - own, (own + 1) % 3 == axis ? 1 : -1);
        }
        turn[axis] = matrix_dot(chunk->densities, kernels);
    }
    sum->turn = vec3_add(sum->turn, vec3_load(turn));
}

/* With its densities. */
static Chunk chunk_at(const Integrator *integrator, const Samples *samples, size_t first,
                      Matrix charges, double *room) {
    const Form *form = integrator->form;
    const Points *x = &samples->points;
    size_t count = min_size(CHUNK, x->count - first);
    Chunk chunk = {.integrator = integrator,
                   .samples = samples,
                   .first = first,
                   .x = {x->x + first, x->y + first, x->z + first, x->weight + first, count},
                   .charges = charges,
                   .densities = cleared_matrix(room, charges.rows,
                                               count * (form->has_gradient ? KERNEL_COUNT : 1))};
    chunk.kernels = matrix_at(chunk.densities, 0, chunk.densities.columns);
    for (int t = 0; t < form->scalar_term_count; t++)
        add_density(&chunk, &form->scalar_terms[t], form->scalar_terms[t].components[0], 1);
    return chunk;
}

void element_gradient_add(const Integrator *integrator, const Samples *samples, const Points *y,
                          Matrix charges, double *room, Gradient *sum) {
    const Form *form = integrator->form;
    for (size_t first = 0; first < samples->points.count; first += CHUNK) {
        Chunk chunk = chunk_at(integrator, samples, first, charges, room);
        chunk.y = y;
        add_radial(&chunk, GREEN_SLOPE, sum);
        if (form->has_gradient) {
            add_vector_densities(&chunk, sum);
            add_radial(&chunk, GREEN_CURVATURE, sum);
        }
        if (form->sides[0].component_count > form->sides[0].field_count)
            add_turned_fields(&chunk, kernels_tabulate(integrator, &chunk.x, y, chunk.kernels),
                              sum);
    }
}

/* A wave's gradient is (i qx, i qy, -w) times itself. */
void element_gradient_add_waves(const Integrator *integrator, const Samples *samples,
                                const Waves *waves, Matrix charges, double *room, Gradient *sum) {
    size_t half = charges.rows / 2;
    for (size_t first = 0; first < samples->points.count; first += CHUNK) {
        Chunk chunk = chunk_at(integrator, samples, first, charges, room);
        Matrix kernels = cleared_matrix(chunk.kernels, charges.rows, chunk.x.count);
        integrator->backend->tabulate_waves(&chunk.x, waves, kernels.data, kernels.stride);
        for (size_t i = 0; i < chunk.x.count; i++) {
            const double *wave = matrix_at(kernels, 0, i),
                         *density = matrix_at(chunk.densities, 0, i);
            Vec3 shift = {0};
            for (size_t j = 0; j < waves->count; j++) {
                double across = density[half + j] * wave[j] - density[j] * wave[half + j];
                double along = density[j] * wave[j] + density[half + j] * wave[half + j];
                shift = vec3_add(shift, (Vec3){across * waves->qx[j], across * waves->qy[j],
                                               -along * waves->w[j]});
            }
            gradient_add(sum, 1, (Gradient){.shift = shift}, point_of(&chunk.x, i));
        }
        add_turned_fields(&chunk, kernels, sum);
    }
}
