/* Cuts geometric layers along sharp edges. The corners of each triangle move out along their rays
 * (rays.h), and the gap that opens at each seam is filled: at a sharp one with a band for each
 * layer. Cuts that a tip makes in a sharp edge go on across the bands that are thinner than their
 * distance from the tip, so that a cube's face becomes a tensor-product grid. */
#include <stdlib.h>

#include "base/numbers.h"
#include "geometry/meshing/edit.h"
#include "geometry/meshing/outline.h"
#include "geometry/meshing/passes.h"
#include "geometry/meshing/rays.h"

/* A cut crosses a row if it is this many times farther from the end than the row is. It takes more
 * to cross the last row, because that splits the triangle beyond. */
static const double CROSSES_ROW = 1.5, CROSSES_LAST_ROW = 3;
/* A triangle must keep this share of its area when its corners move. */
static const double LEAST_AREA_KEPT = 0.03;
/* Heights below this share of the coordinates are rounding. */
static const double ROUNDING = 1e-14;
/* Cuts that do not face each other across a thin face leave angles near pi. Those above this are
 * mended. */
static const double WIDEST_ANGLE = 2.9;
enum { MOST_ATTEMPTS = 12 };

typedef struct Cutter {
    const Sketch *base;
    Rays rays;
    Sketch cut;
    uint32_t band_face; /* each band is a face, numbered down from the top */
} Cutter;

/* A line of vertices parallel to a side. */
typedef struct Row {
    int count;
    Spot spots[2 * MOST_LAYERS + 2];
} Row;

/* The point of a ray, from a corner, after this many cuts; the last if there are fewer. */
static Spot ray_spot(const Cutter *cutter, uint32_t corner, uint32_t index, Vec3 step, int cuts) {
    const Ray *ray = &cutter->rays.rays[index];
    Spot spot = sketch_spot(cutter->base, corner, 0);
    int last = (cuts < ray->grading.count ? cuts : ray->grading.count) - 1;
    if (last < 0)
        return spot;
    return (Spot){ray->first_vertex + (uint32_t)last,
                  vec3_step(spot.at, grading_cut(ray->grading, last), step)};
}

static int cut_count(const Cutter *cutter, uint32_t ray) {
    return cutter->rays.rays[ray].grading.count;
}

static Spot moved_spot(const Cutter *cutter, uint32_t corner, int cuts) {
    const CornerRays *rays = &cutter->rays.corners[corner];
    return ray_spot(cutter, corner, rays->moving, rays->step, cuts);
}

/* One end of a side. */
typedef struct End {
    uint32_t corner, ray; /* the ray runs along the side */
    Vec3 at, step;
    bool slides; /* the corner moves along the side */
    int rise;    /* the number of cuts by which it moves away from the side */
} End;

static End end_of(const Cutter *cutter, uint32_t side, uint32_t which) {
    uint32_t corner = corner_ahead(side, which);
    const CornerRays *rays = &cutter->rays.corners[corner];
    End end = {.corner = corner,
               .ray = which ? rays->behind : rays->ahead,
               .at = sketch_spot(cutter->base, side, which).at};
    end.step = vec3_sub(sketch_spot(cutter->base, side, 1 - which).at, end.at);
    end.slides = rays->moving == end.ray;
    end.rise = end.slides ? 0 : cut_count(cutter, rays->moving);
    return end;
}

static Spot row_end(const Cutter *cutter, const End *end, int level) {
    return moved_spot(cutter, end->corner, end->slides ? MOST_LAYERS : level);
}

/* The side with its cuts, less the parts that its corners slide over. */
static Row first_row(const Cutter *cutter, const End ends[2]) {
    Row row = {0};
    const End *a = &ends[0], *b = &ends[1];
    for (int k = a->slides ? cut_count(cutter, a->ray) : 0; k <= cut_count(cutter, a->ray); k++)
        row.spots[row.count++] = ray_spot(cutter, a->corner, a->ray, a->step, k);
    for (int k = cut_count(cutter, b->ray); k >= (b->slides ? cut_count(cutter, b->ray) : 0); k--)
        row.spots[row.count++] = ray_spot(cutter, b->corner, b->ray, b->step, k);
    return row;
}

static Row next_row(Cutter *cutter, const End ends[2], const Row *below, int level,
                    double crosses) {
    Spot from = row_end(cutter, &ends[0], level), to = row_end(cutter, &ends[1], level);
    ChartName chart = cutter->base->triangles[ends[0].corner / 3].chart;
    Vec3 along = vec3_unit(ends[0].step);
    Row row = {1, {from}};
    for (int i = 1; i + 1 < below->count; i++) {
        Vec3 at = below->spots[i].at;
        if (vec3_dot(vec3_sub(at, ends[0].at), along) <=
                crosses * vec3_distance(from.at, ends[0].at) ||
            vec3_dot(vec3_sub(ends[1].at, at), along) <= crosses * vec3_distance(to.at, ends[1].at))
            continue;
        double fraction =
            vec3_dot(vec3_sub(at, from.at), along) / vec3_dot(vec3_sub(to.at, from.at), along);
        row.spots[row.count++] =
            sketch_add_vertex(&cutter->cut, chart, vec3_lerp(from.at, to.at, fraction));
    }
    row.spots[row.count++] = to;
    return row;
}

