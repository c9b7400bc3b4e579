/* With z along the normal, the surface is z = sum of c_i t_i(x, y, z), by least squares. One set of
 * terms spans the quadrics, so that the spheres, cylinders and cones of CAD come out exactly. The
 * other is a cubic jet (Cazals and Pouget, 2005), for any other surface. The better fit is kept.
 *
 * A cylinder or cone with vertices on its rims alone leaves the curvature along it open, and is
 * then taken as straight. All curved terms have a ridge, as strong as the data are doubtful. */
#include "geometry/smoothing/local_fit.h"

#include "base/numbers.h"

/* The terms are xz, yz; x, y; xx, xy, zz; yy; xxx, xxy, xyy, yyy. A set is a run of them. */
typedef struct TermSet {
    int first, end;
    size_t fewest_points;
} TermSet;

static const TermSet RULED = {0, 7, FIT_FEWEST_POINTS}, QUADRIC = {0, 8, FIT_FEWEST_POINTS},
                     CUBIC = {2, 12, 15};
enum { TERM_X = 2, TERM_Y = 3 };

static const double FAR_WEIGHT = 0.1; /* of the squares beyond the neighbours */
/* Below this pivot the points hardly tell yy, and the fit without it may be this much worse. */
static const double WEAK_PIVOT = 0.05, RULED_ALLOWANCE = 3;
/* Below this one they do not tell it at all. */
static const double NO_PIVOT = 1e-3;
/* Along a ruling the normal turns by at most this share of its greatest turn, and it runs near y.
 */
static const double RULING_TURN = 0.15, RULING_COSINE = 0.95;
static const double LEAST_RIDGE = 1e-6, NOISE_PER_FLATNESS = 0.1;

static Vec3 coordinates_of(const LocalFit *fit, Vec3 point) {
    Vec3 offset = vec3_sub(point, fit->origin);
    return (Vec3){vec3_dot(fit->axes[0], offset), vec3_dot(fit->axes[1], offset),
                  vec3_dot(fit->axes[2], offset)};
}

/* The terms at a point, followed by its height z. */
static void find_terms(Vec3 at, double terms[FIT_TERMS + 1]) {
    double x = at.x, y = at.y, z = at.z;
    const double all[] = {x * z, y * z,     x,         y,         x * x,     x * y, z * z,
                          y * y, x * x * x, x * x * y, x * y * y, y * y * y, z};
    for (int i = 0; i <= FIT_TERMS; i++)
        terms[i] = all[i];
}

double local_fit_distance(const LocalFit *fit, Vec3 point, Vec3 *normal) {
    const double *c = fit->coefficients;
    Vec3 at = coordinates_of(fit, point);
    double terms[FIT_TERMS + 1], x = at.x, y = at.y, z = at.z, excess = z;
    find_terms(at, terms);
    for (int i = 0; i < FIT_TERMS; i++)
        excess -= c[i] * terms[i];
    double along_x = c[0] * z + c[2] + 2 * c[4] * x + c[5] * y + 3 * c[8] * x * x +
                     2 * c[9] * x * y + c[10] * y * y;
    double along_y = c[1] * z + c[3] + c[5] * x + 2 * c[7] * y + c[9] * x * x + 2 * c[10] * x * y +
                     3 * c[11] * y * y;
    Vec3 gradient = vec3_scale(fit->axes[2], 1 - c[0] * x - c[1] * y - 2 * c[6] * z);
    gradient = vec3_step(vec3_step(gradient, -along_x, fit->axes[0]), -along_y, fit->axes[1]);
    double slope = vec3_norm(gradient);
    *normal = vec3_scale(gradient, 1 / slope);
    return excess / slope;
}

/* The line to a neighbour that has the origin's normal, as on a cone; zero if there is none. */
static Vec3 find_ruling(const Stencil *stencil) {
    double least = INFINITY, most = 0;
    Vec3 ruling = {0, 0, 0};
    for (size_t i = 0; i < stencil->neighbour_count; i++) {
        double turn = vec3_distance(stencil->normals[i], stencil->normal);
        ruling = turn < least ? vec3_sub(stencil->points[i], stencil->origin) : ruling;
        least = min(least, turn);
        most = max(most, turn);
    }
    return least < RULING_TURN * most ? ruling : (Vec3){0, 0, 0};
}

/* The directions in which the normals spread most and least, so that y runs along a cylinder. They
 * are scaled so that all coordinates reach 1. Returns the height. */
static double find_axes(const Stencil *stencil, LocalFit *fit) {
    Vec3 n = stencil->normal,
         u = vec3_unit(vec3_cross(n, vec3_sub(stencil->points[0], stencil->origin))),
         v = vec3_cross(n, u);
    double difference = 0, product = 0;
    for (size_t i = 0; i < stencil->count; i++) {
        double x = vec3_dot(stencil->normals[i], u), y = vec3_dot(stencil->normals[i], v);
        difference += x * x - y * y;
        product += 2 * x * y;
    }
    double angle = atan2(product, difference) / 2;
    u = vec3_step(vec3_scale(u, cos(angle)), sin(angle), v);
    Vec3 across = vec3_cross(find_ruling(stencil), n);
    bool has_ruling = fabs(vec3_dot(across, u)) > RULING_COSINE * vec3_norm(across);
    u = has_ruling ? vec3_unit(across) : u;
    *fit = (LocalFit){
        .origin = stencil->origin, .axes = {u, vec3_cross(n, u), n}, .is_open_ended = !has_ruling};
    Vec3 reach = {0, 0, 0};
    for (size_t i = 0; i < stencil->count; i++) {
        Vec3 at = vec3_abs(coordinates_of(fit, stencil->points[i]));
        reach = (Vec3){max(reach.x, at.x), max(reach.y, at.y), max(reach.z, at.z)};
        fit->height = i < stencil->neighbour_count ? reach.z : fit->height;
    }
    fit->axes[0] = vec3_scale(fit->axes[0], 1 / reach.x);
    fit->axes[1] = vec3_scale(fit->axes[1], 1 / reach.y);
    return reach.z;
}

