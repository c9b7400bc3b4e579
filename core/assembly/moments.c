#include "assembly/moments.h"

static Matrix moments_of(const Integrator *integrator, const Workspace *work, int first_matrix,
                         int count) {
    size_t functions = (size_t)integrator->rules->kind.functions, stride = padded(functions);
    return (Matrix){work->moments + (size_t)first_matrix * functions * stride, functions,
                    (size_t)count * functions, stride};
}

typedef struct Integration {
    const PairLoops *loops;
    MomentJob job;
    /* For linear functions on flat triangles. */
    RadialRule radial;
    double (*sums)[4][4];
} Integration;

static void add_batch(void *context, const PairedRule *rule) {
    const Integration *integration = context;
    integration->loops->integrate(&integration->job, rule);
}

static void add_linear_batch(void *context, const PairedRule *rule) {
    const Integration *integration = context;
    integration->loops->touch(&integration->job, rule->places, integration->radial,
                              integration->sums);
}

/* With s corners in the shared simplex, c_i has the mean 1/s and c_i c_j
 * (1 + [i = j]) / (s (s + 1)). */
static void add_shared_means(const Adjacency *adjacency, double m[4][4], Matrix moments) {
    int s = adjacency->count;
    double measure = s == 3 ? 0.5 : 1, means[2][3] = {{0}};
    for (int i = 0; i < s; i++)
        means[0][adjacency->corners[0][i]] = means[1][adjacency->corners[1][i]] = 1.0 / s;
    double both = m[3][3] * s / (s + 1);
    for (size_t a = 0; a < 3; a++)
        for (size_t b = 0; b < 3; b++)
            *matrix_at(moments, b, a) += measure * (m[a][b] + m[a][3] * means[1][b] +
                                                    means[0][a] * (m[3][b] + both * means[1][b]));
    for (int i = 0; i < s; i++)
        *matrix_at(moments, (size_t)adjacency->corners[1][i], (size_t)adjacency->corners[0][i]) +=
            measure * both / (s * s);
}

/* Linear functions on flat triangles need no rule in the shared simplex, on which the difference
 * of the two points does not depend. */
static void integrate_linear(const Integrator *integrator, const Adjacency *adjacency,
                             Workspace *work, Integration *integration) {
    const MomentJob *job = &integration->job;
    double sums[KERNEL_COUNT][4][4] = {0};
    TouchingRule products;
    if (singular_rule_products(integrator, job->elements, adjacency, &products)) {
        integration->loops->touch_products(job, &products, sums);
    } else {
        integration->sums = sums;
        integration->radial =
            singular_rule_radial(integrator, job->elements, adjacency, &work->singular);
        singular_rule_visit_faces(integrator, job->elements, adjacency, &work->singular,
                                  add_linear_batch, integration);
        integration->sums = NULL;
    }
    for (size_t kernel = 0; kernel < (size_t)job->matrix_count; kernel++)
        add_shared_means(adjacency, sums[kernel], matrix_columns(job->moments, 3 * kernel, 3));
}

/* A copy of a segment with its map, seen from another origin. */
typedef struct Shifted {
    Element element;
    MapNode nodes[MAX_MAP_DEGREE + 1];
} Shifted;

static const Element *shift_segment(const ElementKind *kind, const Element *segment, Vec3 origin,
                                    Shifted *shifted) {
    shifted->element = *segment;
    for (int c = 0; c < 3; c++)
        shifted->element.corners[c] = vec3_sub(segment->corners[c], origin);
    for (int n = 0; segment->nodes && n < kind->map_nodes; n++) {
        shifted->element.nodes = shifted->nodes;
        shifted->nodes[n] = segment->nodes[n];
        shifted->nodes[n].at = vec3_sub(segment->nodes[n].at, origin);
    }
    return &shifted->element;
}

