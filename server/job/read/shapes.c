/* A body's "shape". */
#include "job/read/reader.h"

static CasimirPolygon read_polygon(Reader *reader, const Field *list) {
    Field corner;
    size_t count = field_list(list, 3, JOB_MAX_CORNERS);
    double *vertices = reader_allocate(reader, 2 * count, sizeof *vertices);
    for (size_t i = 0; vertices && i < count; i++) {
        field_item(list, i, &corner);
        field_numbers(&corner, NULL, 2, &vertices[2 * i]);
    }
    return (CasimirPolygon){vertices, count};
}

static void read_outline(Reader *reader, const Field *shape, const char *key,
                         CasimirShapeSpec *spec) {
    Field list = field_member(shape, key);
    CasimirPolygon outline = read_polygon(reader, &list);
    spec->vertices = outline.vertices;
    spec->vertex_count = outline.vertex_count;
}

static void read_prism(Reader *reader, const Field *shape, CasimirShapeSpec *spec) {
    read_outline(reader, shape, "outline", spec);
    spec->height = field_number(shape, "height");
    Field list = field_member(shape, "holes"), hole;
    spec->hole_count = list.json ? field_list(&list, 0, JOB_MAX_CORNERS / 3) : 0;
    CasimirPolygon *holes = reader_allocate(reader, spec->hole_count, sizeof *holes);
    for (size_t i = 0; holes && i < spec->hole_count; i++) {
        field_item(&list, i, &hole);
        if (cJSON_IsArray(hole.json) && cJSON_IsNumber(hole.json->child))
            field_refuse(&list,
                         "\"holes\" is a list of outlines. Write one hole as [[[x, y], ...]].");
        holes[i] = read_polygon(reader, &hole);
    }
    spec->holes = holes;
}

static void read_profile(Reader *reader, const Field *shape, CasimirShapeSpec *spec) {
    Field list = field_member(shape, "profile"), point;
    spec->profile_count = field_list(&list, 2, JOB_MAX_CORNERS);
    double *profile = reader_allocate(reader, 3 * spec->profile_count, sizeof *profile);
    for (size_t i = 0; profile && i < spec->profile_count; i++) {
        field_item(&list, i, &point);
        int count = cJSON_IsArray(point.json) ? cJSON_GetArraySize(point.json) : 0;
        if (count != 2 && count != 3)
            field_refuse(
                &point, "A point of a profile is [r, z], or [r, z, degrees] at the end of an arc.");
        field_numbers(&point, NULL, count == 3 ? 3 : 2, &profile[3 * i]);
    }
    spec->profile = profile;
}

static void read_surface(const Field *shape, CasimirShapeSpec *spec) {
    static const char *const SURFACES[] = {
        [CASIMIR_SURFACE_FACETED] = "faceted", [CASIMIR_SURFACE_SMOOTH] = "smooth", NULL};
    if (field_has(shape, "surface"))
        spec->surface = (CasimirMeshSurface)field_choice(shape, "surface", SURFACES);
    Field crease = field_member(shape, "crease_degrees");
    if (!crease.json)
        return;
    spec->crease_degrees = field_number(&crease, NULL);
    if (!(spec->crease_degrees > 0))
        field_refuse(&crease,
                     "Give an angle above 0. To keep every edge, use \"surface\": \"faceted\".");
}

static bool is_flat(CasimirShapeType type) {
    return type == CASIMIR_CIRCLE || type == CASIMIR_ELLIPSE || type == CASIMIR_POLYGON;
}

static void check_dimension(const Reader *reader, const Field *shape, CasimirShapeType type) {
    Field field = field_member(shape, "type");
    if (is_flat(type) && reader->job->scene_spec.dimension == 3)
        field_refuse(&field,
                     "\"%s\" is a shape of two dimensions. Add \"dimension\": 2 to the job, or "
                     "choose another shape.",
                     SHAPE_TYPES[type].name);
    if (!is_flat(type) && reader->job->scene_spec.dimension == 2)
        field_refuse(&field,
                     "\"%s\" is a shape of three dimensions. With \"dimension\": 2, choose "
                     "\"circle\", \"ellipse\" or \"polygon\".",
                     SHAPE_TYPES[type].name);
}

void read_shape(Reader *reader, const Field *shape, CasimirShapeSpec *spec) {
    spec->type = (CasimirShapeType)field_variant(shape, "type", SHAPE_TYPES);
    check_dimension(reader, shape, spec->type);
    switch (spec->type) {
    case CASIMIR_SPHERE:
    case CASIMIR_DISK:
    case CASIMIR_CIRCLE:
        spec->radius = field_number(shape, "radius");
        break;
    case CASIMIR_ELLIPSOID:
    case CASIMIR_ELLIPSE:
        read_vector(reader, shape, "semi_axes", spec->semi_axes);
        break;
    case CASIMIR_BOX:
    case CASIMIR_RECTANGLE:
        field_numbers(shape, "size", spec->type == CASIMIR_BOX ? 3 : 2, spec->size);
        break;
    case CASIMIR_CYLINDER:
        spec->radius = field_number(shape, "radius");
        spec->height = field_number(shape, "height");
        break;
    case CASIMIR_TORUS:
        spec->major_radius = field_number(shape, "major_radius");
        spec->minor_radius = field_number(shape, "minor_radius");
        break;
    case CASIMIR_MENGER:
        spec->size[0] = field_number(shape, "size");
        spec->level = field_integer(shape, "level");
        break;
    case CASIMIR_ICE_CRYSTAL:
        spec->size[0] = field_number_or(shape, "size", 1);
        spec->branches = field_integer(shape, "branches");
        break;
    case CASIMIR_MESH:
        spec->scale = field_number_or(shape, "scale", 1);
        read_surface(shape, spec);
        check_mesh_shape(reader, shape);
        break;
    case CASIMIR_POLYGON:
        read_outline(reader, shape, "vertices", spec);
        break;
    case CASIMIR_PRISM:
        read_prism(reader, shape, spec);
        break;
    case CASIMIR_REVOLUTION:
        read_profile(reader, shape, spec);
        break;
    case CASIMIR_PLANE:
        break;
    }
}

void read_lone_shape(Reader *reader, const Field *shape) {
    CasimirBody *body = reader_allocate(reader, 1, sizeof *body);
    if (!body)
        return;
    reader->job->scene_spec = (CasimirSceneSpec){.dimension = 3, .bodies = body, .body_count = 1};
    if (field_has(shape, "bodies"))
        field_refuse(shape, "This is a job. Give a mesh, or the \"shape\" of one of its bodies.");
    if (is_flat((CasimirShapeType)field_variant(shape, "type", SHAPE_TYPES)))
        field_refuse(shape, "A shape of two dimensions has no triangles. Choose one of three.");
    read_shape(reader, shape, &body->shape);
    if (body->shape.type == CASIMIR_MESH)
        body->shape.mesh = load_mesh_shape(reader, shape);
}
