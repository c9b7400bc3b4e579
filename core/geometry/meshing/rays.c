#include "geometry/meshing/rays.h"

#include <stdlib.h>

#include "base/numbers.h"

/* A corner slides along a seam only if its sector is narrower than this. */
static const double WIDEST_SLIDING_SECTOR = 2.5;
/* In a reflex sector the mitre is at most this many thicknesses long. */
static const double LONGEST_REFLEX_MITRE = 1.5;

/* A tip's error falls as a higher power of its element's size than an edge's does, so its cut may
 * be much farther out: this factor times this power of the thickness, in units of the shape. */
static const double TIP_FACTOR = 5, TIP_POWER = 0.7;

/* On a spike that faces another body the charge crowds toward the point, and an edge's law holds
 * only over the spike's girth. So the layers are thinner by the square of that, within this many
 * sizes of the point. It faces a body if its size is below this share of the shape's. */
static const double SPIKE_REACH = 2.5, FACING_SIZE = 0.5, SPIKE_GIRTH = 0.6, THINNEST_SPIKE = 0.1;

static uint32_t add_ray(Rays *rays, uint32_t corner, Vec3 step, double wanted, double reach) {
    rays->rays[rays->count] =
        (Ray){.corner = corner, .step = step, .wanted = wanted, .reach = reach};
    return (uint32_t)rays->count++;
}

static void add_seam_ray(Rays *rays, const EditableMesh *mesh, uint32_t corner, uint32_t ahead,
                         double thickness) {
    uint32_t from = editable_corner(mesh, corner, 0).vertex,
             to = editable_corner(mesh, corner, ahead).vertex;
    double length = vec3_distance(mesh->vertices[from].point, mesh->vertices[to].point);
    uint32_t ray =
        add_ray(rays, corner, editable_toward(mesh, corner, ahead), thickness / length, 1);
    for (uint32_t c = mesh->vertices[from].first_corner; c != NO_INDEX;
         c = editable_next_corner(mesh, c)) {
        if (editable_corner(mesh, c, 1).vertex == to)
            rays->corners[c].ahead = ray;
        if (editable_corner(mesh, c, 2).vertex == to)
            rays->corners[c].behind = ray;
    }
}

/* Sends a sector's corners along a ray, and shortens its reach to what their triangles allow. */
static void move_sector(Rays *rays, const EditableMesh *mesh, uint32_t first, uint32_t ray,
                        Vec3 step) {
    for (uint32_t c = first; c != NO_INDEX; c = editable_next_in_sector(mesh, c)) {
        rays->corners[c].moving = ray;
        rays->corners[c].step = step;
        Vec3 normal = editable_normal(mesh, c / 3);
        Vec3 opposite = vec3_sub(editable_toward(mesh, c, 2), editable_toward(mesh, c, 1));
        double loss = vec3_dot(vec3_cross(step, opposite), normal) / vec3_dot(normal, normal);
        if (loss > 0)
            rays->rays[ray].reach = min(rays->rays[ray].reach, 1 / loss);
    }
}

static void add_sector(Rays *rays, const EditableMesh *mesh, uint32_t first, double thickness) {
    uint32_t last = first;
    double angle = 0, extent = 0;
    for (uint32_t c = first; c != NO_INDEX; c = editable_next_in_sector(mesh, c)) {
        angle += vec3_angle(editable_toward(mesh, c, 1), editable_toward(mesh, c, 2));
        extent = max(extent, max(vec3_norm(editable_toward(mesh, c, 1)),
                                 vec3_norm(editable_toward(mesh, c, 2))));
        last = c;
    }
    if (angle < WIDEST_SLIDING_SECTOR && rays->bends[first] <= SHARP_BEND) {
        move_sector(rays, mesh, first, rays->corners[first].ahead, editable_toward(mesh, first, 1));
    } else if (angle < WIDEST_SLIDING_SECTOR && rays->bends[corner_ahead(last, 2)] <= SHARP_BEND) {
        move_sector(rays, mesh, first, rays->corners[last].behind, editable_toward(mesh, last, 2));
    } else {
        Vec3 along = vec3_unit(editable_toward(mesh, first, 1));
        Vec3 across = vec3_cross(vec3_unit(editable_normal(mesh, first / 3)), along);
        Vec3 step = vec3_step(vec3_scale(along, cos(angle / 2)), sin(angle / 2), across);
        double mitre = 1 / max(sin(angle / 2), angle > M_PI ? 1 / LONGEST_REFLEX_MITRE : 0);
        move_sector(rays, mesh, first, add_ray(rays, first, step, thickness * mitre, extent), step);
    }
}

