/* Touching elements take the regularising coordinates of Sauter and Schwab, in barycentric form.
 * What the places x and y have in common on the shared corners is (1 - xi) c, with c in the shared
 * simplex. The rest is xi X and xi Y, where X and Y lie on faces with no corner in common: each
 * shared corner goes to one of them. So x = xi X + (1 - xi) c and y = xi Y + (1 - xi) c, the
 * distance is about xi |X - Y|, and the Jacobian xi^(dim X + dim Y) (1 - xi)^(dim c) cancels the
 * singularity. What remains is an integral over two faces that do not meet. */
#include "bem/near.h"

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

/* Of the pair, as the rule in xi sees it. */
static Extent joint_extent(const Element *const elements[2], const Contact *contact) {
    Extent first = extent_of(elements[0]), second = extent_of(elements[1]);
    return (Extent){contact->count == 1 ? first.radius + second.radius
                                        : 1.3 * max(first.radius, second.radius),
                    max(first.bend, second.bend)};
}

/* The degrees that curvature adds. Without it, at k = 0, the integrand is a polynomial of degree 2p
 * in xi and in c. */
static int bent_degrees(const Integrator *integrator, Extent extent) {
    return order_needed(integrator, (Extent){0, extent.bend}, 1) - integrator->rules->kind.degree;
}

static int radial_count(const Integrator *integrator, const Contact *contact, Extent extent,
                        int bent) {
    int degree = order_needed(integrator, extent, INFINITY) + (contact->count == 3);
    return (int)clamp((degree + 2) >> 1, integrator->rules->kind.degree + 1 + (bent > 0),
                      MAX_RADIAL_POINTS);
}

static size_t make_contractions(const Integrator *integrator, const Contact *contact, Extent extent,
                                Contraction *contractions) {
    const Rules *rules = integrator->rules;
    int shared = contact->count, bent = bent_degrees(integrator, extent);
    const Places *common =
        &order_rule(integrator, shared, 2 * rules->kind.degree + (bent + 1) / 2)->places;
    int count = radial_count(integrator, contact, extent, bent);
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
    int stretches = (int)min(integrator->digits / log(5) + 2, 14);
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

/* Hands the pairing the places X and Y. */
static void add_faces(const Integrator *integrator, const Element *const elements[2],
                      const Contact *contact, Pairing *pairing) {
    int corners = integrator->rules->kind.corners;
    /* Bit i of `given` gives shared corner i to the first face. An element with itself has no
     * empty face, and only one of each two that mirror each other. */
    bool same = contact->count == corners;
    for (unsigned given = same; given < 1U << (contact->count - same); given++) {
        unsigned bits[2] = {(1U << corners) - 1, (1U << corners) - 1};
        for (int i = 0; i < contact->count; i++) {
            unsigned loser = given >> i & 1;
            bits[loser] &= ~(1U << contact->corners[loser][i]);
        }
        Face faces[2];
        for (int side = 0; side < 2; side++)
            face_take(&faces[side], elements[side], bits[side]);
        pairing_add_faces(pairing, integrator, faces, max(elements[0]->bend, elements[1]->bend));
    }
    pairing_flush(pairing);
}

void near_visit(const Integrator *integrator, const Element *const elements[2],
                const Contact *contact, PairWork *work,
                void (*consume)(void *context, const PairedRule *rule), void *context) {
    Pairing *pairing = &work->pairing;
    pairing_begin(pairing, integrator->kernel, consume, context);
    if (contact->count > 0) {
        pairing->rule.contractions = work->contractions;
        pairing->rule.contraction_count = make_contractions(
            integrator, contact, joint_extent(elements, contact), work->contractions);
    }
    add_faces(integrator, elements, contact, pairing);
}

typedef struct LinearPair {
    const Integrator *integrator;
    const Element *const *elements;
    RadialRule radial;
    double moments[4][4];
} LinearPair;

static void add_moments(void *context, const PairedRule *rule) {
    LinearPair *pair = context;
    pair->integrator->kernel->touch(pair->integrator->green.k, pair->elements, rule->places,
                                    pair->radial, pair->moments);
}

/* Linear functions on flat triangles need no rule in c, on which the distance does not depend. Over
 * a simplex of s corners the mean of c_i is 1 / s, and that of c_i c_j is (1 + [i = j]) / s (s +
 * 1).
 */
static void integrate_linear(const Integrator *integrator, const Element *const elements[2],
                             const Contact *contact, PairWork *work, PairBlock block) {
    int s = contact->count,
        count = radial_count(integrator, contact, joint_extent(elements, contact), 0);
    const LineRule *radial = &integrator->rules->radial[s - 1][count];
    LinearPair pair = {integrator, elements, {radial->at, radial->weight, count}, {{0}}};
    pairing_begin(&work->pairing, integrator->kernel, add_moments, &pair);
    add_faces(integrator, elements, contact, &work->pairing);
    double(*m)[4] = pair.moments, measure = s == 3 ? 0.5 : 1, means[2][3] = {{0}};
    for (int i = 0; i < s; i++)
        means[0][contact->corners[0][i]] = means[1][contact->corners[1][i]] = 1.0 / s;
    double both = m[3][3] * s / (s + 1);
    for (int a = 0; a < 3; a++)
        for (int b = 0; b < 3; b++)
            block[a * MAX_FUNCTIONS + b] = measure * (m[a][b] + m[a][3] * means[1][b] +
                                                      means[0][a] * (m[3][b] + both * means[1][b]));
    for (int i = 0; i < s; i++)
        block[contact->corners[0][i] * MAX_FUNCTIONS + contact->corners[1][i]] +=
            measure * both / (s * s);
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

/* A copy of a segment with its map, seen from another origin. */
typedef struct Shifted {
    Element element;
    MapNode nodes[MAX_MAP_DEGREE + 1];
} Shifted;

static void shift_segment(const ElementKind *kind, const Element *segment, Vec3 origin,
                          Shifted *shifted) {
    shifted->element = *segment;
    for (int c = 0; c < 3; c++)
        shifted->element.corners[c].at = vec3_sub(segment->corners[c].at, origin);
    if (!segment->nodes)
        return;
    shifted->element.nodes = shifted->nodes;
    for (int n = 0; n < kind->map_nodes; n++)
        shifted->nodes[n] =
            (MapNode){vec3_sub(segment->nodes[n].at, origin), segment->nodes[n].jacobian};
}

void near_integrate(const Integrator *integrator, const Element *const elements[2],
                    const Contact *contact, PairWork *work, PairBlock block) {
    const ElementKind *kind = &integrator->rules->kind;
    if (contact->count > 0 && kind->corners == 3 && kind->degree == 1 && !elements[0]->nodes &&
        !elements[1]->nodes && integrator->green.part == GREEN_DECAYING) {
        integrate_linear(integrator, elements, contact, work, block);
        return;
    }
    pair_block_clear((size_t)kind->functions, block);
    NearPair pair = {integrator, elements, block};
    /* Points of touching segments come within 1e-12 of a length of each other. On a thin layer they
     * would round to one, unless the origin is there too. */
    Shifted shifted[2];
    const Element *const local[2] = {&shifted[0].element, &shifted[1].element};
    if (kind->corners == 2 && contact->count > 0) {
        Vec3 origin = elements[0]->corners[contact->corners[0][0]].at;
        for (int side = 0; side < 2; side++)
            shift_segment(kind, elements[side], origin, &shifted[side]);
        pair.elements = local;
    }
    near_visit(integrator, elements, contact, work, integrate_batch, &pair);
}
