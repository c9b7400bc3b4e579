/* The ice crystal: a small cube, with a hexagonal column tapering onto two to six of its faces. */
#include "geometry/meshing/polyhedra.h"

/* As shares of the distance from the centre to a tip. */
static const double HUB = 0.01, COLUMN_RADIUS = 0.15, COLUMN_START = 0.2444;

/* Each branch's direction, and the axis on which two corners of its hexagon lie. */
static const Vec3 BRANCHES[6][2] = {{{0, 0, -1}, {1, 0, 0}}, {{0, 0, 1}, {1, 0, 0}},
                                    {{1, 0, 0}, {0, 0, 1}},  {{-1, 0, 0}, {0, 0, 1}},
                                    {{0, -1, 0}, {1, 0, 0}}, {{0, 1, 0}, {1, 0, 0}}};

static void add_quadrilateral(Surface *surface, uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
    surface_add_element(surface, a, b, c, NULL);
    surface_add_element(surface, a, c, d, NULL);
}

/* The hub's vertices come first, numbered by the signs of their coordinates. */
static uint32_t hub_vertex(Vec3 signs) {
    return (uint32_t)((signs.x > 0) + 2 * (signs.y > 0) + 4 * (signs.z > 0));
}

static void add_branch(Surface *surface, int branch, bool present, double size) {
    Vec3 out = BRANCHES[branch][0], u = BRANCHES[branch][1], v = vec3_cross(out, u);
    uint32_t hub[4], inner[6], outer[6];
    for (int c = 0; c < 4; c++)
        hub[c] =
            hub_vertex(vec3_step(vec3_step(out, c == 0 || c == 3 ? 1 : -1, u), c < 2 ? 1 : -1, v));
    if (!present) {
        add_quadrilateral(surface, hub[0], hub[1], hub[2], hub[3]);
        return;
    }
    for (int c = 0; c < 6; c++) {
        Vec3 across = vec3_step(vec3_scale(u, COLUMN_RADIUS * cos(c * M_PI / 3)),
                                COLUMN_RADIUS * sin(c * M_PI / 3), v);
        inner[c] =
            surface_add_vertex(surface, vec3_scale(vec3_step(across, COLUMN_START, out), size));
        outer[c] = surface_add_vertex(surface, vec3_scale(vec3_add(across, out), size));
    }
    uint32_t tip = surface_add_vertex(surface, vec3_scale(out, size));
    for (int c = 0; c < 6; c++) {
        surface_add_element(surface, outer[c], outer[(c + 1) % 6], tip, NULL);
        add_quadrilateral(surface, inner[c], inner[(c + 1) % 6], outer[(c + 1) % 6], outer[c]);
    }
    /* The taper is the convex hull of the square and the hexagon, in two like halves. */
    for (size_t half = 0; half < 2; half++) {
        const uint32_t *h = &hub[2 * half], *i = &inner[3 * half];
        surface_add_element(surface, hub[(2 * half + 3) % 4], h[0], i[0], NULL);
        surface_add_element(surface, h[0], i[1], i[0], NULL);
        add_quadrilateral(surface, h[0], h[1], i[2], i[1]);
        surface_add_element(surface, h[1], inner[(3 * half + 3) % 6], i[2], NULL);
    }
}

Surface *crystal_surface(const CasimirShapeSpec *spec) {
    Surface *surface = surface_create(3);
    if (!surface)
        return NULL;
    double hub = HUB * spec->size[0];
    surface->closed = true;
    for (int v = 0; v < 8; v++)
        surface_add_vertex(surface,
                           (Vec3){v & 1 ? hub : -hub, v & 2 ? hub : -hub, v & 4 ? hub : -hub});
    for (int branch = 0; branch < 6; branch++)
        add_branch(surface, branch, branch < spec->branches, spec->size[0]);
    return surface;
}
