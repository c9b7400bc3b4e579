#include "assembly/congruence.h"

#include "assembly/backend/backend.h"
#include "base/numbers.h"
#include "base/random.h"

static const uint8_t ORDERS[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                     {2, 0, 1}, {1, 2, 0}, {2, 1, 0}};

/* Coordinates are compared to this share of the thinner element's width. */
static const double RESOLUTION = 0x1p-24;

/* Each corner, and the middle of the opposite edge, which tells curved elements with equal corners
 * apart. A segment has one middle for both corners. */
typedef struct Landmarks {
    Vec3 corners[3], edges[3];
} Landmarks;

static Landmarks landmarks_of(const ElementKind *kind, const Element *element) {
    Landmarks marks;
    for (int c = 0; c < 3; c++) {
        double l[3] = {0.5, 0.5, 0.5}, weight = 1;
        Vec3 *middle = &marks.edges[c];
        l[kind->corners == 2 ? 2 : c] = 0;
        marks.corners[c] = element->corners[c];
        BACKEND_REFERENCE.locate(kind, element, &(ReferencePoints){{l, l + 1, l + 2}, &weight, 1},
                                 &(Points){&middle->x, &middle->y, &middle->z, &weight, 1}, NULL);
    }
    return marks;
}

typedef struct Frame {
    Vec3 origin, axes[3]; /* scaled, so that coordinates round to integers */
    bool is_mirrored;
} Frame;

/* The offset keeps round numbers away from the boundaries between integers. */
static uint64_t rounded(double scaled) {
    return (uint64_t)(int64_t)floor(scaled + 0.3183);
}

static uint64_t hash_point(const Frame *frame, Vec3 point) {
    uint64_t hash = 1;
    for (int axis = 0; axis < 3; axis++)
        hash =
            random_mix(hash + rounded(vec3_dot(vec3_sub(point, frame->origin), frame->axes[axis])));
    return hash;
}

/* Ranks each order of each element's corners by the sides that it gives, and returns the least
 * rank. Congruent pairs have the same ranks, so only orders of the least need a frame. */
static uint64_t rank_orders(int corners, const Landmarks marks[2], double scale,
                            uint64_t ranks[2][6]) {
    uint64_t least = UINT64_MAX;
    for (int lead = 0; lead < 2; lead++) {
        const Vec3 *at = marks[lead].corners;
        uint64_t opposite[3] = {0};
        for (int c = 0; c < 3 && corners == 3; c++)
            opposite[c] = rounded(scale * vec3_distance(at[(c + 1) % 3], at[(c + 2) % 3]));
        for (int o = 0; o < 6; o++) {
            ranks[lead][o] =
                random_mix(random_mix(opposite[ORDERS[o][0]]) + opposite[ORDERS[o][1]]);
            least = ranks[lead][o] < least ? ranks[lead][o] : least;
        }
    }
    return least;
}

static uint64_t hash_corner(const Frame *frame, const Landmarks *marks, int corner, bool curved) {
    uint64_t hash = hash_point(frame, marks->corners[corner]);
    return curved ? random_mix(hash + 1) ^ hash_point(frame, marks->edges[corner]) : hash;
}

/* The first element's corners span the frame, and the second's centre is on its positive side. */
static Frame frame_of(int corners, const Landmarks *marks, const uint8_t *order, Vec3 other,
                      double scale) {
    Frame frame = {.origin = marks->corners[order[0]]};
    Vec3 along = vec3_unit(vec3_sub(marks->corners[order[1]], frame.origin));
    Vec3 aside = corners == 3 ? vec3_sub(marks->corners[order[2]], frame.origin) : (Vec3){0, 0, 1};
    Vec3 normal = vec3_unit(vec3_cross(along, aside));
    frame.axes[0] = vec3_scale(along, scale);
    frame.axes[1] = vec3_scale(vec3_cross(normal, along), scale);
    frame.is_mirrored = vec3_dot(vec3_sub(other, frame.origin), normal) < 0;
    frame.axes[2] = vec3_scale(normal, frame.is_mirrored ? -scale : scale);
    return frame;
}

/* Of the ways to order the pair, the one with the least hash. */
CongruenceKey congruence_key(const Space *space, size_t first, size_t second) {
    const size_t indices[2] = {first, second};
    const Element *elements[2] = {&space->layout.elements[first], &space->layout.elements[second]};
    const Landmarks marks[2] = {landmarks_of(&space->kind, elements[0]),
                                landmarks_of(&space->kind, elements[1])};
    int corners = space->kind.corners;
    double width = INFINITY;
    for (int side = 0; side < 2; side++)
        width =
            min(width, elements[side]->jacobian / (corners == 3 ? elements[side]->ball.radius : 1));
    int exponent = ilogb(width * 1.0987);
    double scale = ldexp(1 / RESOLUTION, -exponent);
    bool curved = elements[0]->nodes || elements[1]->nodes;
    uint64_t ranks[2][6], least_rank = rank_orders(corners, marks, scale, ranks);
    CongruenceKey best = {.hash = UINT64_MAX};
    for (int lead = 0; lead < 2; lead++)
        for (int o = 0; o < (corners == 3 ? 6 : 2); o++) {
            if (ranks[lead][o] != least_rank)
                continue;
            Frame frame =
                frame_of(corners, &marks[lead], ORDERS[o], elements[!lead]->ball.centre, scale);
            CongruenceKey found = {(uint64_t)(int64_t)exponent * 2 + (first == second),
                                   {(uint32_t)indices[lead], (uint32_t)indices[!lead]},
                                   {{0, 1, 2}, {0, 1, 2}},
                                   frame.is_mirrored};
            uint64_t hashes[3] = {0};
            for (int c = 0; c < corners; c++)
                hashes[c] = hash_corner(&frame, &marks[!lead], c, curved);
            for (int c = 0; c < corners; c++) {
                int rank = 0;
                for (int other = 0; other < corners; other++)
                    rank += hashes[other] < hashes[c];
                found.corners[0][c] = ORDERS[o][c];
                found.corners[1][rank] = (uint8_t)c;
                found.hash = random_mix(found.hash +
                                        hash_corner(&frame, &marks[lead], ORDERS[o][c], curved));
            }
            found.hash = random_mix(found.hash + hashes[0] + hashes[1] + hashes[2]);
            if (found.hash <= best.hash)
                best = found;
        }
    return best;
}
