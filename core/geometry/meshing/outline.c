#include "geometry/meshing/outline.h"

#include "base/numbers.h"
#include "geometry/meshing/rules.h"

void outline_begin(Outline *outline, Vec3 up) {
    outline->up = vec3_unit(up);
    outline->count = 0;
}

void outline_add(Outline *outline, ParametricVertex corner) {
    int count = outline->count;
    if (count >= OUTLINE_MOST) {
        outline->count = OUTLINE_MOST + 1;
    } else if (!count || (outline->corners[count - 1].vertex != corner.vertex &&
                          outline->corners[0].vertex != corner.vertex)) {
        outline->corners[outline->count++] = corner;
    }
}

/* Grows with minus the cotangent of the greatest angle. */
static double triangle_cost(const Outline *outline, int i, int j, int k, double least_height) {
    Vec3 a = outline->corners[i].at, b = outline->corners[j].at, c = outline->corners[k].at;
    Vec3 u = vec3_sub(b, a), v = vec3_sub(c, b), w = vec3_sub(a, c);
    double area = vec3_dot(vec3_cross(u, v), outline->up);
    double longest = sqrt(max(vec3_dot(u, u), max(vec3_dot(v, v), vec3_dot(w, w))));
    if (!(area > least_height * longest))
        return INFINITY;
    double bluntness = max(vec3_dot(u, v), max(vec3_dot(v, w), vec3_dot(w, u))) / area;
    return bluntness * (1 + max(bluntness, 0));
}

/* Dynamic programming over chords. If all its triangles turn the polygon's way, a triangulation
 * covers the polygon exactly once, so no chord needs a test for crossings. */
bool outline_plan(Outline *outline, double least_height) {
    int count = outline->count;
    if (count < 3 || count > OUTLINE_MOST)
        return false;
    double cost[OUTLINE_MOST][OUTLINE_MOST], total = INFINITY;
    for (int span = 2; span < count; span++)
        for (int i = 0, k = span; k < count; i++, k++) {
            total = INFINITY;
            for (int j = i + 1; j < k; j++) {
                double sum = (j > i + 1 ? cost[i][j] : 0) + (k > j + 1 ? cost[j][k] : 0) +
                             triangle_cost(outline, i, j, k, least_height);
                if (sum + 100 * TIE * (1 + fabs(sum)) < total) {
                    total = sum;
                    outline->apex[i][k] = (unsigned char)j;
                }
            }
            cost[i][k] = total;
        }
    return isfinite(total);
}

int outline_list(const Outline *outline, ParametricVertex triangles[OUTLINE_MOST][3]) {
    int chords[OUTLINE_MOST][2], count = 0;
    chords[0][0] = 0;
    chords[0][1] = outline->count - 1;
    for (int pending = 1; pending > 0;) {
        int i = chords[pending - 1][0], k = chords[pending - 1][1];
        if (k - i < 2) {
            pending--;
            continue;
        }
        int j = outline->apex[i][k];
        triangles[count][0] = outline->corners[i];
        triangles[count][1] = outline->corners[j];
        triangles[count++][2] = outline->corners[k];
        chords[pending - 1][1] = j;
        chords[pending][0] = j;
        chords[pending++][1] = k;
    }
    return count;
}

void outline_fill(const Outline *outline, EditableMesh *mesh, ChartName chart, uint32_t face) {
    ParametricVertex triangles[OUTLINE_MOST][3];
    for (int t = 0, count = outline_list(outline, triangles); t < count; t++)
        editable_add(mesh, chart, face, triangles[t][0], triangles[t][1], triangles[t][2]);
}
