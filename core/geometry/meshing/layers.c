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
    const EditableMesh *base;
    Rays rays;
    EditableMesh cut;
    uint32_t band_face; /* each band is a face, numbered down from the top */
} Cutter;

/* A line of vertices parallel to a side. */
typedef struct Row {
    int count;
    ParametricVertex corners[2 * MOST_LAYERS + 2];
} Row;

/* The point of a ray, from a corner, after this many cuts; the last if there are fewer. */
static ParametricVertex ray_vertex(const Cutter *cutter, uint32_t corner, uint32_t index, Vec3 step,
                                   int cuts) {
    const Ray *ray = &cutter->rays.rays[index];
    ParametricVertex start = editable_corner(cutter->base, corner, 0);
    int last = (cuts < ray->grading.count ? cuts : ray->grading.count) - 1;
    if (last < 0)
        return start;
    return (ParametricVertex){ray->first_vertex + (uint32_t)last,
                              vec3_step(start.at, grading_cut(ray->grading, last), step)};
}

static int cut_count(const Cutter *cutter, uint32_t ray) {
    return cutter->rays.rays[ray].grading.count;
}

static ParametricVertex moved_vertex(const Cutter *cutter, uint32_t corner, int cuts) {
    const CornerRays *rays = &cutter->rays.corners[corner];
    return ray_vertex(cutter, corner, rays->moving, rays->step, cuts);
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
               .at = editable_corner(cutter->base, side, which).at};
    end.step = vec3_sub(editable_corner(cutter->base, side, 1 - which).at, end.at);
    end.slides = rays->moving == end.ray;
    end.rise = end.slides ? 0 : cut_count(cutter, rays->moving);
    return end;
}

static ParametricVertex row_end(const Cutter *cutter, const End *end, int level) {
    return moved_vertex(cutter, end->corner, end->slides ? MOST_LAYERS : level);
}

/* The side with its cuts, less the parts that its corners slide over. */
static Row first_row(const Cutter *cutter, const End ends[2]) {
    Row row = {0};
    const End *a = &ends[0], *b = &ends[1];
    for (int k = a->slides ? cut_count(cutter, a->ray) : 0; k <= cut_count(cutter, a->ray); k++)
        row.corners[row.count++] = ray_vertex(cutter, a->corner, a->ray, a->step, k);
    for (int k = cut_count(cutter, b->ray); k >= (b->slides ? cut_count(cutter, b->ray) : 0); k--)
        row.corners[row.count++] = ray_vertex(cutter, b->corner, b->ray, b->step, k);
    return row;
}

static Row next_row(Cutter *cutter, const End ends[2], const Row *below, int level,
                    double crosses) {
    ParametricVertex from = row_end(cutter, &ends[0], level), to = row_end(cutter, &ends[1], level);
    ChartName chart = cutter->base->triangles[ends[0].corner / 3].chart;
    Vec3 along = vec3_unit(ends[0].step);
    Row row = {1, {from}};
    for (int i = 1; i + 1 < below->count; i++) {
        Vec3 at = below->corners[i].at;
        if (vec3_dot(vec3_sub(at, ends[0].at), along) <=
                crosses * vec3_distance(from.at, ends[0].at) ||
            vec3_dot(vec3_sub(ends[1].at, at), along) <= crosses * vec3_distance(to.at, ends[1].at))
            continue;
        double fraction =
            vec3_dot(vec3_sub(at, from.at), along) / vec3_dot(vec3_sub(to.at, from.at), along);
        row.corners[row.count++] =
            editable_add_vertex(&cutter->cut, chart, vec3_lerp(from.at, to.at, fraction));
    }
    row.corners[row.count++] = to;
    return row;
}

