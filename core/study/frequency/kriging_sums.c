/* The weights of the nodes in a sum, and its error. */
#include "base/memory.h"
#include "study/frequency/covariance.h"
#include "study/frequency/kriging_basis.h"

/* These constants are fitted. The "rule" families of tests/bench/error_bars.c check them. */

/* The error is this many standard deviations. The size of the c_j is judged from the later ones:
 * each counts by this share of the next, or by this power of how far the error has fallen since.
 * Under this many of them tell that size only roughly. */
static const double DEVIATIONS = 8, MEMORY = 0.8, MEMORY_POWER = 0.4;
enum { TRUSTED_COEFFICIENTS = 5 };

/* A node that takes less than this share of a sum's variance away hardly bears on it. */
static const double FULL_BEARING = 0.01;

/* What the whole sum leaves out (measure.c), as a share of its terms' sizes. */
static const double WHOLE_ERROR = 1e-11;

/* The moments of the basis, and last a bound on that of all which the basis leaves out. */
static void add_moments(const KrigingSum *sum, const Site *site, long double *moments) {
    const Kriging *kriging = sum->kriging;
    long double term = site->weight * kriging_envelope(kriging, site->decay, sum->gap, sum->order);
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
void kriging_expect_errors(Kriging *kriging, double gap, bool has_trace) {
    KrigingSum sum = {kriging, .gap = gap, .order = kriging->order};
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

/* The c_j are L^-1 h, where row j of L is the basis at node j. So the weights of h are L^-T m. */
static void weigh_moments(long double *moments, KrigingSum *sum) {
    const Kriging *kriging = sum->kriging;
    size_t known = known_count(kriging, sum->count);
    for (size_t j = 0; j <= known; j++)
        sum->remaining[j] = remaining_length(kriging, moments, j);
    for (size_t j = known; j-- > 0;) {
        const Site *node = node_site(kriging, j);
        long double weight = moments[j] / node->basis[j];
        for (size_t i = 0; i < j; i++)
            moments[i] -= weight * node->basis[i];
        sum->weights[kriging_index_of(kriging, sum->count, j)] =
            (double)(weight / kriging_envelope(kriging, node->decay, sum->gap, sum->order));
    }
}

static void weigh_whole(Integral integral, KrigingSum *sum) {
    const Kriging *kriging = sum->kriging;
    for (size_t index = static_count(kriging); index < sum->count; index++)
        sum->weights[index] = 0;
    for (const Site *site = kriging->sites; site < kriging->sites + kriging->site_count; site++)
        if (site->integral == integral)
            sum->weights[site->whole_index] += site->weight;
    sum->remaining[kriging->node_count] = 0;
}

void kriging_weigh(Integral integral, KrigingSum *sum) {
    sum->weights[0] = integral == INTEGRAL_ENERGY ? sum->kriging->static_weight : 0;
    if (is_whole(sum->kriging, sum->count)) {
        weigh_whole(integral, sum);
        return;
    }
    long double moments[MAX_KRIGING_NODES + 1] = {0};
    find_moments(sum, integral, moments);
    weigh_moments(moments, sum);
}

bool kriging_weigh_term(double k, KrigingSum *sum) {
    const Kriging *kriging = sum->kriging;
    bool is_node = false;
    for (size_t index = 0; index < sum->count; index++) {
        sum->weights[index] = kriging_wavenumber(kriging, sum->count, index) == k;
        is_node |= sum->weights[index] > 0;
    }
    sum->remaining[known_count(kriging, sum->count)] = 0;
    if (is_node)
        return true;
    double *description = array_create(covariance_length(kriging->traits), sizeof *description);
    if (!description)
        return false;
    Site site = {.weight = 1};
    long double moments[MAX_KRIGING_NODES + 1] = {0};
    kriging_place_site(kriging, k, &site, description);
    for (size_t j = 0; j < known_count(kriging, sum->count); j++)
        kriging_extend_basis(kriging, j, node_site(kriging, j)->basis[j], description, &site);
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

static double whole_error(const KrigingSum *sum, const double *values, size_t stride) {
    double sizes = 0;
    for (size_t index = 0; index < sum->count; index++)
        sizes += fabs(sum->weights[index] * values[index * stride]);
    return WHOLE_ERROR * sizes;
}

double kriging_error(const KrigingSum *sum, const double *values, size_t stride) {
    const Kriging *kriging = sum->kriging;
    size_t known = known_count(kriging, sum->count);
    if (known == 0 || sum->remaining[known] == 0)
        return is_whole(kriging, sum->count) ? whole_error(sum, values, stride) : 0;
    long double c[MAX_KRIGING_NODES];
    for (size_t j = 0; j < known; j++) {
        const Site *node = node_site(kriging, j);
        c[j] = values[kriging_index_of(kriging, sum->count, j) * stride] /
               kriging_envelope(kriging, node->decay, sum->gap, sum->order);
        for (size_t i = 0; i < j; i++)
            c[j] -= c[i] * node->basis[i];
        c[j] /= node->basis[j];
    }
    return error_factor(known) *
           (double)(sqrtl(mean_square(sum, c, known)) * sum->remaining[known]);
}