static void integrate_by_places(const Integrator *integrator, const Adjacency *adjacency,
                                Workspace *work, Integration integration) {
    MomentJob *job = &integration.job;
    const Element *const elements[2] = {job->elements[0], job->elements[1]};
    /* Points of touching segments come within 1e-12 of a length of each other. On a thin layer they
     * would round to one, unless the origin is there too. */
    Shifted shifted[2];
    for (int side = 0; side < 2 && job->kind->corners == 2 && adjacency->count > 0; side++)
        job->elements[side] =
            shift_segment(job->kind, elements[side], elements[0]->corners[adjacency->corners[0][0]],
                          &shifted[side]);
    singular_rule_visit(integrator, elements, adjacency, &work->singular, add_batch, &integration);
}

/* The vector by which polynomial `index` of a trace is multiplied. A scalar is its x. */
static Vec3 flat_frame(const Element *element, int corners, Trace trace, int index) {
    if (trace == TRACE_CURRENT)
        return element_flat_tangent(element, corners, index);
    if (trace == TRACE_NORMAL)
        return vec3_cross(element_flat_tangent(element, corners, 0),
                          element_flat_tangent(element, corners, 1));
    return (Vec3){.x = trace == TRACE_VALUE ? element->jacobian : 1};
}

/* The share of each kernel in the product of two frames. */
static void share_kernels(Integral integral, Vec3 a, Vec3 b, double shares[KERNEL_COUNT]) {
    ProductPart parts[MAX_PRODUCT_PARTS];
    double frames[2][3];
    vec3_store(frames[0], a);
    vec3_store(frames[1], b);
    memset(shares, 0, KERNEL_COUNT * sizeof *shares);
    for (int i = product_expand(integral.product, integral.traces, parts); i-- > 0;)
        shares[parts[i].kernel] +=
            parts[i].sign * frames[0][parts[i].components[0]] * frames[1][parts[i].components[1]];
}

/* On flat elements the frames are constant, so all moments are sums of the kernels' bare ones. */
static void apply_flat_frames(const Integrator *integrator, const Element *const elements[2],
                              Matrix of_kernels, Workspace *work) {
    const Integrals *integrals = &work->integrals;
    size_t size = of_kernels.stride * of_kernels.rows;
    int corners = integrator->rules->kind.corners, matrix = 0;
    for (const Integral *item = integrals->items; item < integrals->items + integrals->count;
         item++) {
        double scale = precision_scale(&work->precision, -1 - product_has_gradient(item->product));
        for (int i = 0; i < trace_polynomial_count(item->traces[0]); i++)
            for (int j = 0; j < trace_polynomial_count(item->traces[1]); j++) {
                double shares[KERNEL_COUNT];
                share_kernels(*item, flat_frame(elements[0], corners, item->traces[0], i),
                              flat_frame(elements[1], corners, item->traces[1], j), shares);
                Matrix bare = {of_kernels.data, size, of_kernels.columns / of_kernels.rows, size},
                       moments = {moments_of(integrator, work, matrix++, 1).data, size, 1, size};
                integrator->backend->combine(
                    &(Combination){scale, shares, 1, 0, bare, moments, NULL});
            }
    }
}

static Integration begin_integration(const Integrator *integrator, const Element *const elements[2],
                                     const Workspace *work) {
    return (Integration){.loops = work->precision.loops,
                         .job = {.backend = integrator->backend,
                                 .green = work->precision.green,
                                 .unit = work->precision.unit,
                                 .kind = &integrator->rules->kind,
                                 .elements = {elements[0], elements[1]},
                                 .room = work->kernels}};
}

/* Within one flat element the gradient's products with the normal, or with two tangents, vanish. */
Matrix moments_integrate_bare(const Integrator *integrator, const Element *const elements[2],
                              const Adjacency *adjacency, Workspace *work) {
    Integration integration = begin_integration(integrator, elements, work);
    MomentJob *job = &integration.job;
    job->matrix_count =
        integrator->form->has_gradient && adjacency->count < job->kind->corners ? KERNEL_COUNT : 1;
    job->moments = moments_of(integrator, work, work->integrals.matrix_count, job->matrix_count);
    cleared_matrix(job->moments.data, job->moments.rows, job->moments.columns);
    if (adjacency->count > 0 && job->kind->corners == 3 && job->kind->degree == 1 &&
        job->green.part == GREEN_DECAYING)
        integrate_linear(integrator, adjacency, work, &integration);
    else
        integrate_by_places(integrator, adjacency, work, integration);
    return job->moments;
}

