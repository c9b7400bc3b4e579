/* The coarsest elements of the analytic shapes, each with the chart that maps it. */
#include "base/numbers.h"
#include "base/table.h"
#include "geometry/meshing/curved.h"

/* An ellipsoid whose semi-axes differ by less than this factor is cut like a sphere. */
static const double NEARLY_ROUND = 1.2;
/* Steps of asinh(t / d) along an ellipse; see Quarter. */
static const double ELLIPSOID_STEP = 0.78, ELLIPSE_STEP = 0.55;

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

/* A sphere, or nearly one: each octant in six. */
static void cover_ball(Atlas *atlas) {
    for (int octant = 0; octant < 8; octant++) {
        double x = octant & 1 ? -1 : 1, y = octant & 2 ? -1 : 1, z = octant & 4 ? -1 : 1;
        const Vec3 around[6] = {{x, 0, 0}, {x, y, 0}, {0, y, 0}, {0, y, z}, {0, 0, z}, {x, 0, z}};
        for (int i = 0, mirrored = x * y * z < 0; i < 6; i++)
            add_element(atlas, (Chart){.kind = CHART_BALL, .index = (uint32_t)(6 * octant + i)},
                        direction(around[(i + mirrored) % 6]),
                        direction(around[(i + !mirrored) % 6]), direction((Vec3){x, y, z}));
    }
}

/* Cuts in the eccentric angle t of a quarter of the ellipse (a cos t, b sin t). Its speed vanishes
 * at the distance d = atanh(short / long) from its tip, in the complex plane. Equal steps in
 * asinh(t / d) keep each arc as short as its distance from there asks. */
typedef struct Quarter {
    int count;
    double distance;
    bool tip_first;
} Quarter;

static Quarter quarter_of(double a, double b, double step) {
    double distance = atanh(min(min(a / b, b / a), 1 - 1e-12));
    return (Quarter){(int)max(ceil(asinh(M_PI / 2 / distance) / step), ceil(1.5 / step)), distance,
                     a >= b};
}

/* The angle of a cut, counted on around the ellipse. */
static double cut_angle(Quarter quarter, int cut) {
    int n = quarter.count, turn = cut / n, within = cut % n;
    bool from_tip = (turn % 2 == 0) == quarter.tip_first;
    double d = quarter.distance,
           angle = d * sinh(asinh(M_PI / 2 / d) * (from_tip ? within : n - within) / n);
    return turn * M_PI / 2 + (from_tip ? angle : M_PI / 2 - angle);
}

/* Parallels and meridians about the axis around which the shape is roundest. They cross at right
 * angles, so the cells at a sharp rim or tip are thin without being obtuse. */
static void cover_ellipsoid(Atlas *atlas, const double *semi_axes) {
    int axis = roundest_axis(semi_axes), u = (axis + 1) % 3, v = (axis + 2) % 3;
    double a = semi_axes[u], b = semi_axes[v], c = semi_axes[axis];
    Quarter around = quarter_of(a, b, ELLIPSOID_STEP),
            down = quarter_of(c, c * c > a * b ? min(a, b) : max(a, b), ELLIPSOID_STEP);
    int columns = 4 * around.count, rows = 2 * down.count;
    for (int cell = 0; cell < rows * columns; cell++) {
        int row = cell / columns, column = cell % columns;
        Named corners[4];
        for (int i = 0; i < 4; i++) {
            int ring = row + (i == 1 || i == 2), step = (column + (i >= 2)) % columns;
            double polar = cut_angle(down, ring), azimuth = cut_angle(around, step), at[3];
            double width = ring % rows ? sin(polar) : 0;
            at[axis] = cos(polar);
            at[u] = width * cos(azimuth);
            at[v] = width * sin(azimuth);
            corners[i] =
                (Named){(uint64_t)ring * columns + (ring % rows ? step : 0), vec3_load(at)};
        }
        Chart chart = {.kind = CHART_BALL, .index = (uint32_t)cell};
        if (row == 0 || row == rows - 1)
            add_element(atlas, chart, corners[0], corners[1], corners[row ? 3 : 2]);
        else
            add_quadrilateral(atlas, chart, corners, (column + (row >= down.count)) % 2);
    }
}

static bool is_nearly_round(const double *r) {
    return max(r[0], max(r[1], r[2])) < NEARLY_ROUND * min(r[0], min(r[1], r[2]));
}