static bool fill(Cutter *cutter, Outline *outline, uint32_t triangle, uint32_t face) {
    const SketchTriangle *base = &cutter->base->triangles[triangle];
    double magnitude = max(vec3_norm(base->spots[0].at), vec3_norm(base->spots[1].at));
    if (cutter->cut.status)
        return true;
    if (!outline_plan(outline, ROUNDING * magnitude))
        return false;
    outline_fill(outline, &cutter->cut, base->chart, face);
    return true;
}

/* Fills the gap at a side, and gives the row on which the moved triangle stands. */
static bool fill_gap(Cutter *cutter, uint32_t side, Row *row) {
    End ends[2] = {end_of(cutter, side, 0), end_of(cutter, side, 1)};
    int top = ends[0].rise > ends[1].rise ? ends[0].rise : ends[1].rise;
    int stride = cutter->rays.bends[side] > SHARP_BEND ? 1 : top;
    *row = first_row(cutter, ends);
    for (int low = 0, high = stride; low < top; low = high, high += stride) {
        Row above = next_row(cutter, ends, row, high, high == top ? CROSSES_LAST_ROW : CROSSES_ROW);
        Outline band;
        outline_begin(&band, sketch_normal(cutter->base, side / 3));
        for (int i = 0; i < row->count; i++)
            outline_add(&band, row->spots[i]);
        for (int level = low + 1; level < high; level++)
            outline_add(&band, row_end(cutter, &ends[1], level));
        for (int i = above.count - 1; i >= 0; i--)
            outline_add(&band, above.spots[i]);
        for (int level = high - 1; level > low; level--)
            outline_add(&band, row_end(cutter, &ends[0], level));
        if (!fill(cutter, &band, side / 3, --cutter->band_face))
            return false;
        *row = above;
    }
    return true;
}

static bool cut_triangle(Cutter *cutter, uint32_t triangle) {
    const SketchTriangle *base = &cutter->base->triangles[triangle];
    Vec3 normal = sketch_normal(cutter->base, triangle);
    Spot moved[3];
    bool untouched = true;
    for (uint32_t i = 0; i < 3; i++) {
        const CornerRays *rays = &cutter->rays.corners[3 * triangle + i];
        moved[i] = moved_spot(cutter, 3 * triangle + i, MOST_LAYERS);
        untouched &= !cut_count(cutter, rays->moving) && !cut_count(cutter, rays->ahead) &&
                     !cut_count(cutter, rays->behind);
    }
    if (untouched) {
        sketch_add(&cutter->cut, base->chart, base->face, moved[0], moved[1], moved[2]);
        return true;
    }
    if (vec3_dot(spots_normal(moved[0], moved[1], moved[2]), normal) <
        LEAST_AREA_KEPT * vec3_dot(normal, normal))
        return false;
    Outline core;
    outline_begin(&core, normal);
    for (uint32_t i = 0; i < 3; i++) {
        Row row = {1, {moved[i]}};
        if (sketch_twin_in_face(cutter->base, 3 * triangle + i) == NO_INDEX &&
            !fill_gap(cutter, 3 * triangle + i, &row))
            return false;
        for (int j = 0; j < row.count; j++)
            outline_add(&core, row.spots[j]);
    }
    return fill(cutter, &core, triangle, base->face);
}

static void add_cuts(Cutter *cutter) {
    for (size_t r = 1; r < cutter->rays.count; r++) {
        Ray *ray = &cutter->rays.rays[r];
        ray->grading = grading_for(ray->wanted, ray->reach, ray->ratio);
        ray->first_vertex = (uint32_t)cutter->cut.vertex_count;
        for (int k = 1; k <= ray->grading.count; k++)
            sketch_add_vertex(&cutter->cut, cutter->base->triangles[ray->corner / 3].chart,
                              ray_spot(cutter, ray->corner, (uint32_t)r, ray->step, k).at);
    }
}

static void shorten_rays(Cutter *cutter, uint32_t triangle, double factor) {
    for (uint32_t corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
        const CornerRays *rays = &cutter->rays.corners[corner];
        cutter->rays.rays[rays->moving].reach *= factor;
        cutter->rays.rays[rays->ahead].reach *= factor;
        cutter->rays.rays[rays->behind].reach *= factor;
    }
}

/* Rays are measured one by one, so together they can fold a triangle. Its rays are then shortened
 * for the next attempt, and in the end given up. */
static bool attempt_cut(Cutter *cutter, int attempt) {
    bool sound = true;
    cutter->cut = sketch_blank(cutter->base);
    cutter->band_face = NO_INDEX;
    add_cuts(cutter);
    for (uint32_t t = 0; t < cutter->base->slot_count && !cutter->cut.status; t++)
        if (cutter->base->triangles[t].alive && !cut_triangle(cutter, t)) {
            shorten_rays(cutter, t, attempt < MOST_ATTEMPTS ? 0.6 : 0);
            sound = false;
        }
    return sound || cutter->cut.status;
}

void sketch_cut_layers(Sketch *sketch, const MeshDemand *demand, double size) {
    Cutter cutter = {.base = sketch, .rays = rays_find(sketch, demand, size)};
    if (!sketch->status && cutter.rays.count > 1) {
        for (int attempt = 0; !attempt_cut(&cutter, attempt); attempt++)
            sketch_release(&cutter.cut);
        sketch_release(sketch);
        *sketch = cutter.cut;
        sketch_flip_all(sketch);
        sketch_mend_angles(sketch, M_PI, WIDEST_ANGLE);
    }
    rays_release(&cutter.rays);
}
