"""Runs one job for each physics, and prints its value beside one from an independent method.

The exit status is 1 if an error bar does not cover the difference.
"""
import argparse
import math
import sys

from paper import ROOT, row, run

PLANE = {"type": "plane"}
CUBE = {"type": "box", "size": [1, 1, 1]}
CIRCLE = {"type": "circle", "radius": 1}
SPHEROID = {"type": "ellipsoid", "semi_axes": [0.5, 1, 0.5]}
FACING_DOWN = {"axis": [1, 0, 0], "degrees": 180}

GOLD = {"drude": {"plasma": 9, "damping": 0.035}}
GLASS = {"lorentz": [{"strength": 1.7, "resonance": 0.12}, {"strength": 1.1, "resonance": 13.4}]}
SILICON = {"epsilon": 1.035, "lorentz": [{"strength": 10.835, "resonance": 4.34}]}
LIQUID = {"lorentz": [{"strength": 3, "resonance": 0.36}, {"strength": 1.34, "resonance": 8.5}]}

ELEMENTS = {"discretization": {"type": "elements"}}
LIGHT = {"field": "electromagnetic"}
LABORATORY = {**LIGHT, "length_unit": "um", "temperature_kelvin": 300}


def ball(radius=1, **make):
    return {"shape": {"type": "sphere", "radius": radius}, **make}


def body(shape, **make):
    return {"shape": shape, **make}


def pair(first, second, gap, *parts, **fields):
    """The second body lies beyond the first along the last axis."""
    job = {key: value for part in (*parts, fields) for key, value in part.items()}
    direction = [0, 0, 1][-job.get("dimension", 3):]
    return {"bodies": [{"name": "a", **first}, {"name": "b", **second}], **job,
            "sweep": {"type": "gap", "body": "b", "direction": direction, "values": [gap]}}


def scalar(name):
    return lambda point: (point[name], point["error" if name == "energy" else f"{name}_error"])


def load(kind):
    return lambda point: (point[f"{kind}s"]["b"][2], point[f"{kind}_errors"]["b"])


def node(name):
    return lambda point: (point[name][0]["value"], point[name][0]["error"])


ENERGY = scalar("energy")
TURNED = {"axis": [0, 0, 1], "degrees": 45}

# What it is, the job, how its value and error are read, the other method, and that one's value.
CASES = [
    ("Dirichlet spheres, gap 0.5", pair(ball(), ball(), 0.5, ELEMENTS),
     ENERGY, "Multipoles", -0.04430077838),
    ("Dirichlet cubes, gap 0.5", pair(body(CUBE), body(CUBE), 0.5),
     ENERGY, "Graded rectangles", -0.08054472991),
    ("A Dirichlet sphere of 30 gaps over a plane", pair(body(PLANE), ball(30), 1, ELEMENTS),
     ENERGY, "Multipoles", -0.6528815223),
    ("Dirichlet spheres: the force", pair(ball(), ball(), 1, ELEMENTS, outputs=["force"]),
     load("force"), "Multipoles", -0.02239227265),
    ("The same: the energy at mass 0.5", pair(ball(), ball(), 1, ELEMENTS, mass=0.5),
     ENERGY, "Multipoles", -0.005841671266),
    ("The same: the trace for s = 3", pair(ball(), ball(), 1, ELEMENTS, trace_exponent=3),
     scalar("trace"), "Multipoles", 0.02717737363),
    ("The same: the spectral shift at k = 1", pair(ball(), ball(), 1, real_wavenumbers=[1]),
     node("spectral_shift"), "Multipoles", 0.0276411031),
    ("Neumann spheres",
     pair(ball(boundary="neumann"), ball(boundary="neumann"), 1, ELEMENTS),
     ENERGY, "Multipoles", -0.0009839907881),
    ("A Neumann and a Dirichlet sphere, T = 0.1",
     pair(ball(boundary="neumann"), ball(), 1, ELEMENTS, temperature=0.1),
     ENERGY, "Multipoles", 0.002537412542),
    ("Conducting spheres", pair(ball(), ball(), 1, LIGHT, ELEMENTS),
     ENERGY, "Mie multipoles", -0.003787084331),
    ("Conducting spheroids at 45°, gap 0.5: the torque",
     pair(body(SPHEROID), body(SPHEROID, rotation=TURNED), 0.5, LIGHT, outputs=["torque"],
          tolerance=0.01),
     load("torque"), "Fundamental solutions", -0.002756207),
    ("Conducting cylinders: the energy per length",
     pair(body(CIRCLE), body(CIRCLE), 1, LIGHT, dimension=2),
     scalar("energy_per_length"), "Multipoles", -0.0110993232),
    ("Spheres of ε = 4",
     pair(ball(material={"epsilon": 4}), ball(material={"epsilon": 4}), 1, LIGHT, ELEMENTS),
     ENERGY, "Mie multipoles", -0.0006001171142),
    ("Gold and glass spheres of 0.2 µm in a liquid, gap 0.1 µm",
     pair(ball(0.2, material=GOLD), ball(0.2, material=GLASS), 0.1, LABORATORY, ELEMENTS,
          medium=LIQUID),
     ENERGY, "Mie multipoles", 0.007313926277),
    ("A gold sphere of 0.5 µm over coated silicon, gap 0.25 µm",
     pair(body(PLANE, material=SILICON, layers=[{"material": GLASS, "thickness": 0.1}]),
          ball(0.5, material=GOLD), 0.25, LABORATORY, ELEMENTS),
     ENERGY, "Mie multipoles", -0.07079516853),
    ("No mesh: conducting plates, the energy per area",
     pair(body(PLANE), body(PLANE, rotation=FACING_DOWN), 1, LIGHT),
     scalar("energy_per_area"), "−π²/720", -math.pi ** 2 / 720),
    ("No mesh: a conducting sphere of 100 gaps over a plane",
     pair(body(PLANE), ball(100), 1, LIGHT), ENERGY, "The program CaPS", -4.243202151),
    ("No mesh: a gold sphere of 50 µm over gold, gap 0.2 µm, the force in N",
     pair(body(PLANE, material=GOLD), ball(50, material=GOLD), 0.2, LABORATORY, outputs=["force"]),
     lambda point: load("force")(point["si"]), "The program caspwn", -1.10783893e-11),
]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default=ROOT / "build/casimir")
    program = parser.parse_args().program
    all_covered = True
    for title, job, read, source, truth in CASES:
        value, error = read(run(program, job)["points"][0])
        all_covered &= abs(value - truth) <= error
        row(title, f"{value:.6g}", f"{truth:.6g}", source, f"{abs(value / truth - 1):.0e}",
            f"{abs(error / truth):.0e}")
    sys.exit(not all_covered)


main()
