/* The points are chosen among a random sample of each cluster, by Gaussian elimination that
 * evaluates only the rows and columns that it pivots on. A few further points of each cluster are
 * witnesses. They are never chosen, and their whole residual is kept: it shows where to pivot next,
 * when to stop, and, between witnesses, whether the sample was dense enough. */
#include "bem/skeleton.h"

#include <cblas.h>

#include "base/memory.h"
#include "base/numbers.h"
#include "base/random.h"

enum { WITNESSES = 10 };

/* One cluster's points: the candidates, then the witnesses. */
typedef struct Sample {
    Matrix numbers; /* x, y, z and weight */
    Points points;
    Matrix crosses;   /* the residual is G - crosses[0] crosses[1]^T */
    Matrix residuals; /* between these points and the other side's witnesses */
    size_t *chosen;
} Sample;

typedef struct Elimination {
    const Integrator *integrator;
    Sample samples[2];
    size_t candidates, rank;
    double *factors; /* room for one of each cross */
} Elimination;

static void draw_point(const SkeletonJob *job, int side, const Element *element, uint64_t *seed,
                       Points to) {
    const ElementKind *kind = &job->integrator->rules->kind;
    double u = random_unit(seed), v = kind->corners == 3 ? random_unit(seed) : 0;
    bool folded = u + v > 1;
    double l1 = folded ? 1 - u : u, l2 = folded ? 1 - v : v, l0 = 1 - l1 - l2;
    KERNEL_REFERENCE.locate(kind, element, &(Places){{&l0, &l1, &l2}, &u, 1}, &to, 0);
    *to.weight = 1;
    if (side == 0) {
        *to.x += job->thickness * (2 * random_unit(seed) - 1);
        *to.y += job->thickness * (2 * random_unit(seed) - 1);
        *to.z += kind->corners == 3 ? job->thickness * (2 * random_unit(seed) - 1) : 0;
    }
}

/* One point in each equal share of the cluster, where shares count elements and area alike. */
static void draw_points(const SkeletonJob *job, int side, Matrix numbers, size_t first,
                        size_t count) {
    const Cluster *cluster = &job->sides[side].space->clusters[job->clusters[side]];
    const Element *elements = job->sides[side].layout.elements;
    uint64_t seed = job->clusters[side] * 4096 + first * 2 + (size_t)side;
    double passed = 0, each = 0.5 / (double)(cluster->end - cluster->begin);
    for (size_t i = 0, next = cluster->begin; i < count; i++) {
        double share = ((double)i + random_unit(&seed)) / (double)count;
        while (passed <= share && next < cluster->end)
            passed += each + 0.5 * elements[next++].corners[0].jacobian / cluster->area;
        draw_point(job, side, &elements[next - 1], &seed, points_in(numbers, first + i, 1));
    }
}

/* The residual between the points of one side and one point of the other, as the next cross. */
static double *residual_toward(Elimination *e, int side, size_t other_point) {
    Sample *own = &e->samples[side], *other = &e->samples[!side];
    Points point = points_in(other->numbers, other_point, 1);
    double *cross = matrix_at(own->crosses, 0, e->rank);
    e->integrator->kernel->tabulate(&e->integrator->green, &point, &own->points, cross, 0);
    for (size_t r = 0; r < e->rank; r++)
        e->factors[r] = -*matrix_at(other->crosses, other_point, r);
    e->integrator->kernel->combine(&(Combination){e->factors, 1, 0, own->crosses.data, e->rank,
                                                  own->crosses.stride, own->points.count, &cross,
                                                  1});
    return cross;
}

static size_t greatest_candidate(const Elimination *e, const double *values) {
    return cblas_idamax((int)e->candidates, values, 1);
}

