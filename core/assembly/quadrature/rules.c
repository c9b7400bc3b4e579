#include "assembly/quadrature/rules.h"

#include <lapacke.h>

#include "base/memory.h"

/* Gauss's rule for the weight x^rise (1 - x)^fall on [0, 1]. The nodes are the eigenvalues of the
 * Jacobi polynomials' recurrence, and a weight is the inverse of the sum of the squares of the
 * orthonormal polynomials at its node. */
static void line_rule_gauss(int count, int rise, int fall, LineRule *rule) {
    double diagonal[MAX_LINE_POINTS], beside[MAX_LINE_POINTS], work[MAX_LINE_POINTS];
    double a = fall, b = rise, mass = tgamma(a + 1) * tgamma(b + 1) / tgamma(a + b + 2);
    for (int n = 0; n < count; n++) {
        double s = 2 * n + a + b, m = n + 1;
        diagonal[n] = 0.5 + (n == 0 ? (b - a) : (b * b - a * a) / s) / (2 * (s + 2));
        beside[n] = sqrt(m * (m + a) * (m + b) * (m + a + b) / ((s + 1) * (s + 3))) / (s + 2);
        rule->at[n] = diagonal[n];
        work[n] = beside[n];
    }
    LAPACKE_dsterf_work(count, rule->at, work);
    rule->count = count;
    for (int i = 0; i < count; i++) {
        double before = 0, value = 1, squares = 0;
        for (int n = 0; n < count; n++) {
            squares += value * value;
            double next = (rule->at[i] - diagonal[n]) * value - (n ? beside[n - 1] * before : 0);
            before = value;
            value = next / beside[n];
        }
        rule->weight[i] = mass / squares;
    }
}

/* The places (a, b, 1 - a - b) in every order, with their share of the area. */
typedef struct Orbit {
    int degree, size;
    double a, b, share;
} Orbit;

/* The fully symmetric rules of Strang and Fix (1973) and Dunavant (1985), by ascending degree. They
 * need fewer places than products. Those with negative weights or outer places are left out. */