static void cover_torus(Atlas *atlas, const CasimirShapeSpec *spec) {
    int around = 2 * (int)clamp(round(1.5 * spec->major_radius / spec->minor_radius), 5, 24),
        tube = 8;
    for (int i = 0; i < around; i++)
        for (int j = 0; j < tube; j++) {
            Named corners[4];
            for (int c = 0; c < 4; c++) {
                int a = i + (c == 1 || c == 2), b = j + (c >= 2);
                corners[c] = (Named){(uint64_t)(a % around * tube + b % tube),
                                     {2 * M_PI * a / around, 2 * M_PI * b / tube, 0}};
            }
            add_quadrilateral(atlas,
                              (Chart){.kind = CHART_TORUS, .index = (uint32_t)(tube * i + j)},
                              corners, (i + j) % 2);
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
    for (int sector = 0; sector < SECTORS; sector++) {
        Named corners[4];
        for (int c = 0; c < 4; c++) {
            int step = sector + (c == 1 || c == 2), level = c >= 2;
            corners[c] =
                (Named){ring_name(level, 2, step), {step, 0, spec->height * (level - 0.5)}};
        }
        add_quadrilateral(atlas, (Chart){.kind = CHART_TUBE, .index = (uint32_t)sector}, corners,
                          sector % 2);
    }
    cover_cap(atlas, 0, -spec->height / 2, false);
    cover_cap(atlas, 1, spec->height / 2, true);
}

static void cover_ellipse(Atlas *atlas, const double *semi_axes) {
    Quarter quarter = quarter_of(semi_axes[0], semi_axes[1], ELLIPSE_STEP);
    int count = 4 * quarter.count;
    for (int i = 0; i < count; i++) {
        Named to = {(uint64_t)(i + 1) % count, {cut_angle(quarter, i + 1), 0, 0}};
        add_element(atlas, (Chart){.kind = CHART_ARC},
                    (Named){(uint64_t)i, {cut_angle(quarter, i), 0, 0}}, to, to);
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
        cover_ellipse(&atlas, spec->semi_axes);
    else if (spec->type == CASIMIR_TORUS)
        cover_torus(&atlas, spec);
    else if (spec->type == CASIMIR_CYLINDER)
        cover_cylinder(&atlas, spec);
    else if (spec->type == CASIMIR_DISK)
        cover_cap(&atlas, 0, 0, true);
    else if (is_nearly_round(spec->semi_axes))
        cover_ball(&atlas);
    else
        cover_ellipsoid(&atlas, spec->semi_axes);
    atlas.surface->failed |= !table_destroy(&atlas.vertices);
    return atlas.surface;
}

/* Names count the sector, then the parallel. Parallel z is where zone z starts. */
static uint64_t parallel_name(const Revolution *revolution, size_t parallel, int sector) {
    return (revolution->is_ring ? parallel % revolution->zone_count : parallel) * SECTORS +
           (uint64_t)sector % SECTORS;
}

static void cover_zone(Atlas *atlas, size_t zone) {
    for (int sector = 0; sector < SECTORS; sector++) {
        Named corners[4];
        for (int c = 0; c < 4; c++) {
            int step = sector + (c == 1 || c == 2), level = c >= 2;
            corners[c] =
                (Named){parallel_name(atlas->surface->revolution, zone + (size_t)level, step),
                        {step, level, 0}};
        }
        add_quadrilateral(
            atlas,
            (Chart){.kind = CHART_ZONE, .index = (uint32_t)(SECTORS * zone) + (uint32_t)sector},
            corners, (int)((zone + (size_t)sector) % 2));
    }
}

static void cover_pole(Atlas *atlas, size_t zone, bool at_end) {
    const Revolution *revolution = atlas->surface->revolution;
    Named pole = {parallel_name(revolution, at_end ? revolution->zone_count : 0, 0), {0, 0, 0}};
    ChartKind kind = cap_is_pointed(&revolution->zones[zone].cap) ? CHART_POINT : CHART_CAP;
    atlas->surface->has_graded_edges |= kind == CHART_POINT;
    for (int sector = 0; sector < SECTORS; sector++) {
        Named rim[2];
        for (int c = 0; c < 2; c++)
            rim[c] =
                (Named){parallel_name(revolution, zone + !at_end, sector + c), {1, 2 * c - 1, 0}};
        add_element(atlas,
                    (Chart){.kind = kind, .index = (uint32_t)(SECTORS * zone) + (uint32_t)sector},
                    pole, rim[!at_end], rim[at_end]);
    }
}

/* How many zones the cap at one end of the profile stands for. */
static size_t zones_in_cap(const Revolution *revolution, bool at_end, double length) {
    const Zone *end = &revolution->zones[at_end ? revolution->zone_count - 1 : 0];
    size_t count = (at_end ? end->piece.to : end->piece.from).x == 0;
    for (; count > 0 && count < revolution->zone_count; count++) {
        const ContourPiece *cap = &(at_end ? end - count : end + count)->cap;
        if (cap->to.x == 0 || cap->from.y != end->cap.from.y || contour_length(cap) > length)
            break;
    }
    return count;
}

Surface *atlas_of_revolution(const Revolution *revolution, const double cap_lengths[2]) {
    Atlas atlas = {surface_create(3), {0}};
    if (!atlas.surface)
        return NULL;
    atlas.surface->revolution = revolution;
    atlas.surface->closed = revolution->is_solid;
    size_t first = zones_in_cap(revolution, false, cap_lengths[0]),
           end = revolution->zone_count - zones_in_cap(revolution, true, cap_lengths[1]);
    if (first > 0)
        cover_pole(&atlas, first - 1, false);
    for (size_t zone = first; zone < end; zone++)
        cover_zone(&atlas, zone);
    if (end < revolution->zone_count)
        cover_pole(&atlas, end, true);
    atlas.surface->failed |= !table_destroy(&atlas.vertices);
    return atlas.surface;
}
