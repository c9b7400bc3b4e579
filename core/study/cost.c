/* The constants are fitted to the tasks of the examples on the reference machine, which has AVX-512
 * loops and OpenBLAS's AVX2 kernels. `tests/bench/speed estimate` checks them. */
#include "study/cost.h"

#include "base/numbers.h"
#include "base/simplex.h"
#include "space/cluster.h"
#include "study/curvature.h"
#include "study/facing.h"

static const double FLOPS = 4.5e10;        /* of level-3 BLAS */
static const double THIN_FLOPS = 3.5e10;   /* with a few dozen columns */
static const double STREAM_FLOPS = 2.5e9;  /* with one */
static const double EVALUATION = 7e-10;    /* seconds for the Green's function, with its sums */
static const double PROCESS_BYTES = 2.2e7; /* libraries, buffers and scratch space */

/* What a worker's heap keeps of earlier tasks: a share of this one's arrays, up to a limit. */
static const double HEAP_SHARE = 0.6, MOST_HEAP_BYTES = 6e7;

static const double TASK_SECONDS = 1e-3, POSE_SECONDS = 6e-4; /* whatever their size */

/* Under `auto` an element's singular pairs take this times (degree + 1)^4. With up to so many
 * neighbours it takes so many times the points of a far pair. */
static const double SINGULAR_SECONDS = 8e-8, NEIGHBOURS = 100, NEIGHBOUR_COST = 8;

/* A curved element takes this over degree^2 more, since the coarse levels' are the most bent. It
 * grows with this power of their slenderness. */
static const double CURVED_SECONDS = 7e-5, SLENDERNESS_POWER = 3.5, USUAL_SLENDERNESS = 1.5,
                    MOST_SLENDERNESS = 10;

/* Large elements need high orders even toward another body: so many times more for each of their
 * points if they are flat, and if they are curved. Segments need the last number in all. */
static const double FLAT_CROSSING = 0.45, CURVED_CROSSING = 1.1, PLANAR_CROSSING = 2;

/* A Krylov basis takes so many vectors for each mode that matters. */
static const double BASIS_SHARE = 2.8;

/* The integrals for a real plane cost so many times a flat mesh's with its mirror image. Its waves
 * have nepers^2 times WAVE_ROWS amplitudes on each dof, and FACING_ROWS for each unit faced. */
static const double REAL_PLANE_COST = 4, WAVE_ROWS = 18, FACING_ROWS = 0.7;

/* For each amplitude and each entry of a dense block: in summing it, and in its gradient. */
static const double WAVE_OPERATIONS = 0.4, WAVE_GRADIENT_OPERATIONS = 2;

/* Gradients go through the cross blocks again, and take the inverse as well as the factor. */
static const double GRADIENT_CROSSINGS = 3, GRADIENT_ALGEBRA = 3;

/* For each dof of an H-matrix of 10,000 at 10 nepers: the numbers that half of its blocks of low
 * rank hold, and the seconds that they take in its factor. K and its factor take so many times as
 * long as that; more above a plane, where K has no blocks of zeros. Each element meets so many
 * points as it is assembled. */
static const double H_ENTRIES = 350, H_FACTOR_SECONDS = 2.6e-5, H_COUPLED = 2.8, H_REFLECTED = 6.5,
                    H_POINTS_MET = 9000;

/* Adding up a real plane's images takes so many times H_FACTOR_SECONDS. */
static const double H_IMAGES = 12;

/* A leaf of dofs has dense blocks with so many before it, and usually holds at least so many dofs.
 */
static const double H_NEIGHBOURS = 7, H_LEAF_DOFS = 90;

/* Only Krylov's method leaves a subspace for later jobs. Another must take under this share of its
 * time. */
static const double KRYLOV_PREFERENCE = 0.8;

/* A stream of leaves holds one batch. */
static const double STREAM_BYTES = 3e8;

/* What the predictions need to know of a body. */
typedef struct Body {
    const Calibration *calibration;
    double unknowns, elements, points; /* the last for each element */
    double rank;                       /* that its Krylov basis grows to */
    double wave_rows;                  /* of a real plane's plane waves; 0 if there are none */
    double slenderness;
    bool is_curved, has_hierarchical_factor;
} Body;

typedef struct Costing {
    const CasimirStudy *study;
    const Band *band;
    const Level *level;
    CasimirMethod method;
    double nepers;
    double facing_share; /* of the facing area at the narrowest point */
} Costing;

