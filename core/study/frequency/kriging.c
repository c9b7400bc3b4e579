#include "study/frequency/kriging.h"

#include <float.h>

#include "base/memory.h"
#include "study/frequency/covariance.h"

/* These constants are fitted. The "rule" families of tests/bench/error_bars.c check them. */

/* The envelope's power for bodies that nearly touch, and how much greater it is for far dipoles.
 * Two plates have their own. */
static const double NEAR_POWER = -0.5, FAR_POWER_GAIN = 3, PLATES_POWER = 1;

/* The error is this many standard deviations. The size of the c_j is judged from the later ones:
 * each counts by this share of the next, or by this power of how far the error has fallen since.
 * Under this many of them tell that size only roughly. */
static const double DEVIATIONS = 8, MEMORY = 0.8, MEMORY_POWER = 0.4;
enum { TRUSTED_COEFFICIENTS = 5 };

/* A node that takes less than this share of a sum's variance away hardly bears on it. */
static const double FULL_BEARING = 0.01;

/* The gaps, over the band's own, that the nodes are chosen for. A band of one gap needs the first.
 */
static const double DESIGN_GAPS[] = {1.2, 3, 7}, NARROW_BAND = 1.5;

/* Xi bends sooner at a wider gap, so a wide band takes the covariance of this one. */
static const double WIDE_BAND_GAP = 5;

/* Below this share of K(k, k), what is left of it is rounding. */
static const long double ROUNDING = 100 * LDBL_EPSILON;

enum {
    MOST_GOALS = 2 * sizeof DESIGN_GAPS / sizeof *DESIGN_GAPS
}; /* for the energy and the trace */

/* A wavenumber above 0 of one of the sums. */
typedef struct Site {
    double k, decay, weight;
    Integral integral;
    long double variance, unexplained;    /* K(k, k), and what the basis leaves of it */
    long double basis[MAX_KRIGING_NODES]; /* v_j(k) */
} Site;

struct Kriging {
    const FrequencyTraits *traits;
    double size, gap;
    bool is_narrow;
    int order;            /* of the derivative that the nodes are chosen for */
    double static_weight; /* in the energy; 0 at no temperature */
    size_t site_count, node_count;
    Site *sites;
    double *descriptions;            /* of each site */
    size_t nodes[MAX_KRIGING_NODES]; /* sites, in the order in which they were chosen */
    double expected_errors[MAX_KRIGING_NODES + 1];
};

static size_t static_count(const Kriging *kriging) {
    return kriging->static_weight > 0;
}

static const Site *node_site(const Kriging *kriging, size_t j) {
    return &kriging->sites[kriging->nodes[j]];
}

static double *description_of(const Kriging *kriging, size_t site) {
    return kriging->descriptions + site * covariance_length(kriging->traits);
}

static long double envelope(const Kriging *kriging, double decay, double gap, int order) {
    double power =
        order + (kriging->size > 0 ? NEAR_POWER + FAR_POWER_GAIN * gap / (gap + kriging->size / 2)
                                   : PLATES_POWER);
    return max(exp(power * log1p(decay * gap) - 2 * decay * gap), DBL_MIN);
}

static void place_site(const Kriging *kriging, double k, Site *site, double *description) {
    covariance_describe(kriging->traits, kriging->size,
                        kriging->gap * (kriging->is_narrow ? 1 : WIDE_BAND_GAP), k, description);
    site->k = k;
    site->decay = frequency_traits_decay(kriging->traits, k);
    site->variance = site->unexplained =
        covariance_between(kriging->traits, description, description);
}

/* v_j at a site, from its values of the earlier ones. The pivot is v_j at node j. */
static void extend_basis(const Kriging *kriging, size_t j, long double pivot,
                         const double *description, Site *site) {
    const Site *node = node_site(kriging, j);
    long double rest = covariance_between(kriging->traits, description,
                                          description_of(kriging, kriging->nodes[j]));
    for (size_t i = 0; i < j; i++)
        rest -= site->basis[i] * node->basis[i];
    site->basis[j] = rest / pivot;
    site->unexplained -= site->basis[j] * site->basis[j];
}

