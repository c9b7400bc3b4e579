#!/usr/bin/python3
"""Writes the mesh files of this directory: one quirk each, most of them on the unit cube.

tests/unit/test_mesh_formats.c says what each must give, and the fuzz targets start from them.
"""
import gzip
import itertools
import struct
from pathlib import Path

CUBE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
QUADS = [(0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)]
TRIANGLES = [t for a, b, c, d in QUADS for t in ((a, b, c), (a, c, d))]
TETRAHEDRA = [(0, a, b, 6) for a, b in ((1, 2), (2, 3), (3, 7), (7, 4), (4, 5), (5, 1))]
# Two cubes that share the face x = 1.
PAIR = CUBE + [(2, 0, 0), (2, 1, 0), (2, 0, 1), (2, 1, 1)]
RIGHT = (1, 8, 9, 2, 5, 10, 11, 6)


def row(*values):
    return " ".join(map(str, values)) + "\n"


def shifted(cell, by=1):
    return [index + by for index in cell]


def packer(order):
    """pack(layout, *values) gives bytes in that order, or a line of text if it is None."""
    if order is None:
        return lambda layout, *values: row(*values).encode()
    return lambda layout, *values: struct.pack(order + layout, *values)


def section(name, body):
    return f"${name}\n".encode() + body.removesuffix(b"\n") + f"\n$End{name}\n".encode()


def msh_header(version, order, names=()):
    mark = struct.pack(order + "i", 1) if order else b""
    header = section("MeshFormat", row(version, int(bool(order)), 8).encode() + mark)
    lines = row(len(names)) + "".join(row(d, tag, f'"{name}"') for d, tag, name in names)
    return header + (section("PhysicalNames", lines.encode()) if names else b"")


def msh2(points, elements, order=None, names=()):
    """Elements are (type, physical tag, nodes)."""
    pack = packer(order)
    nodes = b"".join(pack("i3d", i + 1, *p) for i, p in enumerate(points))
    cells = b""
    for i, (kind, tag, cell) in enumerate(elements):
        head = (kind, 1, 2, i + 1) if order else (i + 1, kind, 2)
        cells += pack(f"{len(head) + 2 + len(cell)}i", *head, tag, 1, *shifted(cell))
    return (msh_header("2.2", order, names) + section("Nodes", row(len(points)).encode() + nodes)
            + section("Elements", row(len(elements)).encode() + cells))


def msh4(version, order=None):
    """With sparse tags, parametric nodes, a line, a named group and a foreign section."""
    pack, new = packer(order), version == "4.1"
    tag, entity = ("Q", (2, 5)) if new else ("i", (5, 2))
    tags = [100 - 7 * i for i in range(8)]

    def counts(*values):
        return pack("4Q", *values, 1, 100) if new else pack("2Q", *values)

    entities = pack("4Q", 0, 0, 1, 0) + pack("i6dQiQ", 5, 0, 0, 0, 1, 1, 1, 1, 3, 0)
    nodes = counts(1, 8) + pack("3iQ", *entity, 1, 8)
    if new:
        nodes += pack("8Q", *tags) + b"".join(pack("5d", *p, 0.5, 0.25) for p in CUBE)
    else:
        nodes += b"".join(pack("i5d", t, *p, 0.5, 0.25) for t, p in zip(tags, CUBE))
    cells = counts(2, 7) + pack("3iQ", 1, 1, 1, 1) + pack("3" + tag, 7, *tags[:2])
    cells += pack("3iQ", *entity, 3, 6)
    cells += b"".join(pack("5" + tag, i + 1, *(tags[c] for c in q)) for i, q in enumerate(QUADS))
    return (msh_header(version, order, [(2, 3, "куб 立方")]) + section("Entities", entities)
            + section("Comments", b"$Nodes come next") + section("Nodes", nodes)
            + section("Elements", cells))


def msh1():
    return ("$NOD\n8\n" + "".join(row(i + 1, *p) for i, p in enumerate(CUBE))
            + "$ENDNOD\n$ELM\n6\n"
            + "".join(row(i + 1, 3, 0, 1, 4, *shifted(q)) for i, q in enumerate(QUADS))
            + "$ENDELM\n")


