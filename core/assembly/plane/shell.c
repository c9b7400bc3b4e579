/* Each shell has Gauss's rule in |q|, and each ring equal steps in angle. Between points a lateral
 * distance s apart the integrand oscillates as exp(i q . s), which sets the number of both. Its
 * singularities have q^2 <= -k^2, or at k = 0 may come as near to 0 as they like, so the shells
 * grow geometrically from there. Points that lie higher need fewer digits, so on a convex body the
 * widest spans count least.
 *
 * Bodies that lie far apart sideways need no fine waves. A window erfc((q - q0) / sigma) / 2
 * changes their block by exp(-(sigma s)^2 / 4) and exp(-(q0 / sigma)^2), which are both set to the
 * accuracy. */
#include "assembly/plane/shell.h"

#include <float.h>

#include "base/box.h"
#include "base/memory.h"
#include "base/numbers.h"

/* From one shell to the next, and the Bernstein ellipse that q = 0 then leaves each. */
static const double GROWTH = 3, RHO = 3.7;

/* The most radians that a shell's width may span over half the bodies, for one Gauss rule. */
static const double MOST_PHASE = 36;

/* A vector's components add two harmonics in angle, and neutrality makes the leading ones two more.
 */
enum { SPARE_HARMONICS = 4 };

/* Pairs of points are sorted into so many bands by the sum of their heights. */
enum { BAND_COUNT = 12 };

typedef struct Making {
    const PlaneJob *job;
    double kappa, height; /* the sum of the two floors */
    double nepers;
    double window_at, window_width; /* q0 and sigma; q0 is infinite where there is none */
} Making;

/* The least n at which J_n(x) is below exp(-nepers), by Debye's formula. */
static int bessel_order(double x, double nepers) {
    int n = (int)x + 1;
    while (n * (acosh(n / x) - sqrt(1 - x * x / ((double)n * n))) < nepers)
        n++;
    return n;
}

/* Of the elements below a ceiling. */
static Box box_below(const Side *side, double ceiling) {
    Box box = EMPTY_BOX;
    for (size_t e = 0; e < side->space->element_count; e++) {
        const Element *element = &side->layout.elements[e];
        for (int c = 0; c < 3 && element_height(element) < ceiling; c++)
            box = box_union(box, box_widened(box_at(element->corners[c]), element->bulge));
    }
    return box;
}

/* The same as a disk, whose centre's z is the greatest height. */
static Ball disk_below(const Side *side, double ceiling) {
    Box box = box_below(side, ceiling);
    Ball disk = {box_centre(box), 0};
    for (size_t e = 0; e < side->space->element_count; e++) {
        const Element *element = &side->layout.elements[e];
        for (int c = 0; c < 3 && element_height(element) < ceiling; c++)
            disk.radius =
                max(disk.radius, element->bulge + hypot(element->corners[c].x - disk.centre.x,
                                                        element->corners[c].y - disk.centre.y));
    }
    disk.centre.z = min(box.most.z, ceiling);
    return disk;
}

static double lateral_distance(const Ball disks[2]) {
    return hypot(disks[0].centre.x - disks[1].centre.x, disks[0].centre.y - disks[1].centre.y);
}

static bool list_reached(const Side *side, double ceiling, Reached *reached) {
    const Numbering *numbering = &side->space->numbering;
    reached->dofs = array_create(numbering->dof_count, sizeof(uint32_t));
    reached->slots = array_create(numbering->dof_count, sizeof(uint32_t));
    if (!reached->dofs || !reached->slots)
        return false;
    for (size_t e = 0; e < side->space->element_count; e++)
        if (element_height(&side->layout.elements[e]) < ceiling)
            for (size_t i = numbering_start(numbering, e); i < numbering_start(numbering, e + 1);
                 i++)
                reached->slots[numbering->dofs[i]] = 1;
    for (uint32_t dof = 0; dof < numbering->dof_count; dof++)
        if (reached->slots[dof]) {
            reached->slots[dof] = (uint32_t)reached->dof_count;
            reached->dofs[reached->dof_count++] = dof;
        }
    return true;
}

