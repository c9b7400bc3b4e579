/* The points are chosen among a random sample of each cluster, by Gaussian elimination that
 * evaluates only the rows and columns that it pivots on. A few further points of each cluster are
 * control points. They are never chosen, and their whole residual is kept: it shows where to pivot
 * next, when to stop, and, between control points, whether the sample was dense enough. */
#include "assembly/aca.h"

#include <cblas.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "base/random.h"

enum { CONTROL_POINTS = 10 };

/* One cluster's points: the candidates, then the control points. */
typedef struct Candidates {
    Matrix numbers; /* x, y, z and weight */
    Points points;
    Matrix terms;     /* the residual is G - terms[0] terms[1]^T */
    Matrix residuals; /* between these points and the other side's control points */
    size_t *chosen;
} Candidates;

typedef struct Elimination {
    const Integrator *integrator;
    Candidates samples[2];
    size_t candidates, rank;
    double *factors; /* room for one of each term */
} Elimination;

static void draw_point(const AcaJob *job, int side, const Element *element, uint64_t *seed,
                       Points to) {
    const ElementKind *kind = &job->integrator->rules->kind;
    double u = random_unit(seed), v = kind->corners == 3 ? random_unit(seed) : 0;
    bool folded = u + v > 1;
    double l1 = folded ? 1 - u : u, l2 = folded ? 1 - v : v, l0 = 1 - l1 - l2;
    BACKEND_REFERENCE.locate(kind, element, &(ReferencePoints){{&l0, &l1, &l2}, &u, 1}, &to, NULL);
    *to.weight = 1;
    if (side == 0) {
        *to.x += job->thickness * (2 * random_unit(seed) - 1);
        *to.y += job->thickness * (2 * random_unit(seed) - 1);
        *to.z += kind->corners == 3 ? job->thickness * (2 * random_unit(seed) - 1) : 0;
    }
}

/* One point in each equal share of the cluster, where shares count elements and area alike. */
static void draw_points(const AcaJob *job, int side, Matrix numbers, size_t first, size_t count) {
    const Cluster *cluster = &job->sides[side].space->clusters[job->clusters[side]];
    const Element *elements = job->sides[side].layout.elements;
    uint64_t seed = job->clusters[side] * 4096 + first * 2 + (size_t)side;
    double passed = 0, each = 0.5 / (double)(cluster->end - cluster->begin);
    for (size_t i = 0, next = cluster->begin; i < count; i++) {
        double share = ((double)i + random_unit(&seed)) / (double)count;
        while (passed <= share && next < cluster->end)
            passed += each + 0.5 * elements[next++].jacobian / cluster->area;
        draw_point(job, side, &elements[next - 1], &seed, points_in(numbers, first + i, 1));
    }
}

/* The residual between the points of one side and one point of the other, as the next rank-one
 * term. */
static double *residual_toward(Elimination *e, int side, size_t other_point) {
    Candidates *own = &e->samples[side], *other = &e->samples[!side];
    Points point = points_in(other->numbers, other_point, 1);
    double *term = matrix_at(own->terms, 0, e->rank);
    e->integrator->backend->tabulate(&e->integrator->form->green, &point, &own->points, term, 0);
    for (size_t r = 0; r < e->rank; r++)
        e->factors[r] = *matrix_at(other->terms, other_point, r);
    e->integrator->backend->combine(&(Combination){-1, e->factors, 1, 0,
                                                   matrix_columns(own->terms, 0, e->rank),
                                                   matrix_columns(own->terms, e->rank, 1), NULL});
    return term;
}

static size_t greatest_candidate(const Elimination *e, const double *values) {
    return e->integrator->backend->find_pivot(values, e->candidates);
}

/* The greatest residual that the control points see, and the candidate at which they see it. */
static double worst_seen(const Elimination *e, int *side, size_t *point) {
    double worst = -1;
    for (int s = 0; s < 2; s++)
        for (size_t w = 0; w < CONTROL_POINTS; w++) {
            const double *column = matrix_at(e->samples[s].residuals, 0, w);
            size_t i = greatest_candidate(e, column);
            if (fabs(column[i]) > worst) {
                worst = fabs(column[i]);
                *side = s;
                *point = i;
            }
        }
    return worst;
}

/* Takes the newest term off the residuals between a side and the other's control points. */
static void update_control(const Elimination *e, int side) {
    const Candidates *own = &e->samples[side];
    e->integrator->backend->combine(
        &(Combination){-1, matrix_at(e->samples[!side].terms, e->candidates, e->rank), 0, 1,
                       matrix_columns(own->terms, e->rank, 1), own->residuals, NULL});
}

