"""The measurements, one function for each table."""
import functools
import importlib.util
import json
import math
import os
import re
import sys
import time
from pathlib import Path

import jobs
from timing import fastest, time_process

ROOT = Path(__file__).resolve().parents[3]
sys.path.append(str(ROOT / "tests/api"))

# The job, and its first energy where that is known.
TABLE_CASES = {
    "same-mesh": (lambda bench: jobs.one_value([jobs.mesh(bench.sphere)] * 2), None),
    "same-mesh-mirror": (lambda bench: jobs.meshed_spheres(bench.coarse_sphere), None),
    "same-mesh-dielectric": (
        lambda bench: jobs.made_of({"epsilon": 4}, jobs.meshed_spheres(bench.coarse_sphere)), None),
    "spheres": (lambda bench: jobs.SPHERES, jobs.SPHERES_ENERGY),
    "spheres-curve": (lambda bench: jobs.SPHERES_CURVE, jobs.SPHERES_ENERGY),
    "cubes-curve": (lambda bench: jobs.CUBES_CURVE, jobs.CUBES_ENERGY),
    "mirror-spheres": (lambda bench: jobs.MIRROR_SPHERES, jobs.MIRROR_SPHERES_ENERGY),
    "drude-cold": (lambda bench: jobs.DRUDE_SPHERES, jobs.DRUDE_SPHERES_ENERGY),
    "metal-plane": (lambda bench: jobs.METAL_PLANE, jobs.METAL_PLANE_ENERGY),
    "table-ice-2": (lambda bench: jobs.crystal_table(bench.crystal), None),
    "table-menger-2": (lambda bench: jobs.SPONGE_TABLE, None),
}
NARROW_CASES = {case: (lambda bench, job=job: job, truth)
                for case, (job, truth) in jobs.NARROW.items()}
SECTION_OF_CASE = dict.fromkeys(TABLE_CASES, "table") | dict.fromkeys(NARROW_CASES, "narrow")


class Bench:
    """What the sections share."""

    def __init__(self, program, options):
        self.program, self.options = program, options

    def mesh(self, given, shape, vertices):
        return given.resolve() if given else self.program.mesh(shape, vertices)

    @functools.cached_property
    def sphere(self):
        return self.mesh(self.options.sphere_mesh, jobs.SPHERE, 1595)

    @functools.cached_property
    def coarse_sphere(self):
        return self.mesh(self.options.coarse_sphere_mesh, jobs.SPHERE, 412)

    @functools.cached_property
    def crystal(self):
        return self.mesh(self.options.ice_mesh, jobs.CRYSTAL, 4396)

    def job(self, case):
        return TABLE_CASES[case][0](self)

    def seconds(self, job, *options):
        return self.program.run(job, *options)[0].seconds

    @functools.cached_property
    def peer(self):
        if not importlib.util.find_spec("bempp_cl"):
            return None
        command = [sys.executable, self.options.peer, self.sphere,
                   *map(str, [*jobs.OFFSET, jobs.WAVENUMBER])]
        return fastest(lambda: json.loads(time_process(command).output.splitlines()[-1]),
                       self.options.repeats, lambda report: report["seconds"])

    def describe_machine(self):
        model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        result = self.program.run(jobs.pair(jobs.SPHERE, [3], wavenumbers=[1]))[1]
        return (f"{model[1] if model else os.uname().machine}, {len(os.sched_getaffinity(0))} "
                f"cores, load {os.getloadavg()[0]:.1f}\nversion {result['version']}, "
                + ", ".join(result["platform"].values()))


def print_row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_head(*titles):
    print_row(*titles)
    print("|---" * len(titles) + "|")


def in_seconds(seconds):
    return f"{seconds:.3g} s" if seconds < 100 else f"{seconds:.0f} s"


def in_megabytes(size):
    return f"{size / 1e6:,.0f} MB"


def in_p(ratio):
    return f"P/{1 / ratio:.3g}" if ratio < 1 else f"{ratio:.3g} P"


