/* A shape is one convex piece, a tree of them, or a torus: the points within the minor radius of a
 * circle, whose distance is a minimum along that circle. */
#include "geometry/distance/solid.h"

#include "base/memory.h"
#include "base/simplex.h"
#include "base/topology.h"

static const double PRECISION = 1e-13;

static const CasimirPlacement UNMOVED = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {0, 0, 0}};

static bool find_seeds(Solid *solid) {
    const Shape *shape = solid->shape;
    const Surface *facets = shape->facets;
    uint32_t *components =
        facets ? topology_components((const uint32_t *)facets->elements, facets->element_count,
                                     facets->corners, facets->vertex_count)
               : NULL;
    size_t capacity = 0;
    bool ok = components || !facets;
    for (size_t v = 0; ok && v < (facets ? facets->vertex_count : 1); v++) {
        if (facets && components[v] != v)
            continue;
        ok = array_reserve(&solid->seeds, &capacity, solid->seed_count + 1, sizeof(Vec3));
        if (ok)
            solid->seeds[solid->seed_count++] =
                facets ? facets->vertices[v] : (Vec3){shape->spec.major_radius, 0, 0};
    }
    free(components);
    return ok;
}

bool solid_create(Shape *shape, Solid *solid) {
    *solid = (Solid){.shape = shape};
    const Surface *facets = shape->facets;
    Box *boxes = facets ? array_create(facets->element_count, sizeof *boxes) : NULL;
    for (size_t e = 0; boxes && e < facets->element_count; e++) {
        Vec3 corners[3];
        surface_corners(facets, e, corners);
        boxes[e] = EMPTY_BOX;
        for (int c = 0; c < 3; c++)
            boxes[e] = box_with(box_with(boxes[e], corners[c]),
                                shape->quadratics ? quadratic_control(shape->quadratics[e], c)
                                                  : corners[c]);
    }
    solid->tree = boxes ? box_tree_create(boxes, facets->element_count) : NULL;
    free(boxes);
    return (solid->tree || !facets) && find_seeds(solid);
}

void solid_destroy(Solid *solid) {
    shape_destroy(solid->shape);
    free(solid->tree);
    free(solid->seeds);
}

/* One side of a search: a tree in a frame, or else one piece. */
typedef struct Party {
    const Solid *solid;
    const CasimirPlacement *frame;
    Convex piece;
} Party;

typedef struct Search {
    Party parties[2];
    double precision;
    Separation best;
} Search;

static Party party_of(const Solid *solid, const CasimirPlacement *frame) {
    const CasimirShapeSpec *spec = &solid->shape->spec;
    Party party = {solid->tree ? solid : NULL,
                   frame,
                   {.kind = CONVEX_ELLIPSOID, .frame = frame, .sizes = vec3_load(spec->semi_axes)}};
    if (spec->type == CASIMIR_SPHERE || spec->type == CASIMIR_CIRCLE)
        party.piece = (Convex){.kind = CONVEX_HULL,
                               .count = 1,
                               .points = {vec3_load(frame->position)},
                               .margin = spec->radius};
    if (spec->type == CASIMIR_CYLINDER || spec->type == CASIMIR_DISK)
        party.piece = (Convex){.kind = CONVEX_CYLINDER,
                               .frame = frame,
                               .sizes = {spec->radius, spec->radius, spec->height / 2}};
    if (spec->type == CASIMIR_PLANE)
        party.piece.kind = CONVEX_PLANE;
    return party;
}

static Convex piece_of(const Party *party, size_t node) {
    if (!party->solid)
        return party->piece;
    const Shape *shape = party->solid->shape;
    size_t element = party->solid->tree[node].item;
    Convex piece = {.kind = CONVEX_HULL, .count = shape->quadratics ? 6 : shape->facets->corners};
    surface_corners(shape->facets, element, piece.points);
    for (int n = 0; n < piece.count; n++)
        piece.points[n] = placement_to_world(party->frame, n < 3 ? piece.points[n]
                                                                 : shape->quadratics[element][n]);
    return piece;
}

