/* The least distance between two figures, by branch and bound over pairs of their pieces.
 *
 * Any unit vector u gives a pair the lower bound min(u . b) - max(u . a). A pair that cannot beat
 * the best distance by more than the tolerance is dropped, so that ties cost nothing; of the others
 * the larger piece is split, nearest part first, until both are convex. */
#include <float.h>

#include "geometry/distance/piece.h"

/* The search ends within these shares of the distance and of the coordinates. */
static const double RELATIVE_TOLERANCE = 2e-12, ROUNDING = 4 * DBL_EPSILON;

/* Arcs of this angle or less are searched by sampling. */
static const double SHORT_ARC = M_PI / 7;

/* Where a second-order surface is hollow and the nearest points form a line, the number of pairs
 * grows like tolerance^(-1/2). So after many splits of pairs that are already known to FINE of the
 * distance, the bar for further pairs rises. In such a tie any of them gives the right distance. */
static const double FINE = 1e-5, PATIENCE = 5e3;
/* Surfaces of revolution can tie over a whole area, as a rod in a tube does. So the patches of
 * charts count from this share on, and with this weight. */
static const double FINE_IN_CHART = 1e-2, WEIGHT_IN_CHART = 3;

typedef struct Search {
    double best;    /* an upper bound of the distance */
    Vec3 direction; /* along which it was found, or zero */
    double blur;    /* rounding error of the coordinates */
    double fine_splits;
    Piece *curved; /* the last pair with a curved triangle to lower the best distance */
} Search;

static double tolerance(const Search *search) {
    return RELATIVE_TOLERANCE * search->best + search->blur;
}

static bool is_hopeless(const Search *search, double lower) {
    double fatigue = search->fine_splits / PATIENCE;
    fatigue *= fatigue * fatigue;
    return max(lower, 0) >= search->best - tolerance(search) * (1 + fatigue * fatigue);
}

static bool is_convex(const Search *search, const Piece *piece) {
    return piece->slack <= tolerance(search) / 4;
}

static double separation(const Piece *a, const Piece *b, Vec3 direction) {
    return -piece_reach(b, vec3_scale(direction, -1)) - piece_reach(a, direction);
}

/* Returns a lower bound of the pair's distance, and lowers the best distance if the pair can. */
static double bound_pair(Search *search, const Piece *a, const Piece *b) {
    double lower = -INFINITY;
    if (vec3_dot(search->direction, search->direction) > 0)
        lower = separation(a, b, search->direction);
    if (is_hopeless(search, lower))
        return lower;
    Vec3 direction;
    double upper = piece_core_distance(a, b, search->blur / 4, &direction);
    if (upper + a->slack + b->slack < search->best) {
        search->best = max(upper + a->slack + b->slack, 0);
        search->direction = direction;
        if (a->patch.count == 6 || b->patch.count == 6) {
            search->curved[0] = *a;
            search->curved[1] = *b;
        }
    }
    if (is_convex(search, a) && is_convex(search, b))
        return INFINITY;
    if (a->type != PIECE_NODE && b->type != PIECE_NODE)
        return max(lower, upper - piece_overhang(a, direction) - piece_overhang(b, direction));
    lower = max(lower, separation(a, b, direction));
    const Vec3 normals[2] = {a->normal, b->normal};
    for (int i = 0; i < 2 && a->type != PIECE_HALF_SPACE && !is_hopeless(search, lower); i++) {
        double along = vec3_dot(normals[i], direction);
        if (along != 0)
            lower = max(lower, separation(a, b, vec3_scale(normals[i], copysign(1, along))));
    }
    return lower;
}

/* From the ball at an angle on an arc's ring to a convex piece, or to another arc's whole torus. */
static double sample_arc(Search *search, const Piece *arc, const Piece *other, double angle) {
    Piece ball;
    piece_of_ring(arc, angle, &ball);
    double distance;
    if (other->type == PIECE_ARC) {
        Vec3 own = placement_to_own(other->owner.placement, ball.patch.points[0]);
        double radius = other->owner.figure->shape->spec.major_radius;
        distance = hypot(hypot(own.x, own.y) - radius, own.z) - other->pad - ball.pad;
    } else {
        Vec3 direction;
        distance = piece_core_distance(other, &ball, search->blur / 4, &direction);
        distance += other->slack;
    }
    search->best = min(search->best, max(distance, 0));
    return distance;
}

/* Chords cannot settle a body on a torus's axis, where the whole ring is nearest. But between five
 * samples on a short arc the distance dips by less than their greatest second difference, which
 * vanishes in that case. `known` holds the distances at the ends and the middle. */
