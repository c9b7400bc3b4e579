#include "proximity/polyhedra.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "proximity/adaptive.h"
#include "proximity/section.h"

/* So many faces, sorted by their least x, are passed over at once if none reaches a section. */
enum { BLOCK = 32 };

void faces_add(Faces *faces, Face face) {
    if (array_reserve(&faces->items, &faces->capacity, faces->count + 1, sizeof face))
        faces->items[faces->count++] = face;
    else
        faces->failed = true;
}

typedef struct Slicer {
    const Faces *faces;
    double *block_ends; /* the greatest x in each block */
    Section section;
    PlateLaw *law;
} Slicer;

static void add_segment(Section *section, Vec3 from, Vec3 to, bool moves) {
    section_add(section, (Segment){{from.y, to.y}, {from.z, to.z}, moves});
}

static Vec3 cut(Vec3 from, Vec3 to, double x) {
    return vec3_lerp(from, to, (x - from.x) / (to.x - from.x));
}

static CasimirProximity slice_at(void *context, double x) {
    Slicer *slicer = context;
    const Faces *faces = slicer->faces;
    for (size_t first = 0; first < faces->count && faces->items[first].corners[0].x < x;
         first += BLOCK) {
        size_t end =
            slicer->block_ends[first / BLOCK] < x ? first : min_size(first + BLOCK, faces->count);
        for (const Face *face = faces->items + first; face < faces->items + end; face++) {
            const Vec3 *c = face->corners;
            if (c[0].x < x && x <= c[2].x)
                add_segment(&slicer->section, cut(c[0], c[2], x),
                            x <= c[1].x ? cut(c[0], c[1], x) : cut(c[1], c[2], x), face->moves);
        }
    }
    return section_integrate(&slicer->section, slicer->law);
}

static void sort_corners(Face *face) {
    for (int pass = 0; pass < 3; pass++) {
        Vec3 *pair = face->corners + pass % 2, first = pair[0];
        if (first.x > pair[1].x) {
            pair[0] = pair[1];
            pair[1] = first;
        }
    }
}

static int compare_faces(const void *left, const void *right) {
    double a = ((const Face *)left)->corners[0].x, b = ((const Face *)right)->corners[0].x;
    return (a > b) - (a < b);
}

/* Across the x that both bodies have, with as many faces between any two: they are smallest where
 * the gap is narrow. */
static void find_breaks(const Faces *faces, double breaks[MOST_BREAKS]) {
    double least[2] = {INFINITY, INFINITY}, most[2] = {-INFINITY, -INFINITY};
    for (const Face *face = faces->items; face < faces->items + faces->count; face++) {
        least[face->moves] = min(least[face->moves], face->corners[0].x);
        most[face->moves] = max(most[face->moves], face->corners[2].x);
    }
    double from = max(least[0], least[1]), to = min(most[0], most[1]);
    for (size_t i = 0; i + 1 < MOST_BREAKS; i++)
        breaks[i] =
            clamp(faces->items[i * faces->count / (MOST_BREAKS - 1)].corners[0].x, from, to);
    breaks[MOST_BREAKS - 1] = to;
}

static bool integrate_slices(Faces *faces, Slicer *slicer, CasimirProximity *sum) {
    for (size_t i = 0; i < faces->count; i++)
        sort_corners(&faces->items[i]);
    qsort(faces->items, faces->count, sizeof(Face), compare_faces);
    double *ends = slicer->block_ends = array_create(faces->count / BLOCK + 1, sizeof(double));
    if (!ends)
        return false;
    for (size_t i = 0; i < faces->count; i++)
        ends[i / BLOCK] =
            max(i % BLOCK ? ends[i / BLOCK] : -INFINITY, faces->items[i].corners[2].x);
    double breaks[MOST_BREAKS];
    find_breaks(faces, breaks);
    *sum = integral_adaptive((Integrand){slice_at, slicer}, breaks, MOST_BREAKS);
    return true;
}

bool faces_integrate(Faces *faces, PlateLaw *law, CasimirProximity *sum) {
    /* A section meets each face once at most. */
    Slicer slicer = {.faces = faces,
                     .section.segments = array_create(faces->count, sizeof(Segment)),
                     .law = law};
    bool ok = !faces->failed && slicer.section.segments;
    if (ok && law->dimension == 3) {
        ok = integrate_slices(faces, &slicer, sum);
    } else if (ok) {
        for (const Face *face = faces->items; face < faces->items + faces->count; face++)
            add_segment(&slicer.section, face->corners[0], face->corners[1], face->moves);
        *sum = section_integrate(&slicer.section, law);
    }
    free(slicer.block_ends);
    free(slicer.section.segments);
    return ok;
}
