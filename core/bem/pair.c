/* Touching elements take the regularising coordinates of Sauter and Schwab, in barycentric form.
 * What the places x and y have in common on the shared corners is (1 - xi) c, with c in the shared
 * simplex. The rest is xi X and xi Y, where X and Y lie on faces with no corner in common: each
 * shared corner goes to one of them. So x = xi X + (1 - xi) c and y = xi Y + (1 - xi) c, the
 * distance is about xi |X - Y|, and the Jacobian xi^(dim X + dim Y) (1 - xi)^(dim c) cancels the
 * singularity. What remains is an integral over two faces that do not meet. */
#include "bem/pair.h"

#include <string.h>

#include "base/numbers.h"

Contact contact_between(const uint32_t first[3], const uint32_t second[3], int corners) {
    Contact contact = {0};
    for (int i = 0; i < corners; i++)
        for (int j = 0; j < corners; j++)
            if (first[i] == second[j]) {
                contact.corners[0][contact.count] = i;
                contact.corners[1][contact.count++] = j;
            }
    return contact;
}

Points element_points(const Integrator *integrator, const Element *element, const ElementRule *rule,
                      PointBuffer *buffer) {
    double(*n)[MAX_RULE_POINTS] = buffer->numbers;
    Points points = {n[0], n[1], n[2], n[3], rule->places.count};
    integrator->kernel->locate(&integrator->rules->kind, element, &rule->places, &points, 0);
    return points;
}

bool pair_choose_rules(const Integrator *integrator, const Element *const elements[2],
                       const ElementRule *rules[2]) {
    int corners = integrator->rules->kind.corners;
    double distance = element_distance(elements[0], elements[1], corners);
    for (int side = 0; side < 2; side++) {
        int degree = order_needed(integrator, extent_of(elements[side]), distance);
        if (degree > MAX_RULE_DEGREE)
            return false;
        rules[side] = order_rule(integrator, corners, degree);
    }
    return true;
}

static void clear_block(size_t functions, PairBlock block) {
    for (size_t a = 0; a < functions; a++)
        for (size_t b = 0; b < functions; b += WIDEST_VECTOR)
            memset(block + a * MAX_FUNCTIONS + b, 0, WIDEST_VECTOR * sizeof(double));
}

void pair_by_product(const Integrator *integrator, const Element *const elements[2],
                     const ElementRule *const rules[2], PairWork *work, PairBlock block) {
    const Kernel *kernel = integrator->kernel;
    size_t functions = (size_t)integrator->rules->kind.functions;
    Points x = element_points(integrator, elements[0], rules[0], &work->points[0]);
    Points y = element_points(integrator, elements[1], rules[1], &work->points[1]);
    size_t stride = padded(y.count);
    double *potentials[MAX_FUNCTIONS], *rows[MAX_FUNCTIONS];
    for (size_t a = 0; a < functions; a++) {
        potentials[a] = work->potentials + a * stride;
        rows[a] = block + a * MAX_FUNCTIONS;
    }
    memset(work->potentials, 0, functions * stride * sizeof(double));
    clear_block(functions, block);
    kernel->tabulate(&integrator->green, &x, &y, work->values, stride);
    kernel->combine(&(Combination){rules[0]->values, MAX_FUNCTIONS, 1, work->values, x.count,
                                   stride, y.count, potentials, functions});
    kernel->combine(&(Combination){work->potentials, 1, stride, rules[1]->values, y.count,
                                   MAX_FUNCTIONS, functions, rows, functions});
}

static size_t add_contractions(const Places *common, const Contact *contact, double xi,
                               double weight, Contraction *contractions) {
    for (size_t i = 0; i < common->count; i++) {
        contractions[i] = (Contraction){.scale = xi, .weight = weight * common->weight[i]};
        for (int side = 0; side < 2; side++)
            for (int c = 0; c < contact->count; c++)
                contractions[i].offsets[side][contact->corners[side][c]] =
                    (1 - xi) * common->l[c][i];
    }
    return common->count;
}

