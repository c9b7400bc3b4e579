"""Times Xi(ik) in Bempp-cl for a mesh beside a shifted copy, and prints a line of JSON.

usage: bempp_xi.py MESH DX DY DZ K

Bempp-cl is shown at its best: its kernels are compiled before the clock starts, and one self block
serves both bodies. The determinants are by LU.
"""
import json
import sys
import time

import numpy
from bempp_cl import api
from bempp_cl.api.operators.boundary import modified_helmholtz


def linear_space(vertices, triangles):
    return api.function_space(api.Grid(vertices, triangles), "P", 1, include_boundary_dofs=True)


def galerkin_block(test, trial, k):
    return modified_helmholtz.single_layer(trial, test, test, k).weak_form().A


def log_determinant(matrix):
    return numpy.linalg.slogdet(matrix)[1]


def time_pair(mesh, offset, k):
    first = linear_space(mesh.vertices, mesh.elements)
    second = linear_space((mesh.vertices.T + offset).T, mesh.elements)
    started = time.perf_counter()
    diagonal, coupling = galerkin_block(first, first, k), galerkin_block(first, second, k)
    whole = numpy.block([[diagonal, coupling], [coupling.T, diagonal]])
    xi = log_determinant(whole) - 2 * log_determinant(diagonal)
    return {"seconds": time.perf_counter() - started, "xi": xi}


def main(path, *numbers):
    *offset, k = map(float, numbers)
    mesh = api.import_grid(path)
    time_pair(mesh, offset, k)  # compiles the kernels
    print(json.dumps(time_pair(mesh, offset, k) | {"backend": api.DEFAULT_DEVICE_INTERFACE}))


if __name__ == "__main__":
    main(*sys.argv[1:])
