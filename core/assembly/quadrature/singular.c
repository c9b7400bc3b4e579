/* Touching elements take the regularising coordinates of Sauter and Schwab, in barycentric form.
 * What the places x and y have in common on the shared corners is (1 - xi) c, with c in the shared
 * simplex. The rest is xi X and xi Y, where X and Y lie on faces with no corner in common: each
 * shared corner goes to one of them. So x = xi X + (1 - xi) c and y = xi Y + (1 - xi) c, the
 * distance is about xi |X - Y|, and the Jacobian xi^(dim X + dim Y) (1 - xi)^(dim c) cancels the
 * singularity. What remains is an integral over two faces that do not meet. */
#include "assembly/quadrature/singular.h"

#include "base/numbers.h"

Adjacency adjacency_between(const uint32_t first[3], const uint32_t second[3], int corners) {
    Adjacency adjacency = {0};
    for (int i = 0; i < corners; i++)
        for (int j = 0; j < corners; j++)
            if (first[i] == second[j]) {
                adjacency.corners[0][adjacency.count] = i;
                adjacency.corners[1][adjacency.count++] = j;
            }
    return adjacency;
}

static size_t add_maps(const ReferencePoints *common, const Adjacency *adjacency, double xi,
                       double weight, DuffyMap *maps) {
    for (size_t i = 0; i < common->count; i++) {
        maps[i] = (DuffyMap){.scale = xi, .weight = weight * common->weight[i]};
        for (int side = 0; side < 2; side++)
            for (int c = 0; c < adjacency->count; c++)
                maps[i].offsets[side][adjacency->corners[side][c]] = (1 - xi) * common->l[c][i];
    }
    return common->count;
}

/* Of the pair, as the rule in xi sees it. */
static Extent joint_extent(const Element *const elements[2], const Adjacency *adjacency) {
    Extent first = extent_of(elements[0]), second = extent_of(elements[1]);
    return (Extent){adjacency->count == 1 ? first.radius + second.radius
                                          : 1.3 * max(first.radius, second.radius),
                    max(first.bend, second.bend)};
}

/* The degrees that curvature adds. Without it, at k = 0, the integrand is a polynomial of degree 2p
 * in xi and in c. */
static int bent_degrees(const Integrator *integrator, Extent extent) {
    return order_needed(integrator, (Extent){0, extent.bend}, 1) - integrator->rules->kind.degree;
}

static int radial_count(const Integrator *integrator, const Adjacency *adjacency, Extent extent,
                        int bent) {
    int degree = order_needed(integrator, extent, INFINITY) + (adjacency->count == 3);
    return (int)clamp((degree + 2) >> 1, integrator->rules->kind.degree + 1 + (bent > 0),
                      MAX_RADIAL_POINTS);
}

static size_t make_maps(const Integrator *integrator, const Adjacency *adjacency, Extent extent,
                        DuffyMap *maps) {
    const Rules *rules = integrator->rules;
    int shared = adjacency->count, bent = bent_degrees(integrator, extent);
    const ReferencePoints *common =
        &order_rule(integrator, shared, 2 * rules->kind.degree + (bent + 1) / 2)->places;
    int count = radial_count(integrator, adjacency, extent, bent);
    size_t made = 0;
    if (rules->kind.corners == 3) {
        const LineRule *radial = &rules->radial[shared - 1][count];
        for (int i = 0; i < count; i++)
            made += add_maps(common, adjacency, radial->at[i], radial->at[i] * radial->weight[i],
                             maps + made);
        return made;
    }
    /* In a plane log(xi) remains: take stretches that shrink fivefold toward it. */
    const LineRule *line =
        &rules->lines[(int)clamp(integrator->nepers / 1.5, count + 1, MAX_RADIAL_POINTS)];
    int stretches = (int)min(integrator->nepers / log(5) + 2, 14);
    for (int s = 0; s < stretches; s++) {
        double to = pow(5, -s), from = s + 1 < stretches ? to / 5 : 0;
        for (int i = 0; i < line->count; i++) {
            double xi = from + (to - from) * line->at[i], jacobian = shared == 1 ? xi : 1 - xi;
            made += add_maps(common, adjacency, xi, jacobian * (to - from) * line->weight[i],
                             maps + made);
        }
    }
    return made;
}

/* Hands the pairing the places X and Y. */
static void add_faces(const Integrator *integrator, const Element *const elements[2],
                      const Adjacency *adjacency, Pairing *pairing) {
    int corners = integrator->rules->kind.corners;
    /* Bit i of `given` gives shared corner i to the first face. An element with itself has no
     * empty face, and only one of each two that mirror each other. */
    bool same = adjacency->count == corners;
    for (unsigned given = same; given < 1U << (adjacency->count - same); given++) {
        unsigned bits[2] = {(1U << corners) - 1, (1U << corners) - 1};
        for (int i = 0; i < adjacency->count; i++) {
            unsigned loser = given >> i & 1;
            bits[loser] &= ~(1U << adjacency->corners[loser][i]);
        }
        Face faces[2];
        for (int side = 0; side < 2; side++)
            face_take(&faces[side], elements[side], bits[side]);
        pairing_add_faces(pairing, integrator, faces, max(elements[0]->bend, elements[1]->bend));
    }
    pairing_flush(pairing);
}

void singular_rule_visit(const Integrator *integrator, const Element *const elements[2],
                         const Adjacency *adjacency, SingularWork *work,
                         void (*consume)(void *context, const PairedRule *rule), void *context) {
    Pairing *pairing = &work->pairing;
    pairing_begin(pairing, integrator->backend, consume, context);
    if (adjacency->count > 0) {
        pairing->rule.maps = work->maps;
        pairing->rule.map_count =
            make_maps(integrator, adjacency, joint_extent(elements, adjacency), work->maps);
    }
    add_faces(integrator, elements, adjacency, pairing);
}

RadialRule singular_rule_radial(const Integrator *integrator, const Element *const elements[2],
                                const Adjacency *adjacency) {
    int count = radial_count(integrator, adjacency, joint_extent(elements, adjacency), 0);
    const LineRule *radial = &integrator->rules->radial[adjacency->count - 1][count];
    return (RadialRule){radial->at, radial->weight, count};
}

void singular_rule_visit_faces(const Integrator *integrator, const Element *const elements[2],
                               const Adjacency *adjacency, SingularWork *work,
                               void (*consume)(void *context, const PairedRule *rule),
                               void *context) {
    pairing_begin(&work->pairing, integrator->backend, consume, context);
    add_faces(integrator, elements, adjacency, &work->pairing);
}