/* w - kappa, without cancellation. */
static double excess_decay(const Making *making, double q) {
    return q > 0 ? q * q / (hypot(q, making->kappa) + making->kappa) : 0;
}

static double nepers_left(const Making *making, double q) {
    return max(making->nepers - excess_decay(making, q) * making->height, 1);
}

static double ceiling_at(const Making *making, double q) {
    return nepers_left(making, q) / excess_decay(making, q);
}

/* Of the pairs whose heights add up to `bottom` or more: the greatest lateral distance, and the
 * greatest rate at which their integrand changes with q. */
typedef struct Band {
    double bottom, span, reach;
} Band;

/* A pair belongs to the band i + j, if its heights lie in the steps i and j. */
static void find_bands(const Making *making, double nepers, double ceiling,
                       Band bands[BAND_COUNT]) {
    const PlaneSide *sides = making->job->sides;
    double tops =
        disk_below(&sides[0].side, ceiling).centre.z + disk_below(&sides[1].side, ceiling).centre.z;
    double step = max(min(ceiling, tops), making->height) / BAND_COUNT;
    Ball disks[2][BAND_COUNT];
    for (int b = 0; b < BAND_COUNT; b++) {
        bands[b] = (Band){b * step, 0, 2 * sqrt(nepers) / making->window_width};
        for (int side = 0; side < 2; side++)
            disks[side][b] = disk_below(&sides[side].side, min((b + 1) * step, ceiling));
        for (int i = 0; i <= b; i++) {
            const Ball pair[2] = {disks[0][i], disks[1][b - i]};
            if (pair[0].radius == 0 || pair[1].radius == 0)
                continue;
            double span = lateral_distance(pair) + pair[0].radius + pair[1].radius;
            bands[b].span = max(bands[b].span, span);
            bands[b].reach =
                max(bands[b].reach,
                    hypot(span, (pair[0].centre.z + pair[1].centre.z + making->height) / 2));
        }
    }
}

/* The greatest order that a band needs at q, for the phase of its span or its reach times a width.
 */
static int order_for(const Making *making, const Band *bands, double q, bool by_span,
                     double width) {
    int order = 1;
    for (const Band *band = bands; band < bands + BAND_COUNT; band++) {
        double nepers = nepers_left(making, q) - excess_decay(making, q) * band->bottom,
               phase = width * (by_span ? band->span : band->reach);
        int needed = nepers > 0 && phase > 0 ? bessel_order(phase, nepers) : 0;
        order = needed > order ? needed : order;
    }
    return order;
}

static size_t ring_size(const Making *making, const Band *bands, double q) {
    return (size_t)(order_for(making, bands, q, true, q) + SPARE_HARMONICS + 1) / 2;
}

/* d^2q / (8 pi^2 w), twice over for the conjugate half, with the decay down to both floors. */
static void add_ring(const Making *making, double q, double width, size_t count, Matrix waves) {
    double w = hypot(q, making->kappa), factors[POLARIZATION_COUNT];
    double weight = width * q / (4 * M_PI * w * (double)count) * exp(-w * making->height) *
                    erfc((q - making->window_at) / making->window_width) / 2;
    making->job->reflect(making->job->context, q, factors);
    for (size_t j = 0; j < count; j++) {
        double angle = M_PI * (double)j / (double)count;
        *matrix_at(waves, j, 0) = q * cos(angle);
        *matrix_at(waves, j, 1) = q * sin(angle);
        *matrix_at(waves, j, 2) = w;
        *matrix_at(waves, j, SHELL_CEILING) = ceiling_at(making, q);
        for (size_t p = 0; p < POLARIZATION_COUNT; p++)
            *matrix_at(waves, j, SHELL_WEIGHTS + p) = weight * factors[p];
    }
}