/* The greatest residual that the witnesses see, and the candidate at which they see it. */
static double worst_seen(const Elimination *e, int *side, size_t *point) {
    double worst = -1;
    for (int s = 0; s < 2; s++)
        for (size_t w = 0; w < WITNESSES; w++) {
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

/* Takes the newest cross off the residuals between a side and the other's witnesses. */
static void update_witnessed(const Elimination *e, int side) {
    const Sample *own = &e->samples[side];
    double *rows[WITNESSES], factors[WITNESSES];
    for (size_t w = 0; w < WITNESSES; w++) {
        rows[w] = matrix_at(own->residuals, 0, w);
        factors[w] = -*matrix_at(e->samples[!side].crosses, e->candidates + w, e->rank);
    }
    e->integrator->kernel->combine(&(Combination){factors, 0, 1,
                                                  matrix_at(own->crosses, 0, e->rank), 1, 0,
                                                  own->points.count, rows, WITNESSES});
}

/* Moves like a rook from a point to a large pivot, and eliminates with it. */
static bool eliminate(Elimination *e, int side, size_t point) {
    size_t partner = greatest_candidate(e, residual_toward(e, !side, point));
    double *cross = residual_toward(e, side, partner);
    size_t better = greatest_candidate(e, cross);
    if (better != point)
        residual_toward(e, !side, better);
    if (cross[better] == 0)
        return false;
    int count = (int)e->samples[0].points.count;
    cblas_dscal(count, 1 / cross[better], cross, 1);
    e->samples[side].chosen[e->rank] = better;
    e->samples[!side].chosen[e->rank] = partner;
    for (int s = 0; s < 2; s++)
        update_witnessed(e, s);
    e->rank++;
    return true;
}

static bool run(Elimination *e, double tolerance) {
    for (int s = 0; s < 2; s++) {
        Points witnesses = points_in(e->samples[!s].numbers, e->candidates, WITNESSES);
        e->integrator->kernel->tabulate(&e->integrator->green, &witnesses, &e->samples[s].points,
                                        e->samples[s].residuals.data,
                                        e->samples[s].residuals.stride);
    }
    int side = 0;
    size_t point = 0;
    double worst = worst_seen(e, &side, &point), allowed = tolerance * worst;
    while (worst > allowed) {
        if (e->rank == e->samples[0].crosses.columns || !eliminate(e, side, point))
            return false;
        worst = worst_seen(e, &side, &point);
    }
    Matrix between = matrix_rows(e->samples[0].residuals, e->candidates, WITNESSES);
    return sqrt(matrix_dot(between, between)) <= 2 * WITNESSES * allowed;
}

static bool keep_chosen(const Elimination *e, Skeleton *skeleton) {
    for (int s = 0; s < 2; s++) {
        const Sample *sample = &e->samples[s];
        Matrix numbers = matrix_create(padded(e->rank), 4);
        skeleton->factors[s] = matrix_create(e->rank, e->rank);
        if (numbers.data)
            skeleton->points[s] = points_in(numbers, 0, e->rank);
        if (!numbers.data || !skeleton->factors[s].data)
            return false;
        for (size_t i = 0; i < numbers.rows; i++) {
            size_t point = sample->chosen[min_size(i, e->rank - 1)];
            matrix_copy(matrix_rows(sample->numbers, point, 1), matrix_rows(numbers, i, 1));
            for (size_t j = 0; i < e->rank && j <= i; j++)
                *matrix_at(skeleton->factors[s], i, j) = *matrix_at(sample->crosses, point, j);
        }
    }
    return true;
}

bool skeleton_find(const SkeletonJob *job, Skeleton *skeleton) {
    size_t count = padded(5 * job->expected_rank + 40), most = 3 * count / 8;
    Elimination e = {.integrator = job->integrator,
                     .candidates = count - WITNESSES,
                     .factors = array_create(most, sizeof(double))};
    *skeleton = (Skeleton){0};
    bool ok = e.factors != NULL;
    for (int s = 0; s < 2 && ok; s++) {
        Sample *sample = &e.samples[s];
        *sample = (Sample){.numbers = matrix_create(count, 4),
                           .crosses = matrix_allocate(count, most),
                           .residuals = matrix_allocate(count, WITNESSES),
                           .chosen = array_create(most, sizeof(size_t))};
        ok = sample->numbers.data && sample->crosses.data && sample->residuals.data &&
             sample->chosen;
        if (ok) {
            sample->points = points_in(sample->numbers, 0, count);
            draw_points(job, s, sample->numbers, 0, e.candidates);
            draw_points(job, s, sample->numbers, e.candidates, WITNESSES);
        }
    }
    ok = ok && run(&e, job->tolerance) && keep_chosen(&e, skeleton);
    for (int s = 0; s < 2; s++) {
        matrix_destroy(&e.samples[s].numbers);
        matrix_destroy(&e.samples[s].crosses);
        matrix_destroy(&e.samples[s].residuals);
        free(e.samples[s].chosen);
    }
    free(e.factors);
    if (!ok)
        skeleton_destroy(skeleton);
    return ok;
}

void skeleton_destroy(Skeleton *skeleton) {
    for (int s = 0; s < 2; s++) {
        free(skeleton->points[s].x);
        matrix_destroy(&skeleton->factors[s]);
    }
    *skeleton = (Skeleton){0};
}
