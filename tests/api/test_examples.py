"""Every example is valid, and real results of every kind keep to the schema."""
import csv
import io
import json
import math
import tempfile
import unittest

from contract import JOB_VALIDATOR, SCHEMAS
from harness import document, output, run

EXAMPLES = {path.stem: json.loads(path.read_text()) for path in sorted(SCHEMAS.glob("examples/*"))}
COARSE = {"tolerance": 0.03}


def shortened(name):
    """The example at its sweep's last value only, and with a loose tolerance."""
    job = {**EXAMPLES[name], **COARSE}
    if "real_wavenumbers" in job:
        return {**job, "real_wavenumbers": [1]}
    sweeps = job["sweep"] if isinstance(job["sweep"], list) else [job["sweep"]]
    job["sweep"] = [{**sweep, "values": [sweep["values"]["to"]]}
                    if isinstance(sweep.get("values"), dict) else sweep for sweep in sweeps]
    return job


class Examples(unittest.TestCase):
    def test_every_example_is_valid(self):
        self.assertEqual(len({job["name"] for job in EXAMPLES.values()}), len(EXAMPLES))
        for name, job in EXAMPLES.items():
            with self.subTest(name):
                JOB_VALIDATOR.validate(job)
                self.assertGreater(document("estimate", "estimate", "-", job=job)["unknowns"], 0)

    def test_two_spheres(self):
        """The value is from the multipole expansion."""
        result = run(EXAMPLES["two-spheres"])
        self.assertTrue(result["converged"])
        self.assertEqual([point["sweep"] for point in result["points"]],
                         [[0.5 + step / 4] for step in range(11)])
        self.assertTrue(math.isclose(result["points"][0]["energy"], -0.0443005, rel_tol=1e-4))

    def test_each_feature_runs_and_csv_agrees(self):
        for name, column, path in [
                ("room-temperature", "si_force_ball_z", ["si", "forces", "ball", 2]),
                ("torque", "torque_b_error", ["torque_errors", "b"]),
                ("trace", "trace", ["trace"]),
                ("massive-field", "energy", ["energy"]),
                ("spectral-shift", "spectral_shift", ["spectral_shift", 0, "value"]),
                ("circles", "energy_per_length", ["energy_per_length"]),
                ("grid", "sweep_2", ["sweep", 1]),
                ("poses", "error_mesh", ["error_sources", "mesh"])]:
            with self.subTest(name), tempfile.TemporaryDirectory() as cache:
                job = shortened(name)
                result = run(job, "--data", cache)
                self.assertTrue(result["converged"], result["warnings"])
                value = result["points"][0]
                for key in path:
                    value = value[key]
                text = output("run", "-", "--format", "csv", "--data", cache, job=job)
                rows = list(csv.DictReader(io.StringIO(text)))
                self.assertEqual(len(rows), len(result["points"]))
                self.assertEqual(float(rows[0][column]), value)

    def test_recorded_settings_repeat_the_run(self):
        job = {**EXAMPLES["paper-method-inverse-free-recycled"], "eigenvalues": 3,
               "discretization": {"type": "uniform", "sizes": [0.5]}, "wavenumbers": [0, 0.8]}
        first = run(job)
        repeat = {"bodies": job["bodies"], "sweep": job["sweep"], **first["settings"]}
        JOB_VALIDATOR.validate(repeat)
        self.assertEqual(run(repeat)["points"], first["points"])
        self.assertIn("mesh", first["points"][0]["errors_left_out"])
        self.assertEqual(len(first["points"][0]["xi"][0]["eigenvalues"]), 3)
