#include "geometry/distance/piece.h"

#include "geometry/distance/simplex.h"

enum { MAX_ITERATIONS = 200, MAX_STALLS = 12 };
static const double PRECISION = 5e-13;

static void begin_piece(Piece *piece, PieceType type, PlacedFigure owner, Vec3 own_centre) {
    piece->type = type;
    piece->owner = owner;
    patch_begin(&piece->patch, 1);
    piece->patch.points[0] = placement_to_world(owner.placement, own_centre);
    piece->normal = (Vec3){0, 0, 0};
    piece->pad = piece->slack = piece->size = 0;
}

static void make_node(PlacedFigure owner, uint32_t index, Piece *piece) {
    const Tree *tree = &owner.figure->tree;
    Box box = tree->boxes.nodes[index].box;
    begin_piece(piece, PIECE_NODE, owner, box_centre(box));
    piece->node = index;
    piece->normal = placement_turn(owner.placement, tree->slabs[index].normal);
    piece->slack = INFINITY;
    piece->size = vec3_distance(box.least, box.most);
}

static void place_patch(PlacedFigure owner, Patch *patch) {
    for (int j = 0; j < patch->count; j++)
        patch->points[j] = placement_to_world(owner.placement, patch->points[j]);
}

/* Completes a piece whose placed patch is filled in. */
static void finish_patch(PlacedFigure owner, Piece *piece) {
    piece->type = PIECE_PATCH;
    piece->owner = owner;
    piece->normal = (Vec3){0, 0, 0};
    piece->pad = 0;
    piece->slack = 2 * patch_bulge(&piece->patch);
    piece->size = piece->slack > 0 ? patch_span(&piece->patch) : 0;
}

void piece_of_ring(const Piece *arc, double angle, Piece *ball) {
    const CasimirShapeSpec *torus = &arc->owner.figure->shape->spec;
    begin_piece(ball, PIECE_PATCH, arc->owner,
                vec3_scale((Vec3){cos(angle), sin(angle), 0}, torus->major_radius));
    ball->pad = torus->minor_radius;
}

static void make_arc(const Piece *whole, double from, double to, Piece *arc) {
    Piece end;
    piece_of_ring(whole, to, &end);
    piece_of_ring(whole, from, arc);
    double radius = whole->owner.figure->shape->spec.major_radius, sine = sin((to - from) / 4);
    arc->type = PIECE_ARC;
    arc->patch.points[arc->patch.count++] = end.patch.points[0];
    arc->angles[0] = from;
    arc->angles[1] = to;
    arc->slack = 2 * radius * sine * sine; /* the sagitta */
    arc->size = radius * (to - from);
}

void piece_of_figure(PlacedFigure placed, Piece *piece) {
    const Shape *shape = placed.figure->shape;
    begin_piece(piece, PIECE_PATCH, placed, (Vec3){0, 0, 0});
    switch (shape->spec.type) {
    case CASIMIR_SPHERE:
    case CASIMIR_CIRCLE:
        piece->pad = shape->spec.radius;
        break;
    case CASIMIR_ELLIPSOID:
    case CASIMIR_ELLIPSE:
        piece->type = PIECE_ELLIPSOID;
        break;
    case CASIMIR_CYLINDER:
    case CASIMIR_DISK:
        piece->type = PIECE_CYLINDER;
        break;
    case CASIMIR_PLANE:
        piece->type = PIECE_HALF_SPACE;
        break;
    case CASIMIR_TORUS:
        make_arc(piece, 0, 2 * M_PI, piece);
        break;
    default:
        make_node(placed, 0, piece);
    }
}

static int split_node(const Piece *piece, Piece *parts) {
    const Figure *figure = piece->owner.figure;
    const BoxNode *node = &figure->tree.boxes.nodes[piece->node];
    if (node->count == 0) {
        make_node(piece->owner, node->first, &parts[0]);
        make_node(piece->owner, node->first + 1, &parts[1]);
        return 2;
    }
    for (uint32_t i = 0; i < node->count; i++) {
        Patch *patch = &parts[i].patch;
        patch_load(figure->shape->facets, figure->tree.boxes.order[node->first + i], patch);
        place_patch(piece->owner, patch);
        finish_patch(piece->owner, &parts[i]);
    }
    return (int)node->count;
}

