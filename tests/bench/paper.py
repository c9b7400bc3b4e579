"""Repeats the paper's experiments from the example jobs, and prints their table rows."""
import argparse
import json
import math
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
METHODS = ("inverse-free", "inverse-free-recycled", "arnoldi", "arnoldi-recycled")
THRESHOLDS = {0.5: 1e-3, 1.5: 1e-4, 3: 1e-5}
SERIES = (1 / 4, 1 / 4, 77 / 48, 25 / 16, 29837 / 2880, 6491 / 1152)


def example(name):
    return json.loads((ROOT / "schema/examples" / f"{name}.json").read_text())


def run(program, job):
    return json.loads(subprocess.run([program, "run", "-"], input=json.dumps(job), text=True,
                                     stdout=subprocess.PIPE, check=True).stdout)


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def method_job(method, gap):
    job = example(f"paper-method-{method}")
    job["sweep"]["values"] = [gap]
    job["tolerance"] = 1e-6
    if method.endswith("recycled"):
        job["solver"]["threshold"] = THRESHOLDS[gap]
    return job


def methods(program, _):
    """The worst relative error of Xi over the five nodes; for recycling, the four recycled."""
    for gap in THRESHOLDS:
        def values(method):
            return [x["value"] for x in run(program, method_job(method, gap))["points"][0]["xi"]]

        exact, cells = values("dense"), []
        for method in METHODS:
            errors = [abs(value / truth - 1) for value, truth in zip(values(method), exact)]
            cells.append(f"{max(errors[method.endswith('recycled'):]):.0e}")
        row(gap, *cells)


def matvecs(program, _):
    """The products for one energy on 20 nodes, and that energy's error."""
    for gap in THRESHOLDS:
        def energy(method, **fields):
            job = method_job(method, gap) | {"quadrature": {"type": "trapezoid", "nodes": 20},
                                             "tolerance": 1e-4, **fields}
            del job["wavenumbers"]
            result = run(program, job)
            return result["points"][0]["energy"], result["stats"]["matvecs"]

        exact = energy("dense", solver={"method": "auto"})[0]
        row(gap, *(f"{count:,} ({abs(value / exact - 1):.0e})"
                   for value, count in map(energy, METHODS)))


def series(program, _):
    job = example("two-spheres") | {"tolerance": 1e-6}
    job["sweep"]["values"] = [1, 3, 10, 30, 100]
    for point in run(program, job)["points"]:
        distance = 2 + point["gap"]
        value = -sum(b / distance ** (n + 3) for n, b in enumerate(SERIES)) / math.pi
        row(point["gap"], f"{point['energy']:.6e}", f"{value:.6e}",
            f"{abs(value / point['energy'] - 1):.0e}")


def sponge(program, levels):
    for level in levels:
        job = example("paper-sponge-table")
        for body in job["bodies"]:
            body["shape"]["level"] = level
        row(level, *(f"{-point['energy']:.4g}" for point in run(program, job)["points"]))


def main():
    sections = {section.__name__: section for section in (methods, matvecs, series, sponge)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("section", choices=sections)
    parser.add_argument("levels", nargs="*", type=int, help="of the sponge")
    parser.add_argument("--program", default=ROOT / "build/casimir")
    options = parser.parse_args()
    sections[options.section](options.program, options.levels)


if __name__ == "__main__":
    main()