def ball(edges, order):
    """The nodes and eight curved tetrahedra of a unit ball, with nodes on the given edges."""
    points, cells = [], []
    for signs in itertools.product((1, -1), repeat=3):
        corners = [(0, 0, 0), (signs[0], 0, 0), (0, signs[1], 0), (0, 0, signs[2])]
        nodes = list(corners)
        for (a, b), step in itertools.product(edges, range(1, order)):
            t = step / order
            # A parabola through the point of the sphere between the two corners.
            bulge = 1 + 4 * t * (1 - t) * (2 ** 0.5 - 1) if a and b else 1
            nodes.append(tuple(round(p * (1 - t) + q * t + (bulge - 1) * (p + q) / 2, 14)
                               for p, q in zip(corners[a], corners[b])))
        points += [node for node in nodes if node not in points]
        cells.append([points.index(node) for node in nodes])
    return points, cells


def stl_text(name, triangles, points=CUBE):
    facets = "".join("facet normal nan nan nan\n outer loop\n"
                     + "".join(row("  vertex", *points[c]) for c in t) + " endloop\nendfacet\n"
                     for t in triangles)
    return f"solid {name}\n{facets}endsolid {name}\n"


def stl_binary(header, count=12):
    return header.ljust(80) + struct.pack("<I", count) + b"".join(
        struct.pack("<12fH", 0, 0, 0, *CUBE[a], *CUBE[b], *CUBE[c], 0) for a, b, c in TRIANGLES)


def obj(points, faces):
    return "".join(row("v", *p) for p in points) + "".join(row("f", *shifted(f)) for f in faces)


def ply(name, order, strips=False):
    pack = packer(order)
    lists = [[i for a, b, c, d in QUADS for i in (a, b, d, c, -1)]] if strips else QUADS
    header = (f"ply\nformat {name} 1.0\ncomment element face 99\nelement vertex 8\n"
              "property uchar red\nproperty float z\nproperty double x\nproperty short y\n"
              f"element {'tristrips' if strips else 'face'} {len(lists)}\n"
              "property list uchar float texcoord\nproperty list ushort int vertex_indices\n"
              "element edge 1\nproperty int vertex1\nproperty int vertex2\nend_header\n")
    return (header.encode() + b"".join(pack("Bfdh", 10, z, x, y) for x, y, z in CUBE)
            + b"".join(pack(f"BfH{len(f)}i", 1, 0.5, len(f), *f) for f in lists) + pack("2i", 0, 1))


def vtk(points, cells, types=None, order=None, offsets=False):
    """Polygonal data, unless the cells have types."""
    def array(title, layout, values):
        data = packer(order)(f"{len(values)}{layout}", *values)
        return f"{title}\n".encode() + data + (b"\n" if order else b"")

    text = (f"# vtk DataFile Version {5.1 if offsets else 3.0}\n\n{'BINARY' if order else 'ASCII'}"
            f"\nDATASET {'UNSTRUCTURED_GRID' if types else 'POLYDATA'}\nFIELD FieldData 1\n")
    data = text.encode() + array("TIME 1 1 double", "d", [0.5])
    data += array(f"POINTS {len(points)} double", "d", sum(points, ()))
    data += b"METADATA\nINFORMATION 0\n\n"
    name, entries = "CELLS" if types else "POLYGONS", [i for cell in cells for i in cell]
    if offsets:
        data += array(f"{name} {len(cells) + 1} {len(entries)}\nOFFSETS vtktypeint64", "q",
                      [0, *itertools.accumulate(map(len, cells))])
        data += array("CONNECTIVITY vtktypeint64", "q", entries)
    else:
        data += array(f"{name} {len(cells)} {len(cells) + len(entries)}", "i",
                      [i for cell in cells for i in (len(cell), *cell)])
    if types:
        data += array(f"CELL_TYPES {len(types)}", "i", types)
    return data + f"POINT_DATA {len(points)}\n".encode()