static double points_per_element(const CasimirStudy *study, const Level *level) {
    double order = level->degree / 2.0 - log10(level->accuracy) / 3;
    return study->dimension == 2      ? 5 * (order + 1)
           : study_is_adaptive(study) ? order * order + 4
                                      : 3 + 0.2 * order * order;
}

/* Across a gap d, the modes with exp(-2 q d) above the accuracy have q < nepers / 2d. */
static double expected_rank(const Costing *c, size_t shape, const Calibration *calibration) {
    const LevelMesh *mesh = &c->level->meshes[shape];
    double modes =
        c->study->dimension == 2 ? c->nepers / (2 * M_PI) : c->nepers * c->nepers / (16 * M_PI);
    double facing = c->facing_share * mesh->facing_area;
    double multipoles =
        3 * c->nepers * sqrt(c->facing_share) * pow(calibration->subspace_size, min(facing, 1));
    return min(multipoles + BASIS_SHARE * modes * facing * calibration->subspace_size,
               (double)mesh->unknowns);
}

static bool has_real_plane(const CasimirStudy *study) {
    return study->has_plane && !wall_is_mirror(&study->walls[study->shape_count]);
}

static double wave_rows(const Costing *c, const LevelMesh *mesh) {
    if (!has_real_plane(c->study) || c->method == CASIMIR_METHOD_HIERARCHICAL)
        return 0;
    return c->nepers * c->nepers * (WAVE_ROWS + FACING_ROWS * c->facing_share * mesh->facing_area);
}

static Body body_of(const Costing *c, size_t shape) {
    const LevelMesh *mesh = &c->level->meshes[shape];
    const Calibration *calibration = c->study->physics->calibration(&c->study->walls[shape]);
    return (Body){calibration,
                  (double)mesh->unknowns,
                  (double)mesh->surface->element_count,
                  points_per_element(c->study, c->level),
                  expected_rank(c, shape, calibration),
                  wave_rows(c, mesh),
                  mesh->slenderness,
                  mesh->surface->charts != NULL,
                  mesh->has_hierarchical_factor};
}

/* The levels of an H-matrix times their ranks, beside those of the fitted one. */
static double depth_of(const Costing *c, const Body *body) {
    return log2(2 + body->unknowns / 80) / 7 * (c->nepers / 10) *
           sqrt(body->calibration->subspace_size);
}

/* For each dof. A leaf holds whole leaves of elements, which are large at a high degree. */
static double h_dense_entries(const Costing *c, const Body *body) {
    double elements =
        (double)cluster_leaf_size(element_kind(c->study->dimension, c->level->degree));
    return min(H_NEIGHBOURS * max(H_LEAF_DOFS, elements * body->unknowns / body->elements),
               body->unknowns / 2);
}

static double h_bytes(const Costing *c, const Body *body) {
    return 8 * body->unknowns *
           min(h_dense_entries(c, body) + H_ENTRIES * depth_of(c, body), body->unknowns / 2);
}

static double h_low_rank_seconds(const Costing *c, const Body *body) {
    return body->unknowns * H_FACTOR_SECONDS * pow(depth_of(c, body), 2);
}

static double h_factor_seconds(const Costing *c, const Body *body) {
    return body->unknowns * 4 * pow(h_dense_entries(c, body), 2) / 3 / FLOPS +
           body->calibration->factor_cost * h_low_rank_seconds(c, body);
}

/* Of each element with the points of one surface, as far as compression lets it. */
static double far_seconds(const Body *body, double points_met) {
    return EVALUATION * body->calibration->integral_cost * body->elements * body->points *
           min(points_met, body->elements * body->points);
}

/* Of one element under `auto`. Dense blocks integrate congruent pairs once. */
static double adaptive_near_seconds(const Costing *c, const Body *body) {
    double degree = c->level->degree, seconds = SINGULAR_SECONDS * pow(degree + 1, 4);
    if (c->study->dimension == 2)
        return seconds;
    seconds += EVALUATION * NEIGHBOUR_COST * min(body->elements, NEIGHBOURS) * pow(body->points, 2);
    if (body->is_curved)
        seconds += CURVED_SECONDS / (degree * degree) *
                   pow(body->slenderness / USUAL_SLENDERNESS, SLENDERNESS_POWER);
    return seconds * (body->has_hierarchical_factor ? 1 + degree * degree / 8 : 1);
}

