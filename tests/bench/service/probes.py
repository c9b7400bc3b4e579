"""Whether the solver's error holds for poses that a stored subspace answers. Each draw is a first
job at two poses, and then single poses near them, against the method `dense` on the same mesh."""
import random
import tempfile

from harness import run

DRAWS, LATER_POSES = 60, 3
SOLIDS = [{"type": "sphere", "radius": 0.5}, {"type": "box", "size": [0.8, 0.6, 0.7]},
          {"type": "box", "size": [0.9, 0.7, 0.02]}]
SECTIONS = [{"type": "circle", "radius": 0.5},
            {"type": "polygon", "vertices": [[-0.4, -0.3], [0.4, -0.3], [0, 0.5]]}]


def draw_job(rng):
    physics = rng.choice(["walls", "walls", "conductors", "materials", "planar"])
    shapes = SECTIONS if physics == "planar" else SOLIDS
    bodies = [{"name": name, "shape": rng.choice(shapes)} for name in "ab"]
    job = {"bodies": bodies, "wavenumbers": [10 ** rng.uniform(-2, 0.6)],
           "tolerance": rng.choice([1e-2, 1e-3, 1e-4, 1e-6]),
           "discretization": {"type": "uniform", "sizes": [
               {"walls": 0.15, "planar": 0.02, "conductors": 0.22, "materials": 0.3}[physics]]}}
    if physics == "planar":
        job["dimension"] = 2
    elif rng.random() < 0.4:
        bodies[0]["shape"] = {"type": "plane"}
    elif rng.random() < 0.3:
        bodies.append({"name": "c", "shape": SOLIDS[0], "position": [2, 0, 0]})
    for body in bodies:
        if physics in ("walls", "planar"):
            body["boundary"] = rng.choice(["dirichlet", "neumann"])
        elif physics == "materials":
            body["material"] = {"epsilon": rng.choice([1.02, 3, 100])}
    if physics in ("conductors", "materials"):
        job["field"] = "electromagnetic"
    return job


def posed(job, *poses):
    """Each pose is the second body's distance, its offset and its turn in degrees."""
    planar = "dimension" in job
    moves = [{"b": {"position": [offset, distance] if planar else [0, offset, distance],
                    "rotation": {"degrees": turn, **({} if planar else {"axis": [1, 0, 0]})}}}
             for distance, offset, turn in poses]
    return {**job, "sweep": {"type": "poses", "poses": [{"bodies": move} for move in moves]}}


def measure():
    rng, ratios = random.Random(1), []
    for _ in range(DRAWS):
        job = draw_job(rng)
        near = rng.uniform(0.3, 1) + (0.6 if job["bodies"][0]["shape"]["type"] == "plane" else 1.1)
        with tempfile.TemporaryDirectory() as data:
            run(posed(job, (near, 0, 0), (1.6 * near, 0, 0)), "--workers", 1, "--data", data)
            poses = [(near * rng.uniform(0.95, 2), rng.gauss(0, 0.1), rng.gauss(0, 10))
                     for _ in range(LATER_POSES)]
            results = [run(posed(job, pose), "--workers", 1, "--data", data) for pose in poses]
        exact = run(posed({**job, "solver": {"method": "dense"}}, *poses), "--workers", 1)
        for result, truth in zip(results, exact["points"]):
            point = result["points"][0]
            miss = abs(point["xi"][0]["value"] - truth["xi"][0]["value"])
            # A basis that is the whole space claims next to nothing, and differs by rounding.
            claimed = point["error_sources"]["solver"] + 1e-11 * abs(truth["xi"][0]["value"])
            if result["stats"]["subspaces_reused"]:
                ratios.append(claimed / max(miss, 1e-300))
    ratios.sort()
    print(f"  {len(ratios)} of {DRAWS * LATER_POSES} poses were answered from a subspace. The "
          f"solver's error covers the true one in {sum(ratio >= 1 for ratio in ratios)}; their "
          f"least ratio is {ratios[0]:.2g}, and the median {ratios[len(ratios) // 2]:.2g}")
