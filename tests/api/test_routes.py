"""Every route, used as intended."""
import csv
import hashlib
import re
from urllib.parse import quote

import contract
from harness import ROOT, ServiceTest, endless, gaps, run, spheres, tasks, xi
from shapes import OCTAHEDRON, mesh_pair


class Routes(ServiceTest):
    def setUp(self):
        self.service = self.serve("--workers", 2)

    def test_a_job_from_submission_to_deletion(self):
        spec = tasks(3, name="first")
        reply = self.service.request("POST", "/v1/jobs", spec)
        address = reply.headers["Location"]
        self.assertEqual((reply.status, address), (201, "/v1/jobs/" + reply.json["id"]))
        job = self.service.ending(reply.json["id"])
        self.assertEqual((job["status"], job["name"], job["spec"]), ("done", "first", spec))
        self.assertEqual((job["progress"]["done"], job["progress"]["total"]), (3, 3))
        self.assertTrue(job["created_at"] <= job["started_at"] <= job["finished_at"])
        self.assertEqual(self.service.get(address + "/result"), job["result"])
        self.assert_close(xi(job["result"]), xi(run(spec)))
        self.assertIn(repr(xi(job["result"])[1]),
                      self.service.request("GET", address + "/result.csv").text)
        self.assert_problem(self.service.request("POST", address + "/cancel"), 409, "done")
        self.assertEqual(self.service.request("DELETE", address).status, 204)
        for method, tail in [("GET", ""), ("DELETE", ""), ("GET", "/result"), ("POST", "/cancel"),
                             ("GET", "/result.csv"), ("GET", "/geometry")]:
            self.assert_problem(self.service.request(method, address + tail), 404)

    def test_an_unfinished_job_has_no_final_result(self):
        job_id = self.service.submit(endless())
        for tail in ("result", "result.csv"):
            self.assert_problem(self.service.request("GET", f"/v1/jobs/{job_id}/{tail}"), 409)
        for tail in ("?wait=soon", "/result?wait=3601", "/result.csv?wait=-1"):
            self.assert_problem(self.service.request("GET", f"/v1/jobs/{job_id}{tail}"), 400)

    def test_lists_are_paged_newest_first_and_filtered(self):
        ids = [self.service.submit(tasks(1)) for _ in range(4)]
        for job_id in ids:
            self.service.ending(job_id)
        ids.append(self.service.submit(endless()))
        self.service.request("POST", f"/v1/jobs/{ids[-1]}/cancel")
        pages = [self.service.get("/v1/jobs?limit=2")]
        while pages[-1]["next"]:
            pages.append(self.service.get(f"/v1/jobs?limit=2&cursor={pages[-1]['next']}"))
        self.assertEqual([[job["id"] for job in page["jobs"]] for page in pages],
                         [[ids[4], ids[3]], [ids[2], ids[1]], [ids[0]]])
        done = self.service.get("/v1/jobs?status=done&limit=4")
        self.assertEqual(([job["id"] for job in done["jobs"]], done["next"]), (ids[3::-1], None))
        for query in ("status=lost", "limit=0", "limit=1e2", "cursor=x", "status=done'--"):
            self.assert_problem(self.service.request("GET", "/v1/jobs?" + query), 400)

    def test_an_idempotency_key_names_one_job_even_after_a_restart(self):
        def post(job):
            return self.service.request("POST", "/v1/jobs", job, {"Idempotency-Key": "k'1"})
        first = post(tasks(1))
        self.service.kill()
        self.service.start()
        self.assertEqual(post(tasks(1)).headers["Location"], first.headers["Location"])
        self.assert_problem(post(tasks(2)), 422, first.json["id"])
        self.assertEqual(len(self.service.get("/v1/jobs")["jobs"]), 1)

    def test_estimate_preview_and_geometry(self):
        spec = tasks(1, sweep=gaps(1, 2))
        self.assertGreater(self.service.request("POST", "/v1/estimate", spec).json["unknowns"], 0)
        first, second = (self.service.request("POST", "/v1/preview" + query, spec).json
                         for query in ("", "?point=1"))
        self.assertNotEqual(first, second)
        self.assert_problem(self.service.request("POST", "/v1/preview?point=2", spec), 400, "point")
        self.assertEqual(self.service.get("/v1/jobs")["jobs"], [])
        address = f"/v1/jobs/{self.service.submit(spec)}/geometry"
        self.assertEqual(self.service.get(address + "?point=1"), second)

    def test_the_geometry_has_the_mesh_that_was_computed(self):
        def meshes(spec, query):
            reply = self.service.request("POST", "/v1/preview" + query, spec)
            return [surface.get("mesh") for surface in reply.json["surfaces"]]
        flat = tasks(1)
        [mesh], [point] = meshes(flat, "?level=0"), self.service.compute(flat)["points"]
        # By Euler's formula, a sphere of F triangles has F/2 + 2 vertices.
        self.assertEqual((mesh["divisions"], mesh["elements"] + 4), (1, point["unknowns"]))
        self.assert_problem(self.service.request("POST", "/v1/preview?level=1", flat), 400, "level")

        curved = {**flat, "discretization": {"type": "elements"}}
        [mesh] = meshes(curved, "?mesh=true")
        n, points = mesh["divisions"], list(zip(*[iter(mesh["points"])] * 3))
        self.assertEqual(len(points), mesh["elements"] * (n + 1) * (n + 2) // 2)
        self.assert_close([x * x + y * y + z * z for x, y, z in points], [1] * len(points))
        self.assertEqual(meshes({"bodies": flat["bodies"]}, "?mesh=true"), [None])

    def test_the_finest_elements_of_two_spheres_are_drawn_at_their_gap(self):
        ball = {"type": "sphere", "radius": 1}
        spec = {"bodies": [{"shape": ball}, {"shape": ball, "position": [2.05, 0, 0]}],
                "discretization": {"type": "elements"}}
        drawn = self.service.request("POST", "/v1/preview?level=0", spec).json
        points = drawn["surfaces"][0]["mesh"]["points"]
        mean = [3 * sum(points[axis::3]) / len(points) for axis in range(3)]
        leaning = [sum(r * x for r, x in zip(b["rotation"][0], mean)) for b in drawn["bodies"]]
        self.assertGreater(leaning[0], 0.3)
        self.assertLess(leaning[1], -0.3)

    def test_a_mesh_from_upload_to_deletion(self):
        first, again = (self.service.request("POST", "/v1/meshes", OCTAHEDRON) for _ in range(2))
        mesh_id, address = hashlib.sha256(OCTAHEDRON).hexdigest(), first.headers["Location"]
        self.assertEqual((first.status, again.status, address), (201, 200, f"/v1/meshes/{mesh_id}"))
        self.assertEqual((first.json["triangles"], first.json["closed"]), (8, True))
        self.assertEqual(self.service.get("/v1/meshes")["meshes"], [self.service.get(address)])
        job_id = self.service.submit(mesh_pair(id=mesh_id))
        (path := self.folder() / "solid.off").write_bytes(OCTAHEDRON)
        self.assert_close(xi(self.service.result(job_id)), xi(run(mesh_pair(file=str(path)))))

        unfinished = endless()
        unfinished["bodies"].append(
            {"name": "c", "shape": {"type": "mesh", "id": mesh_id}, "position": [0, 5, 0]})
        user = self.service.submit(unfinished)
        self.assert_problem(self.service.request("DELETE", address), 409, "unfinished")
        self.service.request("DELETE", f"/v1/jobs/{user}")
        self.assertEqual(self.service.request("DELETE", address).status, 204)
        for method in ("GET", "DELETE"):
            self.assert_problem(self.service.request(method, address), 404)
        self.assert_problem(self.service.request("GET", f"/v1/jobs/{job_id}/geometry"), 409)
        self.assertEqual(self.service.job(job_id)["status"], "done")

    def test_a_mesh_keeps_its_latest_name(self):
        def post(query):
            return self.service.request("POST", "/v1/meshes" + query, OCTAHEDRON)
        name = 'Träger "1" & \\.off'
        self.assertEqual(post("?name=first").json["name"], "first")
        self.assertEqual(post("?name=" + quote(name)).json["name"], name)
        self.assertEqual(post("").json["name"], name)
        for bad in ("%ff", "x" * 1001):
            self.assert_problem(post("?name=" + bad), 400, "name")
        self.service.kill()
        [mesh] = self.service.start().get("/v1/meshes")["meshes"]
        self.assertEqual(mesh["name"], name)

    def test_the_csv_has_units_and_the_stats_have_cores(self):
        job_id = self.service.submit(spheres(tolerance=0.03, length_unit="nm", sweep=gaps(1, 2)))
        stats = self.service.result(job_id)["stats"]
        self.assertEqual(stats["cores"], 2)
        self.assertAlmostEqual(stats["core_seconds"], self.service.metric("core_seconds_total"), 2)
        sheet = self.service.request("GET", f"/v1/jobs/{job_id}/result.csv").text
        self.assertEqual(
            [[row[f"unit_{name}"] for name in ("sweep", "length", "energy", "si_energy")]
             for row in csv.DictReader(sheet.splitlines())], [["nm", "nm", "hbar*c/L", "J"]] * 2)

    def test_built_in_files(self):
        for name in contract.NAMES:
            self.assertEqual(self.service.request("GET", "/" + name).body,
                             (contract.SCHEMAS / name).read_bytes())
        examples = self.service.get("/v1/examples")["examples"]
        self.assertEqual({example["id"] for example in examples},
                         {path.stem for path in (contract.SCHEMAS / "examples").iterdir()})
        policy = self.service.request("GET", "/").headers["Content-Security-Policy"]
        self.assertIn("default-src 'none'", policy)
        self.assertNotIn("unsafe", policy)
        self.assertEqual(self.service.request("HEAD", "/healthz").status, 200)

    def test_the_openapi_document_lists_exactly_the_routes(self):
        source = (ROOT / "server" / "http" / "routes.c").read_text()
        routed = {(method.lower(), pattern.replace("*", "{id}"))
                  for method, pattern in re.findall(r'\{"([A-Z]+)", "(/[^"]*)"', source)}
        files = {("get", "/")} | {("get", "/" + name) for name in contract.NAMES}
        self.assertEqual({(method, path) for path, item in contract.OPENAPI["paths"].items()
                          for method in item if method != "parameters"}, routed | files)

    def test_metrics_and_the_log_tell_what_happened(self):
        job_id = self.service.submit(tasks(3))
        self.service.result(job_id)
        self.service.request("GET", "/absent")
        for name, value in [('jobs{status="done"}', 1), ("nodes_computed_total", 3),
                            ('http_requests_total{code="404"}', 1)]:
            self.assertEqual(self.service.metric(name), value)
        for line in self.service.request("GET", "/metrics").text.splitlines():
            self.assertRegex(line, r'^(# (HELP|TYPE) \w+ .+|\w+(\{\w+="[^"]+"\})? [\d.e+-]+)$')
        self.assertEqual(re.findall(rf"job id={job_id} status=(\w+)", self.service.log),
                         ["queued", "running", "done"])
        self.assertEqual(len(re.findall('status=404 .*"GET /absent"', self.service.log)), 1)

    def test_users_text_stays_text(self):
        name = "=1+1\"'); DROP TABLE jobs; -- %s%n <b>é\\"
        sweep = {"type": "poses", "poses": [{"label": name, "bodies": {}}]}
        job_id = self.service.submit(tasks(1, name=name, sweep=sweep))
        self.assertEqual(self.service.ending(job_id)["name"], name)
        sheet = self.service.request("GET", f"/v1/jobs/{job_id}/result.csv").text
        cells = [cell for row in csv.reader(sheet.splitlines()) for cell in row if name in cell]
        self.assertTrue(cells and not any(cell.startswith("=") for cell in cells), sheet)
        self.service.request("GET", "/x%0Aforged%1B%22%FF")
        for line in self.service.log.splitlines():
            self.assertRegex(line, r'^\d{4}-\S+Z [ !#-~]+("[ !#-~]*")?$')

    def test_one_connection_carries_many_requests(self):
        connection = self.service.connect()
        self.addCleanup(connection.close)
        for target in ("/healthz", "/absent", "/v1/jobs"):
            connection.request("GET", target)
            response = connection.getresponse()
            self.assertTrue(response.read() and not response.will_close)

    def test_a_running_job_shows_progress_and_provisional_energies(self):
        job_id = self.service.submit(spheres(0.2, tolerance=1e-7))
        job = self.service.job(job_id)
        while not job["result"] or job["result"]["points"][0]["energy"] is None:
            job = self.service.job(job_id)
        self.assertEqual(job["status"], "running")
        self.assertTrue(job["result"]["provisional"])
        self.assertLess(job["result"]["points"][0]["energy"], 0)
        progress = self.service.job(job_id)["progress"]
        self.assertTrue(0 < progress["done"] < progress["total"])
        self.assertGreater(progress["eta_seconds"], 0)
