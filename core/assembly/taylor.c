/* With D the vector between the centres,
 *
 *     g(D + R0 a - R1 b) = sum of (d^(alpha + beta) g)(D) (R0 a)^alpha (-R1 b)^beta / alpha! beta!
 *
 * The derivatives follow from the g_n of green.h by McMurchie and Davidson's (1978) recurrence,
 * d^(alpha + c) g_n = D_c d^alpha g_(n+1) + alpha_c d^(alpha - c) g_(n+1), here in units of |D|. */
#include "assembly/taylor.h"

#include <cblas.h>

#include "assembly/cross_plan.h"
#include "base/memory.h"

enum { MAX_ORDER = 9, MAX_TOTAL_ORDER = 2 * MAX_ORDER + 1 };

typedef struct Powers {
    int of[3];
} Powers;

static int order_of(Powers p) {
    return p.of[0] + p.of[1] + p.of[2];
}

/* Monomials are ordered by their degree, then by that in y and z, then by that in z. */
static size_t index_of(Powers p) {
    int rest = p.of[1] + p.of[2];
    return monomial_count(order_of(p) - 1) + (size_t)(rest * (rest + 1) / 2 + p.of[2]);
}

static Powers after(Powers p) {
    if (p.of[1] > 0)
        return (Powers){{p.of[0], p.of[1] - 1, p.of[2] + 1}};
    return p.of[0] > 0 ? (Powers){{p.of[0] - 1, p.of[2] + 1, 0}} : (Powers){{p.of[2] + 1, 0, 0}};
}

static Powers raised(Powers p, int axis, int by) {
    p.of[axis] += by;
    return p;
}

static int first_axis(Powers p) {
    return p.of[0] ? 0 : p.of[1] ? 1 : 2;
}

/* The leading order is the dipole's on a neutral body, and a torque needs one more. Past it, order
 * n falls by (R / distance)^n, or by (kR)^n / n!. */
bool taylor_choose_orders(const CrossJob *job, ClusterPair *pair) {
    const Form *form = job->integrators->form;
    double apart = vec3_distance(pair_ball(job, pair, 0)->centre, pair_ball(job, pair, 1)->centre);
    for (int side = 0; side < 2; side++) {
        double radius = pair_ball(job, pair, side)->radius,
               distance = apart - pair_ball(job, pair, !side)->radius;
        double allowed = exp(-job->integrators[side].nepers) * job->magnifications[side] /
                         form->sides[side].sensitivity;
        int leading = form->sides[side].is_neutral + job->for_gradients, n = 0;
        for (double term = 1; term > allowed && leading + n <= MAX_ORDER;)
            term *= radius * (1 / distance + form->green.k / ++n);
        pair->taylor_orders[side] = leading + n;
        if (distance <= radius || leading + n > MAX_ORDER || form->green.part != GREEN_DECAYING)
            return false;
    }
    return true;
}

Matrix taylor_tabulate(const CrossJob *job, const ClusterPair *pair, int side, const Points *points,
                       double *room) {
    const Ball *ball = pair_ball(job, pair, side);
    size_t count = monomial_count(pair->taylor_orders[side]);
    Matrix values = {room, count, points->count, padded(count)};
    for (size_t i = 0; i < points->count; i++) {
        double a[3], *column = matrix_at(values, 0, i);
        vec3_store(
            a, vec3_scale(vec3_sub((Vec3){points->x[i], points->y[i], points->z[i]}, ball->centre),
                          1 / ball->radius));
        column[0] = points->weight[i];
        Powers p = {{1, 0, 0}};
        for (size_t m = 1; m < values.stride; m++, p = after(p)) {
            int axis = first_axis(p);
            column[m] =
                m < count ? column[index_of(raised(p, axis, -1))] * a[axis] / p.of[axis] : 0;
        }
    }
    return values;
}

/* derivatives[alpha] = |D|^|alpha| d^alpha g. Each step down in n works from the highest order, so
 * it needs no second array. */
static void find_derivatives(const Green *green, Vec3 apart, int order, Powers *powers,
                             double *derivatives) {
    double radial[MAX_TOTAL_ORDER + 1], unit[3];
    green_derivatives(green, vec3_norm(apart), order, radial);
    vec3_store(unit, vec3_unit(apart));
    for (size_t m = 1; m < monomial_count(order); m++)
        powers[m] = after(powers[m - 1]);
    for (int n = order; n >= 0; n--) {
        for (size_t m = monomial_count(order - n) - 1; m > 0; m--) {
            int axis = first_axis(powers[m]);
            Powers lower = raised(powers[m], axis, -1);
            derivatives[m] = unit[axis] * derivatives[index_of(lower)];
            if (lower.of[axis] > 0)
                derivatives[m] += lower.of[axis] * derivatives[index_of(raised(lower, axis, -1))];
        }
        derivatives[0] = radial[n];
    }
}

