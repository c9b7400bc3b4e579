"""The jobs that are timed."""

GAPS = [0.5 + 0.25 * step for step in range(11)]
SPHERE = {"type": "sphere", "radius": 1}
CUBE = {"type": "box", "size": [1, 1, 1]}
CRYSTAL = {"type": "ice_crystal", "branches": 2}
SPONGE = {"type": "menger", "size": 1, "level": 2}
DRUDE_GOLD = {"drude": {"plasma": 9, "damping": 0.035}}

ELEMENTS = {"type": "elements"}
AS_GIVEN = {"type": "as_given"}
PAPER_RULE = {"type": "trapezoid", "nodes": 20, "cutoff": 10}
OFFSET = [2.5, 0, 0]
WAVENUMBER = 0.8

# Energies at gap 0.5: by multipoles, and by graded rectangles with extrapolation.
SPHERES_ENERGY = -0.04430077838
CUBES_ENERGY = -0.0805447
# First energies by plane waves, with no mesh.
MIRROR_SPHERES_ENERGY = -0.03178551
DRUDE_SPHERES_ENERGY = -0.02723846
METAL_PLANE_ENERGY = -0.0845754


def mesh(path, scale=1):
    return {"type": "mesh", "file": str(path), "scale": scale}


def pair(shape, gaps, direction=(1, 0, 0), **settings):
    return {"bodies": [{"name": name, "shape": shape} for name in "ab"],
            "sweep": {"type": "gap", "body": "b", "direction": direction, "values": gaps},
            **settings}


def one_value(shapes, tolerance=1e-5):
    """Xi at one wavenumber for meshes of about a unit sphere, in rows of five."""
    bodies = [{"name": f"body {index}", "shape": shape,
               "position": [OFFSET[0] * (index % 5), OFFSET[0] * (index // 5), 0]}
              for index, shape in enumerate(shapes)]
    return {"bodies": bodies, "discretization": AS_GIVEN, "tolerance": tolerance,
            "wavenumbers": [WAVENUMBER]}


def meshed_spheres(path):
    return {**pair(mesh(path), [1], discretization=AS_GIVEN, tolerance=1e-5, wavenumbers=[0.5]),
            "field": "electromagnetic"}


def made_of(material, job):
    return job | {"bodies": [body | {"material": material} for body in job["bodies"]]}


def crystal_table(path):
    return pair(mesh(path), GAPS, (0, 1, 0), discretization=AS_GIVEN, quadrature=PAPER_RULE)


def gold_sphere(radius, gaps, other=None):
    """In micrometres, over a gold plane or a second gold sphere, at 300 K."""
    shapes = [{**SPHERE, "radius": size} if size else {"type": "plane"} for size in (other, radius)]
    job = pair(None, gaps, (0, 0, 1), field="electromagnetic", length_unit="um", tolerance=1e-4,
               temperature_kelvin=300, outputs=["force", "force_gradient"])
    return job | {"bodies": [{"name": name, "shape": shape, "material": "gold"}
                             for name, shape in zip("ab", shapes)]}


def over_plane(radius, **settings):
    """A sphere at the gap 1."""
    job = pair(None, [1], (0, 0, 1), discretization=ELEMENTS, **settings)
    shapes = [{"type": "plane"}, {**SPHERE, "radius": radius}]
    return job | {"bodies": [{"name": name, "shape": shape} for name, shape in zip("ab", shapes)]}


def sheets(side):
    return pair({"type": "rectangle", "size": [side, side]}, [1], (0, 0, 1))


def sheet_over_substrate(side):
    return {"bodies": [{"name": "a", "shape": {"type": "plane"}, "material": {"epsilon": 11}},
                       {"name": "b", "shape": {"type": "rectangle", "size": [side, side]},
                        "position": [0, 0, 1]}],
            "field": "electromagnetic", "length_unit": "um", "wavenumbers": [0.3],
            "discretization": {"type": "uniform", "sizes": [0.5]}}


def tilted_sheets(side):
    """The second is a fifth smaller, and its far edge is half as far again."""
    job = sheets(side)
    job["bodies"][1] |= {"shape": {"type": "rectangle", "size": [0.8 * side, 0.8 * side]},
                         "rotation": {"axis": [1, 0, 0], "degrees": 36 / side}}
    return job


SPHERES = pair(SPHERE, GAPS[:1], discretization=ELEMENTS, tolerance=1e-4)
SPHERES_CURVE = pair(SPHERE, GAPS, discretization=ELEMENTS, tolerance=1e-4)
CUBES_CURVE = pair(CUBE, GAPS)
MIRROR_SPHERES = pair(SPHERE, [0.5, 1, 1.5, 2, 3], field="electromagnetic",
                      discretization=ELEMENTS, tolerance=1e-4)
DRUDE_SPHERES = made_of(DRUDE_GOLD, pair(SPHERE, GAPS[:1], field="electromagnetic",
                                         length_unit="um", discretization=ELEMENTS, tolerance=1e-3))
METAL_PLANE = made_of(DRUDE_GOLD, gold_sphere(1, [0.5, 2])) | {
    "discretization": ELEMENTS, "tolerance": 1e-3, "outputs": ["force"]}
GOLD_NARROW = made_of(DRUDE_GOLD, gold_sphere(5, [0.2])) | {
    "discretization": ELEMENTS, "tolerance": 1e-3, "outputs": []}
# Each with its first value: by plane waves, by Bimonte and Emig's closed form at k = 0, and for
# sheets by the exact term of the area with those of edges and corners fitted to small ones.
NARROW = {"sphere-10": (over_plane(10), -0.22191748),
          "plates-10": (sheets(10), -0.731455),
          "sphere-30": (over_plane(30), -0.65288152),
          "mirror-10": (over_plane(10, field="electromagnetic"), -0.38188202),
          "sphere-100": (over_plane(100), -2.1602568),
          "plates-30": (sheets(30), -6.30777),
          "tilted-30": (tilted_sheets(30), None),
          "static-1000": (over_plane(1000, wavenumbers=[0]), -300.87316),
          "gold-25": (GOLD_NARROW, -3.636033),
          "plates-100": (sheets(100), -69.0044)}
SPONGE_TABLE = pair(SPONGE, GAPS, discretization={"type": "uniform", "sizes": [0.1, 0.05]},
                    quadrature=PAPER_RULE)
# Turned, so that the torques do not vanish.
ELLIPSOIDS = pair({"type": "ellipsoid", "semi_axes": [1, 0.5, 0.5]}, GAPS[:1])
ELLIPSOIDS["bodies"][1]["rotation"] = {"axis": [0, 0, 1], "degrees": 30}