/* The pairs of elements that touch or are close. */
static double near_seconds(const Costing *c, const Body *body) {
    return body->calibration->integral_cost * body->elements *
           (study_is_adaptive(c->study) ? adaptive_near_seconds(c, body)
                                        : 1.8e-7 * pow(c->nepers / M_LN10, 2.5));
}

static Cost own_cost(const Costing *c, const Body *body) {
    const Axis *axis = c->study->axis;
    double n = body->unknowns;
    if (body->has_hierarchical_factor)
        return (Cost){.own_seconds = near_seconds(c, body) +
                                     far_seconds(body, H_POINTS_MET * depth_of(c, body)) +
                                     h_factor_seconds(c, body),
                      .memory_bytes = 2 * h_bytes(c, body) + min(STREAM_BYTES, 4 * n * n)};
    double factoring = c->method == CASIMIR_METHOD_INVERSE_FREE ? 0 : n * n * n / 3 / FLOPS;
    return (Cost){.own_seconds = axis->integral_cost *
                                     (near_seconds(c, body) + far_seconds(body, INFINITY) / 2) +
                                 axis->algebra_cost * factoring,
                  .memory_bytes = axis->own_bytes * 4 * n * (n + 256) *
                                  (c->method == CASIMIR_METHOD_DENSE ? 2 : 1)};
}

/* A body's share of the blocks of C: a half of each with another body, or with its own image. */
static double link_share(const CasimirStudy *study) {
    return (double)(study->has_plane ? 2 * study->body_count - 1 : study->body_count - 1) / 2;
}

/* The points that each of a body's own meets in one block of C. */
static double pivots_met(const Costing *c, const Body *body) {
    return min(4 * body->rank / body->calibration->subspace_size / sqrt(2 * link_share(c->study)),
               H_POINTS_MET / 7 * depth_of(c, body));
}

static double crossing_seconds(const Costing *c, const Body *body) {
    const CasimirStudy *study = c->study;
    double excess = !study_is_adaptive(study) ? 1
                    : study->dimension == 2
                        ? PLANAR_CROSSING
                        : body->points * (body->is_curved ? CURVED_CROSSING : FLAT_CROSSING);
    if (has_real_plane(study))
        excess = REAL_PLANE_COST + (body->wave_rows > 0 ? 0 : excess);
    return 2 * link_share(study) * excess *
           (study_wants_gradients(study) ? GRADIENT_CROSSINGS : 1) *
           far_seconds(body, min(pivots_met(c, body), body->elements * body->points / 4));
}

/* The numbers in a body's share of the leaves of C. */
static double leaf_entries(const Costing *c, const Body *body) {
    return 2 * link_share(c->study) * body->unknowns *
           (min(pivots_met(c, body) * body->calibration->leaf_rank, body->unknowns / 2) +
            min(2 * body->wave_rows, body->unknowns));
}

/* Krylov's method sums the waves into a dense block only where they outnumber the dofs. Under
 * `dense` gradients multiply them by the whole inverse. */
static double wave_seconds(const Costing *c, const Body *body) {
    bool is_dense = c->method == CASIMIR_METHOD_DENSE;
    double operations =
        (is_dense || body->wave_rows > body->unknowns ? WAVE_OPERATIONS : 0) +
        (is_dense && study_wants_gradients(c->study) ? WAVE_GRADIENT_OPERATIONS : 0);
    return (double)c->study->body_count * operations * body->wave_rows * body->unknowns *
           body->unknowns / FLOPS;
}

/* Adds a body's products, solves and bases. Returns its part of the reduced matrix. */
static double add_krylov(const Costing *c, const Body *body, Cost *cost) {
    const CasimirSettings *settings = &c->study->settings;
    double n = body->unknowns, rank = body->rank,
           columns = 20 + 2 * rank / sqrt((double)c->band->count);
    if (c->method == CASIMIR_METHOD_DENSE)
        columns = rank = n;
    if (method_projects(c->method))
        columns = (rank = min(settings->solver.dimension, n)) *
                  (settings->solver.recycle || c->method == CASIMIR_METHOD_INVERSE_FREE
                       ? 1.5
                       : THIN_FLOPS / STREAM_FLOPS);
    double factor_entries = body->has_hierarchical_factor ? h_bytes(c, body) / 4 : n * n / 2;
    cost->pose_seconds += c->study->axis->algebra_cost *
                          (columns * (4 * leaf_entries(c, body) + 2 * factor_entries) +
                           (columns - 20) * 4 * n * rank) /
                          THIN_FLOPS;
    cost->memory_bytes +=
        8 * c->study->axis->other_bytes *
        (n * rank * (c->method == CASIMIR_METHOD_DENSE ? 2 : 6) + leaf_entries(c, body));
    return method_projects(c->method) ? 0 : rank;
}