def msh_files():
    edges = [(0, 1), (1, 2), (2, 0), (3, 0), (3, 2), (3, 1)]
    yield "v1.msh", msh1()
    for suffix, order in (("", None), ("-binary", "<"), ("-big-endian", ">")):
        yield f"v2{suffix}.msh", msh2(CUBE, [(15, 0, [0])] + [(2, 0, t) for t in TRIANGLES], order)
        yield f"v4{suffix}.msh", msh4("4", order)
        yield f"v41{suffix}.msh", msh4("4.1", order)
    yield "tetrahedra-twice.msh", msh2(CUBE, [(4, tag, t) for t in TETRAHEDRA for tag in (1, 2)])
    yield "prisms.msh", msh2(CUBE, [(6, 0, (0, 1, 2, 4, 5, 6)), (5, 0, (0, 2, 3, 3, 4, 6, 7, 7))])
    yield "pyramids.msh", msh2(CUBE + [(0.5, 0.5, 0.5)], [(7, 0, (*q[::-1], 8)) for q in QUADS])
    yield "assembly.msh", msh2(PAIR, [(3, 1, QUADS[3]), (5, 1, range(8)), (5, 2, RIGHT)],
                               names=[(2, 1, "wall"), (3, 1, "left")])
    for order, kind in ((2, 11), (3, 137)):
        points, cells = ball(edges, order)
        yield f"ball-order-{order}.msh", msh2(points, [(kind, 0, cell) for cell in cells])


def vtk_files():
    yield "polygons.vtk", vtk(CUBE, QUADS)
    yield "binary.vtk", vtk(CUBE, TETRAHEDRA, [10] * 6, ">")
    yield "offsets.vtk", vtk(CUBE, QUADS, offsets=True)
    yield "offsets-binary.vtk", vtk(CUBE, [(0, 1), range(8)], [3, 12], ">", offsets=True)
    yield "voxel.vtk", vtk(CUBE, [(0, 1, 3, 2, 4, 5, 7, 6)], [11])
    yield "strips.vtk", vtk(CUBE, [(4, 0, 5, 1, 6, 2, 7, 3, 4, 0), *QUADS[:2]], [6, 9, 7])
    yield "polyhedron.vtk", vtk(CUBE, [[6] + [i for q in QUADS for i in (4, *q)]], [42])
    points, cells = ball([(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)], 2)
    yield "ball-order-2.vtk", vtk(points, cells, [24] * 8)
    grid = itertools.product((0, 1), (0, 1), (0, 0.5, 1))
    yield "structured.vtk", ("# vtk DataFile Version 2.0\ngrid\nASCII\nDATASET STRUCTURED_GRID\n"
                             "DIMENSIONS 3 2 2\nPOINTS 12 float\n"
                             + "".join(row(x, y, z) for z, y, x in grid))


def surface_files():
    far = [(x + 3, y, z) for x, y, z in CUBE]
    yield "two-solids.stl", stl_text("near", TRIANGLES) + stl_text("far one", TRIANGLES, far)
    yield "decimal-commas.stl", stl_text("", TRIANGLES).replace(" 1", " 0,1e+1")
    yield "solid-header.stl", stl_binary(b"solid cube")
    yield "no-count.stl", stl_binary(b"streamed", 0)
    yield "padded.stl", stl_binary(b"solid cube") + b"\r\n"
    yield "text.ply", ply("ascii", None)
    yield "little-endian.ply", ply("binary_little_endian", "<")
    yield "big-endian.ply", ply("binary_big_endian", ">")
    yield "strips.ply", ply("ascii", None, strips=True)
    yield "colours.off", ("# cube\nCOFF\n\n8 6 12\n" + "".join(row(*p, 9, 9, 9, 1) for p in CUBE)
                          + "".join(row(4, *q, 0.5, 0.5, 0.5, "# grey") for q in QUADS))
    yield "joined-header.off", ("4OFF8 6 0\n" + "".join(row(*(2 * x for x in p), 2) for p in CUBE)
                                + "".join(row(4, *q) for q in QUADS))
    faces = [row("f", *(f"{i - 8}/1/1" for i in q)) for q in QUADS]
    yield "relative.obj", ("mtllib a.mtl\no cube\n" + obj(CUBE, []) + "vt 0 0\nvn 0 0 1\nl 1 2\n"
                           + "g bottom lids\n" + faces[0].replace(" ", " \\\n", 2)
                           + "g lids # both\n" + faces[1] + "g\n" + "".join(faces[2:]))