/* Moves like a rook from a point to a large pivot, and eliminates with it. */
static bool eliminate(Elimination *e, int side, size_t point) {
    size_t partner = greatest_candidate(e, residual_toward(e, !side, point));
    double *term = residual_toward(e, side, partner);
    size_t better = greatest_candidate(e, term);
    if (better != point)
        residual_toward(e, !side, better);
    if (term[better] == 0)
        return false;
    int count = (int)e->samples[0].points.count;
    cblas_dscal(count, 1 / term[better], term, 1);
    e->samples[side].chosen[e->rank] = better;
    e->samples[!side].chosen[e->rank] = partner;
    for (int s = 0; s < 2; s++)
        update_control(e, s);
    e->rank++;
    return true;
}

static bool run(Elimination *e, double tolerance) {
    for (int s = 0; s < 2; s++) {
        Points controls = points_in(e->samples[!s].numbers, e->candidates, CONTROL_POINTS);
        e->integrator->backend->tabulate(&e->integrator->form->green, &controls,
                                         &e->samples[s].points, e->samples[s].residuals.data,
                                         e->samples[s].residuals.stride);
    }
    int side = 0;
    size_t point = 0;
    double worst = worst_seen(e, &side, &point), allowed = tolerance * worst;
    while (worst > allowed) {
        if (e->rank == e->samples[0].terms.columns || !eliminate(e, side, point))
            return false;
        worst = worst_seen(e, &side, &point);
    }
    Matrix between = matrix_rows(e->samples[0].residuals, e->candidates, CONTROL_POINTS);
    return sqrt(matrix_dot(between, between)) <= 2 * CONTROL_POINTS * allowed;
}

static bool keep_chosen(const Elimination *e, Aca *aca) {
    for (int s = 0; s < 2; s++) {
        const Candidates *sample = &e->samples[s];
        Matrix numbers = matrix_create(padded(e->rank), 4);
        aca->factors[s] = matrix_create(e->rank, e->rank);
        if (numbers.data)
            aca->points[s] = points_in(numbers, 0, e->rank);
        if (!numbers.data || !aca->factors[s].data)
            return false;
        for (size_t i = 0; i < numbers.rows; i++) {
            size_t point = sample->chosen[min_size(i, e->rank - 1)];
            matrix_copy(matrix_rows(sample->numbers, point, 1), matrix_rows(numbers, i, 1));
            for (size_t j = 0; i < e->rank && j <= i; j++)
                *matrix_at(aca->factors[s], i, j) = *matrix_at(sample->terms, point, j);
        }
    }
    return true;
}

bool aca_find(const AcaJob *job, Aca *aca) {
    size_t count = padded(5 * job->expected_rank + 40), most = 3 * count / 8;
    Elimination e = {.integrator = job->integrator,
                     .candidates = count - CONTROL_POINTS,
                     .factors = array_create(most, sizeof(double))};
    *aca = (Aca){0};
    bool ok = e.factors != NULL;
    for (int s = 0; s < 2 && ok; s++) {
        Candidates *sample = &e.samples[s];
        *sample = (Candidates){.numbers = matrix_create(count, 4),
                               .terms = matrix_allocate(count, most),
                               .residuals = matrix_allocate(count, CONTROL_POINTS),
                               .chosen = array_create(most, sizeof(size_t))};
        ok = sample->numbers.data && sample->terms.data && sample->residuals.data && sample->chosen;
        if (ok) {
            sample->points = points_in(sample->numbers, 0, count);
            draw_points(job, s, sample->numbers, 0, e.candidates);
            draw_points(job, s, sample->numbers, e.candidates, CONTROL_POINTS);
        }
    }
    ok = ok && run(&e, job->tolerance) && keep_chosen(&e, aca);
    for (int s = 0; s < 2; s++) {
        matrix_destroy(&e.samples[s].numbers);
        matrix_destroy(&e.samples[s].terms);
        matrix_destroy(&e.samples[s].residuals);
        free(e.samples[s].chosen);
    }
    free(e.factors);
    if (!ok)
        aca_destroy(aca);
    return ok;
}

void aca_destroy(Aca *aca) {
    for (int s = 0; s < 2; s++) {
        free(aca->points[s].x);
        matrix_destroy(&aca->factors[s]);
    }
    *aca = (Aca){0};
}