def unknowns(result):
    return max(point["unknowns"] for point in result["points"])


def first_value(result):
    point = result["points"][0]
    return point.get("energy") or point["xi"][0]["value"]


def time_cases(bench, section, cases):
    """Those that are named, or all if their section is."""
    peer = bench.peer
    print(f"P = {in_seconds(peer['seconds'])}, with Bempp-cl's {peer['backend']} backend.\n" if peer
          else "Bempp-cl cannot be imported, so P is unknown.\n")
    print_head("Case", "Unknowns", "Solver", "Time", "Memory", "In P", "First value", "Off by")
    for case, (make_job, truth) in cases.items():
        if not {section, case} & set(bench.options.names):
            continue
        timing, result = bench.program.run(make_job(bench))
        truth = peer["xi"] if peer and case == "same-mesh" else truth
        print_row(case, f"{unknowns(result):,}", result["points"][0]["settings"]["solver"],
                  in_seconds(timing.seconds), in_megabytes(timing.memory_bytes),
                  in_p(timing.seconds / peer["seconds"]) if peer else "",
                  f"{first_value(result):.7g}",
                  f"{abs(first_value(result) / truth - 1):.0e}" if truth else "")


def table(bench):
    """Whole jobs, against Bempp-cl"""
    time_cases(bench, "table", TABLE_CASES)


def narrow(bench):
    """Narrow gaps, named by the size over the gap"""
    time_cases(bench, "narrow", NARROW_CASES)


def cores(bench):
    """Two cores against one"""
    print_head("Case", "One core", "Two cores", "Speed-up")
    for case in ("same-mesh", "spheres-curve", "cubes-curve", "table-ice-2"):
        one, two = (bench.seconds(bench.job(case), "--workers", count) for count in "12")
        print_row(case, in_seconds(one), in_seconds(two), f"{one / two:.2f}")


def http(bench):
    """Through HTTP against `run`"""
    os.environ["CASIMIR_PROGRAM"] = str(bench.program.path)
    from harness import Service

    def submit_and_fetch(job):
        with Service(checked=False) as service:
            started = time.perf_counter()
            service.compute(job)
            return time.perf_counter() - started

    print_head("Case", "`run`", "HTTP", "Added")
    for case in ("spheres", "spheres-curve", "cubes-curve"):
        job = bench.job(case)
        direct = bench.seconds(job)
        served = fastest(lambda: submit_and_fetch(job), bench.options.repeats, float)
        print_row(case, *map(in_seconds, (direct, served, served - direct)))


def poses(bench):
    """One more pose against the first"""
    print_head("Energy of", "Unknowns a body", "1 pose", f"{len(jobs.GAPS)} poses", "Ratio")
    for name, path in (("spheres", bench.program.mesh(jobs.SPHERE, 4000)),
                       ("crystals", bench.crystal)):
        (first, result), (whole, _) = (
            bench.program.run(jobs.pair(jobs.mesh(path), gaps, (0, 1, 0),
                                        discretization=jobs.AS_GIVEN))
            for gaps in (jobs.GAPS[:1], jobs.GAPS))
        print_row(name, f"{unknowns(result) // 2:,}", in_seconds(first.seconds),
                  in_seconds(whole.seconds),
                  f"{(whole.seconds / first.seconds - 1) / (len(jobs.GAPS) - 1):.3f}")


def bodies(bench):
    """Twenty equal bodies, which share a self block, against twenty of different sizes"""
    print_head("One Xi of", "Unknowns", "Subspace", "Time", "Memory")
    for name, scales in (("2 equal spheres", [1] * 2), ("20 equal spheres", [1] * 20),
                         ("20 unequal spheres", [1 - 1e-3 * index for index in range(20)])):
        timing, result = bench.program.run(
            jobs.one_value([jobs.mesh(bench.sphere, scale) for scale in scales], tolerance=1e-3))
        print_row(name, f"{unknowns(result):,}", result["points"][0]["xi"][0]["subspace_dimension"],
                  in_seconds(timing.seconds), in_megabytes(timing.memory_bytes))


