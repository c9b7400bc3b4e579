/* The formats that people bring and we do not read, and how to convert each. */
#include <string.h>

#include "base/numbers.h"
#include "formats/readers.h"

/* Marks are sought within this many bytes. */
enum { HEAD_SIZE = 4096 };

#define BY_GMSH(ending) "Convert it: gmsh part." ending " -0 -o part.msh"
#define MESH_BY_GMSH(ending)                                                                       \
    "which holds no mesh. Mesh it with curved triangles: gmsh part." ending                        \
    " -2 -order 2 -clcurv 12 -o part.msh"
#define BY_MESHIO(ending) "Convert it: meshio convert part." ending " part.vtk"
#define BY_ASSIMP(ending) "Convert it: assimp export part." ending " part.stl"
#define BY_STEP                                                                                    \
    "Export it from the CAD program as STEP, and mesh that: gmsh part.step -2 -order 2 -clcurv "   \
    "12 -o part.msh"

/* A file is of the format if its first word starts so, and the mark follows. The first match holds.
 */
typedef struct Foreign {
    const char *start, *mark, *advice;
} Foreign;

static const Foreign FOREIGN[] = {
    {"ISO-10303", "", "a STEP file, " MESH_BY_GMSH("step")},
    {"", "S      1\n", "an IGES file, " MESH_BY_GMSH("iges")},
    {"", "S0000001", "an IGES file, " MESH_BY_GMSH("iges")},
    {"", "CASCADE Topology", "an OpenCASCADE BREP file, " MESH_BY_GMSH("brep")},
    {"**ABCDEFGH", "", "a Parasolid file. " BY_STEP},
    {"", " ACIS ", "an ACIS file. " BY_STEP},
    {"-1", "2411", "an I-DEAS universal file. " BY_GMSH("unv")},
    {"-1", " 164", "an I-DEAS universal file. " BY_GMSH("unv")},
    {"-1", " 151", "an I-DEAS universal file. " BY_GMSH("unv")},
    {"", "MeshVersionFormatted", "a Medit file. " BY_GMSH("mesh")},
    {"*", "*Heading", "an Abaqus file. " BY_MESHIO("inp")},
    {"*", "*Node", "an Abaqus file. " BY_MESHIO("inp")},
    {"mesh3d", "", "a Netgen file. " BY_MESHIO("vol")},
    {"NDIME", "", "an SU2 file. " BY_MESHIO("su2")},
    {"(0 \"", "", "an Ansys Fluent file. Convert it: meshio convert -i ansys part.msh part.vtk"},
    {"CDF", "", "an Exodus file. " BY_MESHIO("exo")},
    {"\x89HDF", "", "an HDF5 file, such as MED or CGNS. " BY_GMSH("med")},
    {"glTF", "", "a binary glTF file. " BY_ASSIMP("glb")},
    {"{", "\"asset\"", "a glTF file. " BY_ASSIMP("gltf")},
    {"{", "\"accessors\"", "a glTF file. " BY_ASSIMP("gltf")},
    {"Kaydara FBX", "", "an FBX file. " BY_ASSIMP("fbx")},
    {"; FBX", "", "an FBX file. " BY_ASSIMP("fbx")},
    {"#VRML", "", "a VRML file. " BY_GMSH("wrl")},
    {"<", "\"PolyData\"",
     "a VTK XML file of polygons (.vtp). Convert it: pvpython -c \"from paraview.simple import *; "
     "SaveData('part.vtk', OpenDataFile('part.vtp'))\""},
    {"<", "<VTKFile", "a VTK XML file (.vtu). " BY_MESHIO("vtu")},
    {"<", "<Xdmf", "an XDMF file. " BY_MESHIO("xdmf")},
    {"<", "<dolfin", "a DOLFIN XML file. " BY_MESHIO("xml")},
    {"<", "<COLLADA", "a COLLADA file. " BY_ASSIMP("dae")},
    {"<", "<amf", "an AMF file. " BY_ASSIMP("amf")},
    {"<", "<X3D", "an X3D file. " BY_ASSIMP("x3d")},
    {"<", "<html", "a web page. Download the raw file itself."},
    {"0", "SECTION",
     "a DXF file. For an outline, use the shape \"prism\". For faces: assimp export part.dxf "
     "part.stl"},
    {"PK\x03\x04", "3dmodel", "a 3MF file. " BY_ASSIMP("3mf")},
    {"PK\x03\x04", "fileversion",
     "a COMSOL model. Choose Export on its Mesh node, and the type .mphtxt."},
    {"PK\x03\x04", "",
     "a ZIP archive or a 3MF file. Unpack the one: unzip part.zip. Convert the other: assimp "
     "export part.3mf part.stl"},
    {"\x1F\x8B", "", "a file that is compressed twice, or damaged. Unpack it: gunzip part.gz"},
    {"BZh", "1AY&SY", "a bzip2 file. Unpack it: bunzip2 part.bz2"},
    {"\xFD"
     "7zXZ",
     "", "an xz file. Unpack it: unxz part.xz"},
    {"\x28\xB5\x2F\xFD", "", "a Zstandard file. Unpack it: unzstd part.zst"},
    {"version https://git-lfs", "", "a Git LFS pointer. Fetch the file itself: git lfs pull"},
    {"", "MESHFILE",
     "a SCUFF-EM geometry. Give each MESHFILE that it names as a body of type \"mesh\", with its "
     "DISPLACED as the \"position\"."},
    {"", "SetFactory", "a Gmsh script, " MESH_BY_GMSH("geo")},
    {"", "Point(", "a Gmsh script, " MESH_BY_GMSH("geo")},
    {"", "Point (", "a Gmsh script, " MESH_BY_GMSH("geo")},
    {"", "Merge \"", "a Gmsh script, " MESH_BY_GMSH("geo")},
    {"", "ustar", "a tar archive. Unpack it: tar -xf part.tar"},
};

static bool head_has(const Scanner *in, const char *mark) {
    size_t size = min_size(scan_remaining(in), HEAD_SIZE);
    for (size_t i = 0; i < size; i++)
        if (word_starts_with((Word){in->at + i, size - i}, mark))
            return true;
    return false;
}

static bool starts_with_bytes(const Scanner *in, const char *bytes, size_t count) {
    return scan_remaining(in) >= count && memcmp(in->at, bytes, count) == 0;
}

const char *foreign_advice(Scanner in) {
    if (starts_with_bytes(&in, "\0\6\0\2", 4))
        return "a GDSII layout. Give its polygons as the \"outline\" of a shape \"prism\".";
    if (starts_with_bytes(&in, "\0\0\0\0\1\0\0\0", 8))
        return "a binary COMSOL file. Export the mesh again, with the type .mphtxt.";
    scan_more(&in);
    for (size_t i = 0; i < sizeof FOREIGN / sizeof *FOREIGN; i++)
        if (word_starts_with((Word){in.at, scan_remaining(&in)}, FOREIGN[i].start) &&
            head_has(&in, FOREIGN[i].mark))
            return FOREIGN[i].advice;
    return NULL;
}
