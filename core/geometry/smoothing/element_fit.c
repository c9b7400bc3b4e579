/* A node starts near the surface, on a map that is nearly even, and is cast onto it along the blend
 * of the corners' normals. Both are smooth over the element, so the polynomial converges fast. */
#include "geometry/smoothing/element_fit.h"

#include "base/numbers.h"
#include "base/simplex.h"

enum { DEGREE = POLYNOMIAL_DEGREE };

/* Interpolation on an even lattice errs most in the outermost cells. */
static const double ON_SIDE[] = {0.06, 0.42, 0.76, 0.94};
static const double INSIDE[][3] = {{0.86, 0.07, 0.07}, {0.46, 0.47, 0.07}, {0.22, 0.22, 0.56}};

/* Of the element's length: a point that moves further has met some other part of the surface. */
static const double LONGEST_CAST = 0.2;
/* The least cosine between the normal at an element's centroid and elsewhere. */
static const double LEAST_COSINE = 0.75;

double element_length(const ElementFrame *frame) {
    double length = 0;
    for (int c = 0; c < 3; c++)
        length = max(length,
                     vec3_distance(frame->corners[c]->point, frame->corners[(c + 1) % 3]->point));
    return length;
}

static Vec3 direction_at(const ElementFrame *frame, const double l[3]) {
    Vec3 sum = {0, 0, 0};
    for (int c = 0; c < 3; c++)
        sum = vec3_step(sum, frame->corners[c]->is_point ? 1e-6 * l[c] : l[c],
                        frame->corners[c]->normal);
    return vec3_unit(sum);
}

/* The search starts at the nearest corner that is no cone's point. */
static bool cast(const Interpolant *interpolant, const ElementFrame *frame, const double l[3],
                 Vec3 *point, uint32_t *facet) {
    int nearest = 0;
    for (int c = 1; c < 3; c++)
        if (l[c] - frame->corners[c]->is_point > l[nearest] - frame->corners[nearest]->is_point)
            nearest = c;
    *facet = frame->corners[nearest]->first_corner / 3;
    Vec3 start = *point;
    return interpolant_cast(interpolant, direction_at(frame, l), facet, point) &&
           vec3_distance(start, *point) < LONGEST_CAST * element_length(frame);
}

static bool cast_on_side(const Interpolant *interpolant, const ElementFrame *frame, int side,
                         double t, Vec3 *point) {
    double l[3] = {0};
    uint32_t facet;
    l[side] = 1 - t;
    l[(side + 1) % 3] = t;
    if (!frame->is_crease[side])
        return cast(interpolant, frame, l, point, &facet);
    *point = interpolant_crease_point(interpolant, frame->corners[side],
                                      frame->corners[(side + 1) % 3], *point);
    return true;
}

static Vec3 *side_node(PolynomialMap *map, int side, int k) {
    return &map->nodes[polynomial_side_node(side, k)];
}

void element_straighten_side(PolynomialMap *map, int side) {
    for (int k = 1; k < DEGREE; k++)
        *side_node(map, side, k) =
            vec3_lerp(*side_node(map, side, 0), *side_node(map, side, DEGREE), (double)k / DEGREE);
}

bool element_fit_side(const Interpolant *interpolant, const ElementFrame *frame, int side,
                      PolynomialMap *map) {
    const Fan *from = frame->corners[side], *to = frame->corners[(side + 1) % 3];
    CubicCurve guess = cubic_between(from, to, frame->is_crease[side]);
    Vec3 along = vec3_unit(vec3_sub(to->point, from->point));
    *side_node(map, side, 0) = from->point;
    *side_node(map, side, DEGREE) = to->point;
    double bulge = 0;
    for (int k = 1; k < DEGREE; k++) {
        Vec3 *node = side_node(map, side, k);
        *node = cubic_point(&guess, (double)k / DEGREE);
        if (!cast_on_side(interpolant, frame, side, (double)k / DEGREE, node))
            return false;
        bulge = max(bulge, vec3_norm(vec3_cross(vec3_sub(*node, from->point), along)));
    }
    if (bulge <= interpolant->samples.flatness)
        element_straighten_side(map, side);
    return true;
}

