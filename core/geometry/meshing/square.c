/* A file's rounding leaves a box a little askew. Made exact again, its elements come in congruent
 * pairs, which the assembly integrates only once. No vertex moves by more than about the rounding.
 */
#include <stdlib.h>

#include "base/numbers.h"
#include "geometry/meshing/passes.h"

/* The least cosine between a face's normal and its axis. */
static const double ALIGNED = 0.9999;
/* Of the tolerance: a mesh that is this near to square is left as it is. */
static const double EXACT = 1e-7;

/* The mean normals of the three sets of faces. False if some face is of none. */
static bool find_axes(const EditableMesh *mesh, Vec3 axes[3]) {
    int count = 0;
    for (uint32_t t = 0; t < mesh->slot_count; t++) {
        if (!mesh->triangles[t].alive)
            continue;
        Vec3 normal = editable_normal(mesh, t);
        int axis = 0;
        while (axis < count && fabs(vec3_dot(vec3_unit(axes[axis]), vec3_unit(normal))) < ALIGNED)
            axis++;
        if (axis == 3)
            return false;
        axes[axis] = axis == count
                         ? normal
                         : vec3_step(axes[axis], copysign(1, vec3_dot(axes[axis], normal)), normal);
        count += axis == count;
    }
    if (count < 3)
        return false;
    axes[0] = vec3_unit(axes[0]);
    axes[2] = vec3_unit(vec3_cross(axes[0], axes[1]));
    axes[1] = vec3_cross(axes[2], axes[0]);
    return true;
}

typedef struct Level {
    double at;
    uint32_t vertex;
} Level;

static int compare_levels(const void *left, const void *right) {
    const Level *a = left, *b = right;
    return a->at != b->at ? (a->at > b->at) - (a->at < b->at)
                          : (a->vertex > b->vertex) - (a->vertex < b->vertex);
}

/* Sorts the vertices along an axis, and gives each run within the tolerance its mean. */
static size_t find_levels(const EditableMesh *mesh, Vec3 axis, double tolerance, Level *levels) {
    size_t count = 0;
    for (uint32_t v = 0; v < mesh->vertex_count; v++)
        if (mesh->vertices[v].valence)
            levels[count++] = (Level){vec3_dot(mesh->vertices[v].point, axis), v};
    qsort(levels, count, sizeof *levels, compare_levels);
    for (size_t first = 0, end = 0; first < count; first = end) {
        double offset = 0;
        for (; end < count && levels[end].at <= levels[first].at + 2 * tolerance; end++)
            offset += levels[end].at - levels[first].at;
        double mean = levels[first].at + offset / (double)(end - first);
        for (size_t i = first; i < end; i++)
            levels[i].at = mean;
    }
    return count;
}

/* Widths that agree within the tolerance become that of the earlier axis, as a cube's do. */
static void square_vertices(const EditableMesh *mesh, const Vec3 axes[3], double tolerance,
                            Level *levels, Vec3 *squared) {
    double widths[3];
    for (int axis = 0; axis < 3; axis++) {
        size_t count = find_levels(mesh, axes[axis], tolerance, levels);
        double width = widths[axis] = levels[count - 1].at - levels[0].at,
               middle = levels[0].at + width / 2;
        for (int earlier = 0; earlier < axis; earlier++)
            widths[axis] =
                fabs(widths[earlier] - width) <= tolerance ? widths[earlier] : widths[axis];
        for (const Level *level = levels; level < levels + count; level++)
            squared[level->vertex] =
                vec3_step(squared[level->vertex],
                          middle + (level->at - middle) * (widths[axis] / width), axes[axis]);
    }
}

/* Each triangle must keep its shape, and now lie across an axis. */
static bool is_improved(const EditableMesh *mesh, const Vec3 axes[3], const Vec3 *squared,
                        double tolerance) {
    double moved = 0;
    for (uint32_t t = 0; t < mesh->slot_count; t++) {
        if (!mesh->triangles[t].alive)
            continue;
        const ParametricVertex *c = mesh->triangles[t].corners;
        Vec3 old = editable_normal(mesh, t),
             normal = vec3_cross(vec3_sub(squared[c[1].vertex], squared[c[0].vertex]),
                                 vec3_sub(squared[c[2].vertex], squared[c[0].vertex]));
        double off_axis = INFINITY;
        for (int i = 0; i < 3; i++) {
            off_axis = min(off_axis, vec3_norm(vec3_cross(normal, axes[i])));
            moved = max(moved, vec3_distance(c[i].at, squared[c[i].vertex]));
        }
        if (!(vec3_distance(old, normal) <= 0.01 * vec3_norm(old) &&
              off_axis <= 1e-9 * vec3_norm(old)))
            return false;
    }
    return moved > EXACT * tolerance;
}

void editable_square(EditableMesh *mesh, double tolerance) {
    Vec3 axes[3];
    if (mesh->status || !find_axes(mesh, axes))
        return;
    Level *levels = editable_scratch(mesh, mesh->vertex_count, sizeof *levels);
    Vec3 *squared = editable_scratch(mesh, mesh->vertex_count, sizeof *squared);
    if (levels && squared)
        square_vertices(mesh, axes, tolerance, levels, squared);
    if (levels && squared && is_improved(mesh, axes, squared, tolerance))
        for (uint32_t v = 0; v < mesh->vertex_count; v++)
            for (uint32_t c = mesh->vertices[v].first_corner; c != NO_INDEX;
                 c = editable_next_corner(mesh, c))
                mesh->triangles[c / 3].corners[c % 3].at = mesh->vertices[v].point = squared[v];
    free(levels);
    free(squared);
}
