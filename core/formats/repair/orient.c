/* Makes neighbouring triangles face the same way, patch by patch. A patch is what can be reached
 * across edges of exactly two triangles. */
#include "base/memory.h"
#include "formats/repair/draft.h"

typedef enum Side { SIDE_UNKNOWN, SIDE_KEPT, SIDE_FLIPPED } Side;

typedef struct Patches {
    const Draft *draft;
    unsigned char *sides;
    uint32_t *queue; /* the triangles of the present patch */
    size_t one_sided;
    Vec3 first_one_sided;
} Patches;

static unsigned char opposite(unsigned char side) {
    return side == SIDE_KEPT ? SIDE_FLIPPED : SIDE_KEPT;
}

/* Gives the patch's triangles sides that agree with the seed's, and returns their number. */
static size_t spread(Patches *patches, uint32_t seed) {
    const Draft *draft = patches->draft;
    size_t count = 1;
    bool is_one_sided = false;
    patches->queue[0] = seed;
    patches->sides[seed] = SIDE_KEPT;
    for (size_t i = 0; i < count; i++) {
        size_t triangle = patches->queue[i];
        for (size_t h = 3 * triangle; h < 3 * triangle + 3; h++) {
            uint32_t twin = draft->ring[h];
            if (twin == h || draft->ring[twin] != h)
                continue;
            unsigned char side = patches->sides[triangle];
            if (draft->corners[twin] == draft->corners[h])
                side = opposite(side);
            if (patches->sides[twin / 3] == SIDE_UNKNOWN) {
                patches->sides[twin / 3] = side;
                patches->queue[count++] = twin / 3;
            }
            is_one_sided = is_one_sided || patches->sides[twin / 3] != side;
        }
    }
    if (is_one_sided && !patches->one_sided++)
        patches->first_one_sided = draft_corner(draft, 3 * (size_t)seed);
    return count;
}

/* A patch that encloses a volume, cracks and small holes allowed, should face outward. The normals
 * of such a patch nearly cancel. A sheet keeps the side that most of its triangles had. */
static bool faces_wrong_way(const Patches *patches, size_t count) {
    const Draft *draft = patches->draft;
    Vec3 origin = draft_corner(draft, 3 * (size_t)patches->queue[0]), normal_sum = {0, 0, 0};
    double area = 0, volume = 0;
    size_t flipped = 0;
    for (size_t i = 0; i < count; i++) {
        size_t triangle = patches->queue[i];
        bool is_flipped = patches->sides[triangle] == SIDE_FLIPPED;
        Vec3 normal = vec3_scale(draft_normal(draft, triangle), is_flipped ? -1 : 1);
        flipped += is_flipped;
        area += vec3_norm(normal);
        normal_sum = vec3_add(normal_sum, normal);
        volume += vec3_dot(normal, vec3_sub(draft_corner(draft, 3 * triangle), origin));
    }
    return vec3_norm(normal_sum) < 0.1 * area ? volume < 0 : 2 * flipped > count;
}

static void note_branching_edges(Draft *draft) {
    size_t count = 0;
    Vec3 place = {0, 0, 0};
    for (size_t h = 0; h < 3 * draft->triangle_count; h++)
        if (draft->ring[h] < h && draft->ring[draft->ring[h]] != h && !count++)
            place = vec3_lerp(draft_corner(draft, h), draft_corner(draft, side_after(h)), 0.5);
    note_place(&draft->warnings, "More than two triangles meet along", count, "edge|edges", place);
}

bool orient(Draft *draft) {
    Patches patches = {.draft = draft,
                       .sides = array_create(draft->triangle_count, 1),
                       .queue = array_create(draft->triangle_count, sizeof(uint32_t))};
    bool ok = patches.sides && patches.queue;
    note_branching_edges(draft);
    for (uint32_t seed = 0; ok && seed < draft->triangle_count; seed++) {
        size_t count = patches.sides[seed] == SIDE_UNKNOWN ? spread(&patches, seed) : 0;
        if (count && faces_wrong_way(&patches, count))
            for (size_t i = 0; i < count; i++)
                patches.sides[patches.queue[i]] = opposite(patches.sides[patches.queue[i]]);
    }
    size_t flipped = 0;
    for (size_t t = 0; ok && t < draft->triangle_count; t++) {
        if (patches.sides[t] == SIDE_FLIPPED) {
            uint32_t second = draft->corners[3 * t + 1];
            draft->corners[3 * t + 1] = draft->corners[3 * t + 2];
            draft->corners[3 * t + 2] = second;
            flipped++;
        }
    }
    /* The links no longer match the flipped triangles. */
    free(draft->ring);
    draft->ring = NULL;
    free(patches.sides);
    free(patches.queue);
    note_count(&draft->repairs, "Flipped", flipped, "triangle|triangles",
               " to orient the surface.");
    note_place(&draft->warnings, "No orientation exists for", patches.one_sided,
               "one-sided part|one-sided parts", patches.first_one_sided);
    return ok;
}