static const Orbit ORBITS[] = {{2, 3, 1.0 / 6, 1.0 / 6, 1.0 / 3},
                               {4, 3, 0.445948490915965, 0.445948490915965, 0.223381589678011},
                               {4, 3, 0.091576213509771, 0.091576213509771, 0.109951743655322},
                               {5, 1, 1.0 / 3, 1.0 / 3, 0.225},
                               {5, 3, 0.470142064105115, 0.470142064105115, 0.132394152788506},
                               {5, 3, 0.101286507323456, 0.101286507323456, 0.125939180544827},
                               {6, 3, 0.249286745170910, 0.249286745170910, 0.116786275726379},
                               {6, 3, 0.063089014491502, 0.063089014491502, 0.050844906370207},
                               {6, 6, 0.053145049844817, 0.310352451033784, 0.082851075618374},
                               {8, 1, 1.0 / 3, 1.0 / 3, 0.144315607677787},
                               {8, 3, 0.459292588292723, 0.459292588292723, 0.095091634267285},
                               {8, 3, 0.170569307751760, 0.170569307751760, 0.103217370534718},
                               {8, 3, 0.050547228317031, 0.050547228317031, 0.032458497623198},
                               {8, 6, 0.008394777409958, 0.263112829634638, 0.027230314174435},
                               {9, 1, 1.0 / 3, 1.0 / 3, 0.097135796282799},
                               {9, 3, 0.489682519198738, 0.489682519198738, 0.031334700227139},
                               {9, 3, 0.437089591492937, 0.437089591492937, 0.077827541004774},
                               {9, 3, 0.188203535619033, 0.188203535619033, 0.079647738927210},
                               {9, 3, 0.044729513394453, 0.044729513394453, 0.025577675658698},
                               {9, 6, 0.036838412054736, 0.221962989160766, 0.043283539377289},
                               {10, 1, 1.0 / 3, 1.0 / 3, 0.090817990382754},
                               {10, 3, 0.485577633383657, 0.485577633383657, 0.036725957756467},
                               {10, 3, 0.109481575485037, 0.109481575485037, 0.045321059435528},
                               {10, 6, 0.141707219414880, 0.307939838764121, 0.072757916845420},
                               {10, 6, 0.025003534762686, 0.246672560639903, 0.028327242531057},
                               {10, 6, 0.009540815400299, 0.066803251012200, 0.009421666963733},
                               {12, 3, 0.488217389773805, 0.488217389773805, 0.025731066440455},
                               {12, 3, 0.439724392294460, 0.439724392294460, 0.043692544538038},
                               {12, 3, 0.271210385012116, 0.271210385012116, 0.062858224217885},
                               {12, 3, 0.127576145541586, 0.127576145541586, 0.034796112930709},
                               {12, 3, 0.021317350453210, 0.021317350453210, 0.006166261051559},
                               {12, 6, 0.115343494534698, 0.275713269685514, 0.040371557766381},
                               {12, 6, 0.022838332222257, 0.281325580989940, 0.022356773202303},
                               {12, 6, 0.025734050548330, 0.116251915907597, 0.017316231108659},
                               {13, 1, 1.0 / 3, 1.0 / 3, 0.052520923400802},
                               {13, 3, 0.495048184939705, 0.495048184939705, 0.011280145209330},
                               {13, 3, 0.468716635109574, 0.468716635109574, 0.031423518362454},
                               {13, 3, 0.414521336801277, 0.414521336801277, 0.047072502504194},
                               {13, 3, 0.229399572042831, 0.229399572042831, 0.047363586536355},
                               {13, 3, 0.114424495196330, 0.114424495196330, 0.031167529045794},
                               {13, 3, 0.024811391363459, 0.024811391363459, 0.007975771465074},
                               {13, 6, 0.094853828379579, 0.268794997058761, 0.036848402728732},
                               {13, 6, 0.018100773278807, 0.291730066734288, 0.017401463303822},
                               {13, 6, 0.022233076674090, 0.126357385491669, 0.015521786839045},
                               {14, 3, 0.488963910362179, 0.488963910362179, 0.021883581369429},
                               {14, 3, 0.417644719340454, 0.417644719340454, 0.032788353544125},
                               {14, 3, 0.273477528308839, 0.273477528308839, 0.051774104507292},
                               {14, 3, 0.177205532412543, 0.177205532412543, 0.042162588736993},
                               {14, 3, 0.061799883090873, 0.061799883090873, 0.014433699669777},
                               {14, 3, 0.019390961248701, 0.019390961248701, 0.004923403602400},
                               {14, 6, 0.057124757403648, 0.172266687821356, 0.024665753212564},
                               {14, 6, 0.092916249356972, 0.336861459796345, 0.038571510787061},
                               {14, 6, 0.014646950055654, 0.298372882136258, 0.014436308113534},
                               {14, 6, 0.001268330932872, 0.118974497696957, 0.005010228838501},
                               {17, 1, 1.0 / 3, 1.0 / 3, 0.033437199290803},
                               {17, 3, 0.497170540556774, 0.497170540556774, 0.005093415440507},
                               {17, 3, 0.482176322624625, 0.482176322624625, 0.014670864527638},
                               {17, 3, 0.450239969020782, 0.450239969020782, 0.024350878353672},
                               {17, 3, 0.400266239377397, 0.400266239377397, 0.031107550868969},
                               {17, 3, 0.252141267970953, 0.252141267970953, 0.031257111218620},
                               {17, 3, 0.162047004658461, 0.162047004658461, 0.024815654339665},
                               {17, 3, 0.075875882260746, 0.075875882260746, 0.014056073070557},
                               {17, 3, 0.015654726967822, 0.015654726967822, 0.003194676173779},
                               {17, 6, 0.010186928826919, 0.334319867363658, 0.008119655318993},
                               {17, 6, 0.135440871671036, 0.292221537796944, 0.026805742283163},
                               {17, 6, 0.054423924290583, 0.319574885423190, 0.018459993210822},
                               {17, 6, 0.012868560833637, 0.190704224192292, 0.008476868534328},
                               {17, 6, 0.067165782413524, 0.180483211648746, 0.018292796770025},
                               {17, 6, 0.014663182224828, 0.080711313679564, 0.006665632004165}};

