/* A fan's normal is that of its own fit, where the surface around it is smooth.
 *
 * But CAD joins planes, cylinders and spheres with a jump of curvature, and a fit across the joint
 * is poor. A fan near one takes over a neighbour's far better fit, if it lies on that. CAD also
 * leaves what is straight undivided, so a face far larger than the rest of a fan is tangent to the
 * surface.
 */
#include "base/memory.h"
#include "base/numbers.h"
#include "base/sets.h"
#include "geometry/smoothing/samples.h"

enum { MOST_POINTS = 512, MOST_RINGS = 4, ADOPTION_SWEEPS = 3 };
/* A stencil does not grow through the hub of more triangles than this. */
enum { MOST_SPOKES = 32 };

/* Residuals over the neighbours' height: of a fit that is as good as exact, and of one that is of
 * use. */
static const double EXACT_FIT = 3e-3, USEFUL_FIT = 0.15;
/* What a fit misses a third ring by, over its residual, where the surface is smooth. */
static const double MISS_BEYOND = 20;
static const double FAR_BETTER = 0.1, FAR_LARGER = 5;
/* Of the angle between a straight line of the surface and the tangent planes at its ends. */
static const double RULING_SINE = 1e-3;

typedef struct FaceSize {
    double area, perimeter;
} FaceSize;

typedef struct Fitting {
    Samples *samples;
    FaceSize *faces; /* at each face's least triangle */
    uint32_t *seen;  /* for each fan, one more than the last whose stencil had it */
    uint32_t members[MOST_POINTS];
    Vec3 points[MOST_POINTS], normals[MOST_POINTS];
    size_t count;
} Fitting;

/* A triangle counts as its own area, or as the square of its face's width if that is more. A flat
 * face may be cut into slivers, while a flat ring on top of a torus is only as wide as its
 * triangles. */
static double face_area(const Fitting *fitting, uint32_t corner) {
    Facets *facets = &fitting->samples->facets;
    const FaceSize *face = &fitting->faces[sets_find(facets->faces, corner / 3)];
    double width = 2 * face->area / face->perimeter;
    return max(vec3_norm(facets_normal(facets, corner / 3)) / 2, width * width);
}

static void measure_faces(Fitting *fitting) {
    Facets *facets = &fitting->samples->facets;
    for (uint32_t side = 0; side < 3 * facets->arrays->triangle_count; side++) {
        uint32_t face = sets_find(facets->faces, side / 3), twin = facets->twins[side];
        if (side % 3 == 0)
            fitting->faces[face].area += vec3_norm(facets_normal(facets, side / 3)) / 2;
        if (twin == NO_INDEX || sets_find(facets->faces, twin / 3) != face)
            fitting->faces[face].perimeter += vec3_norm(facets_side(facets, side));
    }
}

/* With the weights of Max (1999), which are exact on a sphere, over the faces of at least this
 * area. */
static Vec3 mean_normal(const Fitting *fitting, const Fan *fan, double least_area) {
    const Samples *samples = fitting->samples;
    Vec3 sum = {0, 0, 0};
    for (uint32_t c = fan->first_corner; c != NO_INDEX; c = samples_next_corner(samples, fan, c)) {
        Vec3 out = facets_side(&samples->facets, c),
             in = facets_side(&samples->facets, corner_ahead(c, 2));
        if (least_area == 0 || face_area(fitting, c) >= least_area)
            sum = vec3_step(sum, 1 / (vec3_dot(out, out) * vec3_dot(in, in)), vec3_cross(in, out));
    }
    return vec3_unit(vec3_norm(sum) > 0 ? sum
                                        : facets_normal(&samples->facets, fan->first_corner / 3));
}

/* On a smooth surface the triangles tilt from the normal about as much as from each other. Around a
 * cone's point they tilt by far more. */
static bool is_pointed(const Samples *samples, const Fan *fan) {
    double tilt = 1, bend = 1; /* the least cosines */
    for (uint32_t c = fan->first_corner; c != NO_INDEX; c = samples_next_corner(samples, fan, c)) {
        Vec3 normal = vec3_unit(facets_normal(&samples->facets, c / 3));
        uint32_t twin = samples->facets.twins[c];
        tilt = min(tilt, vec3_dot(normal, fan->normal));
        if (twin != NO_INDEX)
            bend =
                min(bend, vec3_dot(normal, vec3_unit(facets_normal(&samples->facets, twin / 3))));
    }
    return acos(max(tilt, -1)) >
           clamp(2 * acos(max(bend, -1)), samples->crease / 2, min(1.5 * samples->crease, 1.3));
}

