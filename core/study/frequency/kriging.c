/* Chooses a band's nodes one by one, by the pivoted factorization of kriging.h. */
#include <float.h>

#include "base/memory.h"
#include "study/frequency/covariance.h"
#include "study/frequency/kriging_basis.h"

/* These constants are fitted. The "rule" families of tests/bench/error_bars.c check them. */

/* The envelope's power for bodies that nearly touch, and how much greater it is for far dipoles.
 * Two plates have their own. */
static const double NEAR_POWER = -0.5, FAR_POWER_GAIN = 3, PLATES_POWER = 1;

/* The gaps, over the band's own, that the nodes are chosen for. A band of one gap needs the first.
 */
static const double DESIGN_GAPS[] = {1.2, 3, 7}, NARROW_BAND = 1.5;

/* Xi bends sooner at a wider gap, so a wide band takes the covariance of this one. */
static const double WIDE_BAND_GAP = 5;

/* Below this share of K(k, k), what is left of it is rounding. */
static const long double ROUNDING = 100 * EXTENDED_EPSILON;

/* For each of those gaps, the energy and the trace. */
enum { MOST_GOALS = 2 * sizeof DESIGN_GAPS / sizeof *DESIGN_GAPS };

static double *description_of(const Kriging *kriging, size_t site) {
    return kriging->descriptions + site * covariance_length(kriging->traits);
}

long double kriging_envelope(const Kriging *kriging, double decay, double gap, int order) {
    double power =
        order + (kriging->size > 0 ? NEAR_POWER + FAR_POWER_GAIN * gap / (gap + kriging->size / 2)
                                   : PLATES_POWER);
    return max(exp(power * log1p(decay * gap) - 2 * decay * gap), DBL_MIN);
}

void kriging_place_site(const Kriging *kriging, double k, Site *site, double *description) {
    covariance_describe(kriging->traits, kriging->size,
                        kriging->gap * (kriging->is_narrow ? 1 : WIDE_BAND_GAP), k, description);
    site->k = k;
    site->decay = frequency_traits_decay(kriging->traits, k);
    site->variance = site->unexplained =
        covariance_between(kriging->traits, description, description);
}

void kriging_extend_basis(const Kriging *kriging, size_t j, long double pivot,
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
            kriging_place_site(kriging, atom->excess, site,
                               description_of(kriging, kriging->site_count++));
        }
    return true;
}

/* Sites of one wavenumber are one node. */
static void index_sites(Kriging *kriging) {
    Site *end = kriging->sites + kriging->site_count;
    kriging->whole_count = static_count(kriging);
    for (double k = 0;; kriging->whole_count++) {
        double next = INFINITY;
        for (Site *site = kriging->sites; site < end; site++)
            if (site->k > k) {
                site->whole_index = kriging->whole_count;
                next = min(next, site->k);
            }
        if (isinf(next))
            return;
        k = next;
    }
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
        long double size = site->integral == integral
                               ? kriging_envelope(kriging, site->decay, gap, kriging->order)
                               : 0;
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
            kriging_extend_basis(kriging, j, pivot, description_of(kriging, a), &sites[a]);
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

Kriging *kriging_create(const CasimirStudy *study, const Band *band) {
    Kriging *kriging = calloc(1, sizeof *kriging);
    if (!kriging)
        return NULL;
    double widest = max(study_gap(study, band->points[band->count - 1]), band->borrowed.widest);
    *kriging = (Kriging){&study->traits, study->size, .gap = band->gap,
                         .is_narrow = widest < NARROW_BAND * band->gap,
                         .order = study_wants_gradients(study) + study->settings.force_gradient};
    Measure measures[INTEGRAL_COUNT] = {0};
    bool ok = measures_make(study, band, measures) && list_sites(kriging, measures) &&
              choose_nodes(study, band, kriging);
    measures_clear(measures);
    if (ok) {
        index_sites(kriging);
        kriging_expect_errors(kriging, DESIGN_GAPS[0] * band->gap,
                              integral_is_wanted(study, INTEGRAL_TRACE));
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

size_t kriging_whole_count(const Kriging *kriging) {
    return kriging->whole_count <= MAX_WHOLE_NODES ? kriging->whole_count
                                                   : kriging_most_nodes(kriging);
}

size_t kriging_index_of(const Kriging *kriging, size_t count, size_t j) {
    if (is_whole(kriging, count))
        return node_site(kriging, j)->whole_index;
    size_t index = static_count(kriging);
    for (size_t i = 0; i + static_count(kriging) < count; i++)
        index += node_site(kriging, i)->k < node_site(kriging, j)->k;
    return index;
}

double kriging_wavenumber(const Kriging *kriging, size_t count, size_t index) {
    for (size_t a = 0; is_whole(kriging, count) && a < kriging->site_count; a++)
        if (kriging->sites[a].whole_index == index)
            return kriging->sites[a].k;
    for (size_t j = 0; j + static_count(kriging) < min_size(count, kriging_most_nodes(kriging));
         j++)
        if (kriging_index_of(kriging, count, j) == index)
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
