"""Jobs, their files and their refusals are the same on a service and with the program."""
import contextlib
import copy
import json
import warnings
from pathlib import Path

import casimir
import numpy as np
from harness import ServiceTest, gaps, spheres, tasks
from shapes import OCTAHEDRON

SELLMEIER = """REFERENCES: "A made-up glass"
DATA:
  - type: formula 1
    wavelength_range: 0.2 5
    coefficients: 0.25 1.1 0.09 0.9 9.9
"""


def plates(material, **fields):
    turned = {"axis": [1, 0, 0], "degrees": 180}
    return {"field": "electromagnetic", "length_unit": "um", "tolerance": 0.01, **fields,
            "bodies": [{"shape": {"type": "plane"}, "material": material},
                       {"shape": {"type": "plane"}, "rotation": turned, "position": [0, 0, 0.5]}]}


class Jobs(ServiceTest):
    def setUp(self):
        self.service = self.serve()
        self.client = casimir.Client(self.service.url)
        self.enterContext(contextlib.chdir(self.folder()))
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", casimir.CasimirWarning)

    def run_both(self, job, column):
        remote, local = self.client.run(job), casimir.run(job, workers=1)
        self.assert_close(remote.column(column), local.column(column), 1e-9)
        return remote, local

    def test_arrays_stand_for_lists(self):
        job = tasks(1, sweep={**gaps(), "values": np.arange(1, 3), "direction": (1, 0, 0)},
                    tolerance=np.float32(0.01))
        remote, _ = self.run_both(job, "xi")
        self.assertEqual(remote.document, self.service.result(remote.job_id))
        self.assertEqual([one.estimate(job)["points"] for one in (casimir, self.client)], [2, 2])

    def test_a_mesh_is_uploaded_under_its_name(self):
        Path("parts").mkdir()
        Path("parts/µ grain.off").write_bytes(OCTAHEDRON)

        def job(file):
            return {"bodies": [{"shape": {"type": "mesh", "file": file}, "position": [x, 0, 0]}
                               for x in (0, 4)],
                    "wavenumbers": [1], "discretization": {"type": "as_given"}}
        given = job(Path("parts/µ grain.off"))
        before = copy.deepcopy(given)
        self.run_both(given, "xi")
        self.assertEqual(given, before)
        Path("parts/job.json").write_text(json.dumps(job("µ grain.off")))
        self.run_both("parts/job.json", "xi")
        self.assertEqual([mesh["name"] for mesh in self.service.get("/v1/meshes")["meshes"]],
                         ["µ grain.off"])

    def test_a_table_is_inlined(self):
        ev = np.geomspace(0.1, 50, 40)
        index = np.sqrt(1 - 81 / (ev * (ev + 0.035j)))
        np.savetxt("metal.txt", np.transpose([ev, index.real, index.imag]))
        metal = {"table": {"file": "metal.txt", "columns": ["eV", "n", "k"]},
                 "drude": {"plasma": 9, "damping": 0.035}}
        for result in self.run_both(plates("metal", materials={"metal": metal}), "pressure"):
            self.assertEqual(result["materials"][0]["source"], "metal.txt")

    def test_a_formula_adds_to_the_other_parts(self):
        Path("glass.yml").write_text(SELLMEIER)
        glass = {"table": {"file": "glass.yml"}, "epsilon": 1.5, "unit": "rad/s",
                 "lorentz": [{"strength": 2, "resonance": 1e15}]}
        for result in self.run_both(plates(glass), "pressure"):
            self.assertEqual(result["materials"][0]["source"], "A made-up glass")
        for runner in (casimir, self.client):
            with self.assertWarnsRegex(casimir.CasimirWarning, "Sellmeier"):
                runner.run(plates(glass))

    def test_a_refusal_has_its_field(self):
        Path("notes.txt").write_text("neither a mesh nor a table")

        def pair(**shape):
            return {"bodies": [{"shape": {"type": "plane"}}, {"shape": shape}]}
        for job, field in [
                (pair(type="sphere", radius=-1), "/bodies/1/shape/radius"),
                (pair(type="sphere", radius=np.nan), "/bodies/1/shape/radius"),
                (pair(type="sphere", radius={1}), "/bodies/1/shape/radius"),
                (pair(type="mesh", file="absent.stl"), "/bodies/1/shape/file"),
                (pair(type="mesh", file="notes.txt"), "/bodies/1/shape/file"),
                (plates({"table": {"file": "notes.txt"}}), "/bodies/0/material/table/file"),
                ("notes.txt", None), ("absent.json", None)]:
            for call in (casimir.run, casimir.estimate, self.client.run, self.client.estimate):
                with self.subTest(job=job, call=call), self.assertRaises(casimir.Refused) as caught:
                    call(job)
                self.assertEqual(caught.exception.field, field, caught.exception)
        self.assertEqual(self.service.get("/v1/jobs")["jobs"], [])

    def test_a_missed_tolerance_warns(self):
        job = spheres(tolerance=1e-10, limits={"seconds": 0.01})
        for runner in (casimir, self.client):
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("default")
                result = runner.run(job)
            self.assertFalse(result["converged"])
            self.assertLessEqual({*result["warnings"]}, {str(one.message) for one in caught})

    def test_a_missing_program_or_a_wrong_option_is_named(self):
        with self.assertRaisesRegex(casimir.Error, "CASIMIR_PROGRAM"):
            casimir.run(tasks(1), program="./absent")
        with self.assertRaisesRegex(casimir.Refused, "--wrokers"):
            casimir.run(tasks(1), wrokers=1)
