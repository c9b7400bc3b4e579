/* Faces in one plane that overlap make a contact. Seen from the side of the largest, the borders of
 * the others run clockwise, so they are holes in it. It is filled anew, as a prism's face is. */
#include "geometry/unite.h"

#include "base/box_tree.h"
#include "base/memory.h"
#include "base/sets.h"
#include "base/simplex.h"
#include "formats/facets.h"
#include "formats/mesh.h"
#include "geometry/meshing/polyhedra.h"
#include "geometry/polygon.h"

enum { LEAF_SIZE = 8, MOST_CONTACTS = 1000 };
static const double FLAT_DEGREES = 1, OPPOSITE_COSINE = -0.9999;

typedef struct Union {
    Facets facets;
    double flatness;
    uint32_t *contacts; /* disjoint sets of triangles: whole faces */
    bool *touches;      /* for each set's least triangle */
    uint32_t *next; /* for each vertex, the next along the present contact's border, or NO_INDEX */
    /* The present contact's borders, the outline first: */
    uint32_t *vertices;
    double *coordinates;
    CasimirPolygon *loops;
    Surface *result;
} Union;

static Box triangle_box(const void *facets, size_t triangle) {
    Box box = box_with(box_at(facets_corner(facets, 3 * triangle)),
                       facets_corner(facets, 3 * triangle + 1));
    return box_with(box, facets_corner(facets, 3 * triangle + 2));
}

static bool lies_against(const Union *u, Vec3 point, Vec3 normal, size_t triangle) {
    Vec3 corners[3];
    double shares[3];
    for (size_t c = 0; c < 3; c++)
        corners[c] = facets_corner(&u->facets, 3 * triangle + c);
    return vec3_dot(normal, vec3_unit(triangle_normal(corners))) < OPPOSITE_COSINE &&
           simplex_nearest(corners, 3, point, shares) <= u->flatness;
}

static bool find_contacts(Union *u) {
    uint32_t count = (uint32_t)u->facets.arrays->triangle_count,
             *found = array_create(count, sizeof *found);
    BoxTree tree = {0};
    bool ok =
        found && box_tree_build((BoxItems){&u->facets, triangle_box, count}, LEAF_SIZE, &tree);
    size_t steps = 0;
    for (uint32_t t = 0; ok && t < count && steps < box_tree_budget(count); t++) {
        size_t first = 3 * (size_t)t;
        Vec3 centre =
            vec3_step(facets_corner(&u->facets, first), 1 / 3.0,
                      vec3_sub(facets_side(&u->facets, first), facets_side(&u->facets, first + 2)));
        sets_join(u->contacts, t, sets_find(u->facets.faces, t));
        for (size_t i =
                 box_tree_find(&tree, box_widened(box_at(centre), u->flatness), found, &steps);
             i-- > 0;)
            if (lies_against(u, centre, vec3_unit(facets_normal(&u->facets, t)), found[i])) {
                sets_join(u->contacts, t, found[i]);
                u->touches[t] = true;
            }
    }
    for (uint32_t t = 0; ok && t < count; t++)
        u->touches[sets_find(u->contacts, t)] |= u->touches[t];
    box_tree_release(&tree);
    free(found);
    return ok;
}

/* Sets `next` and the contact's vector area. False if a vertex is twice on the border. */
static bool link_border(Union *u, uint32_t contact, Vec3 *area) {
    const uint32_t *corners = u->facets.arrays->triangles;
    *area = (Vec3){0, 0, 0};
    for (uint32_t side = 3 * contact; side < 3 * u->facets.arrays->triangle_count; side++) {
        uint32_t twin = u->facets.twins[side];
        if (sets_find(u->contacts, side / 3) != contact)
            continue;
        *area = vec3_add(*area, facets_normal(&u->facets, side / 3));
        if (twin != NO_INDEX && sets_find(u->contacts, twin / 3) == contact)
            continue;
        if (u->next[corners[side]] != NO_INDEX)
            return false;
        u->next[corners[side]] = corners[side_after(side)];
    }
    return vec3_norm(*area) > 0;
}

/* Takes the loops out of `next`, and returns their number. The vertex that lies furthest along an
 * axis is on the outline, so the search starts there. */
