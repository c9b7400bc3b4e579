/* The distance from a point to a figure's surface, quickly and to 1%. */
#include "base/simplex.h"
#include "geometry/distance/figure.h"
#include "geometry/distance/patch.h"

/* Parts that cannot come nearer than this share of the best distance are passed over. */
static const double WORTHWHILE = 0.994;
enum { MAX_SPLITS = 24, MAX_ITERATIONS = 100 };

/* The nearest point is x_i = a_i^2 p_i / (s + a_i^2 - least a^2), with s > 0 such that it is on the
 * surface. 1 / |x / a| is concave and rising in s, so Newton's method climbs to it from below. */
static double ellipsoid_distance(const double *semi_axes, int dimension, Vec3 point) {
    double least = INFINITY, p[3] = {fabs(point.x), fabs(point.y), fabs(point.z)}, shifts[3], s = 0;
    for (int i = 0; i < dimension; i++)
        least = min(least, semi_axes[i]);
    for (int i = 0; i < dimension; i++) {
        p[i] = max(p[i], 1e-12 * least); /* off the planes of symmetry, where s can vanish */
        shifts[i] = semi_axes[i] * semi_axes[i] - least * least;
        s = max(s, semi_axes[i] * p[i] - shifts[i]);
    }
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        double sum = 0, slope = 0;
        for (int i = 0; i < dimension; i++) {
            double inverse = 1 / (s + shifts[i]), ratio = semi_axes[i] * p[i] * inverse;
            sum += ratio * ratio;
            slope += ratio * ratio * inverse;
        }
        double step = (sqrt(sum) - 1) * sum / slope;
        s += step;
        if (step < 1e-9 * s)
            break;
    }
    double sum = 0;
    for (int i = 0; i < dimension; i++)
        sum += p[i] * p[i] / ((s + shifts[i]) * (s + shifts[i]));
    return fabs(s - least * least) * sqrt(sum);
}

static double cylinder_distance(double radius, double height, Vec3 point) {
    double out = sqrt(point.x * point.x + point.y * point.y) - radius;
    double up = fabs(point.z) - height / 2;
    return out > 0 && up > 0 ? sqrt(out * out + up * up) : fabs(max(out, up));
}

static double patch_distance(const Patch *patch, Vec3 point, double best, int splits) {
    double shares[3],
        distance = simplex_nearest(patch->points, patch_corners(patch), point, shares);
    if (patch->count < 6 || splits == MAX_SPLITS)
        return min(best, distance);
    double bulge = patch_bulge(patch);
    best = min(best, distance + bulge);
    for (int i = 0; i < 4 && distance - bulge < WORTHWHILE * best; i++) {
        Patch quarter;
        patch_quarter(patch, i, &quarter);
        best = patch_distance(&quarter, point, best, splits + 1);
    }
    return best;
}

/* The square of a lower bound: the distance to the box, or to the round plate that holds its slab.
 */
static double node_square_distance(const Tree *tree, size_t node, Vec3 point) {
    const Slab *slab = &tree->slabs[node];
    Box box = tree->boxes.nodes[node].box;
    Vec3 offset = vec3_sub(point, box_centre(box)), half = box_half(box);
    Vec3 past = vec3_sub(vec3_abs(offset), half);
    Vec3 outside = {max(past.x, 0), max(past.y, 0), max(past.z, 0)};
    double height = vec3_dot(offset, slab->normal);
    double above = max(0, max(height - slab->high, slab->low - height));
    double aside = max(0, vec3_norm(vec3_step(offset, -height, slab->normal)) - vec3_norm(half));
    return max(vec3_dot(outside, outside), above * above + aside * aside);
}

static double tree_distance(const Figure *figure, size_t index, Vec3 point, double best) {
    const Tree *tree = &figure->tree;
    const BoxNode *node = &tree->boxes.nodes[index];
    for (uint32_t i = 0; i < node->count; i++) {
        Patch patch;
        patch_load(figure->shape->facets, tree->boxes.order[node->first + i], &patch);
        best = patch_distance(&patch, point, best, 0);
    }
    if (node->count > 0)
        return best;
    double lower[2] = {node_square_distance(tree, node->first, point),
                       node_square_distance(tree, node->first + 1, point)};
    for (size_t turn = 0; turn < 2; turn++) {
        size_t child = turn ^ (lower[1] < lower[0]);
        if (lower[child] < (WORTHWHILE * best) * (WORTHWHILE * best))
            best = tree_distance(figure, node->first + child, point, best);
    }
    return best;
}

double figure_point_distance(const Figure *figure, Vec3 point) {
    const CasimirShapeSpec *spec = &figure->shape->spec;
    switch (spec->type) {
    case CASIMIR_SPHERE:
    case CASIMIR_CIRCLE:
        return fabs(vec3_norm(point) - spec->radius);
    case CASIMIR_ELLIPSOID:
    case CASIMIR_ELLIPSE:
        return ellipsoid_distance(spec->semi_axes, figure->shape->dimension, point);
    case CASIMIR_CYLINDER:
    case CASIMIR_DISK:
        return cylinder_distance(spec->radius, spec->height, point);
    case CASIMIR_TORUS:
        return fabs(hypot(hypot(point.x, point.y) - spec->major_radius, point.z) -
                    spec->minor_radius);
    case CASIMIR_PLANE:
        return fabs(point.z);
    default:
        return tree_distance(figure, 0, point, INFINITY);
    }
}