/* On flat triangles at k = 0 the integrand is a polynomial of degree 2p in xi and in c. */
static size_t make_contractions(const Integrator *integrator, const Contact *contact, Extent extent,
                                Contraction *contractions) {
    const Rules *rules = integrator->rules;
    int p = rules->kind.degree, shared = contact->count;
    int bent = order_needed(integrator, (Extent){0, extent.bend}, 1) - p;
    const Places *common = &order_rule(integrator, shared, 2 * p + (bent + 1) / 2)->places;
    int degree = order_needed(integrator, extent, INFINITY) + (shared == 3);
    int count = (int)clamp((degree + 2) >> 1, p + 1 + (bent > 0), MAX_RADIAL_POINTS);
    size_t made = 0;
    if (rules->kind.corners == 3) {
        const LineRule *radial = &rules->radial[shared - 1][count];
        for (int i = 0; i < count; i++)
            made += add_contractions(common, contact, radial->at[i],
                                     radial->at[i] * radial->weight[i], contractions + made);
        return made;
    }
    /* In a plane log(xi) remains: take stretches that shrink fivefold toward it. */
    const LineRule *line =
        &rules->lines[(int)clamp(integrator->digits / 1.5, count + 1, MAX_RADIAL_POINTS)];
    int stretches = (int)smaller(integrator->digits / log(5) + 2, 14);
    for (int s = 0; s < stretches; s++) {
        double to = pow(5, -s), from = s + 1 < stretches ? to / 5 : 0;
        for (int i = 0; i < line->count; i++) {
            double xi = from + (to - from) * line->at[i], jacobian = shared == 1 ? xi : 1 - xi;
            made += add_contractions(common, contact, xi, jacobian * (to - from) * line->weight[i],
                                     contractions + made);
        }
    }
    return made;
}

void pair_visit_near(const Integrator *integrator, const Element *const elements[2],
                     const Contact *contact, PairWork *work,
                     void (*consume)(void *context, const PairedRule *rule), void *context) {
    int corners = integrator->rules->kind.corners;
    Extent first = extent_of(elements[0]), second = extent_of(elements[1]);
    Extent both = {contact->count == 1 ? first.radius + second.radius
                                       : 1.3 * larger(first.radius, second.radius),
                   larger(first.bend, second.bend)};
    Pairing *pairing = &work->pairing;
    pairing_begin(pairing, consume, context);
    if (contact->count > 0) {
        pairing->rule.contractions = work->contractions;
        pairing->rule.contraction_count =
            make_contractions(integrator, contact, both, work->contractions);
    }
    /* Bit i of `given` gives shared corner i to the first face. An element with itself has no
     * empty face, and only one of each two that mirror each other. */
    bool same = contact->count == corners;
    for (unsigned given = same; given < 1U << (contact->count - same); given++) {
        unsigned bits[2] = {(1U << corners) - 1, (1U << corners) - 1};
        for (int i = 0; i < contact->count; i++) {
            unsigned loser = given >> i & 1;
            bits[loser] &= ~(1U << contact->corners[loser][i]);
        }
        const Face faces[2] = {face_of(elements[0], bits[0]), face_of(elements[1], bits[1])};
        pairing_add_faces(pairing, integrator, faces, both.bend);
    }
    pairing_flush(pairing);
}

typedef struct NearPair {
    const Integrator *integrator;
    const Element *const *elements;
    double *block;
} NearPair;

static void integrate_batch(void *context, const PairedRule *rule) {
    const NearPair *pair = context;
    const Integrator *integrator = pair->integrator;
    integrator->kernel->integrate(&integrator->green, &integrator->rules->kind, pair->elements,
                                  rule, pair->block);
}

void pair_near(const Integrator *integrator, const Element *const elements[2],
               const Contact *contact, PairWork *work, PairBlock block) {
    clear_block((size_t)integrator->rules->kind.functions, block);
    NearPair pair = {integrator, elements, block};
    pair_visit_near(integrator, elements, contact, work, integrate_batch, &pair);
}
