"""Spheres and plates with no mesh: their documents, and their SI values."""
import json
import math
import unittest

from contract import SCHEMAS
from harness import document, run

HBAR_C = 1.054571817e-34 * 299792458


def example(name):
    return json.loads((SCHEMAS / "examples" / f"{name}.json").read_text())


class Laboratory(unittest.TestCase):
    def assert_close(self, actual, expected, tolerance):
        self.assertTrue(math.isclose(actual, expected, rel_tol=tolerance), (actual, expected))

    def test_mirrors_have_casimirs_pressure_in_pascals(self):
        gap = 250e-9
        result = run({"field": "electromagnetic", "length_unit": "nm", "tolerance": 1e-6,
                      "bodies": [{"name": name, "shape": {"type": "plane"}} for name in "ab"],
                      "sweep": {"type": "gap", "body": "b", "direction": [0, 0, 1],
                                "values": [250]},
                      "outputs": ["force", "force_gradient"]})
        self.assertEqual(result["method"], "lifshitz")
        self.assertEqual(result["units"]["si"]["force_gradient"], "Pa/m")
        si = result["points"][0]["si"]
        self.assertIsNone(si["energy"])
        pressure = -math.pi ** 2 * HBAR_C / (240 * gap ** 4)
        self.assert_close(si["pressure"], pressure, 1e-6)
        self.assert_close(si["energy_per_area"], pressure * gap / 3, 1e-6)
        self.assert_close(si["force_gradient"], -4 * pressure / gap, 1e-6)

    def test_a_large_sphere_nears_the_proximity_estimate(self):
        job = example("gold-sphere-and-plate")
        job["sweep"]["values"] = [0.2]
        self.assertEqual(document("estimate", "estimate", "-", job=job)["method"], "plane_waves")
        result = run(job)
        self.assertEqual((result["method"], result["converged"]), ("plane_waves", True))
        si = result["points"][0]["si"]
        self.assert_close(si["proximity"]["energy"], si["energy"], 1 / 250)
        self.assert_close(si["proximity"]["force"], si["forces"]["ball"][2], 1 / 250)
        job["bodies"][1] |= {"shape": {"type": "plane"},
                             "rotation": {"axis": [1, 0, 0], "degrees": 180}}
        pressure = run(job | {"outputs": []})["points"][0]["si"]["pressure"]
        self.assert_close(si["force_gradient"], -2 * math.pi * 50e-6 * pressure, 1 / 250)

    def test_the_other_examples_converge(self):
        for name in ("gold-plates", "colloids"):
            with self.subTest(name):
                result = run(example(name))
                self.assertEqual((result["converged"], result["warnings"]), (True, []))
