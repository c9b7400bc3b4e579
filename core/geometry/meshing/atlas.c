#include "base/numbers.h"
#include "base/table.h"
#include "geometry/meshing/curved.h"

typedef struct Atlas {
    Surface *surface;
    Table vertices;
} Atlas;

/* A corner in a chart, with a name that it has in every chart that it is in. */
typedef struct Named {
    uint64_t name;
    Vec3 coordinates;
} Named;

static void add_element(Atlas *atlas, Chart chart, Named a, Named b, Named c) {
    const Named corners[3] = {a, b, c};
    uint32_t vertices[3];
    for (int i = 0; i < 3; i++) {
        uint32_t *vertex = table_entry(&atlas->vertices, corners[i].name);
        chart.corners[i] = corners[i].coordinates;
        if (*vertex == NO_INDEX)
            *vertex = surface_add_vertex(atlas->surface,
                                         chart_point(atlas->surface, &chart, chart.corners[i]));
        vertices[i] = *vertex;
    }
    surface_add_element(atlas->surface, vertices[0], vertices[1], vertices[2], &chart);
}

static void add_quadrilateral(Atlas *atlas, Chart chart, const Named corners[4], int first) {
    add_element(atlas, chart, corners[first], corners[first + 1], corners[first + 2]);
    add_element(atlas, chart, corners[first], corners[first + 2], corners[(first + 3) % 4]);
}

static Named direction(Vec3 v) {
    return (Named){(uint64_t)(v.x + 3 * v.y + 9 * v.z + 13), vec3_unit(v)};
}

/* Each octant in six, so that the planes of symmetry, where an ellipsoid bends most, are edges. */
static void cover_ball(Atlas *atlas) {
    for (int octant = 0; octant < 8; octant++) {
        double x = octant & 1 ? -1 : 1, y = octant & 2 ? -1 : 1, z = octant & 4 ? -1 : 1;
        const Vec3 around[6] = {{x, 0, 0}, {x, y, 0}, {0, y, 0}, {0, y, z}, {0, 0, z}, {x, 0, z}};
        for (int i = 0, mirrored = x * y * z < 0; i < 6; i++)
            add_element(atlas, (Chart){.kind = CHART_BALL}, direction(around[(i + mirrored) % 6]),
                        direction(around[(i + !mirrored) % 6]), direction((Vec3){x, y, z}));
    }
}

static void cover_torus(Atlas *atlas, const CasimirShapeSpec *spec) {
    int around = 2 * (int)clamp(round(1.5 * spec->major_radius / spec->minor_radius), 5, 24),
        tube = 8;
    for (int i = 0; i < around; i++)
        for (int j = 0; j < tube; j++) {
            Named corners[4];
            for (int c = 0; c < 4; c++) {
                int a = i + (c == 1 || c == 2), b = j + (c >= 2);
                corners[c] = (Named){(uint64_t)(a % around) * 8 + (uint64_t)(b % tube),
                                     {2 * M_PI * a / around, 2 * M_PI * b / tube, 0}};
            }
            add_quadrilateral(atlas, (Chart){.kind = CHART_TORUS}, corners, (i + j) % 2);
        }
}

/* Names count the sector, then the ring: a cap's centre, polygon and rim are 0, 1 and 2. */
static uint64_t ring_name(int storey, int ring, int sector) {
    return ((uint64_t)storey * 3 + (uint64_t)ring) * SECTORS +
           (ring ? (uint64_t)sector % SECTORS : 0);
}

static void cover_cap(Atlas *atlas, int storey, double height, bool upward) {
    for (int sector = 0; sector < SECTORS; sector++) {
        Chart chart = {.kind = CHART_RING, .index = (uint32_t)sector};
        Named corners[4], flat[2];
        for (int c = 0; c < 4; c++) {
            int step = sector + ((c >= 2) == upward), rim = c == 1 || c == 2;
            corners[c] = (Named){ring_name(storey, 1 + rim, step), {step, rim, height}};
            if (!rim)
                flat[c / 3] = (Named){corners[c].name,
                                      chart_point(atlas->surface, &chart, corners[c].coordinates)};
        }
        add_quadrilateral(atlas, chart, corners, sector % 2);
        add_element(atlas, (Chart){.kind = CHART_FLAT},
                    (Named){ring_name(storey, 0, 0), {0, 0, height}}, flat[0], flat[1]);
    }
}

static void cover_cylinder(Atlas *atlas, const CasimirShapeSpec *spec) {
    int storeys = (int)clamp(round(spec->height / spec->radius), 1, 12);
    for (int storey = 0; storey < storeys; storey++)
        for (int sector = 0; sector < SECTORS; sector++) {
            Named corners[4];
            for (int c = 0; c < 4; c++) {
                int step = sector + (c == 1 || c == 2), level = storey + (c >= 2);
                corners[c] = (Named){ring_name(level, 2, step),
                                     {step, 0, spec->height * ((double)level / storeys - 0.5)}};
            }
            add_quadrilateral(atlas, (Chart){.kind = CHART_TUBE}, corners, (storey + sector) % 2);
        }
    cover_cap(atlas, 0, -spec->height / 2, false);
    cover_cap(atlas, storeys, spec->height / 2, true);
}

static void cover_ellipse(Atlas *atlas) {
    const int count = 12;
    for (int i = 0; i < count; i++) {
        Named to = {(uint64_t)(i + 1) % count, {2 * M_PI * (i + 1) / count, 0, 0}};
        add_element(atlas, (Chart){.kind = CHART_ARC},
                    (Named){(uint64_t)i, {2 * M_PI * i / count, 0, 0}}, to, to);
    }
}

Surface *atlas_surface(const CasimirShapeSpec *spec) {
    bool planar = spec->type == CASIMIR_CIRCLE || spec->type == CASIMIR_ELLIPSE;
    Atlas atlas = {surface_create(planar ? 2 : 3), {0}};
    if (!atlas.surface)
        return NULL;
    atlas.surface->sizes = *spec;
    atlas.surface->closed = spec->type != CASIMIR_DISK;
    if (planar)
        cover_ellipse(&atlas);
    else if (spec->type == CASIMIR_TORUS)
        cover_torus(&atlas, spec);
    else if (spec->type == CASIMIR_CYLINDER)
        cover_cylinder(&atlas, spec);
    else if (spec->type == CASIMIR_DISK)
        cover_cap(&atlas, 0, 0, true);
    else
        cover_ball(&atlas);
    atlas.surface->failed |= !table_destroy(&atlas.vertices);
    return atlas.surface;
}