static size_t list_loops(Union *u, Vec3 normal) {
    const Vec3 *points = u->result->vertices;
    uint32_t total = (uint32_t)u->result->vertex_count, start = NO_INDEX;
    Vec3 x = vec3_unit(
             vec3_cross(normal, fabs(normal.x) < 0.5 ? (Vec3){1, 0, 0} : (Vec3){0, 1, 0})),
         y = vec3_cross(normal, x);
    for (uint32_t v = 0; v < total; v++)
        if (u->next[v] != NO_INDEX &&
            (start == NO_INDEX || vec3_dot(vec3_sub(points[v], points[start]), x) > 0))
            start = v;
    size_t loop_count = 0, count = 0;
    for (uint32_t i = 0; i < total && start != NO_INDEX; i++) {
        size_t first = count;
        for (uint32_t v = (start + i) % total, next; (next = u->next[v]) != NO_INDEX;
             v = next, count++) {
            u->next[v] = NO_INDEX;
            u->vertices[count] = v;
            u->coordinates[2 * count] = vec3_dot(vec3_sub(points[v], points[start]), x);
            u->coordinates[2 * count + 1] = vec3_dot(vec3_sub(points[v], points[start]), y);
        }
        if (count > first)
            u->loops[loop_count++] = (CasimirPolygon){u->coordinates + 2 * first, count - first};
    }
    return loop_count;
}

/* CASIMIR_INVALID unless the borders are an outline and its holes. Those must run as they did. */
static CasimirStatus fill_contact(Union *u, uint32_t contact) {
    Vec3 area;
    size_t loop_count = link_border(u, contact, &area) ? list_loops(u, vec3_unit(area)) : 0;
    if (loop_count < 2)
        return CASIMIR_INVALID;
    CasimirShapeSpec spec = {CASIMIR_PRISM, .vertices = u->loops->vertices,
                             .vertex_count = u->loops->vertex_count, .holes = u->loops + 1,
                             .hole_count = loop_count - 1};
    CasimirError error;
    Surface *border = NULL, *face = NULL;
    CasimirStatus status = polygon_border(&spec, &border, &error);
    for (uint32_t e = 0; !status && e < border->element_count; e++)
        status = border->elements[e][0] == e ? CASIMIR_OK : CASIMIR_INVALID;
    if (!status)
        status = prism_surface(border, 0, &face, &error);
    for (size_t t = 0; !status && t < face->element_count; t++) {
        const uint32_t *c = face->elements[t];
        surface_add_element(u->result, u->vertices[c[0]], u->vertices[c[1]], u->vertices[c[2]],
                            NULL);
    }
    surface_destroy(border);
    surface_destroy(face);
    return status;
}

static CasimirStatus make_union(Union *u, CasimirMesh **united) {
    const CasimirMeshArrays *arrays = u->facets.arrays;
    Surface *result = u->result;
    for (size_t v = 0; v < arrays->vertex_count; v++) {
        surface_add_vertex(result, vec3_load(arrays->vertices + 3 * v));
        u->next[v] = NO_INDEX;
    }
    CasimirStatus status = !result->failed && find_contacts(u) ? CASIMIR_OK : CASIMIR_NO_MEMORY;
    for (uint32_t t = 0, contacts = 0; !status && t < arrays->triangle_count; t++) {
        const uint32_t contact = sets_find(u->contacts, t), *c = arrays->triangles + 3 * (size_t)t;
        if (!u->touches[contact])
            surface_add_element(result, c[0], c[1], c[2], NULL);
        else if (contact == t)
            status = ++contacts > MOST_CONTACTS ? CASIMIR_INVALID : fill_contact(u, contact);
    }
    if (status || result->failed)
        return status ? status : CASIMIR_NO_MEMORY;
    CasimirMeshArrays joined = surface_arrays(result);
    return casimir_mesh_create(&joined, united, &(CasimirError){0});
}

bool unite_solids(const CasimirMesh *mesh, CasimirMesh **united) {
    *united = NULL;
    if (!mesh->report.closed || mesh->report.second_order)
        return true;
    CasimirMeshArrays arrays = casimir_mesh_arrays(mesh);
    Union u = {.flatness = mesh->flatness,
               .contacts = sets_create(arrays.triangle_count),
               .touches = array_create(arrays.triangle_count, sizeof(bool)),
               .next = array_create(arrays.vertex_count, sizeof(uint32_t)),
               .vertices = array_create(arrays.vertex_count, sizeof(uint32_t)),
               .coordinates = array_create(arrays.vertex_count, 2 * sizeof(double)),
               .loops = array_create(arrays.vertex_count, sizeof(CasimirPolygon)),
               .result = surface_create(3)};
    bool ok = facets_link(&arrays, FLAT_DEGREES, mesh->flatness, &u.facets) && u.contacts &&
              u.touches && u.next && u.vertices && u.coordinates && u.loops && u.result &&
              make_union(&u, united) != CASIMIR_NO_MEMORY;
    if (*united && (!(*united)->report.closed || (*united)->defect_count)) {
        casimir_mesh_destroy(*united);
        *united = NULL;
    }
    facets_release(&u.facets);
    free(u.contacts);
    free(u.touches);
    free(u.next);
    free(u.vertices);
    free(u.coordinates);
    free(u.loops);
    surface_destroy(u.result);
    return ok;
}