int piece_split(const Piece *piece, Piece parts[PIECE_MAX_PARTS]) {
    if (piece->type == PIECE_NODE)
        return split_node(piece, parts);
    if (piece->type == PIECE_ARC) {
        double middle = (piece->angles[0] + piece->angles[1]) / 2;
        make_arc(piece, piece->angles[0], middle, &parts[0]);
        make_arc(piece, middle, piece->angles[1], &parts[1]);
        return 2;
    }
    for (int i = 0; i < 4; i++) {
        patch_quarter(&piece->patch, i, &parts[i].patch);
        if (piece->patch.surface)
            place_patch(piece->owner, &parts[i].patch);
        finish_patch(piece->owner, &parts[i]);
    }
    return 4;
}

/* The point of the core that is furthest along a direction. */
static Vec3 core_support(const Piece *piece, Vec3 direction) {
    if (piece->type != PIECE_ELLIPSOID && piece->type != PIECE_CYLINDER)
        return patch_support(&piece->patch, direction);
    const CasimirShapeSpec *spec = &piece->owner.figure->shape->spec;
    Vec3 own = placement_turn_back(piece->owner.placement, direction);
    Vec3 axes = piece->type == PIECE_CYLINDER ? (Vec3){spec->radius, spec->radius, 0}
                                              : vec3_load(spec->semi_axes);
    Vec3 stretched = vec3_multiply(axes, own);
    double norm = vec3_norm(stretched);
    Vec3 point = vec3_multiply(axes, vec3_scale(stretched, norm > 0 ? 1 / norm : 0));
    if (piece->type == PIECE_CYLINDER)
        point.z = copysign(spec->height / 2, own.z);
    return placement_to_world(piece->owner.placement, point);
}

double piece_reach(const Piece *piece, Vec3 direction) {
    const Patch *patch = &piece->patch;
    if (piece->type == PIECE_NODE)
        return vec3_dot(patch->points[0], direction) +
               tree_node_reach(&piece->owner.figure->tree, piece->node,
                               placement_turn_back(piece->owner.placement, direction));
    return vec3_dot(core_support(piece, direction), direction) + piece->pad +
           piece_overhang(piece, direction);
}

/* Gilbert, Johnson and Keerthi (1988): the distance from the origin to the convex set b - a. Every
 * simplex of support points bounds it from above, and every support plane from below. */
static double convex_distance(const Piece *a, const Piece *b, double blur, Vec3 *direction) {
    Vec3 nearest = vec3_sub(b->patch.points[0], a->patch.points[0]);
    Simplex simplex = {1, {nearest}};
    double upper = INFINITY, lower = 0;
    *direction = (Vec3){1, 0, 0};
    for (int iteration = 0, stalls = 0; iteration < MAX_ITERATIONS && stalls < MAX_STALLS;
         iteration++) {
        double distance = vec3_norm(nearest);
        double tolerance = PRECISION * max(distance - a->pad - b->pad, 0) + blur;
        if (distance <= blur)
            return 0;
        Vec3 toward = vec3_scale(nearest, 1 / distance);
        stalls = distance < upper ? 0 : stalls + 1;
        if (distance <= upper + tolerance)
            *direction = toward;
        upper = min(upper, distance);
        Vec3 corner = vec3_sub(core_support(b, vec3_scale(toward, -1)), core_support(a, toward));
        lower = max(lower, vec3_dot(corner, toward));
        if (upper - lower <= tolerance)
            break;
        simplex.corners[simplex.count++] = corner;
        if (simplex.count == 4 && lower == 0 && tetrahedron_holds_origin(&simplex))
            return 0;
        nearest = simplex_reduce(&simplex);
    }
    return upper;
}

double piece_core_distance(const Piece *a, const Piece *b, double blur, Vec3 *direction) {
    if (a->type != PIECE_HALF_SPACE)
        return convex_distance(a, b, blur, direction) - a->pad - b->pad;
    *direction = a->normal;
    return vec3_dot(core_support(b, vec3_scale(a->normal, -1)), a->normal) - b->pad;
}
