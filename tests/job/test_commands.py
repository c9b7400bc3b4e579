"""The estimate and mesh commands, and jobs that name files."""
import json
import tempfile
import unittest
from pathlib import Path

from program import casimir, document

BOX = json.dumps({"type": "box", "size": [1, 2, 3]})


class CommandTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def assert_refused(self, words, *arguments, **options):
        done = casimir(*arguments, **options)
        self.assertEqual((done.returncode, done.stdout), (2, ""), done.stderr)
        self.assertIn(words, done.stderr)

    def test_a_shape_is_written_in_each_format_and_read_back(self):
        for name in "box.msh", "box.STL", "box.vtk":
            path = self.folder / name
            made = document("mesh_report", "mesh", BOX, "--size", 0.5, "--output", path)
            read = document("mesh_report", "mesh", path)
            self.assertIn(name[-3:].lower(), read["format"].lower())
            self.assertEqual((read["triangles"], read["closed"]), (made["triangles"], True))
            self.assertEqual(read["bounds"], [[-0.5, -1, -1.5], [0.5, 1, 1.5]])
            self.assertAlmostEqual(read["area"], 22, places=5)

    def test_files_are_relative_to_what_names_them(self):
        document("mesh_report", "mesh", BOX, "--output", self.folder / "箱.msh")
        shape = {"type": "mesh", "file": "箱.msh", "scale": 2}
        job = {"bodies": [{"shape": shape}, {"shape": shape, "position": [5, 0, 0]}],
               "discretization": {"type": "as_given"}}
        (self.folder / "shape.json").write_text(json.dumps(shape))
        (self.folder / "job.json").write_text(json.dumps(job, ensure_ascii=False), "utf-16")
        report = document("mesh_report", "mesh", self.folder / "shape.json")
        self.assertAlmostEqual(report["area"], 88)
        estimate = document("estimate", "estimate", self.folder / "job.json")
        piped = document("estimate", "estimate", "-", job=job, cwd=self.folder)
        self.assertEqual(piped["unknowns"], estimate["unknowns"])
        self.assert_refused("/bodies/0/shape/file: Cannot read", "estimate", "-", job=job)

    def test_the_input_is_never_replaced(self):
        path = self.folder / "box.msh"
        document("mesh_report", "mesh", BOX, "--output", path)
        before = path.read_bytes()
        self.assert_refused("replace", "mesh", path, "--size", 0.3, "--output", path)
        self.assertEqual(path.read_bytes(), before)

    def test_bad_input_has_status_2(self):
        self.assert_refused("No such file", "estimate", self.folder / "none.json")
        self.assert_refused("directory", "mesh", self.folder)
        self.assert_refused(".msh, .stl or .vtk", "mesh", BOX, "--output", self.folder / "a.step")
        self.assert_refused("two dimensions", "mesh", '{"type": "circle", "radius": 1}')
        self.assert_refused("This is a job", "mesh", "-", job={"bodies": []})
        self.assert_refused('"\\u001b[2J"', "estimate", "-", job={"\x1b[2J": 1})