static size_t spoke_count(const Samples *samples, const Fan *fan, size_t most) {
    size_t count = 0;
    for (uint32_t c = fan->first_corner; c != NO_INDEX && count <= most;
         c = samples_next_corner(samples, fan, c))
        count++;
    return count;
}

static void add_neighbours(Fitting *fitting, const Fan *fan, uint32_t centre) {
    const Samples *samples = fitting->samples;
    for (uint32_t c = fan->first_corner; c != NO_INDEX; c = samples_next_corner(samples, fan, c))
        for (uint32_t step = 1; step < 3 && fitting->count < MOST_POINTS; step++) {
            uint32_t other = samples->fan_of[corner_ahead(c, step)];
            if (fitting->seen[other] == centre + 1)
                continue;
            fitting->seen[other] = centre + 1;
            fitting->members[fitting->count] = other;
            fitting->normals[fitting->count] =
                samples->fans[samples->fans[other].is_point ? centre : other].normal;
            fitting->points[fitting->count++] = samples->fans[other].point;
        }
}

/* Adds the neighbours of the members from `first` on. */
static void add_ring(Fitting *fitting, size_t first, uint32_t centre) {
    const Samples *samples = fitting->samples;
    for (size_t i = first, end = fitting->count; i < end; i++) {
        const Fan *member = &samples->fans[fitting->members[i]];
        if (!member->is_point && spoke_count(samples, member, MOST_SPOKES) <= MOST_SPOKES)
            add_neighbours(fitting, member, centre);
    }
}

static bool is_flat(const Stencil *stencil, double flatness) {
    for (size_t i = 0; i < stencil->count; i++)
        if (fabs(vec3_dot(vec3_sub(stencil->points[i], stencil->origin), stencil->normal)) >
            flatness)
            return false;
    return true;
}

/* Two rings of a regular mesh lie in five rows, and some conic passes through any five points. So a
 * fit that seems exact is tried on a third ring. */
static void try_further(Fitting *fitting, size_t last_ring, uint32_t centre) {
    LocalFit *fit = &fitting->samples->fits[centre];
    size_t first = fitting->count;
    add_ring(fitting, last_ring, centre);
    for (size_t i = first; i < fitting->count; i++) {
        Vec3 normal;
        double miss = fabs(local_fit_distance(fit, fitting->points[i], &normal));
        fit->residual = max(fit->residual, min(miss / MISS_BEYOND, USEFUL_FIT * fit->height));
    }
}

static void fit_fan(Fitting *fitting, uint32_t index) {
    Samples *samples = fitting->samples;
    Fan *fan = &samples->fans[index];
    if (fan->is_point || spoke_count(samples, fan, MOST_POINTS) > MOST_POINTS / 2)
        return;
    fitting->count = 0;
    fitting->seen[index] = index + 1;
    add_neighbours(fitting, fan, index);
    Stencil stencil = {fan->point,       fan->normal,    fitting->points,
                       fitting->normals, fitting->count, fitting->count};
    size_t rings = 1, last_ring = 0;
    bool grows = fan->is_open || !is_flat(&stencil, samples->flatness);
    for (; grows && rings < MOST_RINGS && (rings < 2 || stencil.count < FIT_FEWEST_POINTS);
         rings++) {
        add_ring(fitting, last_ring, index);
        last_ring = stencil.count;
        stencil.count = fitting->count;
    }
    LocalFit *fit = &samples->fits[index];
    if (!local_fit_find(&stencil, samples->flatness, fit) ||
        !(fit->residual <= max(USEFUL_FIT * fit->height, samples->flatness)))
        return;
    fan->fit = index;
    if (rings == 2 && fit->residual < max(MISS_BEYOND * EXACT_FIT * fit->height, samples->flatness))
        try_further(fitting, last_ring, index);
}

static double residual_at(const Samples *samples, const Fan *fan) {
    return fan->fit == NO_INDEX ? INFINITY : samples->fits[fan->fit].residual;
}

static bool is_exact(const Samples *samples, const Fan *fan) {
    return fan->fit != NO_INDEX &&
           residual_at(samples, fan) <=
               max(EXACT_FIT * samples->fits[fan->fit].height, samples->flatness);
}