static double box_reach(const Party *party, Box box, Vec3 direction) {
    Vec3 d = placement_turn_back(party->frame, direction),
         half = vec3_sub(box.most, box_centre(box));
    return fabs(d.x) * half.x + fabs(d.y) * half.y + fabs(d.z) * half.z;
}

/* A lower bound on the distance of two nodes: the gap between their shadows on the line of their
 * centres, or on the best direction so far, which settles parallel faces at once. */
static double lower_bound(const Search *search, const size_t nodes[2]) {
    const Party *parties = search->parties;
    if (!parties[0].solid || !parties[1].solid) {
        int tree = parties[1].solid != NULL;
        Box box = parties[tree].solid->tree[nodes[tree]].box;
        Convex centre = {.kind = CONVEX_HULL,
                         .count = 1,
                         .points = {placement_to_world(parties[tree].frame, box_centre(box))}};
        Separation found = {INFINITY, {0, 0, 0}};
        convex_approach(&centre, &parties[!tree].piece, 1e-6, &found);
        return found.distance * (1 - 1e-5) - box_reach(&parties[tree], box, found.direction);
    }
    const Box boxes[2] = {parties[0].solid->tree[nodes[0]].box,
                          parties[1].solid->tree[nodes[1]].box};
    Vec3 apart = vec3_sub(placement_to_world(parties[1].frame, box_centre(boxes[1])),
                          placement_to_world(parties[0].frame, box_centre(boxes[0])));
    const Vec3 directions[2] = {vec3_norm(apart) > 0 ? vec3_unit(apart) : apart,
                                search->best.direction};
    double bound = -INFINITY;
    for (int i = 0; i < 2; i++)
        bound = larger(bound, vec3_dot(apart, directions[i]) -
                                  box_reach(&parties[0], boxes[0], directions[i]) -
                                  box_reach(&parties[1], boxes[1], directions[i]));
    return bound;
}

static double node_size(const Party *party, size_t node) {
    const BoxNode *own = party->solid ? &party->solid->tree[node] : NULL;
    return own && own->children ? vec3_distance(own->box.least, own->box.most) : -1;
}

static void descend(Search *search, const size_t nodes[2]) {
    const Party *parties = search->parties;
    int side = node_size(&parties[1], nodes[1]) > node_size(&parties[0], nodes[0]);
    if (node_size(&parties[side], nodes[side]) < 0) {
        Convex first = piece_of(&parties[0], nodes[0]), second = piece_of(&parties[1], nodes[1]);
        convex_approach(&first, &second, search->precision, &search->best);
        return;
    }
    size_t halves[2][2] = {{nodes[0], nodes[1]}, {nodes[0], nodes[1]}};
    double bounds[2];
    for (size_t half = 0; half < 2; half++) {
        halves[half][side] = parties[side].solid->tree[nodes[side]].children + half;
        bounds[half] = lower_bound(search, halves[half]);
    }
    for (int turn = 0, nearer = bounds[1] < bounds[0]; turn < 2; turn++)
        if (search->best.distance > 0 &&
            bounds[turn ^ nearer] < search->best.distance * (1 - 10 * search->precision))
            descend(search, halves[turn ^ nearer]);
}

static Separation from_point(Vec3 point, const Solid *solid, const CasimirPlacement *frame,
                             double precision) {
    const CasimirShapeSpec *spec = &solid->shape->spec;
    if (spec->type == CASIMIR_TORUS) {
        Vec3 own = placement_to_own(frame, point), level = {own.x, own.y, 0};
        Vec3 toward = vec3_sub(vec3_scale(vec3_norm(level) > 0 ? vec3_unit(level) : (Vec3){1, 0, 0},
                                          spec->major_radius),
                               own);
        double distance = vec3_norm(toward) - spec->minor_radius;
        return distance > 0 ? (Separation){distance, placement_turn(frame, vec3_unit(toward))}
                            : (Separation){0};
    }
    Search search = {
        {{.piece = {.kind = CONVEX_HULL, .count = 1, .points = {point}}}, party_of(solid, frame)},
        precision,
        {INFINITY, {0, 0, 0}}};
    descend(&search, (const size_t[]){0, 0});
    return search.best;
}