def nastran(points, elements, style):
    """Elements are (name, property, nodes). They come before the points, which count in tens."""
    width, each = (16, 4) if style == "large" else (8, 8)
    star = "*" if style == "large" else ""

    def real(value):
        """In tenths, with the exponent's letter left out."""
        digits = {"small": 1, "large": 10, "free": 14}[style]
        return f"{10 * value:.{digits}f}-1" if value else ""

    def card(name, *fields):
        lines = [[name + star if i == 0 else star or "+", *fields[i:i + each]]
                 for i in range(0, len(fields), each)]
        if style == "free":
            return "".join(",".join(map(str, line)) + "\n" for line in lines)
        return "".join(f"{head:8}" + "".join(f"{field:>{width}}" for field in rest) + "\n"
                       for head, *rest in lines)

    return ("SOL 101\nCEND\n  TITLE = a, b\nBEGIN BULK\n$ GRID, in a comment\n"
            + card("PSHELL", 1, 1, "0.1")
            + "".join(card(name, i + 1, group, *(10 * n + 10 for n in nodes))
                      for i, (name, group, nodes) in enumerate(elements))
            + "".join(card("GRID", 10 * i + 10, "", *map(real, p)) for i, p in enumerate(points))
            + "ENDDATA\n")


def comsol(points, kinds, version, selections=()):
    """Kinds are (name, cells, entities), and selections (name, dimension, entities)."""
    def strings(*words):
        return "".join(row(len(word), word) for word in words)

    lowest, count = int(version == 2), 1 + len(selections)
    text = ("# Major & minor version\n0 1\n" + row(count)
            + strings("mesh1", *(f"sel{i}" for i in range(1, count)))
            + row(count) + strings(*["obj"] * count) + "0 0 1\n4 Mesh # class\n" + row(version, 3)
            + ("1\n\n4 # entities\n0\n0\n0\n1\n0\n0\n0\n" if version == 8 else "")
            + row(len(points), "# number of mesh vertices") + (row(lowest) if version < 8 else "")
            + "".join(row(*p) for p in points) + row(len(kinds)))
    for name, cells, entities in kinds:
        text += (strings(name) + row(len(cells[0])) + row(len(cells))
                 + "".join(row(*shifted(cell, lowest)) for cell in cells)
                 + ("3\n1\n0.5 0.5 1 0 1 1\n" if version == 2 else "")
                 + row(len(entities)) + row(*entities) + ("1\n0 1\n" if version == 2 else ""))
    for name, dimension, entities in selections:
        text += "0 0 1\n" + strings("Selection") + "0\n" + strings(name, "mesh1")
        text += row(dimension, len(entities), *entities)
    return text


def solver_files():
    yield "small-fields.bdf", nastran(CUBE, [("CHEXA", 7, range(8))], "small")
    yield "large-fields.bdf", nastran(CUBE, [("CQUAD4", 1, q) for q in QUADS], "large")
    yield "free-fields.bdf", nastran(CUBE, [("CTRIA3", 1, t) for t in TRIANGLES], "free").lower()
    points, cells = ball([(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)], 2)
    yield "ball-order-2.bdf", nastran(points, [("CTETRA", 1, cell) for cell in cells], "free")
    points, cells = ball([(0, 1), (0, 2), (1, 2), (0, 3), (1, 3), (2, 3)], 2)
    yield "ball-order-2.mphtxt", comsol(points, [("tet2", cells, [1] * 8)], 4)
    quads = [(a, b, d, c) for a, b, c, d in QUADS]
    yield "v2.mphtxt", comsol(CUBE, [("edg", [(0, 1)], [0]), ("quad", quads, range(6))], 2)
    yield "v8.mphtxt", comsol(CUBE, [("tet", TETRAHEDRA, [1] * 6)], 8)
    bricks = [[cell[i] for i in (0, 1, 3, 2, 4, 5, 7, 6)] for cell in (range(8), RIGHT)]
    yield "assembly.mphtxt", comsol(PAIR, [("quad", quads[3:4], [5]), ("hex", bricks, [1, 2])], 4,
                                    [("Solid #1", 3, [1]), ("wall", 2, [5])])
    lattice = [(x / 2, y / 2, z / 2) for z, y, x in itertools.product(range(3), repeat=3)]
    lattice.sort(key=lambda point: 0.5 in point)
    yield "straight-order-2.mphtxt", comsol(lattice, [("hex2", [range(27)], [1])], 4)