static bool list_sites(Kriging *kriging, const Measure *measures) {
    size_t count = measures[INTEGRAL_ENERGY].count + measures[INTEGRAL_TRACE].count;
    kriging->sites = array_create(count, sizeof(Site));
    kriging->descriptions =
        array_create(count, covariance_length(kriging->traits) * sizeof(double));
    if (!kriging->sites || !kriging->descriptions)
        return false;
    for (int integral = INTEGRAL_ENERGY; integral <= INTEGRAL_TRACE; integral++)
        for (size_t i = 0; i < measures[integral].count; i++) {
            const Atom *atom = &measures[integral].atoms[i];
            if (atom->excess == 0) {
                kriging->static_weight = atom->weight;
                continue;
            }
            Site *site = &kriging->sites[kriging->site_count];
            *site = (Site){.weight = atom->weight, .integral = integral};
            place_site(kriging, atom->excess, site, description_of(kriging, kriging->site_count++));
        }
    return true;
}

/* A sum that the nodes are chosen for. Its arrays have an entry for each site. */
typedef struct Goal {
    long double *terms; /* the weight times E */
    long double
        *densities; /* the same for each unit of log k, scaled so that its best score starts at 1 */
    long double *covariances; /* of h with what is still unknown of the sum */
} Goal;

static void set_goal(const Kriging *kriging, Integral integral, double gap, double power,
                     Goal *goal) {
    size_t count = kriging->site_count;
    for (size_t a = 0; a < count; a++) {
        const Site *site = &kriging->sites[a];
        long double size =
            site->integral == integral ? envelope(kriging, site->decay, gap, kriging->order) : 0;
        goal->terms[a] = site->weight * size;
        goal->densities[a] = pow(site->k * gap, power) * size;
    }
    for (size_t a = 0; a < count; a++)
        for (size_t b = 0; b <= a; b++) {
            long double entry = covariance_between(kriging->traits, description_of(kriging, a),
                                                   description_of(kriging, b));
            goal->covariances[a] += entry * goal->terms[b];
            goal->covariances[b] += b < a ? entry * goal->terms[a] : 0;
        }
    long double greatest = 0;
    for (size_t a = 0; a < count; a++)
        greatest = fmaxl(greatest, fabsl(goal->covariances[a]) * goal->densities[a]);
    for (size_t a = 0; greatest > 0 && a < count; a++)
        goal->densities[a] /= greatest;
}

/* The site whose h, weighted as the sum weighs it, has the greatest covariance with the unknown
 * part of a sum. site_count if the basis explains them all. */
static size_t best_site(const Kriging *kriging, const Goal *goals, size_t goal_count) {
    size_t best = kriging->site_count;
    long double greatest = -1;
    for (size_t a = 0; a < kriging->site_count; a++) {
        const Site *site = &kriging->sites[a];
        for (size_t g = 0; g < goal_count && site->unexplained > ROUNDING * site->variance; g++) {
            long double score = fabsl(goals[g].covariances[a]) * goals[g].densities[a];
            best = score > greatest ? a : best;
            greatest = fmaxl(greatest, score);
        }
    }
    return best;
}

static void add_node(Kriging *kriging, size_t chosen, Goal *goals, size_t goal_count) {
    size_t j = kriging->node_count++;
    Site *sites = kriging->sites;
    long double pivot = sqrtl(sites[chosen].unexplained);
    kriging->nodes[j] = chosen;
    for (size_t a = 0; a < kriging->site_count; a++)
        if (sites[a].unexplained > 0)
            extend_basis(kriging, j, pivot, description_of(kriging, a), &sites[a]);
    sites[chosen].basis[j] = pivot;
    sites[chosen].unexplained = 0;
    for (Goal *goal = goals; goal < goals + goal_count; goal++) {
        long double moment = 0;
        for (size_t a = 0; a < kriging->site_count; a++)
            moment += goal->terms[a] * sites[a].basis[j];
        for (size_t a = 0; a < kriging->site_count; a++)
            goal->covariances[a] -= moment * sites[a].basis[j];
    }
}

static bool choose_nodes(const CasimirStudy *study, const Band *band, Kriging *kriging) {
    size_t gaps = kriging->is_narrow ? 1 : sizeof DESIGN_GAPS / sizeof *DESIGN_GAPS,
           count = kriging->site_count;
    size_t goal_count = gaps * (1 + integral_is_wanted(study, INTEGRAL_TRACE));
    long double *memory = array_create(3 * goal_count * count, sizeof *memory);
    if (!memory)
        return false;
    Goal goals[MOST_GOALS];
    for (size_t g = 0; g < goal_count; g++) {
        long double *own = memory + 3 * g * count;
        goals[g] = (Goal){own, own + count, own + 2 * count};
        set_goal(kriging, g < gaps ? INTEGRAL_ENERGY : INTEGRAL_TRACE,
                 DESIGN_GAPS[g % gaps] * band->gap, g < gaps ? 1 : study->settings.trace_exponent,
                 &goals[g]);
    }
    while (kriging->node_count < MAX_KRIGING_NODES) {
        size_t chosen = best_site(kriging, goals, goal_count);
        if (chosen == count)
            break;
        add_node(kriging, chosen, goals, goal_count);
    }
    free(memory);
    return true;
}

