"""Measures the service: /usr/bin/python3 tests/bench/service [kills] [latency] [subspaces] [probes]

CASIMIR_PROGRAM names the program; the default is build/casimir.
"""
import importlib
import sys
from pathlib import Path

BENCHMARKS = ("kills", "latency", "subspaces", "probes")

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(BENCHMARKS):
        sys.exit(__doc__)
    sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "api"))
    for name in sys.argv[1:] or BENCHMARKS:
        print(f"{name}:", flush=True)
        importlib.import_module(name).measure()