static void add_place(ReferencePoints *places, double l1, double l2, double weight) {
    size_t i = places->count++;
    places->l[0][i] = 1 - l1 - l2;
    places->l[1][i] = l1;
    places->l[2][i] = l2;
    places->weight[i] = weight;
}

static void fill_symmetric(int degree, ReferencePoints *places) {
    for (size_t o = 0; o < sizeof ORBITS / sizeof *ORBITS; o++) {
        const Orbit *orbit = &ORBITS[o];
        double l[3] = {orbit->a, orbit->b, 1 - orbit->a - orbit->b};
        for (int i = 0; orbit->degree == degree && i < orbit->size; i++)
            add_place(places, l[i % 3], l[(i + 1 + i / 3) % 3], orbit->share / 2);
    }
}

/* A square collapsed onto corner 0; the radial rule's weight absorbs the Jacobian. */
static void fill_collapsed(const LineRule *across, ReferencePoints *places) {
    LineRule radial;
    line_rule_gauss(across->count, 1, 0, &radial);
    for (int i = 0; i < radial.count; i++)
        for (int j = 0; j < across->count; j++)
            add_place(places, radial.at[i] * (1 - across->at[j]), radial.at[i] * across->at[j],
                      radial.weight[i] * across->weight[j]);
}

static void fill_radial(Rules *rules) {
    for (int count = 1; count <= MAX_RADIAL_POINTS; count++) {
        for (int shared = 1; shared <= 3; shared++)
            line_rule_gauss(count, 3 - shared, shared - 1, &rules->radial[shared - 1][count]);
        for (int shared = 1; shared <= 2; shared++) {
            LineRule *steep = &rules->steep_radial[shared - 1][count];
            line_rule_gauss(count, 2 - shared, shared - 1, steep);
            for (int i = 0; i < count; i++)
                steep->weight[i] *= steep->at[i];
        }
    }
}

/* The integral of x^rise (1 - x)^fall over [0, 1]. */
static double beta(int rise, int fall) {
    double value = 1.0 / (rise + 1);
    for (int n = 1; n <= fall; n++)
        value *= (double)n / (rise + 1 + n);
    return value;
}

/* From those of exp(-t), and for the gradient of -(1 + t) exp(-t) / xi, with t = xi k |d|. */
static void fill_series(int shared, RadialSeries *series) {
    double coefficient = 1;
    for (int n = 0; n < MAX_SERIES_TERMS; n++) {
        for (int i = 0; i < RADIAL_FACTORS; i++) {
            int rise = 3 - shared + (2 - i) + n, fall = shared - 1 + i;
            series->terms[n][0][i] = coefficient * beta(rise, fall);
            series->terms[n][1][i] = shared < 3 ? (n - 1) * coefficient * beta(rise - 1, fall) : 0;
        }
        coefficient /= -(n + 1);
    }
}

/* The degree of the cheapest rule that is exact to the one wanted. */
static int degree_offered(int corners, int wanted) {
    if (corners == 1)
        return MAX_RULE_DEGREE;
    for (size_t o = 0; corners == 3 && o < sizeof ORBITS / sizeof *ORBITS; o++)
        if (ORBITS[o].degree >= wanted)
            return ORBITS[o].degree;
    return wanted | 1;
}

static void find_values(const Rules *rules, const ElementRule *rule) {
    for (size_t i = 0; i < rule->places.count; i++) {
        double *const *l = rule->places.l;
        ReferencePoints place = {.l = {l[0] + i, l[1] + i, l[2] + i}, .count = 1};
        BACKEND_REFERENCE.lagrange(rules->kind.degree, rules->kind.functions, &place,
                                   matrix_at(rule->lagrange, 0, i), 1);
    }
    matrix_multiply(1, rules->basis.nodal, AS_IS, rule->lagrange, AS_IS, 0, rule->shapes);
}

static bool add_values(const Rules *rules, ElementRule *rule) {
    size_t functions = (size_t)rules->kind.functions;
    rule->lagrange = matrix_create(padded(functions), rule->places.count);
    rule->lagrange.rows = functions;
    rule->shapes = matrix_allocate(rules->basis.nodal.rows, rule->places.count);
    if (rule->lagrange.data && rule->shapes.data)
        find_values(rules, rule);
    return rule->lagrange.data && rule->shapes.data;
}

