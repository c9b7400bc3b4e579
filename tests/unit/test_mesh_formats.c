/* Every format and quirk in tests/meshes, against the geometry that the file was made from. */
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/vec3.h"
#include "support/check.h"
#include "support/mesh_files.h"

static const char *const CUBES[][2] = {
    {"v1.msh", "MSH 1 ASCII"},
    {"v2.msh", "MSH 2 ASCII"},
    {"v2-binary.msh", "MSH 2 binary"},
    {"v2-big-endian.msh", "MSH 2 binary"},
    {"v4.msh", "MSH 4.0 ASCII"},
    {"v4-binary.msh", "MSH 4.0 binary"},
    {"v4-big-endian.msh", "MSH 4.0 binary"},
    {"v41.msh", "MSH 4.1 ASCII"},
    {"v41-binary.msh", "MSH 4.1 binary"},
    {"v41-big-endian.msh", "MSH 4.1 binary"},
    {"tetrahedra-twice.msh", "MSH 2 ASCII"},
    {"prisms.msh", "MSH 2 ASCII"},
    {"pyramids.msh", "MSH 2 ASCII"},
    {"polygons.vtk", "VTK legacy ASCII"},
    {"binary.vtk", "VTK legacy binary"},
    {"offsets.vtk", "VTK legacy ASCII"},
    {"offsets-binary.vtk", "VTK legacy binary"},
    {"voxel.vtk", "VTK legacy ASCII"},
    {"strips.vtk", "VTK legacy ASCII"},
    {"polyhedron.vtk", "VTK legacy ASCII"},
    {"structured.vtk", "VTK legacy ASCII"},
    {"decimal-commas.stl", "STL ASCII"},
    {"solid-header.stl", "STL binary"},
    {"no-count.stl", "STL binary"},
    {"padded.stl", "STL binary"},
    {"text.ply", "PLY ASCII"},
    {"little-endian.ply", "PLY binary little-endian"},
    {"big-endian.ply", "PLY binary big-endian"},
    {"strips.ply", "PLY ASCII"},
    {"colours.off", "OFF"},
    {"joined-header.off", "OFF"},
    {"relative.obj", "OBJ"},
    {"untidy.obj", "OBJ"},
    {"t-junction.obj", "OBJ"},
    {"small-fields.bdf", "Nastran"},
    {"large-fields.bdf", "Nastran"},
    {"free-fields.bdf", "Nastran"},
    {"v2.mphtxt", "COMSOL text"},
    {"v8.mphtxt", "COMSOL text"},
    {"straight-order-2.mphtxt", "COMSOL text"},
    {"two-members.gz", "STL ASCII"},
    {"binary.gz", "STL binary"},
    {"no-keyword.off", "OFF"},
    {"binary.off", "OFF binary"},
    {"metadata.vtk", "VTK legacy binary"},
};

static void every_cube_is_the_unit_cube(void **state) {
    (void)state;
    static const double BOUNDS[2][3] = {{0, 0, 0}, {1, 1, 1}};
    for (size_t i = 0; i < COUNT(CUBES); i++) {
        CasimirMesh *mesh = mesh_of_file(CUBES[i][0]);
        const CasimirMeshReport *report = casimir_mesh_report(mesh);
        assert_string_equal(report->format, CUBES[i][1]);
        assert_relative(report->area, 6, 1e-14);
        assert_relative(mesh_signed_volume(mesh), 1, 1e-14);
        assert_memory_equal(report->bounds, BOUNDS, sizeof BOUNDS);
        assert_true(report->closed && !report->second_order && !report->warning_count);
        assert_int_equal(report->components, 1);
        assert_int_equal(report->triangles, 2 * report->vertices - 4); /* Euler */
        casimir_mesh_destroy(mesh);
    }
}

/* MSH and PLY announce their length, so a cut must never pass for a smaller surface. */
static void a_file_cut_anywhere_is_read_or_refused(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT(CUBES); i++) {
        CasimirBytes content = mesh_file_content(CUBES[i][0]);
        for (size_t size = 1; size < content.size; size++) {
            char *copy = malloc(size); /* so that the sanitizer sees a read beyond the end */
            assert_non_null(copy);
            memcpy(copy, content.data, size);
            CasimirMesh *mesh;
            CasimirError error;
            if (casimir_mesh_read(copy, size, &mesh, &error) != CASIMIR_OK)
                assert_true(error.status == CASIMIR_INVALID && !mesh);
            else if (strstr(CUBES[i][0], ".msh") || strstr(CUBES[i][0], ".ply"))
                assert_true(casimir_mesh_report(mesh)->closed);
            casimir_mesh_destroy(mesh);
            free(copy);
        }
        free(content.data);
    }
}