static void adopt_better_fit(const Samples *samples, Fan *fan) {
    for (uint32_t c = fan->first_corner; c != NO_INDEX; c = samples_next_corner(samples, fan, c))
        for (uint32_t step = 1; step < 3; step++) {
            const Fan *other = samples_fan(samples, c, step);
            double allowed = max(3 * residual_at(samples, other), samples->flatness);
            Vec3 normal;
            if (is_exact(samples, other) && allowed < FAR_BETTER * residual_at(samples, fan) &&
                fabs(local_fit_distance(&samples->fits[other->fit], fan->point, &normal)) <=
                    allowed &&
                vec3_angle(normal, fan->normal) < samples->crease)
                fan->fit = other->fit;
        }
}

/* The area from which a fan's faces count as large, if it has far smaller ones; otherwise 0. */
static double large_area(const Fitting *fitting, const Fan *fan) {
    double least = INFINITY, most = 0;
    for (uint32_t c = fan->first_corner; c != NO_INDEX;
         c = samples_next_corner(fitting->samples, fan, c)) {
        least = min(least, face_area(fitting, c));
        most = max(most, face_area(fitting, c));
    }
    return most > FAR_LARGER * least ? most / FAR_LARGER : 0;
}

/* Whether a straight line of the surface leads from the fan to where far smaller faces begin, as
 * from the base of a cone to its rounded tip. The fan's fit is then bent by those. */
static bool ends_ruling(const Fitting *fitting, const Fan *fan) {
    const Samples *samples = fitting->samples;
    for (uint32_t c = fan->first_corner; c != NO_INDEX; c = samples_next_corner(samples, fan, c)) {
        const Fan *other = samples_fan(samples, c, 1);
        Vec3 along = vec3_unit(vec3_sub(other->point, fan->point));
        if (samples->facets.twins[c] == NO_INDEX ||
            fabs(vec3_dot(along, fan->normal)) > RULING_SINE ||
            spoke_count(samples, other, MOST_SPOKES) > MOST_SPOKES)
            continue;
        double large = large_area(fitting, other);
        if (large > 0 && face_area(fitting, c) >= large &&
            fabs(vec3_dot(along, mean_normal(fitting, other, large))) <= RULING_SINE)
            return true;
    }
    return false;
}

static void choose_normal(const Fitting *fitting, Fan *fan) {
    const Samples *samples = fitting->samples;
    bool exact = is_exact(samples, fan);
    double large = exact ? 0 : large_area(fitting, fan);
    if (large > 0 || (!exact && ends_ruling(fitting, fan))) {
        fan->fit = NO_INDEX;
        fan->normal = mean_normal(fitting, fan, large);
    } else if (fan->fit != NO_INDEX) {
        Vec3 normal;
        local_fit_distance(&samples->fits[fan->fit], fan->point, &normal);
        if (vec3_angle(normal, fan->normal) < samples->crease)
            fan->normal = normal;
        else
            fan->fit = NO_INDEX;
    }
}

static void find_normals(Fitting *fitting) {
    Samples *samples = fitting->samples;
    Fan *fans = samples->fans, *end = fans + samples->fan_count;
    measure_faces(fitting);
    for (Fan *fan = fans; fan < end; fan++) {
        fan->normal = mean_normal(fitting, fan, 0);
        fan->is_point = is_pointed(samples, fan);
    }
    for (uint32_t f = 0; f < samples->fan_count; f++)
        fit_fan(fitting, f);
    for (int sweep = 0; sweep < ADOPTION_SWEEPS; sweep++)
        for (Fan *fan = fans; fan < end; fan++)
            if (!fan->is_point && FAR_BETTER * residual_at(samples, fan) > samples->flatness)
                adopt_better_fit(samples, fan);
    for (Fan *fan = fans; fan < end; fan++) {
        choose_normal(fitting, fan);
        fan->is_exact = is_exact(samples, fan);
    }
}

bool samples_find_normals(Samples *samples) {
    Fitting fitting = {.samples = samples,
                       .faces =
                           array_create(samples->facets.arrays->triangle_count, sizeof(FaceSize)),
                       .seen = array_create(samples->fan_count, sizeof(uint32_t))};
    bool ok = fitting.faces && fitting.seen;
    if (ok)
        find_normals(&fitting);
    free(fitting.faces);
    free(fitting.seen);
    return ok;
}