/* The moments of the basis, and last a bound on that of all which the basis leaves out. */
static void add_moments(const KrigingSum *sum, const Site *site, long double *moments) {
    const Kriging *kriging = sum->kriging;
    long double term = site->weight * envelope(kriging, site->decay, sum->gap, sum->order);
    for (size_t j = 0; j < kriging->node_count; j++)
        moments[j] += term * site->basis[j];
    moments[kriging->node_count] += fabsl(term) * sqrtl(fmaxl(site->unexplained, 0));
}

static void find_moments(const KrigingSum *sum, Integral integral, long double *moments) {
    for (size_t a = 0; a < sum->kriging->site_count; a++)
        if (sum->kriging->sites[a].integral == integral)
            add_moments(sum, &sum->kriging->sites[a], moments);
}

static double remaining_length(const Kriging *kriging, const long double *moments, size_t known) {
    long double squares = 0;
    for (size_t j = known; j <= kriging->node_count; j++)
        squares += moments[j] * moments[j];
    return (double)sqrtl(squares);
}

/* Of the sum, in units of the deviation, from this many c_j. */
static double error_factor(size_t known) {
    double roughness = max(TRUSTED_COEFFICIENTS / max((double)known, 1), 1);
    return DEVIATIONS * roughness * roughness;
}

/* The static term is taken to be as large as the first one, but for its envelope. */
static void expect_errors(Kriging *kriging, bool has_trace) {
    KrigingSum sum = {kriging, .gap = DESIGN_GAPS[0] * kriging->gap, .order = kriging->order};
    for (int integral = INTEGRAL_ENERGY; integral <= (has_trace ? INTEGRAL_TRACE : INTEGRAL_ENERGY);
         integral++) {
        long double moments[MAX_KRIGING_NODES + 1] = {0};
        find_moments(&sum, integral, moments);
        double whole = remaining_length(kriging, moments, 0);
        if (integral == INTEGRAL_ENERGY && kriging->site_count > 0)
            whole += kriging->static_weight * (double)sqrtl(kriging->sites->variance);
        for (size_t known = 0; whole > 0 && known <= kriging->node_count; known++)
            kriging->expected_errors[known] =
                max(kriging->expected_errors[known],
                    error_factor(known) * remaining_length(kriging, moments, known) / whole);
    }
}

Kriging *kriging_create(const CasimirStudy *study, const Band *band) {
    Kriging *kriging = calloc(1, sizeof *kriging);
    if (!kriging)
        return NULL;
    *kriging = (Kriging){&study->traits, study->size, .gap = band->gap,
                         .is_narrow = study_gap(study, band->points[band->count - 1]) <
                                      NARROW_BAND * band->gap,
                         .order = study_wants_loads(study)};
    Measure measures[INTEGRAL_COUNT] = {0};
    bool ok = measures_make(study, band, measures) && list_sites(kriging, measures) &&
              choose_nodes(study, band, kriging);
    measures_clear(measures);
    if (ok) {
        expect_errors(kriging, integral_is_wanted(study, INTEGRAL_TRACE));
        return kriging;
    }
    kriging_destroy(kriging);
    return NULL;
}

void kriging_destroy(Kriging *kriging) {
    if (!kriging)
        return;
    free(kriging->sites);
    free(kriging->descriptions);
    free(kriging);
}

size_t kriging_most_nodes(const Kriging *kriging) {
    return static_count(kriging) + kriging->node_count;
}

/* Where the node that was chosen j-th stands in a rule of `count` nodes. */
static size_t index_of(const Kriging *kriging, size_t count, size_t j) {
    size_t index = static_count(kriging);
    for (size_t i = 0; i + static_count(kriging) < count; i++)
        index += node_site(kriging, i)->k < node_site(kriging, j)->k;
    return index;
}

double kriging_wavenumber(const Kriging *kriging, size_t count, size_t index) {
    count = min_size(count, kriging_most_nodes(kriging));
    for (size_t j = 0; j + static_count(kriging) < count; j++)
        if (index_of(kriging, count, j) == index)
            return node_site(kriging, j)->k;
    return 0;
}