static void curved_elements_keep_their_midpoints_on_the_sphere(void **state) {
    (void)state;
    static const char *const BALLS[] = {"ball-order-2.msh", "ball-order-3.msh", "ball-order-2.vtk",
                                        "ball-order-2.bdf", "ball-order-2.mphtxt"};
    for (size_t i = 0; i < COUNT(BALLS); i++) {
        CasimirMesh *mesh = mesh_of_file(BALLS[i]);
        CasimirMeshArrays arrays = casimir_mesh_arrays(mesh);
        assert_true(casimir_mesh_report(mesh)->second_order);
        assert_relative(mesh_signed_volume(mesh), 4.0 / 3, 1e-14);
        for (size_t h = 0; h < 3 * arrays.triangle_count; h++) {
            size_t from = arrays.triangles[h], to = arrays.triangles[h - h % 3 + (h + 1) % 3];
            Vec3 sum = vec3_add(vec3_load(arrays.vertices + 3 * from),
                                vec3_load(arrays.vertices + 3 * to));
            assert_near(vec3_distance(vec3_load(arrays.midpoints + 3 * h), vec3_unit(sum)), 0,
                        1e-13);
        }
        casimir_mesh_destroy(mesh);
    }
}

static void an_eight_node_quadrangle_bends_its_diagonal(void **state) {
    (void)state;
    /* On z = x^2, which the element holds exactly. */
    static const char PATCH[] = "# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\n"
                                "POINTS 8 float\n0 0 0 2 0 4 2 2 4 0 2 0 1 0 1 2 1 4 1 2 1 0 1 0\n"
                                "CELLS 1 9\n8 0 1 2 3 4 5 6 7\nCELL_TYPES 1\n23\n";
    CasimirMesh *mesh = mesh_of_bytes(PATCH, strlen(PATCH));
    for (size_t h = 0; h < 6; h++) {
        Vec3 middle = vec3_load(casimir_mesh_arrays(mesh).midpoints + 3 * h);
        assert_near(middle.z, middle.x * middle.x, 1e-14);
    }
    casimir_mesh_destroy(mesh);
}

static void groups_are_bodies_of_their_own(void **state) {
    (void)state;
    static const struct {
        const char *file, *group;
        double area, least_x;
    } GROUPS[] = {
        {"assembly.msh", "left", 6, 0},        {"assembly.msh", "volume 2", 6, 1},
        {"assembly.msh", "wall", 1, 1},        {"tetrahedra-twice.msh", "volume 1", 6, 0},
        {"v4.msh", "куб 立方", 6, 0},          {"v41-binary.msh", "куб 立方", 6, 0},
        {"two-solids.stl", "far one", 6, 3},   {"relative.obj", "cube", 6, 0},
        {"relative.obj", "lids", 2, 0},        {"relative.obj", "bottom", 1, 0},
        {"assembly.mphtxt", "Solid #1", 6, 0}, {"assembly.mphtxt", "volume 2", 6, 1},
        {"assembly.mphtxt", "wall", 1, 1},     {"small-fields.bdf", "volume 7", 6, 0},
        {"air.msh", "volume 9", 6, 1},
    };
    for (size_t i = 0; i < COUNT(GROUPS); i++) {
        CasimirMesh *mesh = mesh_of_file(GROUPS[i].file), *part;
        CasimirError error;
        assert_ok(casimir_mesh_select_group(mesh, GROUPS[i].group, &part, &error), &error);
        casimir_mesh_destroy(mesh);
        assert_relative(casimir_mesh_report(part)->area, GROUPS[i].area, 1e-14);
        assert_near(casimir_mesh_report(part)->bounds[0][0], GROUPS[i].least_x, 0);
        casimir_mesh_destroy(part);
    }
}