static void integrate_curved(const Integrator *integrator, const Element *const elements[2],
                             const Adjacency *adjacency, Workspace *work) {
    const Integrals *integrals = &work->integrals;
    Integration integration = begin_integration(integrator, elements, work);
    MomentJob *job = &integration.job;
    job->integrals = integrals->items;
    job->integral_count = integrals->count;
    job->matrix_count = integrals->matrix_count;
    job->moments = moments_of(integrator, work, 0, job->matrix_count);
    integrate_by_places(integrator, adjacency, work, integration);
    for (int i = 0; i < integrals->count; i++) {
        Matrix moments = moments_of(integrator, work, integrals->first_matrices[i],
                                    moment_matrix_count(integrals->items[i]));
        double scale = precision_scale(&work->precision, integral_dimension(integrals->items[i]));
        for (size_t at = 0; at < moments.columns * moments.stride; at++)
            moments.data[at] *= scale;
    }
}

void moments_integrate(const Integrator *integrator, const Element *const elements[2],
                       const Adjacency *adjacency, Workspace *work) {
    Matrix all = moments_of(integrator, work, 0, work->integrals.matrix_count);
    cleared_matrix(all.data, all.rows, all.columns);
    workspace_serve(work, integrator);
    if (elements[0]->nodes || elements[1]->nodes)
        integrate_curved(integrator, elements, adjacency, work);
    else
        apply_flat_frames(integrator, elements,
                          moments_integrate_bare(integrator, elements, adjacency, work), work);
}

/* A counterpart, with its own number for each node of the element that was integrated. */
typedef struct Renumbered {
    const Counterpart *of;
    size_t nodes[MAX_FUNCTIONS];
    double orientation;
} Renumbered;

static void renumber(const ElementKind *kind, const Counterpart *counterpart, Renumbered *made) {
    const uint8_t *corners = counterpart->corners;
    made->of = counterpart;
    made->orientation = (corners[0] + 1) % 3 == corners[1] ? 1 : -1;
    for (int j = 0, n = 0; n < kind->functions; j++)
        for (int i = 0; i + j <= kind->degree; i++) {
            int steps[3];
            steps[corners[0]] = kind->degree - i - j;
            steps[corners[1]] = i;
            steps[corners[2]] = j;
            made->nodes[n++] = (size_t)lagrange_index(kind->degree, steps[1], steps[2]);
        }
}

/* A current is a velocity (j0, j1, j2) of the barycentric coordinates, so it is permuted with them.
 * On a segment j2 runs along the cylinder, and does not enter j0. */
static void gather_incidence(const Rules *rules, const Renumbered *element, Trace trace,
                             size_t shape, double scale, Matrix row) {
    const Basis *basis = &rules->basis;
    const uint8_t *corners = element->of->corners;
    size_t functions = (size_t)rules->kind.functions;
    for (size_t n = 0; n < functions; n++) {
        const double *value = matrix_at(
            basis->nodal, basis_row(basis, (int)trace_polynomial(trace), shape), element->nodes[n]);
        if (trace != TRACE_CURRENT) {
            *matrix_at(row, 0, n) =
                scale * *value * (trace == TRACE_NORMAL ? element->orientation : 1);
            continue;
        }
        double j1 = value[0], j2 = value[basis->shape_count];
        const double velocity[3] = {rules->kind.corners == 3 ? -j1 - j2 : -j1, j1, j2};
        *matrix_at(row, 0, n) = scale * velocity[corners[1]];
        *matrix_at(row, 0, functions + n) = scale * velocity[corners[2]];
    }
}