double kriging_expected_error(const Kriging *kriging, size_t count) {
    return kriging->expected_errors[count - min_size(count, static_count(kriging))];
}

size_t kriging_count_for(const Kriging *kriging, double error) {
    size_t known = kriging->node_count > 0;
    while (known < kriging->node_count && kriging->expected_errors[known] > error)
        known++;
    return static_count(kriging) + known;
}

/* The c_j are L^-1 h, where row j of L is the basis at node j. So the weights of h are L^-T m. */
static void weigh_moments(long double *moments, KrigingSum *sum) {
    const Kriging *kriging = sum->kriging;
    size_t known = sum->count - static_count(kriging);
    for (size_t j = 0; j <= known; j++)
        sum->remaining[j] = remaining_length(kriging, moments, j);
    for (size_t j = known; j-- > 0;) {
        const Site *node = node_site(kriging, j);
        long double weight = moments[j] / node->basis[j];
        for (size_t i = 0; i < j; i++)
            moments[i] -= weight * node->basis[i];
        sum->weights[index_of(kriging, sum->count, j)] =
            (double)(weight / envelope(kriging, node->decay, sum->gap, sum->order));
    }
}

void kriging_weigh(Integral integral, KrigingSum *sum) {
    long double moments[MAX_KRIGING_NODES + 1] = {0};
    find_moments(sum, integral, moments);
    sum->weights[0] = integral == INTEGRAL_ENERGY ? sum->kriging->static_weight : 0;
    weigh_moments(moments, sum);
}

bool kriging_weigh_term(double k, KrigingSum *sum) {
    const Kriging *kriging = sum->kriging;
    bool is_node = false;
    for (size_t index = 0; index < sum->count; index++) {
        sum->weights[index] = kriging_wavenumber(kriging, sum->count, index) == k;
        is_node |= sum->weights[index] > 0;
    }
    sum->remaining[sum->count - static_count(kriging)] = 0;
    if (is_node)
        return true;
    double *description = array_create(covariance_length(kriging->traits), sizeof *description);
    if (!description)
        return false;
    Site site = {.weight = 1};
    long double moments[MAX_KRIGING_NODES + 1] = {0};
    place_site(kriging, k, &site, description);
    for (size_t j = 0; j + static_count(kriging) < sum->count; j++)
        extend_basis(kriging, j, node_site(kriging, j)->basis[j], description, &site);
    add_moments(sum, &site, moments);
    weigh_moments(moments, sum);
    free(description);
    return true;
}

/* The greater of two means of c_j^2. The first has all the later nodes that bear on the sum. The
 * second has those that told most about this sum, by the share of its variance that each took away,
 * since h may be rougher there. */
static long double mean_square(const KrigingSum *sum, const long double *c, size_t known) {
    long double squares[2] = {0}, shares[2] = {0};
    for (size_t j = 0; j < known; j++) {
        double fall = sum->remaining[j + 1] / sum->remaining[j];
        double share = 1 - fall * fall, bearing = min(share / FULL_BEARING, 1);
        const double memories[] = {pow(MEMORY, bearing), pow(fall, MEMORY_POWER)},
                     own[] = {bearing, share};
        for (int i = 0; i < 2; i++) {
            squares[i] = memories[i] * (squares[i] + own[i] * c[j] * c[j]);
            shares[i] = memories[i] * (shares[i] + own[i]);
        }
    }
    return shares[0] > 0 ? fmaxl(squares[0] / shares[0], squares[1] / shares[1]) : *c * *c;
}

double kriging_error(const KrigingSum *sum, const double *values, size_t stride) {
    const Kriging *kriging = sum->kriging;
    size_t known = sum->count - static_count(kriging);
    if (known == 0 || sum->remaining[known] == 0)
        return 0;
    long double c[MAX_KRIGING_NODES];
    for (size_t j = 0; j < known; j++) {
        const Site *node = node_site(kriging, j);
        c[j] = values[index_of(kriging, sum->count, j) * stride] /
               envelope(kriging, node->decay, sum->gap, sum->order);
        for (size_t i = 0; i < j; i++)
            c[j] -= c[i] * node->basis[i];
        c[j] /= node->basis[j];
    }
    return error_factor(known) *
           (double)(sqrtl(mean_square(sum, c, known)) * sum->remaining[known]);
}
