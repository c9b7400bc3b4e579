/* Segments do not cross, so between the ends of any two they keep their order along z. */
#include "proximity/section.h"

#include <math.h>
#include <stdlib.h>

#include "base/numbers.h"
#include "proximity/adaptive.h"

/* Gauss's rule takes a piece over which the plates' energy changes by this many e-folds; the
 * midpoint rule takes one with the second. Both then leave about 1e-6. */
static const double GAUSS_RANGE = 0.7, MIDPOINT_RANGE = 0.004;

/* Further e-folds of a massive field's decay add nothing. */
static const double DECAY_RANGE = 40;

void section_add(Section *section, Segment segment) {
    if (segment.y[0] == segment.y[1])
        return;
    if (segment.y[0] > segment.y[1])
        segment =
            (Segment){{segment.y[1], segment.y[0]}, {segment.z[1], segment.z[0]}, segment.moves};
    section->segments[section->count++] = segment;
}

static double height_at(const Segment *segment, double y) {
    double share = (y - segment->y[0]) / (segment->y[1] - segment->y[0]);
    return segment->z[0] + share * (segment->z[1] - segment->z[0]);
}

static CasimirProximity law_at(void *law, double separation) {
    return plate_law_at(law, separation);
}

/* Over separations that run evenly from one to the other. */
static CasimirProximity mean_of_law(PlateLaw *law, double first, double second) {
    double least = max(min(first, second), law->least_separation), most = max(first, second);
    if ((most - least) * (4 / least + law->decay) < MIDPOINT_RANGE)
        return plate_law_at(law, (least + most) / 2);
    CasimirProximity mean = {0, 0};
    double from = least;
    while (from < most && law->decay * (from - least) < DECAY_RANGE) {
        double to = min(from + GAUSS_RANGE / (4 / from + law->decay), most);
        proximity_add(&mean, 1 / (most - least),
                      integral_by_gauss((Integrand){law_at, law}, from, to));
        from = to;
    }
    return mean;
}

/* All these segments span the strip. They are nearly in order from the strip before. */
static void add_strip(Segment *segments, size_t count, double from, double to, PlateLaw *law,
                      CasimirProximity *sum) {
    double middle = (from + to) / 2;
    for (size_t i = 1; i < count; i++) {
        Segment segment = segments[i];
        size_t place = i;
        for (; place > 0 && height_at(&segments[place - 1], middle) > height_at(&segment, middle);
             place--)
            segments[place] = segments[place - 1];
        segments[place] = segment;
    }
    for (const Segment *upper = segments + 1; upper < segments + count; upper++) {
        const Segment *lower = upper - 1;
        if (lower->moves == upper->moves)
            continue;
        CasimirProximity mean = mean_of_law(law, height_at(upper, from) - height_at(lower, from),
                                            height_at(upper, to) - height_at(lower, to));
        mean.force *= upper->moves ? 1 : -1;
        proximity_add(sum, to - from, mean);
    }
}

static int compare_starts(const void *left, const void *right) {
    double a = ((const Segment *)left)->y[0], b = ((const Segment *)right)->y[0];
    return (a > b) - (a < b);
}

/* The segments that span the present strip are kept at the front of the array. */
CasimirProximity section_integrate(Section *section, PlateLaw *law) {
    Segment *segments = section->segments;
    CasimirProximity sum = {0, 0};
    if (section->count > 0)
        qsort(segments, section->count, sizeof *segments, compare_starts);
    double from = -INFINITY;
    for (size_t next = 0, spanning = 0; next < section->count || spanning > 0;) {
        while (next < section->count && segments[next].y[0] <= from)
            segments[spanning++] = segments[next++];
        double to = next < section->count ? segments[next].y[0] : INFINITY;
        size_t kept = 0;
        for (size_t i = 0; i < spanning; i++)
            if (segments[i].y[1] > from) {
                to = min(to, segments[i].y[1]);
                segments[kept++] = segments[i];
            }
        spanning = kept;
        add_strip(segments, spanning, from, to, law, &sum);
        from = to;
    }
    section->count = 0;
    return sum;
}