static bool fill(Cutter *cutter, Outline *outline, uint32_t triangle, uint32_t face) {
    const EditableTriangle *base = &cutter->base->triangles[triangle];
    double magnitude = max(vec3_norm(base->corners[0].at), vec3_norm(base->corners[1].at));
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
        outline_begin(&band, editable_normal(cutter->base, side / 3));
        for (int i = 0; i < row->count; i++)
            outline_add(&band, row->corners[i]);
        for (int level = low + 1; level < high; level++)
            outline_add(&band, row_end(cutter, &ends[1], level));
        for (int i = above.count - 1; i >= 0; i--)
            outline_add(&band, above.corners[i]);
        for (int level = high - 1; level > low; level--)
            outline_add(&band, row_end(cutter, &ends[0], level));
        if (!fill(cutter, &band, side / 3, --cutter->band_face))
            return false;
        *row = above;
    }
    return true;
}

static bool cut_triangle(Cutter *cutter, uint32_t triangle) {
    const EditableTriangle *base = &cutter->base->triangles[triangle];
    Vec3 normal = editable_normal(cutter->base, triangle);
    ParametricVertex moved[3];
    bool untouched = true;
    for (uint32_t i = 0; i < 3; i++) {
        const CornerRays *rays = &cutter->rays.corners[3 * triangle + i];
        moved[i] = moved_vertex(cutter, 3 * triangle + i, MOST_LAYERS);
        untouched &= !cut_count(cutter, rays->moving) && !cut_count(cutter, rays->ahead) &&
                     !cut_count(cutter, rays->behind);
    }
    if (untouched) {
        editable_add(&cutter->cut, base->chart, base->face, moved[0], moved[1], moved[2]);
        return true;
    }
    if (vec3_dot(parametric_normal(moved[0], moved[1], moved[2]), normal) <
        LEAST_AREA_KEPT * vec3_dot(normal, normal))
        return false;
    Outline core;
    outline_begin(&core, normal);
    for (uint32_t i = 0; i < 3; i++) {
        Row row = {1, {moved[i]}};
        if (editable_twin_in_face(cutter->base, 3 * triangle + i) == NO_INDEX &&
            !fill_gap(cutter, 3 * triangle + i, &row))
            return false;
        for (int j = 0; j < row.count; j++)
            outline_add(&core, row.corners[j]);
    }
    return fill(cutter, &core, triangle, base->face);
}

static void add_cuts(Cutter *cutter) {
    for (size_t r = 1; r < cutter->rays.count; r++) {
        Ray *ray = &cutter->rays.rays[r];
        ray->grading = grading_for(ray->wanted, ray->reach, ray->ratio);
        ray->first_vertex = (uint32_t)cutter->cut.vertex_count;
        for (int k = 1; k <= ray->grading.count; k++)
            editable_add_vertex(&cutter->cut, cutter->base->triangles[ray->corner / 3].chart,
                                ray_vertex(cutter, ray->corner, (uint32_t)r, ray->step, k).at);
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
    cutter->cut = editable_blank(cutter->base);
    cutter->band_face = NO_INDEX;
    add_cuts(cutter);
    for (uint32_t t = 0; t < cutter->base->slot_count && !cutter->cut.status; t++)
        if (cutter->base->triangles[t].alive && !cut_triangle(cutter, t)) {
            shorten_rays(cutter, t, attempt < MOST_ATTEMPTS ? 0.6 : 0);
            sound = false;
        }
    return sound || cutter->cut.status;
}

void editable_cut_layers(EditableMesh *mesh, const MeshDemand *demand, double size) {
    Cutter cutter = {.base = mesh, .rays = rays_find(mesh, demand, size)};
    if (!mesh->status && cutter.rays.count > 1) {
        for (int attempt = 0; !attempt_cut(&cutter, attempt); attempt++)
            editable_release(&cutter.cut);
        editable_release(mesh);
        *mesh = cutter.cut;
        editable_flip_all(mesh);
        editable_mend_angles(mesh, M_PI, WIDEST_ANGLE);
    }
    rays_release(&cutter.rays);
}