static void add_hierarchical(const Costing *c, const Body *body, Cost *cost) {
    bool has_gradients = study_wants_gradients(c->study);
    double neighbours = sqrt(max((double)c->study->body_count - 1, 1));
    cost->pose_seconds += (c->study->has_plane ? H_REFLECTED : H_COUPLED) * neighbours *
                          (has_gradients ? GRADIENT_ALGEBRA : 1) * h_factor_seconds(c, body);
    if (has_real_plane(c->study))
        cost->pose_seconds += H_IMAGES * neighbours * h_low_rank_seconds(c, body);
    cost->memory_bytes +=
        (c->study->has_plane ? 2.5 : 1.7) * neighbours * (has_gradients ? 2 : 1) * h_bytes(c, body);
}

/* Returns the body's part of the matrix that is factored densely at each pose. */
static double add_pose(const Costing *c, const Body *body, Cost *cost) {
    cost->pose_seconds +=
        c->study->axis->algebra_cost * crossing_seconds(c, body) + wave_seconds(c, body);
    if (c->method == CASIMIR_METHOD_HIERARCHICAL) {
        add_hierarchical(c, body, cost);
        return 0;
    }
    if (c->method != CASIMIR_METHOD_DENSE || c->study->settings.eigenvalues)
        return add_krylov(c, body, cost);
    cost->pose_seconds += 2 * link_share(c->study) * body->unknowns * body->unknowns *
                          (20 + min(pivots_met(c, body) * body->calibration->leaf_rank, 150)) /
                          THIN_FLOPS;
    /* A job that asks for `dense` takes the whole basis where it cannot subtract. */
    bool is_asked = c->study->settings.solver.method == CASIMIR_METHOD_DENSE;
    cost->memory_bytes += 8 * (leaf_entries(c, body) + is_asked * body->unknowns * body->unknowns);
    return body->unknowns;
}

static Cost cost_of(const Costing *c) {
    const CasimirStudy *study = c->study;
    const CasimirSettings *settings = &study->settings;
    Cost cost = {
        .own_seconds = TASK_SECONDS, .pose_seconds = POSE_SECONDS, .memory_bytes = PROCESS_BYTES};
    for (size_t s = 0; s < study->shape_count; s++) {
        Body body = body_of(c, s);
        Cost own = own_cost(c, &body);
        cost.own_seconds += own.own_seconds;
        cost.memory_bytes += own.memory_bytes;
    }
    double size = 0;
    for (size_t b = 0; b < study->body_count; b++) {
        Body body = body_of(c, study->shape_of[b]);
        size += add_pose(c, &body, &cost);
    }
    bool is_inverted = study_wants_gradients(study);
    cost.pose_seconds += size * size * size / 3 / FLOPS *
                         ((is_inverted ? GRADIENT_ALGEBRA : 1) + 15 * (settings->eigenvalues > 0));
    cost.memory_bytes += size * size * (is_inverted || settings->eigenvalues ? 12 : 4);
    cost.memory_bytes += min(HEAP_SHARE * (cost.memory_bytes - PROCESS_BYTES), MOST_HEAP_BYTES);
    cost.pose_seconds *= (double)curvature_poses(study);
    return cost;
}

/* The facing area falls about as the inverse of the gap. */
static double mean_facing_share(const CasimirStudy *study, const Band *band) {
    double sum = 0;
    for (size_t rank = 0; rank < band->count; rank++)
        sum += 1 / study_gap(study, band->points[rank]);
    return study_gap(study, band->points[0]) * sum / (double)band->count;
}

