/* Cutting every edge that leaves a sharp one, at the same height above it, makes a layer of thin
 * triangles that is long along the edge. So the number of elements grows only with the number of
 * layers. Corners are singular along the edges too, and are first cut off from all sides. */
#include "geometry/meshing/layers.h"

#include "base/numbers.h"
#include "geometry/meshing/features.h"
#include "geometry/meshing/split.h"

/* A cut beyond this share of an edge would gain too little. */
static const double FARTHEST_CUT = 0.55;
/* Of the shape's size: thinner layers would lose the digits of their own coordinates. */
static const double THINNEST = 1e-8;

typedef struct Layering {
    Surface *surface;
    const MeshDemand *demand;
    double size;
    Features features;
    bool corners; /* this round cuts off the corners */
} Layering;

static const Feature *feature_of(const Layering *layering, uint32_t vertex) {
    const Feature *feature =
        vertex < layering->features.count ? &layering->features.vertices[vertex] : NULL;
    return feature && (layering->corners ? feature->corner : feature->exponent > 0) ? feature
                                                                                    : NULL;
}

/* Where to cut the edge from a corner of an element to another, as a share; 0 for nowhere. */
static double share_from(const Layering *layering, size_t element, int from, int to) {
    const Surface *surface = layering->surface;
    const MeshDemand *demand = layering->demand;
    uint32_t vertex = surface->elements[element][from];
    const Feature *feature = feature_of(layering, vertex);
    if (!feature)
        return 0;
    Vec3 edge = surface_tangent(surface, element, corner_place(from), corner_place(to));
    double height = vec3_norm(edge),
           cut = demand->layer(demand->context, surface->vertices[vertex], feature->exponent);
    /* A corner's error falls as a higher power of its element's size than an edge's does. */
    if (layering->corners)
        cut = 5 * pow(cut / layering->size, 0.7) * layering->size;
    for (int r = 0; !layering->corners && r < feature->ray_count; r++)
        if (vec3_dot(edge, feature->rays[r]) > 0)
            height = smaller(height, vec3_norm(vec3_cross(edge, feature->rays[r])));
    double share = larger(cut, THINNEST * layering->size) / height;
    if (!(share < FARTHEST_CUT))
        return 0;
    /* The outermost of the fewest layers with equal ratios. A weaker singularity allows a steeper
     * one. */
    return pow(share, 1 / ceil(log(share) / (2 * feature->exponent * log(demand->layer_ratio))));
}

static void plan_edge(const Layering *layering, size_t element, int edge, Cuts *cuts) {
    const uint32_t *corners = layering->surface->elements[element];
    int next = (edge + 1) % 3;
    if (!layering->corners && table_find(&layering->features.sharp_edges,
                                         edge_key(corners[edge], corners[next])) != NO_INDEX)
        return;
    double forward = share_from(layering, element, edge, next),
           backward = share_from(layering, element, next, edge);
    /* An edge that is to be cut from both ends is halved first. */
    if (forward > 0 || backward > 0)
        cuts_add(cuts, corners[edge], corners[next],
                 forward > 0 && backward > 0 ? 0.5
                 : forward > 0               ? forward
                                             : 1 - backward);
}

void layers_cut(Surface *surface, const MeshDemand *demand, double size, size_t max_elements) {
    for (int round = 0; round < 2; round++) {
        Layering layering = {surface, demand, size, features_find(surface), round == 0};
        for (bool cutting = !surface->failed; cutting && surface->element_count <= max_elements;) {
            Cuts cuts = {0};
            for (size_t e = 0; e < surface->element_count; e++)
                for (int edge = 0; edge < edge_count(surface); edge++)
                    plan_edge(&layering, e, edge, &cuts);
            cutting = cuts_apply(&cuts, surface);
        }
        features_destroy(&layering.features);
    }
}