static void search_arc(Search *search, const Piece *arc, const Piece *other, double from, double to,
                       const double known[3]) {
    double step = (to - from) / 4;
    const double samples[5] = {known[0], sample_arc(search, arc, other, from + step), known[1],
                               sample_arc(search, arc, other, to - step), known[2]};
    double dip = 0;
    for (int i = 1; i < 4; i++)
        dip = max(dip, fabs(samples[i - 1] - 2 * samples[i] + samples[i + 1]));
    size_t nearer = samples[3] < samples[1];
    for (size_t turn = 0; turn < 2 && step > DBL_EPSILON; turn++) {
        size_t half = turn ^ nearer;
        const double *three = &samples[2 * half];
        double start = from + 2 * step * (double)half;
        if (!is_hopeless(search, min(three[0], min(three[1], three[2])) - dip / 2))
            search_arc(search, arc, other, start, start + 2 * step, three);
    }
}

static bool try_sampling(Search *search, const Piece *arc, const Piece *other) {
    if (arc->type != PIECE_ARC || arc->angles[1] - arc->angles[0] > SHORT_ARC)
        return false;
    /* Of two rings, the distance varies more gently along the smaller. */
    if (other->type == PIECE_ARC ? other->owner.figure->shape->spec.major_radius <
                                       arc->owner.figure->shape->spec.major_radius
                                 : !is_convex(search, other))
        return false;
    double from = arc->angles[0], to = arc->angles[1], known[3];
    for (int i = 0; i < 3; i++)
        known[i] = sample_arc(search, arc, other, from + (to - from) * i / 2);
    search_arc(search, arc, other, from, to, known);
    return true;
}

static void search_pair(Search *search, const Piece *a, const Piece *b) {
    if (try_sampling(search, a, b) || try_sampling(search, b, a))
        return;
    bool split_a = !is_convex(search, a) && (is_convex(search, b) || a->size >= b->size);
    if (!split_a && is_convex(search, b))
        return;
    if (a->patch.surface || b->patch.surface)
        search->fine_splits +=
            WEIGHT_IN_CHART * (a->slack + b->slack < FINE_IN_CHART * search->best);
    else
        search->fine_splits += a->type != PIECE_ARC && b->type != PIECE_ARC &&
                               a->slack + b->slack < FINE * search->best;
    Piece parts[PIECE_MAX_PARTS];
    double lower[PIECE_MAX_PARTS] = {0};
    int count = piece_split(split_a ? a : b, parts);
    for (int i = 0; i < count; i++)
        lower[i] = bound_pair(search, split_a ? &parts[i] : a, split_a ? b : &parts[i]);
    for (;;) {
        int next = 0;
        for (int i = 1; i < count; i++)
            next = lower[i] < lower[next] ? i : next;
        if (is_hopeless(search, lower[next]))
            return;
        lower[next] = INFINITY;
        search_pair(search, split_a ? &parts[next] : a, split_a ? b : &parts[next]);
    }
}

double figure_distance(PlacedFigure first, PlacedFigure second, double limit) {
    if (figure_is_plane(second.figure))
        return figure_distance(second, first, limit);
    /* In the first figure's frame, no digits go to the pair's distance from the world's origin. */
    const CasimirPlacement at_rest = PLACEMENT_AT_REST;
    const CasimirPlacement relative = placement_relative(first.placement, second.placement);
    Piece a, b;
    piece_of_figure((PlacedFigure){first.figure, &at_rest}, &a);
    piece_of_figure((PlacedFigure){second.figure, &relative}, &b);
    double extents = first.figure->extent + second.figure->extent;
    Vec3 seed = placement_to_world(&relative, second.figure->seeds[0]);
    if (a.type == PIECE_HALF_SPACE)
        a.normal.z = copysign(1, seed.z);
    double between_seeds =
        a.type == PIECE_HALF_SPACE ? fabs(seed.z) : vec3_distance(seed, first.figure->seeds[0]);
    Piece curved[2] = {a, b};
    Search search = {
        .best = min(limit, between_seeds), .blur = ROUNDING * extents, .curved = curved};
    if (!is_hopeless(&search, bound_pair(&search, &a, &b)))
        search_pair(&search, &a, &b);
    if (search.fine_splits > PATIENCE / 2) { /* the raised bar may have cut the winner short */
        search.fine_splits = 0;
        a = curved[0];
        b = curved[1];
        search_pair(&search, &a, &b);
    }
    return search.best;
}