static void components_count_in_the_order_of_the_file(void **state) {
    (void)state;
    CasimirMesh *mesh = mesh_of_file("two-solids.stl"), *part;
    CasimirError error;
    assert_ok(casimir_mesh_select_component(mesh, 1, &part, &error), &error);
    assert_near(casimir_mesh_report(part)->bounds[0][0], 3, 0);
    assert_int_equal(casimir_mesh_report(part)->vertices, 8);
    casimir_mesh_destroy(part);
    assert_int_equal(casimir_mesh_select_component(mesh, 2, &part, &error), CASIMIR_INVALID);
    assert_contains(error.message, "from 0 to 1");
    assert_int_equal(casimir_mesh_select_group(mesh, "far", &part, &error), CASIMIR_INVALID);
    assert_contains(error.message, "\"near\", \"far one\"");
    casimir_mesh_destroy(mesh);
}

static void assert_refused(const void *data, size_t size, const char *cause) {
    CasimirMesh *mesh;
    CasimirError error;
    assert_int_equal(casimir_mesh_read(data, size, &mesh, &error), CASIMIR_INVALID);
    assert_contains(error.message, cause);
}

#define MSH_HEAD "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n"
#define VTK_HEAD "# vtk DataFile Version 3.0\n\nASCII\nDATASET "

static void errors_say_where_and_why(void **state) {
    (void)state;
    static const char *const FAULTS[][2] = {
        {"", "empty"},
        {"hello", "no known mesh format"},
        {"v 0 0 0\nv 1 0\nv 0 1 0\n", "line 2: the line ends"},
        {"v 0 0 0\nv 1 0 nan\n", "line 2: expected a number but found \"nan\""},
        {"v 0 0 1e999\n", "line 1: a coordinate"},
        {"v 0.5 0 0\nv 1,500 0 0\n", "line 2: the decimal sign"},
        {"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 4\n", "line 4: a face uses vertex 4"},
        {"v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n", "has an area"},
        {"v 0 0 0\nv 1 0 0\nl 1 2\n", "no faces"},
        {"OFF\n4000000000 1 0\n", "announces 4000000000 vertices"},
        {"OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n3 0 2 1\n", "line 7: more faces"},
        {"ply\nformat ascii 1.0\nelement face 999999999\nend_header\n", "line 3: it announces"},
        {MSH_HEAD "999999999999\n", "line 5: it announces"},
        {MSH_HEAD "2\n1 0 0 0\n1 1 0 0\n$EndNodes\n", "line 7: node 1 is defined twice"},
        {MSH_HEAD "1\n1 0 0 0\n$EndNodes\n$Elements\n1\n1 2 0 1 1 5\n",
         "line 10: an element uses node 5"},
        {VTK_HEAD "POLYDATA\nPOLYGONS 1 999999999\n3 0 1 2\n", "line 5: it announces"},
        {VTK_HEAD "STRUCTURED_POINTS\n", "Extract its surface"},
        {MSH_HEAD "2\n1 0 0 0\n2 1 0 0\n$EndNodes\n$Elements\n1\n1 1 0 1 2\n$EndElements\n",
         "\"polygon\""},
        {"GRID,1,,0.,0.,0.\nGRID,2,5,1.,0.,0.\n",
         "line 2: points are given in coordinate system 5"},
        {"GRID,1,,0.,0.,0.\nINCLUDE 'more.bdf'\n", "line 2: INCLUDE"},
        {"CTRIA3,1,1,1,1,4\nGRID,1,,0.,0.,0.\n", "line 1: an element uses GRID 4"},
        {"GRID,1,,0.,x,0.\n", "line 1: expected a number but found \"x\""},
        {"0 1\n1 5 geom1\n1 3 obj\n0 0 1\n5 Geom3\n", "class \"Geom3\" is no mesh"},
        {"\x1F\x8B\x08", "gzip file is cut short"},
        {"ISO-10303-21;", "gmsh part.step -2 -order 2"},
        {"    -1\n  2411\n", "gmsh part.unv"},
        {"** a comment\n*NODE\n1, 0, 0, 0\n", "Abaqus"},
        {" MeshVersionFormatted 2\n", "Medit"},
        {"{\"asset\": {}}", "assimp export part.gltf"},
        {"<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\">", "meshio convert part.vtu"},
        {"r = 1;\nPoint(1) = {0, 0, r};\n", "gmsh part.geo"},
        {"OBJECT ball\n  MESHFILE ball.msh\nENDOBJECT\n", "SCUFF-EM"},
    };
    for (size_t i = 0; i < COUNT(FAULTS); i++)
        assert_refused(FAULTS[i][0], strlen(FAULTS[i][0]), FAULTS[i][1]);
    assert_refused("v 0 0 0\nv\0 1", 12, "Line 2 holds a zero byte");
    CasimirBytes stl = mesh_file_content("solid-header.stl");
    assert_refused(stl.data, stl.size - 50, "byte 84: it announces 12 triangles");
    free(stl.data);
}