def rare_files():
    text = stl_text("", TRIANGLES).encode()
    yield "two-members.gz", b"".join(gzip.compress(part, mtime=0)
                                     for part in (text[:99], text[99:]))
    yield "binary.gz", gzip.compress(stl_binary(b"cube"), mtime=0)
    yield "no-keyword.off", ("8 6 12\n" + "".join(row(*p) for p in CUBE)
                             + "".join(row(4, *q) for q in QUADS))
    yield "binary.off", (b"NOFF BINARY\n" + struct.pack(">3i", 8, 6, 12)
                         + b"".join(struct.pack(">6f", *p, 0, 0, 1) for p in CUBE)
                         + b"".join(struct.pack(">6if", 4, *q, 1, 0.5) for q in QUADS))
    yield "metadata.vtk", (
        b"# vtk DataFile Version 4.2\n\nBINARY\nDATASET POLYDATA\nFIELD f 2\n"
        + b"flags 1 9 bit\nab\nsign 1 1 signed_char\nc\nPOINTS 8 float\n"
        + b"".join(struct.pack(">3f", *p) for p in CUBE)
        + b"\nMETADATA\nCOMPONENT_NAMES\n\nY\n\nINFORMATION 0\n\nPOLYGONS 6 30\n"
        + b"".join(struct.pack(">5i", 4, *q) for q in QUADS))
    grid = [(x, y, z) for z, y, x in itertools.product(range(4), repeat=3)]
    starts = [grid.index(point) for point in itertools.product(range(3), repeat=3)]
    cells = [(5, 0, [start + grid.index(p) for p in CUBE]) for start in starts]
    yield "air.msh", msh2(grid, cells).replace(b"\n14 5 2 0 1 ", b"\n14 5 2 0 9 ")


def damaged_files():
    yield "untidy.obj", obj(CUBE + [(9, 9, 9), CUBE[0]],
                            [(9, 1, 2), *TRIANGLES[:1], *TRIANGLES[2:], (5, 4, 6), (0, 1, 1)])
    split = [(0, 8, 5), (8, 1, 5), (0, 1, 8)]
    yield "t-junction.obj", obj(CUBE + [(0.25, 0, 0)], TRIANGLES[:4] + split + TRIANGLES[5:])
    comb = [(0, 0), (1, 0), (2, 0), (3, 0), (3, 2), (2, 2), (2, 1), (1, 1), (1, 2), (0, 2)]
    yield "concave.obj", obj([(x, 0, y) for x, y in comb], [range(10)])
    yield "dart.obj", obj([(0, 0, 0), (2, 1, 0), (0, 2, 0), (1, 1, 0)], [range(4)])
    frame = [(3 * x, 3 * y, 0) for x, y, _ in CUBE[:4]]
    frame += [(x + 1, y + 1, 0) for x, y, _ in CUBE[:4]]
    yield "keyhole.obj", obj(frame, [(0, 1, 2, 3, 0, 4, 7, 6, 5, 4)])
    fan = [(1, 2, 8), (2, 6, 8), (6, 5, 8), (5, 1, 8)]
    yield "covered.obj", obj(CUBE + [(1, 0.5, 0.25)], TRIANGLES + fan)


if __name__ == "__main__":
    for name, content in itertools.chain(msh_files(), vtk_files(), surface_files(),
                                         solver_files(), rare_files(), damaged_files()):
        data = content.encode() if isinstance(content, str) else content
        Path(__file__).with_name(name).write_bytes(data)