/* Starts at `from`, and lowers *to to where it ends. */
static bool make_shell(const Making *making, double from, double *to, Shell *shell) {
    const PlaneJob *job = making->job;
    double ceiling = ceiling_at(making, from), reach = 0;
    for (int side = 0; side < 2; side++)
        if (!list_reached(&job->sides[side].side, ceiling, &shell->reached[side]))
            return false;
    if (!shell->reached[0].dof_count || !shell->reached[1].dof_count)
        return true;
    Band bands[BAND_COUNT];
    find_bands(making, nepers_left(making, from), ceiling, bands);
    for (int b = 0; b < BAND_COUNT; b++)
        reach = max(reach, bands[b].reach);
    *to = min(*to, from + 2 * MOST_PHASE / reach);
    double order = max(order_for(making, bands, from, false, (*to - from) / 2),
                       nepers_left(making, from) / log(RHO));
    const LineRule *line =
        &job->sides->integrator.rules->lines[(int)min(order / 2 + 2, MAX_LINE_POINTS)];
    size_t count = 0;
    for (int i = 0; i < line->count; i++)
        count += ring_size(making, bands, from + (*to - from) * line->at[i]);
    shell->batch_count = divided_up(count, WAVE_BATCH);
    shell->waves =
        matrix_create(shell->batch_count * WAVE_BATCH, SHELL_WEIGHTS + POLARIZATION_COUNT);
    for (size_t i = 0, first = 0; shell->waves.data && i < (size_t)line->count; i++) {
        double q = from + (*to - from) * line->at[i];
        size_t size = ring_size(making, bands, q);
        add_ring(making, q, (*to - from) * line->weight[i], size,
                 matrix_rows(shell->waves, first, size));
        first += size;
    }
    return shell->waves.data != NULL;
}

/* Two neutral bodies at a lateral distance s are coupled by (height / s)^3 of what they would be
 * side by side, and the rule's errors are not. Returns the bodies' whole extent. */
static double choose_window(Making *making) {
    const Ball disks[2] = {disk_below(&making->job->sides[0].side, INFINITY),
                           disk_below(&making->job->sides[1].side, INFINITY)};
    double apart = lateral_distance(disks) - disks[0].radius - disks[1].radius;
    making->window_at = INFINITY;
    making->window_width = DBL_MAX;
    if (apart > making->height) {
        making->nepers += 3 * log(apart / making->height);
        making->window_width = 2 * sqrt(making->nepers) / apart;
        making->window_at = 2 * making->nepers / apart;
    }
    return lateral_distance(disks) + disks[0].radius + disks[1].radius + disks[0].centre.z +
           disks[1].centre.z + making->height;
}

bool shells_make(const PlaneJob *job, Shells *shells) {
    Making making = {job,
                     job->sides->form->fields.green.k,
                     job->sides[0].floor + job->sides[1].floor,
                     job->nepers,
                     0,
                     0};
    double extent = choose_window(&making), excess = making.nepers / making.height;
    double last = min(sqrt(excess * (excess + 2 * making.kappa)), 2 * making.window_at);
    /* Below 1 / extent a neutral body's part of the integral falls as q^3. */
    double to = max(job->least_singularity / 2, exp(-job->nepers / 3) / extent);
    *shells = (Shells){0};
    double from = 0;
    while (from < last) {
        to = min(to, last);
        if (!array_reserve(&shells->items, &shells->capacity, shells->count + 1, sizeof(Shell)))
            return false;
        shells->items[shells->count] = (Shell){0};
        if (!make_shell(&making, from, &to, &shells->items[shells->count++]))
            return false;
        from = to;
        to *= GROWTH;
    }
    return true;
}

void shells_destroy(Shells *shells) {
    for (Shell *shell = shells->items; shells->items && shell < shells->items + shells->count;
         shell++) {
        for (int side = 0; side < 2; side++) {
            free(shell->reached[side].dofs);
            free(shell->reached[side].slots);
        }
        matrix_destroy(&shell->waves);
    }
    free(shells->items);
    *shells = (Shells){0};
}