static void a_gzip_file_may_not_inflate_without_bound(void **state) {
    (void)state;
    enum { SIZE = 24 << 20 };
    unsigned char *zeros = calloc(SIZE, 1), packed[1 << 15];
    z_stream stream = {
        .next_in = zeros, .avail_in = SIZE, .next_out = packed, .avail_out = sizeof packed};
    assert_int_equal(deflateInit2(&stream, 6, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_RLE), Z_OK);
    assert_int_equal(deflate(&stream, Z_FINISH), Z_STREAM_END);
    deflateEnd(&stream);
    free(zeros);
    CasimirMesh *mesh;
    CasimirError error;
    assert_int_equal(casimir_mesh_read(packed, stream.total_out, &mesh, &error), CASIMIR_TOO_LARGE);
    CasimirBytes file = mesh_file_content("binary.gz");
    ((char *)file.data)[file.size - 6] ^= 1;
    assert_refused(file.data, file.size, "damaged");
    free(file.data);
}

/* Takes the mesh. */
static void assert_warned(CasimirMesh *mesh, const char *words) {
    const CasimirMeshReport *report = casimir_mesh_report(mesh);
    assert_int_equal(report->warning_count, 1);
    assert_contains(report->warnings[0], words);
    casimir_mesh_destroy(mesh);
}

/* A tetrahedron of two surfaces, in a volume that has no elements. */
#define SOLID(names, physicals, blocks, elements)                                                  \
    "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n" names "$Entities\n0 0 2 1\n1 0 0 0 1 1 1 0 0\n"       \
    "2 0 0 0 1 1 1 0 0\n4 0 0 0 1 1 1 " physicals " 2 1 -2\n$EndEntities\n$Nodes\n1 4 1 4\n"       \
    "2 1 0 4\n1 2 3 4\n0 0 0 1 0 0 0 1 0 0 0 1\n$EndNodes\n$Elements\n" blocks " 4 1 4\n"          \
    "2 1 2 1\n1 1 2 3\n" elements "$EndElements\n"

static void lost_volumes_are_listed_and_warned_of(void **state) {
    (void)state;
    assert_warned(mesh_of_file("air.msh"), "1 inner volume, \"volume 9\"");
    static const char PART[] =
        SOLID("$PhysicalNames\n1\n3 1 \"rod\"\n$EndPhysicalNames\n", "1 1", "1", "");
    assert_warned(mesh_of_bytes(PART, strlen(PART)), "\"rod\" has no elements");
    static const char WHOLE[] = SOLID("", "0", "2", "2 2 2 3\n2 1 2 4\n3 2 3 4\n4 3 1 4\n");
    CasimirMesh *mesh = mesh_of_bytes(WHOLE, strlen(WHOLE)), *part;
    CasimirError error;
    assert_ok(casimir_mesh_select_group(mesh, "volume 4", &part, &error), &error);
    assert_relative(mesh_signed_volume(part), 1.0 / 6, 1e-14);
    casimir_mesh_destroy(part);
    casimir_mesh_destroy(mesh);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_cube_is_the_unit_cube),
        cmocka_unit_test(a_file_cut_anywhere_is_read_or_refused),
        cmocka_unit_test(curved_elements_keep_their_midpoints_on_the_sphere),
        cmocka_unit_test(an_eight_node_quadrangle_bends_its_diagonal),
        cmocka_unit_test(groups_are_bodies_of_their_own),
        cmocka_unit_test(components_count_in_the_order_of_the_file),
        cmocka_unit_test(errors_say_where_and_why),
        cmocka_unit_test(a_gzip_file_may_not_inflate_without_bound),
        cmocka_unit_test(lost_volumes_are_listed_and_warned_of),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
