"""A small mesh file, and a job that uses it."""

OCTAHEDRON = b"""OFF
6 8 0
1 0 0
-1 0 0
0 1 0
0 -1 0
0 0 1
0 0 -1
3 0 2 4
3 2 1 4
3 1 3 4
3 3 0 4
3 2 0 5
3 1 2 5
3 3 1 5
3 0 3 5
"""


def mesh_pair(**source):
    """source is id=... or file=..."""
    shape = {"type": "mesh", **source}
    return {"bodies": [{"name": "a", "shape": shape},
                       {"name": "b", "shape": shape, "position": [3, 0, 0]}],
            "discretization": {"type": "as_given"}, "wavenumbers": [0, 0.5]}
