/* A search down two trees of clusters, the nearer half first. */
#include "assembly/cluster_distance.h"

#include "assembly/quadrature/face.h"
#include "base/numbers.h"

typedef struct Search {
    const Side *sides;
    double nearest, bound, at_most; /* of the elements seen; of all that was passed over */
} Search;

/* Whether balls are too far apart to improve much on what has been found. */
static bool pass_over(Search *search, const Ball *a, const Ball *b) {
    double gap = ball_gap(a, b);
    if (gap < 0.8 * search->nearest)
        return false;
    search->bound = min(search->bound, gap);
    return true;
}

static void search_leaves(Search *search, const Cluster *first, const Cluster *second,
                          const Ball *second_ball) {
    const Side *sides = search->sides;
    for (size_t i = first->begin; i < first->end; i++) {
        const Element *a = &sides[0].layout.elements[i];
        if (pass_over(search, &a->ball, second_ball))
            continue;
        for (size_t j = second->begin; j < second->end; j++) {
            const Element *b = &sides[1].layout.elements[j];
            if (pass_over(search, &a->ball, &b->ball))
                continue;
            search->nearest =
                min(search->nearest, element_distance(a, b, sides[0].space->kind.corners));
            search->at_most = min(search->at_most, vec3_distance(a->corners[0], b->corners[0]));
        }
    }
}

static void search_clusters(Search *search, size_t first, size_t second) {
    const Side *sides = search->sides;
    const Cluster *a = &sides[0].space->clusters[first], *b = &sides[1].space->clusters[second];
    const Ball *balls[2] = {&sides[0].layout.balls[first], &sides[1].layout.balls[second]};
    if (pass_over(search, balls[0], balls[1]))
        return;
    if (!a->children && !b->children) {
        search_leaves(search, a, b, balls[1]);
        return;
    }
    int side = !a->children || (b->children && balls[1]->radius > balls[0]->radius);
    size_t children = side ? b->children : a->children;
    const Ball *halves = &sides[side].layout.balls[children];
    size_t nearer = ball_gap(halves + 1, balls[!side]) < ball_gap(halves, balls[!side]);
    for (size_t turn = 0; turn < 2; turn++) {
        size_t child = children + (turn ^ nearer);
        search_clusters(search, side ? first : child, side ? child : second);
    }
}

double clusters_distance(const Side *sides, const size_t clusters[2], double *at_most) {
    Search search = {sides, INFINITY, INFINITY, INFINITY};
    search_clusters(&search, clusters[0], clusters[1]);
    *at_most = search.at_most;
    return min(search.nearest, search.bound);
}
