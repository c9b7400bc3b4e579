"""The job's fields for drawn shapes and smooth surfaces, and what the commands say of a mesh."""
import json
import math

from harness import ServiceTest, document


def over_plane(shape, **fields):
    return {"bodies": [{"name": "floor", "shape": {"type": "plane"}},
                       {"name": "part", "shape": shape, "position": [0, 0, 1.5]}], **fields}


class CurvedMeshes(ServiceTest):
    def setUp(self):
        self.path = self.folder() / "ball.stl"
        ball = {"type": "revolution", "profile": [[0, -1], [0, 1, 180]]}
        document("mesh_report", "mesh", json.dumps(ball), "--size", 0.3, "--output", self.path)
        self.faceted = {"type": "mesh", "file": str(self.path)}
        self.smooth = {**self.faceted, "surface": "smooth", "crease_degrees": 40}

    def test_facets_are_warned_of_unless_they_are_smoothed(self):
        self.assertIn("curved surface", document("mesh_report", "mesh", self.path)["warnings"][0])
        warnings = [document("estimate", "estimate", "-", job=over_plane(shape))["warnings"]
                    for shape in (self.faceted, self.smooth)]
        self.assertRegex(warnings[0][0], r'"part".* gap of 0\.5.* roughly \d.*"smooth"')
        self.assertEqual(warnings[1], [])
        finer = document("mesh_report", "mesh", json.dumps(self.smooth), "--size", 0.05)
        self.assertAlmostEqual(finer["area"], 4 * math.pi, delta=0.01)

    def test_a_prism_has_its_holes(self):
        frame = {"type": "prism", "outline": [[0, 0], [3, 0], [3, 3], [0, 3]], "height": 1,
                 "holes": [[[1, 1], [2, 1], [2, 2], [1, 2]]]}
        self.assertAlmostEqual(document("mesh_report", "mesh", json.dumps(frame))["area"], 32)

    def test_faults_are_refused_with_their_place(self):
        triangle = [[0, 0], [1, 0], [0, 1]]
        for words, shape in [
                ("/surface: ", {**self.faceted, "surface": "round"}),
                ("/crease_degrees: ", {**self.smooth, "crease_degrees": 0}),
                ("/crease_degrees: ", {**self.smooth, "crease_degrees": 90}),
                ("/holes: ", {"type": "prism", "outline": triangle, "holes": triangle,
                              "height": 1}),
                ("/profile/1: ", {"type": "revolution", "profile": [[0, 0], [1]]}),
                ("/profile/1: ", {"type": "revolution", "profile": [[0, 0], [-1, 0]]})]:
            with self.subTest(words):
                self.assert_refused("/bodies/1/shape" + words, "estimate", "-",
                                    job=over_plane(shape))
        self.assert_refused('"part" is smooth', "estimate", "-",
                            job=over_plane(self.smooth, discretization={"type": "as_given"}))

    def test_a_file_over_the_limit_is_refused_by_its_size(self):
        with self.path.open("wb") as sparse:
            sparse.truncate(2 ** 30 + 1)
        self.assert_refused("longer than the limit", "mesh", self.path)
