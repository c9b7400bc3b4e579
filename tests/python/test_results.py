"""Columns, frames and plots hold what the service's CSV holds."""
import csv
import io
import json
import warnings

import casimir
import matplotlib
import numpy as np
from harness import ROOT, ServiceTest, gaps, spheres, tasks

matplotlib.use("agg")
SHIFT = {"type": "shift", "body": "b", "direction": [0, 1, 0], "values": [0, 1]}
POSES = {"type": "poses", "poses": [{"label": "near"}, {"bodies": {"b": {"position": [5, 0, 0]}}}]}
QUICK = {"discretization": {"type": "auto"}, "tolerance": 0.01}


class Results(ServiceTest):
    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", casimir.CasimirWarning)
        self.service = self.serve()
        self.run_job = casimir.Client(self.service.url).run

    def test_the_columns_are_those_of_the_csv(self):
        for job in [
                spheres(**QUICK, sweep=gaps(1, 2), length_unit="nm",
                        outputs=["force", "torque", "force_gradient", "proximity"]),
                tasks(2, sweep=[gaps(1, 2), SHIFT], eigenvalues=2),
                spheres(**QUICK, sweep=POSES), ROOT / "schema/examples/gold-plates.json"]:
            result = self.run_job(job)
            frame = result.to_dataframe()
            table = self.service.request("GET", f"/v1/jobs/{result.job_id}/result.csv").text
            rows = list(csv.DictReader(io.StringIO(table)))
            for name in [name for name in rows[0] if not name.startswith("unit_")]:
                cells = [row[name] for row in rows]
                if name != "label":
                    cells = [float({"": "nan", "true": 1, "false": 0}.get(cell, cell))
                             for cell in cells]
                np.testing.assert_array_equal(result.column(name), cells, name)
                np.testing.assert_array_equal(frame[name], cells, name)
        self.assertEqual([frame.attrs["units"][name] for name in ("gap", "si_gap", "si_pressure")],
                         ["um", "m", "Pa"])
        self.assertEqual(result.plot().get_ylabel(), "Pressure (Pa)")
        with self.assertRaisesRegex(KeyError, "Try pressure"):
            result.column("presure")

    def test_xi_of_two_planes_is_per_area(self):
        plates = json.loads((ROOT / "schema/examples/gold-plates.json").read_text())
        del plates["temperature_kelvin"]
        for job, unit in [({**plates, "wavenumbers": [1]}, "1/L^2"), (tasks(1), "")]:
            result = self.run_job(job)
            self.assertEqual([result.unit(name) for name in ("xi", "xi_error", "error_mesh")],
                             [unit] * 3)

    def test_a_plot_has_the_force_with_its_error_bars(self):
        result = self.run_job(spheres(**QUICK, sweep=gaps(1, 2), length_unit="um",
                                      outputs=["force"]))
        axes = result.plot(log=True)
        self.assertEqual((axes.get_xlabel(), axes.get_ylabel()), ("Gap (µm)", "−Force b x (N)"))
        [(line, _, [bars])] = axes.containers
        si = [point["si"] for point in result["points"]]
        self.assertEqual(list(line.get_ydata()), [-point["forces"]["b"][0] for point in si])
        self.assert_close([(top[1] - bottom[1]) / 2 for bottom, top in bars.get_segments()],
                          [point["force_errors"]["b"] for point in si], 1e-6)

    def test_a_logarithmic_plot_keeps_a_change_of_sign(self):
        job = json.loads((ROOT / "schema/examples/silica-over-gold.json").read_text())
        job["sweep"]["values"] = [0.2, 0.3]
        result = self.run_job(job)
        axes = result.plot(log=True)
        self.assertEqual((axes.get_yscale(), axes.get_ylabel()), ("symlog", "Force bead z (N)"))
        self.assertEqual(list(np.sign(axes.containers[0][0].get_ydata())), [-1, 1])
        self.assertEqual(result.plot("force_bead_z").get_ylabel(), "Force bead z (ħc/µm²)")

    def test_a_plot_has_the_gradient_that_was_asked_for_and_a_shift_of_zero(self):
        result = self.run_job(spheres(**QUICK, sweep=SHIFT, outputs=["force_gradient"]))
        axes = result.plot(log=True)
        self.assertEqual(axes.get_xscale(), "linear")
        self.assertIn("Force gradient (ħc/L³)", axes.get_ylabel())

    def test_a_plot_has_a_curve_for_each_value_of_the_other_variable(self):
        result = self.run_job(tasks(3, sweep=gaps(1, 2)))
        curves = [container[0].get_xydata().tolist() for container in result.plot().containers]
        self.assertEqual(curves, [[[node["k"], node["value"]] for node in point["xi"]]
                                  for point in result["points"]])
