/* Touching elements take the regularising coordinates of Sauter and Schwab, in barycentric form.
 * What the places x and y have in common on the shared corners is (1 - xi) c, with c in the shared
 * simplex. The rest is xi X and xi Y, where X and Y lie on faces with no corner in common: each
 * shared corner goes to one of them. So x = xi X + (1 - xi) c and y = xi Y + (1 - xi) c, the
 * distance is about xi |X - Y|, and the Jacobian xi^(dim X + dim Y) (1 - xi)^(dim c) cancels the
 * singularity. What remains is an integral over two faces that do not meet. */
#include "assembly/quadrature/singular.h"

#include "base/numbers.h"

/* Up to this k times the greatest |X - Y|, Gauss's rule in xi resolves exp(-k xi |X - Y|) best. */
static const double MOST_RADIAL_DECAY = 12;

/* Beyond it the rule is Gauss's in s, with xi = a (exp(s) - 1) and a = KNEE / (k |X - Y|). It ends
 * TAIL nepers below the accuracy. Its number of points is fitted to the moments of exp(-lambda xi),
 * for lambda from 6 to 1e4, degrees 3 and 5, and 8 to 16 nepers. */
static const double RADIAL_KNEE = 6, RADIAL_TAIL = 4, POINTS_PER_DEGREE = 0.7,
                    POINTS_PER_NEPER = 0.2;

/* Up to this k |X - Y| a power series takes the place of the rule, and loses no digit. Its error
 * has one sign on all pairs, so it gets only a share of the accuracy. */
static const double MOST_SERIES_DECAY = 2, SERIES_SHARE = 0.01;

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

/* The gradient of g goes as 1 / r^2 across a crease, so the integrand is a polynomial over xi.
 * Within an element the product with the normal, or with two tangents, takes one power away. */
static bool is_steep(const Integrator *integrator, const Adjacency *adjacency) {
    return integrator->form->has_gradient && adjacency->count < integrator->rules->kind.corners;
}

static int radial_count(const Integrator *integrator, const Adjacency *adjacency, Extent extent) {
    bool is_bent = extent.bend > 0 && bent_degrees(integrator, extent) > 0;
    int degree = order_smooth(integrator, extent) +
                 (adjacency->count == 3 || is_steep(integrator, adjacency));
    return (int)clamp((degree + 2) >> 1, integrator->rules->kind.degree + 1 + is_bent,
                      MAX_RADIAL_POINTS);
}

/* Lists the pairs of faces for X and Y, and returns their number. Bit i of `given` gives shared
 * corner i to the first face. An element with itself has no empty face, and only one of each two
 * that mirror each other. */
static int list_faces(int corners, const Element *const elements[2], const Adjacency *adjacency,
                      Face faces[4][2]) {
    bool same = adjacency->count == corners;
    int count = 0;
    for (unsigned given = same; given < 1U << (adjacency->count - same); given++, count++) {
        unsigned bits[2] = {(1U << corners) - 1, (1U << corners) - 1};
        for (int i = 0; i < adjacency->count; i++) {
            unsigned loser = given >> i & 1;
            bits[loser] &= ~(1U << adjacency->corners[loser][i]);
        }
        for (int side = 0; side < 2; side++)
            face_take(&faces[count][side], elements[side], bits[side]);
    }
    return count;
}

/* False if the plain rule will do. */
static bool make_screened_radial(const Integrator *integrator, const Element *const elements[2],
                                 const Adjacency *adjacency, LineRule *rule) {
    Face faces[4][2];
    double k = integrator->form->green.k, least = INFINITY, greatest = 0;
    for (int i = list_faces(3, elements, adjacency, faces) - 1; i >= 0; i--) {
        Ball balls[2] = {face_ball(&faces[i][0]), face_ball(&faces[i][1])};
        least = min(least, face_distance(&faces[i][0], &balls[0], &faces[i][1], &balls[1]));
        greatest = max(greatest, vec3_distance(balls[0].centre, balls[1].centre) + balls[0].radius +
                                     balls[1].radius);
    }
    if (k * greatest <= MOST_RADIAL_DECAY)
        return false;
    /* A curved element's map is shorter than its chords in places. */
    least *= 1 - min(2 * max(elements[0]->bend, elements[1]->bend), 0.7);
    double knee = RADIAL_KNEE / (k * greatest),
           end = min((integrator->nepers + RADIAL_TAIL) / (k * least), 1);
    double length = log1p(end / knee), degree = integrator->rules->kind.degree;
    double count =
        max(3 + POINTS_PER_DEGREE * degree + POINTS_PER_NEPER * integrator->nepers * length,
            degree + 4);
    *rule = integrator->rules->lines[(int)min(count, MAX_LINE_POINTS)];
    for (int i = 0; i < rule->count; i++) {
        double xi = rule->at[i] = knee * expm1(length * rule->at[i]);
        rule->weight[i] *= length * (xi + knee) * pow(xi, 3 - adjacency->count) *
                           pow(1 - xi, adjacency->count - 1);
    }
    return true;
}