def forces(bench):
    """Forces and torques against the energy alone"""
    print_head("Case", "Energy", "With forces and torques", "Ratio")
    cases = {case: bench.job(case) for case in ("spheres", "spheres-curve", "cubes-curve")}
    cases["ellipsoids"] = jobs.ELLIPSOIDS
    for case, job in cases.items():
        plain, full = bench.seconds(job), bench.seconds(job | {"outputs": ["force", "torque"]})
        print_row(case, in_seconds(plain), in_seconds(full), f"{full / plain:.2f}")


def print_growth(bench, series):
    print_head("Unknowns", "Time", "Memory", "Exponent of time", "Exponent of memory")
    before = None
    for job in series:
        timing, result = bench.program.run(job)
        now = (unknowns(result), timing.seconds, timing.memory_bytes)
        exponents = [f"{math.log(now[i] / before[i], now[0] / before[0]):.2f}" if before else ""
                     for i in (1, 2)]
        print_row(f"{now[0]:,}", in_seconds(now[1]), in_megabytes(now[2]), *exponents)
        before = now


def growth(bench):
    """One Xi of two equal spheres, from 1,000 to 250,000 unknowns"""
    shapes = (jobs.mesh(bench.program.mesh(jobs.SPHERE, total // 2))
              for total in (1000, 3000, 8000, 25000, 80000, 250000))
    print_growth(bench, (jobs.one_value([shape] * 2, tolerance=1e-3) for shape in shapes))


def substrate(bench):
    """One Xi of a conducting sheet over a dielectric plane, from 16 to 64 gaps wide"""
    print_growth(bench, map(jobs.sheet_over_substrate, (16, 32, 64)))


def laboratory(bench):
    """Gold spheres with no mesh, with the force and its gradient"""
    print_head("Scene", "Radius over gap", "CPU time", "Over the first")
    first = None
    for name, ratio, job in (
            ("Sphere and plate", "250", jobs.gold_sphere(50, [0.2])),
            ("The same at 30 gaps", "250 to 50",
             jobs.gold_sphere(50, {"from": 0.2, "to": 1, "count": 30})),
            ("Sphere and plate", "5,000", jobs.gold_sphere(1000, [0.2])),
            ("Two spheres", "5,000 and 5,000", jobs.gold_sphere(1000, [0.2], 1000)),
            ("Two spheres", "5,000 and 50", jobs.gold_sphere(10, [0.2], 1000)),
            ("Two spheres", "5,000 and 1", jobs.gold_sphere(0.2, [0.2], 1000))):
        seconds = bench.program.run(job)[0].cpu_seconds
        first = first or seconds
        print_row(name, ratio, in_seconds(seconds), f"{seconds / first:.1f}")


def estimate(bench):
    """`casimir estimate` over the real figure, on the examples, with one worker"""
    print_head("Example", "Unknowns", "Ratio", "CPU time", "Ratio", "Largest process", "Ratio")
    ratios = []
    for path in sorted((ROOT / "schema/examples").glob("*.json")):
        predicted = bench.program.ask("estimate", path, "--workers", 1)
        timing, result = bench.program.run_file(path, "--workers", "1")
        ratios.append(predicted["seconds"] / timing.cpu_seconds)
        print_row(path.stem,
                  f"{unknowns(result):,}", f"{predicted['unknowns'] / unknowns(result):.2f}",
                  in_seconds(timing.cpu_seconds), f"{ratios[-1]:.2f}",
                  in_megabytes(timing.largest_bytes),
                  f"{predicted['memory_bytes'] / timing.largest_bytes:.2f}")
    close = sum(1 / 2.5 <= ratio <= 2.5 for ratio in ratios)
    print(f"\n{close} of {len(ratios)} times are within a factor of 2.5. The ratios go from "
          f"{min(ratios):.2f} to {max(ratios):.2f}.")


SECTIONS = {section.__name__: section
            for section in (table, narrow, cores, http, poses, bodies, forces, growth, substrate,
                            laboratory, estimate)}
