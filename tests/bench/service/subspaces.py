"""What stored subspaces save: a second job, at gaps between a first one's, over that first job and
over itself with nothing stored. Times are processor seconds on one core, the least of 3 runs."""
import resource
import tempfile
from pathlib import Path

from harness import gaps, run, spheres

REPEATS = 3
CUBE = {"type": "box", "size": [1, 1, 1]}
CUBES = {"bodies": [{"name": "a", "shape": CUBE}, {"name": "b", "shape": CUBE}],
         "discretization": {"type": "elements"}}
PLANE = {"name": "a", "shape": {"type": "plane"}, "rotation": {"axis": [0, 1, 0], "degrees": 90}}
SILICA = {"bodies": [{**body, "material": "silica"} for body in spheres()["bodies"]],
          "field": "electromagnetic", "length_unit": "um", "tolerance": 0.01}
FINE = spheres(discretization={"type": "uniform", "sizes": [0.1]})
FEW = [0.5, 1, 2], [0.75, 1.5]
MANY = [0.5 + i / 4 for i in range(11)], [0.625 + i / 4 for i in range(10)]
CASES = [("spheres of mesh size 0.1", FINE, FEW),
         ("spheres of mesh size 0.1", FINE, MANY),
         ("spheres to 1e-4", spheres(tolerance=1e-4), FEW),
         ("spheres to 1e-4", spheres(tolerance=1e-4), MANY),
         ("cubes", CUBES, FEW),
         ("cubes", CUBES, MANY),
         ("a cube and a plane, with forces",
          {**CUBES, "bodies": [PLANE, CUBES["bodies"][1]], "outputs": ["energy", "force"],
           "tolerance": 0.01}, FEW),
         ("conducting cubes", {**CUBES, "field": "electromagnetic", "tolerance": 0.01}, FEW),
         ("silica spheres", {**spheres(), **SILICA}, FEW)]


def timed(job, values, *options):
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    result = run({**job, "sweep": gaps(*values)}, "--workers", 1, *options)
    return result, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def measure():
    for label, job, (outer, between) in CASES:
        times = []
        for _ in range(REPEATS):
            with tempfile.TemporaryDirectory() as data:
                first_seconds = timed(job, outer, "--data", data)[1]
                megabytes = (Path(data) / "casimir.db").stat().st_size / 1e6
                second, seconds = timed(job, between, "--data", data)
            alone, alone_seconds = timed(job, between)
            times.append((first_seconds, seconds, alone_seconds))
        first_seconds, seconds, alone_seconds = map(min, zip(*times))
        change = max(abs(point["energy"] - other["energy"]) / (point["error"] + other["error"])
                     for point, other in zip(second["points"], alone["points"]))
        stats = second["stats"]
        print(f"  {label}, {len(outer)} gaps and then {len(between)}: "
              f"{seconds / first_seconds:.2f} of the first job's {first_seconds:.2f} s, "
              f"{seconds / alone_seconds:.2f} of its own alone; "
              f"{stats['subspaces_reused']} of {stats['nodes_computed']} tasks used a subspace, "
              f"{megabytes:.0f} MB stored, energies differ by {change:.2f} of their error bars",
              flush=True)