/* A side's offset from its chord over t (1 - t), which is a polynomial through the inner nodes. */
static Vec3 side_excess(PolynomialMap *map, int side, double t) {
    Vec3 sum = {0, 0, 0};
    for (int k = 1; k < DEGREE; k++) {
        double at = (double)k / DEGREE, weight = 1 / (at * (1 - at));
        for (int j = 1; j < DEGREE; j++)
            weight *= j == k ? 1 : (DEGREE * t - j) / (k - j);
        sum = vec3_step(
            sum, weight,
            vec3_sub(*side_node(map, side, k),
                     vec3_lerp(*side_node(map, side, 0), *side_node(map, side, DEGREE), at)));
    }
    return sum;
}

/* The sides are blended as by Szabo and Babuska (1991). */
bool element_fit_inside(const Interpolant *interpolant, const ElementFrame *frame,
                        PolynomialMap *map) {
    for (int j = 1; j < DEGREE; j++)
        for (int i = 1; i + j < DEGREE; i++) {
            const double l[3] = {(double)(DEGREE - i - j) / DEGREE, (double)i / DEGREE,
                                 (double)j / DEGREE};
            Vec3 node = map->nodes[0];
            for (int c = 0; c < 3; c++) {
                double from = l[c], to = l[(c + 1) % 3];
                node = vec3_step(node, from, vec3_sub(*side_node(map, c, 0), map->nodes[0]));
                node = vec3_step(node, from * to, side_excess(map, c, (1 + to - from) / 2));
            }
            uint32_t facet;
            if (interpolant && !cast(interpolant, frame, l, &node, &facet))
                return false;
            map->nodes[polynomial_node(i, j)] = node;
        }
    return true;
}

static bool check_inside(const Interpolant *interpolant, const ElementFrame *frame,
                         const double l[3], ElementFit *fit, double weight) {
    Vec3 point = polynomial_point(&fit->map, l[1], l[2]), cast_point = point;
    uint32_t facet;
    if (!cast(interpolant, frame, l, &cast_point, &facet))
        return false;
    fit->miss = max(fit->miss, vec3_distance(point, cast_point));
    fit->doubt += weight * interpolant->doubts[facet];
    return true;
}

bool element_fit_check(const Interpolant *interpolant, const ElementFrame *frame,
                       const double *extra, ElementFit *fit) {
    const size_t inner_count = sizeof INSIDE / sizeof *INSIDE;
    fit->miss = fit->doubt = 0;
    for (int c = 0; c < 3; c++) {
        for (size_t i = 0; i < sizeof ON_SIDE / sizeof *ON_SIDE; i++) {
            double l[3] = {0};
            l[c] = 1 - ON_SIDE[i];
            l[(c + 1) % 3] = ON_SIDE[i];
            Vec3 point = polynomial_point(&fit->map, l[1], l[2]), cast_point = point;
            if (!cast_on_side(interpolant, frame, c, ON_SIDE[i], &cast_point))
                return false;
            fit->miss = max(fit->miss, vec3_distance(point, cast_point));
        }
        for (size_t i = 0; i < inner_count; i++) {
            const double l[3] = {INSIDE[i][c], INSIDE[i][(c + 1) % 3], INSIDE[i][(c + 2) % 3]};
            if (!check_inside(interpolant, frame, l, fit, 1 / (3.0 * (double)inner_count)))
                return false;
        }
    }
    return !extra || check_inside(interpolant, frame, extra, fit, 0);
}

static Vec3 normal_at(const PolynomialMap *map, double u, double v) {
    const double step = 1e-4;
    return triangle_normal((const Vec3[]){polynomial_point(map, u, v),
                                          polynomial_point(map, u + step, v),
                                          polynomial_point(map, u, v + step)});
}

double element_regularity(const PolynomialMap *map, int steps) {
    Vec3 middle = normal_at(map, 1 / 3.0, 1 / 3.0), up = vec3_unit(middle);
    double most = vec3_norm(middle), least = most;
    for (int j = 0; j <= steps; j++)
        for (int i = 0; i + j <= steps; i++) {
            Vec3 normal = normal_at(map, (double)i / steps, (double)j / steps);
            if (!(vec3_dot(normal, up) > LEAST_COSINE * vec3_norm(normal)))
                return 0;
            least = min(least, vec3_norm(normal));
            most = max(most, vec3_norm(normal));
        }
    return least / most;
}
