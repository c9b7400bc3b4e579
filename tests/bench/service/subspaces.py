"""What stored subspaces save. The same nine wavenumbers are computed with nothing stored, each
starting the next, and after another job on the same meshes; all on one core."""
import resource
import tempfile

from harness import run, spheres, xi

WAVENUMBERS = [0.25 * i for i in range(9)]


def job(wavenumbers, gap=0.5):
    return spheres(gap, discretization={"type": "uniform", "sizes": [0.1]},
                   wavenumbers=wavenumbers, tolerance=1e-4)


def cost(jobs, *options):
    """Matrix-vector products, processor seconds and values."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    results = [run(each, "--workers", 1, *options) for each in jobs]
    return (sum(result["stats"]["matvecs"] for result in results),
            sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before,
            [value for result in results for value in xi(result)])


def measure():
    singles = [job([k]) for k in WAVENUMBERS]
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        cold = cost(singles, "--data", first, "--cache-size", 0)
        chained = cost(singles, "--data", first)
        run(job(WAVENUMBERS, gap=0.55), "--data", second)
        later = cost(singles, "--data", second)
    for label, (matvecs, seconds, values) in [("nothing stored", cold),
                                              ("from the node before", chained),
                                              ("after a job at another gap", later)]:
        change = max(abs(value / other - 1) for value, other in zip(values, cold[2]))
        print(f"  {label}: {matvecs} matvecs ({matvecs / cold[0]:.0%}), "
              f"{seconds:.2f} s ({seconds / cold[1]:.0%}), values within {change:.0e}")
