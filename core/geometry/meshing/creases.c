#include "geometry/meshing/creases.h"

#include "base/box.h"
#include "base/memory.h"
#include "base/sets.h"

/* A vertex whose angles fall this far short of a full turn is the point of a cone. */
static const double POINTED_DEFECT = 1.5;
/* An edge with layers is blunt below this bend, as those of a hexagonal prism are. */
static const double BLUNT_BEND = 1.3;

/* Unit vectors at the middle of a side: along it, and at right angles into its triangle. */
typedef struct SideFrame {
    Vec3 along, inward;
} SideFrame;

static SideFrame side_frame(const EditableMesh *mesh, uint32_t side) {
    Vec3 from = editable_corner(mesh, side, 0).at, to = editable_corner(mesh, side, 1).at;
    Vec3 middle = vec3_lerp(from, to, 0.5), along = vec3_sub(to, from);
    Vec3 inward = vec3_cross(vec3_unit(editable_normal(mesh, side / 3)), along);
    along = vec3_unit(editable_push(mesh, side / 3, middle, along));
    inward = editable_push(mesh, side / 3, middle, inward);
    return (SideFrame){along, vec3_unit(vec3_step(inward, -vec3_dot(inward, along), along))};
}

/* The angle from a side's triangle to the next one about the edge, on the normal's side (+1) or
 * the other (-1). */
static double opening(const EditableMesh *mesh, uint32_t side, const EdgeSides *edge,
                      double sense) {
    SideFrame frame = side_frame(mesh, side);
    Vec3 normal = vec3_scale(vec3_cross(frame.along, frame.inward), sense);
    double least = 2 * M_PI;
    for (int i = 0; i < edge->count; i++) {
        if (edge->sides[i] == side)
            continue;
        Vec3 other = side_frame(mesh, edge->sides[i]).inward;
        double angle = atan2(vec3_dot(other, normal), vec3_dot(other, frame.inward));
        least = min(least, angle > 0 ? angle : angle + 2 * M_PI);
    }
    return least;
}

/* Marks the triangles of sheets, which the field sees from both sides: all that are joined to an
 * edge without a twin. */
static void mark_sheets(const EditableMesh *mesh, bool *in_sheet, uint32_t *queue) {
    size_t count = 0;
    for (uint32_t side = 0; side < 3 * mesh->slot_count; side++)
        if (mesh->triangles[side / 3].alive && !in_sheet[side / 3] &&
            editable_twin(mesh, side) == NO_INDEX) {
            in_sheet[side / 3] = true;
            queue[count++] = side / 3;
        }
    for (size_t head = 0; head < count; head++)
        for (uint32_t i = 0; i < 3; i++) {
            uint32_t twin = editable_twin(mesh, 3 * queue[head] + i);
            if (twin != NO_INDEX && !in_sheet[twin / 3]) {
                in_sheet[twin / 3] = true;
                queue[count++] = twin / 3;
            }
        }
}

/* A closed part faces away from what it encloses, so the wall of a cavity has the field behind it.
 * Any part within the box of another may be such a wall, and is taken as seen from both sides. */
static void mark_inner_parts(EditableMesh *mesh, bool *is_two_sided) {
    size_t count = mesh->vertex_count, part_count = 0;
    uint32_t *parts = sets_create(count), *roots = array_create(count, sizeof *roots);
    Box *boxes = array_create(count, sizeof *boxes);
    bool *is_inner = array_create(count, sizeof *is_inner);
    if (!parts || !roots || !boxes || !is_inner) {
        mesh->status = CASIMIR_NO_MEMORY;
        goto done;
    }
    for (uint32_t side = 0; side < 3 * mesh->slot_count; side++)
        if (mesh->triangles[side / 3].alive)
            sets_join(parts, editable_corner(mesh, side, 0).vertex,
                      editable_corner(mesh, side, 1).vertex);
    for (uint32_t v = 0; v < count; v++) {
        uint32_t root = sets_find(parts, v);
        boxes[root] = box_with(root == v ? EMPTY_BOX : boxes[root], mesh->vertices[v].point);
        if (root == v && mesh->vertices[v].valence)
            roots[part_count++] = v;
    }
    for (size_t i = 0; i < part_count; i++)
        for (size_t j = 0; j < part_count && !is_inner[roots[i]]; j++)
            is_inner[roots[i]] = j != i && box_holds(boxes[roots[j]], boxes[roots[i]]);
    for (uint32_t t = 0; t < mesh->slot_count; t++)
        if (mesh->triangles[t].alive)
            is_two_sided[t] |= is_inner[sets_find(parts, editable_corner(mesh, 3 * t, 0).vertex)];
done:
    free(parts);
    free(roots);
    free(boxes);
    free(is_inner);
}