/* `tip_cut` is where sharp seams are cut first; 0 for nowhere. */
static void add_vertex_rays(Rays *rays, const EditableMesh *mesh, const EditableVertex *vertex,
                            double tip_cut, double thickness) {
    for (uint32_t c = vertex->first_corner; c != NO_INDEX; c = editable_next_corner(mesh, c))
        for (uint32_t ahead = 1; ahead < 3; ahead++) {
            uint32_t side = ahead == 1 ? c : corner_ahead(c, 2);
            uint32_t known = ahead == 1 ? rays->corners[c].ahead : rays->corners[c].behind;
            double cut = rays->bends[side] > SHARP_BEND ? tip_cut : thickness;
            if (!known && cut > 0 && editable_twin_in_face(mesh, side) == NO_INDEX)
                add_seam_ray(rays, mesh, c, ahead, cut);
        }
    for (uint32_t c = vertex->first_corner; c != NO_INDEX; c = editable_next_corner(mesh, c))
        if (editable_starts_sector(mesh, c))
            add_sector(rays, mesh, c, thickness);
}

/* For each vertex, the factor on its layers. NULL if the mesh has failed. */
static double *find_thinning(EditableMesh *mesh, const MeshDemand *demand, const double *bends,
                             double size) {
    double *factors = editable_scratch(mesh, mesh->vertex_count, sizeof *factors);
    for (size_t v = 0; factors && v < mesh->vertex_count; v++)
        factors[v] = 1;
    for (uint32_t v = 0; factors && v < mesh->vertex_count; v++) {
        double girth = editable_singularity(mesh, bends, v).girth;
        Vec3 point = mesh->vertices[v].point;
        double local = girth < SPIKE_GIRTH ? demand->size(demand->context, point) : INFINITY;
        for (size_t w = 0; local < FACING_SIZE * size && w < mesh->vertex_count; w++)
            if (vec3_distance(point, mesh->vertices[w].point) < SPIKE_REACH * local)
                factors[w] = clamp(girth * girth, THINNEST_SPIKE, factors[w]);
    }
    return factors;
}

Rays rays_find(EditableMesh *mesh, const MeshDemand *demand, double size) {
    size_t corner_count = 3 * mesh->slot_count;
    Rays rays = {.count = 1, .bends = editable_find_bends(mesh)};
    rays.rays = editable_scratch(mesh, 3 * corner_count + 1, sizeof *rays.rays);
    rays.corners = editable_scratch(mesh, corner_count, sizeof *rays.corners);
    double *thinning = find_thinning(mesh, demand, rays.bends, size);
    for (uint32_t v = 0; thinning && rays.rays && rays.corners && v < mesh->vertex_count; v++) {
        const EditableVertex *vertex = &mesh->vertices[v];
        Singularity singularity = editable_singularity(mesh, rays.bends, v);
        if (singularity.exponent == 1)
            continue;
        mesh->has_graded_edges = true;
        double thickness =
            max(thinning[v] * demand->layer(demand->context, vertex->point, singularity.exponent),
                THINNEST_LAYER * size);
        double tip_cut = TIP_FACTOR * size * pow(thickness / size, TIP_POWER);
        size_t first = rays.count;
        add_vertex_rays(&rays, mesh, vertex, singularity.is_tip ? tip_cut : 0, thickness);
        for (size_t r = first; r < rays.count; r++)
            rays.rays[r].ratio = ratio_for(demand, singularity.exponent);
    }
    free(thinning);
    return rays;
}

void rays_release(Rays *rays) {
    free(rays->rays);
    free(rays->corners);
    free(rays->bends);
}