/* Takes the first side's moments to the coefficients of the second's, for each kernel in turn. */
static Matrix make_translation(const CrossJob *job, const ClusterPair *pair) {
    const Form *form = job->integrators->form;
    const Ball *balls[2] = {pair_ball(job, pair, 0), pair_ball(job, pair, 1)};
    Vec3 apart = vec3_sub(balls[0]->centre, balls[1]->centre);
    const int *orders = pair->taylor_orders, order = orders[0] + orders[1] + 1;
    size_t columns = monomial_count(orders[0]), kernels = form->has_gradient ? KERNEL_COUNT : 1;
    Matrix translation = matrix_allocate(monomial_count(orders[1]), kernels * columns);
    Powers *powers = array_create(monomial_count(order), sizeof *powers);
    double *derivatives = array_create(monomial_count(order), sizeof *derivatives);
    double distance = vec3_norm(apart), scales[2][MAX_ORDER + 1];
    for (int n = 0; n <= MAX_ORDER; n++) {
        scales[0][n] = pow(balls[0]->radius / distance, n);
        scales[1][n] = pow(-balls[1]->radius / distance, n);
    }
    if (powers && derivatives)
        find_derivatives(&form->green, apart, order, powers, derivatives);
    else
        matrix_destroy(&translation);
    for (size_t j = 0; translation.data && j < translation.columns; j++) {
        Powers alpha = powers[j % columns];
        double scale = scales[0][order_of(alpha)] / (j < columns ? 1 : distance);
        if (j >= columns)
            alpha.of[j / columns - 1]++;
        for (size_t i = 0; i < translation.rows; i++) {
            Powers beta = powers[i], sum = {{alpha.of[0] + beta.of[0], alpha.of[1] + beta.of[1],
                                             alpha.of[2] + beta.of[2]}};
            *matrix_at(translation, i, j) =
                derivatives[index_of(sum)] * scale * scales[1][order_of(beta)];
        }
    }
    free(powers);
    free(derivatives);
    return translation;
}

bool taylor_translate(const CrossJob *job, const ClusterPair *pair, int from, Matrix *factor) {
    const Form *form = job->integrators->form;
    size_t counts[2] = {monomial_count(pair->taylor_orders[0]),
                        monomial_count(pair->taylor_orders[1])};
    Matrix translation = make_translation(job, pair), moments = *factor;
    *factor =
        matrix_create((size_t)form->sides[!from].component_count * counts[!from], moments.columns);
    bool ok = translation.data && factor->data;
    for (int t = 0; ok && t < form->scalar_term_count; t++) {
        const ScalarTerm *term = &form->scalar_terms[t];
        size_t rows[2];
        for (int side = 0; side < 2; side++)
            rows[side] = counts[side] * (size_t)form_component(form, side, term->fields[side],
                                                               term->components[side]);
        matrix_multiply(term->coefficient,
                        matrix_columns(translation, (size_t)term->kernel * counts[0], counts[0]),
                        from ? TRANSPOSED : AS_IS, matrix_rows(moments, rows[from], counts[from]),
                        AS_IS, 1, matrix_rows(*factor, rows[!from], counts[!from]));
    }
    matrix_destroy(&translation);
    matrix_destroy(&moments);
    return ok;
}

static double rows_dot(Matrix left, size_t i, Matrix right, size_t j) {
    return cblas_ddot((int)left.columns, left.data + i, (int)left.stride, right.data + j,
                      (int)right.stride);
}

/* A shift along c lowers a monomial's power of c. A turn then raises that of another axis. */
static void move_monomials(Matrix left, Matrix right, double shift[3], double turn[3]) {
    Powers p = {{0}};
    for (size_t m = 0; m < left.rows; m++, p = after(p))
        for (int c = 0; c < 3; c++) {
            if (p.of[c] == 0)
                continue;
            Powers lower = raised(p, c, -1);
            shift[c] += rows_dot(left, m, right, index_of(lower));
            for (int step = 1; step < 3; step++) {
                int axis = (c + step) % 3, other = (c + 3 - step) % 3;
                turn[axis] += (step == 1 ? 1 : -1) * (lower.of[other] + 1) *
                              rows_dot(left, m, right, index_of(raised(lower, other, 1)));
            }
        }
}

Gradient taylor_gradient(const CrossJob *job, const ClusterPair *pair, Matrix left, Matrix right) {
    const Form *form = job->integrators->form;
    const Ball *ball = pair_ball(job, pair, 0);
    size_t count = monomial_count(pair->taylor_orders[0]);
    double shift[3] = {0}, turn[3] = {0};
    for (size_t row = 0; row < left.rows; row += count)
        move_monomials(matrix_rows(left, row, count), matrix_rows(right, row, count), shift, turn);
    for (int i = 0; i < form->sides[0].field_count; i++) {
        int field = form->sides[0].fields[i];
        for (int axis = 0; axis < 3 && trace_components(form->fields[field].trace) == 3; axis++) {
            size_t next = count * (size_t)form_component(form, 0, field, (axis + 1) % 3),
                   last = count * (size_t)form_component(form, 0, field, (axis + 2) % 3);
            turn[axis] +=
                matrix_dot(matrix_rows(left, last, count), matrix_rows(right, next, count)) -
                matrix_dot(matrix_rows(left, next, count), matrix_rows(right, last, count));
        }
    }
    Gradient gradient = {0};
    gradient_add(&gradient, 1,
                 (Gradient){vec3_scale(vec3_load(shift), 1 / ball->radius), vec3_load(turn)},
                 ball->centre);
    return gradient;
}