static double edge_bend(const EditableMesh *mesh, const EdgeSides *edge, const bool *is_two_sided) {
    double widest = 0;
    for (int i = 0; i < edge->count; i++) {
        widest = max(widest, opening(mesh, edge->sides[i], edge, 1));
        if (is_two_sided[edge->sides[i] / 3])
            widest = max(widest, opening(mesh, edge->sides[i], edge, -1));
    }
    return widest - M_PI;
}

/* The sectors of a pointed cap meet each other and their neighbours in creases that the cone does
 * not have. */
static bool is_within_point(const EditableMesh *mesh, const EdgeSides *edge) {
    return edge->count == 2 && (mesh->triangles[edge->sides[0] / 3].chart.kind == CHART_POINT ||
                                mesh->triangles[edge->sides[1] / 3].chart.kind == CHART_POINT);
}

double *editable_find_bends(EditableMesh *mesh) {
    bool *is_two_sided = editable_scratch(mesh, mesh->slot_count, sizeof *is_two_sided);
    uint32_t *queue = editable_scratch(mesh, mesh->slot_count, sizeof *queue);
    double *bends = editable_scratch(mesh, 3 * mesh->slot_count, sizeof *bends);
    if (is_two_sided && queue && bends) {
        mark_sheets(mesh, is_two_sided, queue);
        mark_inner_parts(mesh, is_two_sided);
        for (uint32_t side = 0; side < 3 * mesh->slot_count; side++) {
            if (!mesh->triangles[side / 3].alive || bends[side] != 0 ||
                editable_twin_in_face(mesh, side) != NO_INDEX)
                continue;
            EdgeSides edge = editable_edge_of(mesh, side);
            double bend = is_within_point(mesh, &edge) ? 0 : edge_bend(mesh, &edge, is_two_sided);
            for (int i = 0; i < edge.count; i++)
                bends[edge.sides[i]] = bend;
            mesh->has_graded_edges |= bend > SHARP_BEND;
            mesh->has_blunt_edges |= bend > SHARP_BEND && bend < BLUNT_BEND;
            mesh->has_plain_creases |=
                fabs(bend) > NO_BEND && bend > -DEEP_HOLLOW && bend <= SHARP_BEND;
        }
    }
    free(is_two_sided);
    free(queue);
    return bends;
}

/* The tangent at a corner toward the one that is `ahead` corners on. */
static Vec3 tangent(const EditableMesh *mesh, uint32_t corner, uint32_t ahead) {
    return editable_push(mesh, corner / 3, editable_corner(mesh, corner, 0).at,
                         editable_toward(mesh, corner, ahead));
}

Singularity editable_singularity(const EditableMesh *mesh, const double *bends, uint32_t vertex) {
    Vec3 sharp[2] = {{0}};
    int sharp_count = 0;
    bool is_on_rim = false;
    double bend = 0, defect = 2 * M_PI;
    for (uint32_t corner = mesh->vertices[vertex].first_corner; corner != NO_INDEX;
         corner = editable_next_corner(mesh, corner)) {
        defect -= vec3_angle(tangent(mesh, corner, 1), tangent(mesh, corner, 2));
        for (uint32_t ahead = 1; ahead < 3; ahead++) {
            uint32_t side = ahead == 1 ? corner : corner_ahead(corner, 2);
            bend = max(bend, bends[side]);
            is_on_rim |= bends[side] > M_PI - NO_BEND;
            if (bends[side] > SHARP_BEND && editable_edge_of(mesh, side).sides[0] == side)
                sharp[sharp_count++ % 2] = tangent(mesh, corner, ahead);
        }
    }
    /* A saddle, such as the corner of a hole, lies in shadow. A sheet's rim has half a turn. */
    bool turns = sharp_count != 2 || vec3_angle(sharp[0], sharp[1]) < M_PI - SHARP_BEND;
    /* A cone is graded like the wedge with the same profile, also where blunter edges meet in it.
     */
    if (bend > NO_BEND && defect > POINTED_DEFECT)
        bend = max(sharp_count ? bend : 0, 2 * acos(1 - defect / (2 * M_PI)));
    else if (!sharp_count)
        return (Singularity){1, false, 1};
    return (Singularity){M_PI / (M_PI + bend),
                         turns && defect > (bend < M_PI - NO_BEND ? NO_BEND : M_PI),
                         is_on_rim ? 1 : min((2 * M_PI - defect) / (1.5 * M_PI), 1)};
}