/* The lower triangle of the weighted products of the terms and z. */
typedef struct Products {
    double sums[FIT_TERMS + 1][FIT_TERMS + 1];
    double weight;
} Products;

static double weight_of(const Stencil *stencil, size_t point) {
    return point < stencil->neighbour_count ? 1 : FAR_WEIGHT;
}

static void sum_products(const Stencil *stencil, const LocalFit *fit, Products *products) {
    *products = (Products){0};
    for (size_t p = 0; p < stencil->count; p++) {
        double terms[FIT_TERMS + 1], weight = weight_of(stencil, p);
        find_terms(coordinates_of(fit, stencil->points[p]), terms);
        for (int i = 0; i <= FIT_TERMS; i++)
            for (int j = 0; j <= i; j++)
                products->sums[i][j] += weight * terms[i] * terms[j];
        products->weight += weight;
    }
}

/* The normal equations, by Cholesky's factors. Returns the last pivot: the part of the last term
 * that the others cannot stand for. */
static double solve(const Products *products, TermSet set, double ridge, double *c) {
    double factor[FIT_TERMS][FIT_TERMS];
    for (int i = 0; i < FIT_TERMS; i++)
        c[i] = 0;
    for (int i = set.first; i < set.end; i++) {
        for (int j = set.first; j <= i; j++) {
            double sum = products->sums[i][j];
            for (int k = set.first; k < j; k++)
                sum -= factor[i][k] * factor[j][k];
            double shift = i == TERM_X || i == TERM_Y ? 0 : ridge * ridge;
            factor[i][j] = j < i ? sum / factor[j][j] : sqrt(sum + shift);
        }
        c[i] = products->sums[FIT_TERMS][i];
        for (int k = set.first; k < i; k++)
            c[i] -= factor[i][k] * c[k];
        c[i] /= factor[i][i];
    }
    for (int i = set.end - 1; i >= set.first; i--) {
        for (int k = i + 1; k < set.end; k++)
            c[i] -= factor[k][i] * c[k];
        c[i] /= factor[i][i];
    }
    return factor[set.end - 1][set.end - 1];
}

/* Infinite if the solution failed. */
static double residual_of(const Stencil *stencil, const LocalFit *fit, TermSet set, double weight) {
    double squares = 0, count = (double)stencil->count;
    for (size_t p = 0; p < stencil->count; p++) {
        Vec3 normal;
        double distance = local_fit_distance(fit, stencil->points[p], &normal);
        squares += weight_of(stencil, p) * distance * distance;
    }
    return squares >= 0 ? sqrt(squares / weight * count / (count - (set.end - set.first)))
                        : INFINITY;
}

static LocalFit fit_terms(const Stencil *stencil, const Products *products, LocalFit fit,
                          TermSet set, double noise) {
    for (int pass = 0; pass < 2; pass++) {
        solve(products, set, max(LEAST_RIDGE, noise * vec3_norm(fit.axes[2])), fit.coefficients);
        fit.residual = residual_of(stencil, &fit, set, products->weight);
        if (!(fit.residual > 3 * noise) || !isfinite(fit.residual))
            break;
        noise = fit.residual;
    }
    return fit;
}

bool local_fit_find(const Stencil *stencil, double flatness, LocalFit *fit) {
    double height = find_axes(stencil, fit);
    bool lacks_ruling = fit->is_open_ended;
    fit->is_open_ended = false;
    if (height <= flatness)
        return true;
    if (stencil->count < QUADRIC.fewest_points)
        return false;
    fit->axes[2] = vec3_scale(fit->axes[2], 1 / height);
    Products products;
    sum_products(stencil, fit, &products);
    double noise = NOISE_PER_FLATNESS * flatness, spare[FIT_TERMS];
    *fit = fit_terms(stencil, &products, *fit, QUADRIC, noise);
    double pivot = solve(&products, QUADRIC, LEAST_RIDGE, spare);
    if (!(pivot > WEAK_PIVOT)) {
        LocalFit ruled = fit_terms(stencil, &products, *fit, RULED, noise);
        if (ruled.residual <= RULED_ALLOWANCE * max(fit->residual, noise)) {
            *fit = ruled;
            fit->is_open_ended = lacks_ruling && pivot < NO_PIVOT;
            return isfinite(fit->residual);
        }
    }
    if (fit->residual > noise && stencil->count >= CUBIC.fewest_points) {
        LocalFit cubic = fit_terms(stencil, &products, *fit, CUBIC, noise);
        *fit = cubic.residual < fit->residual ? cubic : *fit;
    }
    return isfinite(fit->residual);
}