static Separation from_circle_at(double radius, double angle, const Solid *other,
                                 const CasimirPlacement *frame) {
    return from_point((Vec3){radius * cos(angle), radius * sin(angle), 0}, other, frame, PRECISION);
}

/* The circle is at least the minor radius from the other body, so the distance has no dip narrower
 * than that. Each dip among finer samples is closed in on by the golden section. */
static Separation from_torus(const CasimirShapeSpec *torus, const Solid *other,
                             const CasimirPlacement *frame) {
    double radius = torus->major_radius, golden = (sqrt(5) - 1) / 2;
    int count = (int)clamp(16 * radius / torus->minor_radius, 64, 20000);
    double step = 2 * M_PI / count, before = from_circle_at(radius, -step, other, frame).distance;
    Separation here = from_circle_at(radius, 0, other, frame), best = here;
    for (int i = 0; i < count; i++) {
        Separation next = from_circle_at(radius, (i + 1) * step, other, frame);
        bool dip = here.distance <= before && here.distance <= next.distance &&
                   larger(before, next.distance) > here.distance * (1 + 1e-12);
        double from = (i - 1) * step, to = (i + 1) * step;
        best = here.distance < best.distance ? here : best;
        for (int turn = 0; dip && here.distance - radius * step < best.distance && turn < 36;
             turn++) {
            double low = to - golden * (to - from), high = from + golden * (to - from);
            Separation left = from_circle_at(radius, low, other, frame),
                       right = from_circle_at(radius, high, other, frame);
            *(left.distance < right.distance ? &to : &from) =
                left.distance < right.distance ? high : low;
            best = left.distance < best.distance ? left : best;
        }
        before = here.distance;
        here = next;
    }
    best.distance = larger(best.distance - torus->minor_radius, 0);
    return best;
}

Separation solids_separation(Placed first, Placed second, double limit) {
    bool swapped = second.solid->shape->spec.type == CASIMIR_TORUS;
    Placed near = swapped ? second : first, far = swapped ? first : second;
    CasimirPlacement frame = placement_relative(near.placement, far.placement);
    Search search = {{party_of(near.solid, &UNMOVED), party_of(far.solid, &frame)},
                     PRECISION,
                     {limit, {0, 0, 0}}};
    if (near.solid->shape->spec.type == CASIMIR_TORUS) {
        Separation found = from_torus(&near.solid->shape->spec, far.solid, &frame);
        search.best = found.distance < limit ? found : search.best;
    } else {
        descend(&search, (const size_t[]){0, 0});
    }
    return (Separation){
        search.best.distance,
        vec3_scale(placement_turn(near.placement, search.best.direction), swapped ? -1 : 1)};
}

double solid_distance_to(const Solid *solid, Vec3 point) {
    return from_point(point, solid, &UNMOVED, 5e-4).distance;
}

/* The winding number is 1 inside and 0 outside or in a cavity, and it stays near those values where
 * a surface has small cracks. An open bowl gives something between, and holds nothing. */
static double winding_about(const Surface *facets, Vec3 point) {
    double winding = 0;
    for (size_t e = 0; e < facets->element_count; e++) {
        Vec3 c[3];
        surface_corners(facets, e, c);
        Vec3 a = vec3_sub(c[0], point), b = vec3_sub(c[1], point);
        winding += facets->corners == 3 ? triangle_winding(c, point)
                                        : atan2(vec3_cross(a, b).z, vec3_dot(a, b)) / (2 * M_PI);
    }
    return winding;
}

bool solid_encloses(Placed outer, Placed inner) {
    CasimirPlacement frame = placement_relative(outer.placement, inner.placement);
    for (size_t i = 0; outer.solid->tree && i < inner.solid->seed_count; i++) {
        Vec3 seed = placement_to_world(&frame, inner.solid->seeds[i]);
        if (box_holds(outer.solid->tree->box, seed, 0) &&
            fabs(winding_about(outer.solid->shape->facets, seed)) > 0.999)
            return true;
    }
    return false;
}
