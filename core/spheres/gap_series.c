#include "spheres/gap_series.h"

#include <math.h>

#include "base/numbers.h"

enum { MOST_NODES = 32 };

/* The first three are numbered by their order of derivative in the gap. */
enum { XI, SLOPE, CURVATURE, MAGNITUDE, PART_COUNT };

/* The range's ends are rounded outward to this many steps an octave. */
static const double STEPS_PER_OCTAVE = 4;

/* Interpolation magnifies the nodes' errors by up to Lebesgue's constant. */
static const double NODE_SHARE = 0.4;

/* Fewer gaps are solved each by itself, so that their stored values serve any other sweep. */
static const size_t LEAST_GAPS = 16;

GapSeries gap_series_plan(const PlaneWaveJob *job, size_t count, double least, double most) {
    double from = floor(STEPS_PER_OCTAVE * log2(least / job->least_gap)),
           to = floor(STEPS_PER_OCTAVE * log2(most / job->least_gap)) + 1;
    GapSeries series = {job->least_gap * exp2(from / STEPS_PER_OCTAVE),
                        job->least_gap * exp2(to / STEPS_PER_OCTAVE), 0};
    /* The coefficients fall by the sum of the half axes of the greatest ellipse in the strip. */
    double rate = asinh(M_PI / log(series.most / series.least));
    series.node_count = 2 + (size_t)(-log(job->accuracy) / rate);
    bool repays =
        count >= LEAST_GAPS && count > series.node_count && series.node_count <= MOST_NODES;
    return repays ? series : (GapSeries){0};
}

static double *part_of(GapValue *value, int part) {
    double *const parts[PART_COUNT] = {[XI] = &value->xi,
                                       [SLOPE] = &value->slope,
                                       [CURVATURE] = &value->curvature,
                                       [MAGNITUDE] = &value->magnitude};
    return parts[part];
}

/* One part of the values, over an envelope exp(level + tilt x - 2 kappa gap) that follows its size.
 * x runs over [-1, 1] with log gap. */
typedef struct Fit {
    double level, tilt;
    double coefficients[MOST_NODES];
} Fit;

typedef struct Nodes {
    size_t count;
    double kappa;
    double angles[MOST_NODES], gaps[MOST_NODES]; /* x = cos(angle) */
    GapValue values[MOST_NODES];
} Nodes;

static double envelope_at(const Fit *fit, double kappa, double x, double gap) {
    return exp(fit->level + fit->tilt * x - 2 * kappa * gap);
}

/* A derivative that vanishes by chance is judged by the magnitude. */
static double size_at(Nodes *nodes, size_t j, int part) {
    return fabs(*part_of(&nodes->values[j], part)) +
           nodes->values[j].magnitude / pow(nodes->gaps[j], part == MAGNITUDE ? 0 : part);
}

/* Returns the last coefficient, as a share of the least size at a node. */
static double fit_part(Nodes *nodes, int part, Fit *fit) {
    size_t last = nodes->count - 1;
    double ends[2] = {log(size_at(nodes, 0, part)) + 2 * nodes->kappa * nodes->gaps[0],
                      log(size_at(nodes, last, part)) + 2 * nodes->kappa * nodes->gaps[last]};
    *fit = (Fit){(ends[0] + ends[1]) / 2, (ends[0] - ends[1]) / (2 * cos(nodes->angles[0])), {0}};
    double least = INFINITY;
    for (size_t j = 0; j <= last; j++) {
        double envelope = envelope_at(fit, nodes->kappa, cos(nodes->angles[j]), nodes->gaps[j]);
        least = min(least, size_at(nodes, j, part) / envelope);
        for (size_t n = 0; n <= last; n++)
            fit->coefficients[n] += (n ? 2 : 1) * cos((double)n * nodes->angles[j]) *
                                    *part_of(&nodes->values[j], part) /
                                    (envelope * (double)nodes->count);
    }
    /* The one before it stands in, where it vanishes by chance. */
    return max(fabs(fit->coefficients[last]), fabs(fit->coefficients[last - 1]) / 16) / least;
}

static GapValue interpolate(const Nodes *nodes, const Fit *fits, GapSeries series, double gap) {
    double x = 2 * log(gap / series.least) / log(series.most / series.least) - 1;
    GapValue value;
    for (int part = 0; part < PART_COUNT; part++) {
        double now = 0, later = 0;
        for (size_t n = nodes->count - 1; n > 0; n--) {
            double earlier = fits[part].coefficients[n] + 2 * x * now - later;
            later = now;
            now = earlier;
        }
        *part_of(&value, part) = envelope_at(&fits[part], nodes->kappa, x, gap) *
                                 (fits[part].coefficients[0] + x * now - later);
    }
    value.magnitude = max(value.magnitude, fabs(value.xi));
    return value;
}

CasimirStatus gap_series_xi(const PlaneWaveJob *job, GapSeries series, size_t count,
                            const double *gaps, Team *team, GapValue *values, CasimirError *error) {
    Nodes nodes = {.count = series.node_count, .kappa = pair_kappa(job->pair, job->k)};
    for (size_t j = 0; j < nodes.count; j++) {
        nodes.angles[j] = M_PI * ((double)j + 0.5) / (double)nodes.count;
        nodes.gaps[j] =
            series.least * pow(series.most / series.least, (1 + cos(nodes.angles[j])) / 2);
    }
    PlaneWaveJob finer = *job;
    finer.accuracy *= NODE_SHARE;
    if (plane_waves_xi(&finer, nodes.count, nodes.gaps, team, nodes.values, error))
        return error->status;
    Fit fits[PART_COUNT];
    bool serves = nodes.count > 0 && nodes.values[0].magnitude > LEAST_MAGNITUDE;
    /* The magnitude has kinks, and need not be accurate. */
    for (int part = 0; serves && part < PART_COUNT; part++)
        serves = fit_part(&nodes, part, &fits[part]) < job->accuracy || part == MAGNITUDE;
    if (!serves)
        return plane_waves_xi(job, count, gaps, team, values, error);
    for (size_t g = 0; g < count; g++)
        values[g] = interpolate(&nodes, fits, series, gaps[g]);
    return CASIMIR_OK;
}