RadialRule singular_rule_radial(const Integrator *integrator, const Element *const elements[2],
                                const Adjacency *adjacency, SingularWork *work) {
    const LineRule *radial = &work->radial;
    if (!integrator->is_screened ||
        !make_screened_radial(integrator, elements, adjacency, &work->radial)) {
        const Rules *rules = integrator->rules;
        int count = radial_count(integrator, adjacency, joint_extent(elements, adjacency));
        radial = is_steep(integrator, adjacency) ? &rules->steep_radial[adjacency->count - 1][count]
                                                 : &rules->radial[adjacency->count - 1][count];
    }
    return (RadialRule){radial->at, radial->weight, radial->count};
}

/* 0 if no series will do. */
static int series_length(const Integrator *integrator, const Element *const elements[2]) {
    const Ball *a = &elements[0]->ball, *b = &elements[1]->ball;
    double decay = integrator->form->green.k *
                   (vec3_distance(a->centre, b->centre) + a->radius + b->radius),
           power = decay, allowed = SERIES_SHARE * integrator->accuracy;
    for (int count = 1; decay <= MOST_SERIES_DECAY && count <= MAX_SERIES_TERMS; count++) {
        if (power <= allowed)
            return count;
        power *= decay;
        allowed *= count + 1;
    }
    return 0;
}

bool singular_rule_products(const Integrator *integrator, const Element *const elements[2],
                            const Adjacency *adjacency, TouchingRule *rule) {
    rule->series = &integrator->rules->radial_series[adjacency->count - 1];
    rule->term_count = series_length(integrator, elements);
    if (rule->term_count == 0)
        return false;
    Face faces[4][2];
    rule->count = list_faces(3, elements, adjacency, faces);
    for (int i = 0; i < rule->count; i++) {
        FaceProduct *product = &rule->products[i];
        const ReferencePoints *rules[2];
        if (!faces_choose_rules(integrator, faces[i], 0, rules))
            return false;
        product->wide_side = faces[i][1].count > faces[i][0].count;
        for (int side = 0; side < 2; side++) {
            const Face *face = &faces[i][side];
            int listed = side ^ product->wide_side;
            product->rules[listed] = rules[side];
            for (int c = 0; c < 3; c++) {
                Vec3 place = face->corners[c < face->count ? c : face->count - 1].place;
                product->corners[listed][c] = (uint8_t)(place.y + 2 * place.z);
            }
        }
    }
    return true;
}

static size_t make_maps(const Integrator *integrator, const Element *const elements[2],
                        const Adjacency *adjacency, SingularWork *work) {
    const Rules *rules = integrator->rules;
    Extent extent = joint_extent(elements, adjacency);
    int shared = adjacency->count;
    const ReferencePoints *common =
        &order_rule(integrator, shared,
                    2 * rules->kind.degree + (bent_degrees(integrator, extent) + 1) / 2)
             ->places;
    DuffyMap *maps = work->maps;
    size_t made = 0;
    if (rules->kind.corners == 3) {
        RadialRule radial = singular_rule_radial(integrator, elements, adjacency, work);
        for (int i = 0; i < radial.count; i++)
            made += add_maps(common, adjacency, radial.at[i], radial.at[i] * radial.weight[i],
                             maps + made);
        return made;
    }
    int count = radial_count(integrator, adjacency, extent);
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
    Face faces[4][2];
    int count = list_faces(integrator->rules->kind.corners, elements, adjacency, faces);
    for (int i = 0; i < count; i++)
        pairing_add_faces(pairing, integrator, faces[i], max(elements[0]->bend, elements[1]->bend));
    pairing_flush(pairing);
}

void singular_rule_visit(const Integrator *integrator, const Element *const elements[2],
                         const Adjacency *adjacency, SingularWork *work,
                         void (*consume)(void *context, const PairedRule *rule), void *context) {
    Pairing *pairing = &work->pairing;
    pairing_begin(pairing, integrator->backend, consume, context);
    if (adjacency->count > 0) {
        pairing->rule.maps = work->maps;
        pairing->rule.map_count = make_maps(integrator, elements, adjacency, work);
    }
    add_faces(integrator, elements, adjacency, pairing);
}

void singular_rule_visit_faces(const Integrator *integrator, const Element *const elements[2],
                               const Adjacency *adjacency, SingularWork *work,
                               void (*consume)(void *context, const PairedRule *rule),
                               void *context) {
    pairing_begin(&work->pairing, integrator->backend, consume, context);
    add_faces(integrator, elements, adjacency, &work->pairing);
}