/* A row for each incidence in the field's part, and a column for each node of each polynomial. */
static FieldTable gather_field(const Rules *rules, const Renumbered *element, const Field *field,
                               double *room) {
    const Numbering *numbering = &element->of->space->numbering;
    const uint32_t *starts =
        numbering->starts + element->of->element * GROUP_COUNT + (size_t)field->part * FAMILY_COUNT;
    FieldTable table = {cleared_matrix(room, starts[FAMILY_COUNT] - starts[0],
                                       (size_t)rules->kind.functions *
                                           (size_t)trace_polynomial_count(field->trace)),
                        starts[0] - numbering_start(numbering, element->of->element)};
    for (int family = 0; family < FAMILY_COUNT; family++)
        for (size_t i = starts[family]; field->scales[family] != 0 && i < starts[family + 1]; i++)
            gather_incidence(rules, element, field->trace, numbering->shapes[i],
                             field->scales[family] * numbering->signs[i],
                             matrix_rows(table.values, i - starts[0], 1));
    return table;
}

/* A reflection turns normals, as they are defined, and cross products around. */
static bool is_odd(const Form *form, const Term *term) {
    return (form->fields[term->fields[0]].trace == TRACE_NORMAL) ^
           (form->fields[term->fields[1]].trace == TRACE_NORMAL) ^ (term->product == PRODUCT_CURL);
}

/* block += coefficient * second moments first^T, summed over their polynomials. */
static void add_term(const Integrator *integrator, int index, double coefficient,
                     const Renumbered pair[2], Workspace *work, Matrix block) {
    const Form *form = integrator->form;
    size_t functions = (size_t)integrator->rules->kind.functions;
    FieldTable tables[2];
    for (int side = 0; side < 2; side++)
        tables[side] =
            gather_field(integrator->rules, &pair[side],
                         &form->fields[form->terms[index].fields[side]], work->shapes[side]);
    Matrix first = tables[0].values, second = tables[1].values;
    Matrix half = cleared_matrix(work->shapes[2], second.rows, first.columns);
    int matrix = work->integrals.first_matrices[work->integrals.of_terms[index]];
    for (size_t a = 0; a < first.columns; a += functions)
        for (size_t b = 0; b < second.columns; b += functions) {
            Matrix moments = moments_of(integrator, work, matrix++, 1);
            integrator->backend->combine(&(Combination){1, moments.data, 1, moments.stride,
                                                        matrix_columns(second, b, functions),
                                                        matrix_columns(half, a, functions), NULL});
        }
    integrator->backend->combine(&(Combination){
        coefficient, first.data, first.stride, 1, half,
        matrix_block(block, tables[1].first, tables[0].first, second.rows, first.rows), NULL});
}

static size_t incidence_count(const Counterpart *element) {
    const Numbering *numbering = &element->space->numbering;
    return numbering_start(numbering, element->element + 1) -
           numbering_start(numbering, element->element);
}

Matrix moments_make_block(const Integrator *integrator, const Counterpart pair[2], bool is_mirrored,
                          Workspace *work) {
    const Form *form = integrator->form;
    Matrix block = workspace_block(work, incidence_count(&pair[0]), incidence_count(&pair[1]));
    Renumbered renumbered[2];
    for (int side = 0; side < 2; side++)
        renumber(&integrator->rules->kind, &pair[side], &renumbered[side]);
    if (form_side_is_plain(form, 0) && form_side_is_plain(form, 1)) {
        Matrix moments = moments_of(integrator, work, 0, 1);
        for (size_t a = 0; a < moments.columns; a++)
            for (size_t b = 0; b < moments.rows; b++)
                *matrix_at(block, renumbered[1].nodes[b], renumbered[0].nodes[a]) =
                    form->terms->coefficient * *matrix_at(moments, b, a);
        return block;
    }
    for (int t = 0; t < form->term_count; t++)
        add_term(integrator, t,
                 form->terms[t].coefficient *
                     (is_mirrored && is_odd(form, &form->terms[t]) ? -1 : 1),
                 renumbered, work, block);
    return block;
}
