"""The estimate and mesh commands, and jobs that name files."""
import json
import subprocess

from harness import PROGRAM, ServiceTest, document, run, spheres

BOX = json.dumps({"type": "box", "size": [1, 2, 3]})


class EstimateAndMesh(ServiceTest):
    def setUp(self):
        self.scratch = self.folder()

    def test_slower_loops_change_neither_the_plan_nor_where_it_stops(self):
        job = spheres(tolerance=1e-7, discretization={"type": "elements"}, wavenumbers=[1],
                      limits={"seconds": 0.02})
        found = []
        for env in {}, {"CASIMIR_KERNEL": "reference"}:
            estimate = document("estimate", "estimate", "-", job=job, env=env)
            self.assertGreater(estimate.pop("seconds"), 0)
            result = run(job, env=env)
            point, = result["points"]
            self.assertEqual(point["unknowns"], estimate["unknowns"])
            self.assertIn("limits.seconds", " ".join(result["warnings"]))
            found.append((estimate, point["settings"]))
        self.assertEqual(*found)

    def test_a_shape_is_written_in_each_format_and_read_back(self):
        for name in "box.msh", "box.STL", "box.vtk":
            path = self.scratch / name
            made = document("mesh_report", "mesh", BOX, "--size", 0.5, "--output", path)
            read = document("mesh_report", "mesh", path)
            self.assertIn(name[-3:].lower(), read["format"].lower())
            self.assertEqual((read["triangles"], read["closed"]), (made["triangles"], True))
            self.assertEqual(read["bounds"], [[-0.5, -1, -1.5], [0.5, 1, 1.5]])
            self.assertAlmostEqual(read["area"], 22, places=5)

    def test_files_are_relative_to_what_names_them(self):
        document("mesh_report", "mesh", BOX, "--output", self.scratch / "箱.msh")
        shape = {"type": "mesh", "file": "箱.msh", "scale": 2}
        job = {"bodies": [{"shape": shape}, {"shape": shape, "position": [5, 0, 0]}],
               "discretization": {"type": "as_given"}}
        (self.scratch / "shape.json").write_text(json.dumps(shape))
        (self.scratch / "job.json").write_text(json.dumps(job, ensure_ascii=False), "utf-16")
        report = document("mesh_report", "mesh", self.scratch / "shape.json")
        self.assertAlmostEqual(report["area"], 88)
        estimate = document("estimate", "estimate", self.scratch / "job.json")
        piped = document("estimate", "estimate", "-", job=job, cwd=self.scratch)
        self.assertEqual(piped["unknowns"], estimate["unknowns"])
        self.assert_refused("/bodies/0/shape/file: Cannot read", "estimate", "-", job=job)

    def test_the_input_is_never_replaced(self):
        path = self.scratch / "box.msh"
        document("mesh_report", "mesh", BOX, "--output", path)
        before = path.read_bytes()
        shape = json.dumps({"type": "mesh", "file": path.name})
        (self.scratch / "shape.json").write_text(shape)
        for source, folder in [(path, None), (self.scratch / "shape.json", None),
                               (shape, self.scratch)]:
            self.assert_refused("replace", "mesh", source, "--size", 0.3, "--output", path,
                                cwd=folder)
        with path.open() as piped:
            process = subprocess.run([PROGRAM, "mesh", "-", "--size", "0.3", "--output", path],
                                     stdin=piped, capture_output=True)
        self.assertEqual(process.returncode, 2)
        self.assertEqual(path.read_bytes(), before)

    def test_bad_input_has_status_2(self):
        self.assert_refused("No such file", "estimate", self.scratch / "none.json")
        self.assert_refused("directory", "mesh", self.scratch)
        self.assert_refused(".msh, .stl or .vtk", "mesh", BOX, "--output", self.scratch / "a.step")
        self.assert_refused("two dimensions", "mesh", '{"type": "circle", "radius": 1}')
        self.assert_refused("This is a job", "mesh", "-", job={"bodies": []})
        self.assert_refused('"\\u001b[2J"', "estimate", "-", job={"\x1b[2J": 1})