void rules_place(const Rules *rules, Vec3 place, double weight, SinglePlace *made) {
    double(*n)[WIDEST_VECTOR] = made->numbers;
    size_t rows = rules->basis.nodal.rows;
    made->rule = (ElementRule){{{n[0], n[1], n[2]}, n[3], 1},
                               {made->lagrange, (size_t)rules->kind.functions, 1, MAX_FUNCTIONS},
                               {made->shapes, rows, 1, rows}};
    for (size_t i = 0; i < WIDEST_VECTOR; i++) {
        n[0][i] = place.x;
        n[1][i] = place.y;
        n[2][i] = place.z;
        n[3][i] = i == 0 ? weight : 0;
    }
    find_values(rules, &made->rule);
}

/* It has no places yet, and its padding lies on the first corner. */
static ElementRule *add_empty_rule(Rules *rules) {
    const size_t room = MAX_RULE_POINTS + WIDEST_VECTOR; /* whole vectors of floats */
    double *numbers = array_create(4 * room, sizeof *numbers);
    if (!numbers)
        return NULL;
    for (size_t i = 0; i < room; i++)
        numbers[i] = 1;
    ElementRule *rule = &rules->owned[rules->owned_count++];
    rule->places =
        (ReferencePoints){{numbers, numbers + room, numbers + 2 * room}, numbers + 3 * room, 0};
    return rule;
}

static bool add_corners(Rules *rules) {
    ElementRule *rule = add_empty_rule(rules);
    for (int c = 0; rule && c < 3; c++)
        add_place(&rule->places, c == 1, c == 2, 1);
    rules->corners = rule;
    return rule && add_values(rules, rule);
}

static const ElementRule *add_rule(Rules *rules, int corners, int degree) {
    ElementRule *rule = add_empty_rule(rules);
    if (!rule)
        return NULL;
    ReferencePoints *places = &rule->places;
    const LineRule *line = &rules->lines[degree / 2 + 1];
    if (corners == 1)
        add_place(places, 0, 0, 1);
    else if (corners == 2)
        for (int i = 0; i < line->count; i++)
            add_place(places, line->at[i], 0, line->weight[i]);
    else if (degree <= ORBITS[sizeof ORBITS / sizeof *ORBITS - 1].degree)
        fill_symmetric(degree, places);
    else
        fill_collapsed(line, places);
    return corners != rules->kind.corners || add_values(rules, rule) ? rule : NULL;
}

Rules *rules_create(ElementKind kind, bool with_basis) {
    Rules *rules = calloc(1, sizeof *rules);
    if (!rules)
        return NULL;
    for (int count = 1; count <= MAX_LINE_POINTS; count++)
        line_rule_gauss(count, 0, 0, &rules->lines[count]);
    fill_radial(rules);
    for (int shared = 1; shared <= 3; shared++)
        fill_series(shared, &rules->radial_series[shared - 1]);
    rules->kind = kind;
    if (with_basis)
        rules->basis = basis_make(&kind);
    if ((with_basis && !rules->basis.nodal.data) ||
        (kind.corners == 3 && kind.degree == 1 && !add_corners(rules))) {
        rules_destroy(rules);
        return NULL;
    }
    for (int corners = 1; corners <= kind.corners; corners++)
        for (int degree = MAX_RULE_DEGREE; degree >= 0; degree--) {
            int offered = degree_offered(corners, degree);
            rules->simplices[corners][degree] = offered == degree
                                                    ? add_rule(rules, corners, degree)
                                                    : rules->simplices[corners][offered];
            if (!rules->simplices[corners][degree]) {
                rules_destroy(rules);
                return NULL;
            }
        }
    return rules;
}

void rules_destroy(Rules *rules) {
    for (size_t i = 0; rules && i < rules->owned_count; i++) {
        free(rules->owned[i].places.l[0]);
        matrix_destroy(&rules->owned[i].lagrange);
        matrix_destroy(&rules->owned[i].shapes);
    }
    if (rules)
        matrix_destroy(&rules->basis.nodal);
    free(rules);
}
