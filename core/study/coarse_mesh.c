#include "study/coarse_mesh.h"

#include "base/numbers.h"
#include "study/level.h"
#include "study/poses.h"

/* Flat linear elements of this size beside the gap already err by several percent. */
static const double COARSE_SHARE = 0.6;

/* Edges are judged beside their distance from the other bodies, at the narrowest pose. */
void coarse_mesh_warn(CasimirStudy *study) {
    const Level *level = &study->bands->levels[level_count(study) - 1];
    size_t point = study->bands->points[0];
    double gap = study_gap(study, point), worst = COARSE_SHARE, worst_size = 0, longest = 0;
    for (size_t s = 0; s < study->shape_count; s++) {
        const Surface *surface = level->meshes[s].surface;
        for (size_t e = 0; e < surface->element_count; e++)
            for (int c = 0; c < surface->corners; c++) {
                Vec3 from = surface->vertices[surface->elements[e][c]],
                     to = surface->vertices[surface->elements[e][(c + 1) % surface->corners]];
                double size = vec3_distance(from, to);
                longest = max(longest, size);
                if (size <= worst * gap)
                    continue;
                double clearance = poses_clearance(study, point, s, vec3_lerp(from, to, 0.5),
                                                   size / worst + size / 2);
                double share = size / max(clearance - size / 2, gap);
                worst_size = share > 1.001 * worst ? size : worst_size;
                worst = max(worst, share);
            }
    }
    if (worst_size > 0)
        texts_add(&study->warnings,
                  "Triangles of size %.3g are large beside the gap of %.3g, so the result may be "
                  "far off. Keep them under %.3g there, or use the discretization \"auto\".",
                  worst_size, gap, gap / 3);
    for (size_t s = 0; s < study->shape_count; s++)
        if (study->shapes[s]->quadratics) {
            texts_add(&study->warnings,
                      "Second-order triangles are taken flat, while gaps are those of the curved "
                      "surface. Use the discretization \"auto\" to keep their curvature.");
            break;
        }
    double k = study_fixed_wavenumber(study);
    if (k * longest > 2)
        texts_add(&study->warnings,
                  "Triangles of size %.3g are large beside 1/k = %.3g, so the result may be far "
                  "off. Refine the mesh, or use the discretization \"auto\".",
                  longest, 1 / k);
}
