"""Measures casimir's speed and memory, and prints Markdown tables. Run it on an idle machine.

P is the time that Bempp-cl takes for one Xi on two spheres of about 1,600 vertices each. Where
bempp_cl cannot be imported (see PYTHONPATH), only plain times are given. Times are of the whole
process, with no cache; memory is the peak of all its processes together.
"""
import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from program import Program
from sections import ROOT, SECTION_OF_CASE, SECTIONS, Bench


def parse_options():
    parser = argparse.ArgumentParser(
        prog="tests/bench/speed", description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="sections:\n" + "\n".join(f"  {name:10}{section.__doc__}"
                                         for name, section in SECTIONS.items()))
    parser.add_argument("names", nargs="*", metavar="NAME", default=list(SECTIONS),
                        help="sections, or single cases of the first two (default: all): "
                        + ", ".join(SECTION_OF_CASE))
    parser.add_argument("--program", default=ROOT / "build/casimir", type=Path)
    parser.add_argument("--repeats", default=3, type=int, metavar="N",
                        help="take the fastest of N runs, unless one is long (default: 3)")
    parser.add_argument("--sphere-mesh", type=Path, metavar="FILE",
                        help="a unit sphere, in place of the program's own mesh")
    parser.add_argument("--coarse-sphere-mesh", type=Path, metavar="FILE",
                        help="the same for the electromagnetic field, with about 400 vertices")
    parser.add_argument("--ice-mesh", type=Path, metavar="FILE",
                        help="a two-branch crystal along z, in place of the program's own mesh")
    parser.add_argument("--peer", type=Path, metavar="SCRIPT",
                        default=Path(__file__).with_name("bempp_xi.py"),
                        help="another script with the arguments and output of bempp_xi.py")
    options = parser.parse_intermixed_args()
    for name in set(options.names) - {*SECTIONS, *SECTION_OF_CASE}:
        parser.error(f"no section or case is named {name}")
    for path in (options.program, options.sphere_mesh, options.coarse_sphere_mesh,
                 options.ice_mesh, options.peer):
        if path and not path.is_file():
            parser.error(f"{path} does not exist")
    return options


def main():
    options = parse_options()
    chosen = {SECTION_OF_CASE.get(name, name) for name in options.names}
    status = 0
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Program(options.program.resolve(), Path(folder), options.repeats), options)
        print(bench.describe_machine())
        for name in (name for name in SECTIONS if name in chosen):
            print(f"\n## {SECTIONS[name].__doc__}\n", flush=True)
            try:
                SECTIONS[name](bench)
            except subprocess.CalledProcessError as failure:
                print(failure, failure.stderr, file=sys.stderr)
                status = 1
    return status


sys.exit(main())