/* Memory is that of the band's narrowest point, and time that of an average one. */
static Cost band_cost(const Costing *narrowest) {
    const CasimirSettings *settings = &narrowest->study->settings;
    Costing average = *narrowest;
    average.facing_share = mean_facing_share(average.study, average.band);
    Cost cost = cost_of(&average);
    cost.memory_bytes = cost_of(narrowest).memory_bytes;
    /* Long sweeps are cut into shares, each of which still repays its own blocks many times. */
    cost.share = (size_t)clamp(max(20 * cost.own_seconds, 1) / cost.pose_seconds, 16, 1e6);
    if (settings->solver.recycle)
        cost.memory_bytes += 24.0 * (double)average.level->unknowns * settings->solver.dimension *
                             (double)min_size(cost.share, average.band->count);
    return cost;
}

/* Krylov's method takes either kind of factor, for each shape the faster that fits. */
static void choose_factors(const Costing *c, Level *level) {
    const CasimirStudy *study = c->study;
    for (size_t s = 0; s < study->shape_count; s++) {
        bool is_hierarchical = c->method == CASIMIR_METHOD_HIERARCHICAL;
        if (c->method == CASIMIR_METHOD_KRYLOV && study->axis->decays) {
            Body body = body_of(c, s);
            body.has_hierarchical_factor = false;
            Cost dense = own_cost(c, &body);
            body.has_hierarchical_factor = true;
            Cost other = own_cost(c, &body);
            is_hierarchical = other.own_seconds < dense.own_seconds ||
                              (other.memory_bytes < dense.memory_bytes &&
                               dense.memory_bytes * (double)study->shape_count >
                                   study->settings.limits.memory_bytes / 2);
        }
        level->meshes[s].has_hierarchical_factor = is_hierarchical;
    }
}

static void take_method(const CasimirStudy *study, const Band *band, CasimirMethod method,
                        Level *level) {
    const Costing costing = {study, band, level, method, -log(level->accuracy), 1};
    choose_factors(&costing, level);
    level->method = method;
    level->cost = band_cost(&costing);
}

/* A method that does not fit ranks after all that do, by its memory. */
static bool is_better(const CasimirStudy *study, const Band *band, Cost a, Cost b) {
    double limit = study->settings.limits.memory_bytes, poses = (double)band->count;
    if (a.memory_bytes > limit || b.memory_bytes > limit)
        return a.memory_bytes < b.memory_bytes;
    return a.own_seconds + poses * a.pose_seconds < b.own_seconds + poses * b.pose_seconds;
}

/* The mean of a triangle's longest side over the root of twice its area. */
static double slenderness_of(const Surface *surface) {
    double sum = 0;
    for (size_t e = 0; surface->corners == 3 && e < surface->element_count; e++) {
        Vec3 corners[3];
        double longest = 0;
        for (int c = 0; c < 3; c++)
            corners[c] = surface->vertices[surface->elements[e][c]];
        for (int c = 0; c < 3; c++)
            longest = max(longest, vec3_distance(corners[c], corners[(c + 1) % 3]));
        sum += min(longest / sqrt(vec3_norm(triangle_normal(corners))), MOST_SLENDERNESS) /
               (double)surface->element_count;
    }
    return sum;
}

void cost_plan(const CasimirStudy *study, const Band *band, Level *level) {
    static const CasimirMethod OTHERS[] = {CASIMIR_METHOD_DENSE, CASIMIR_METHOD_HIERARCHICAL};
    const CasimirSettings *settings = &study->settings;
    for (size_t s = 0; s < study->shape_count; s++) {
        level->meshes[s].facing_area = facing_area(study, band, s, level->meshes[s].surface);
        level->meshes[s].slenderness = slenderness_of(level->meshes[s].surface);
    }
    bool is_auto = settings->solver.method == CASIMIR_METHOD_AUTO;
    CasimirMethod best = is_auto ? CASIMIR_METHOD_KRYLOV : settings->solver.method;
    take_method(study, band, best, level);
    if (!is_auto || !study->axis->decays || settings->eigenvalues)
        return;
    Cost least = level->cost;
    least.own_seconds *= KRYLOV_PREFERENCE;
    least.pose_seconds *= KRYLOV_PREFERENCE;
    for (size_t i = 0; i < sizeof OTHERS / sizeof *OTHERS; i++) {
        take_method(study, band, OTHERS[i], level);
        if (is_better(study, band, level->cost, least)) {
            least = level->cost;
            best = OTHERS[i];
        }
    }
    take_method(study, band, best, level);
}
