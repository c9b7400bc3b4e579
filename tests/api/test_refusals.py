"""Bad jobs, limits, slow clients and callers without the right to call."""
import http.client
import json
import socket

from harness import PATIENCE, Reply, ServiceTest, casimir, endless, spheres, tasks, wait_for
from shapes import OCTAHEDRON, mesh_pair

TOKEN = "a token for the tests"


def inside():
    job = spheres()
    job["bodies"][1] = {"name": "b", "shape": {"type": "sphere", "radius": 0.2}}
    return job


def with_radius(text):
    return json.dumps(spheres()).replace('"radius": 1', f'"radius": {text}', 1).encode()


class Refusals(ServiceTest):
    def open_socket(self, service, text=""):
        connection = socket.create_connection((service.host, service.port), PATIENCE)
        self.addCleanup(connection.close)
        connection.sendall(text.encode())
        return connection

    def raw_reply(self, service, text):
        response = http.client.HTTPResponse(self.open_socket(service, text))
        response.begin()
        return Reply(response)

    def test_bad_jobs_are_refused_at_submission_with_a_pointer(self):
        service = self.serve()
        for job, pointer, word in [
                (spheres(tolerence=0.1), "/tolerence", "tolerance"),
                (with_radius('1, "radius": 2'), "/bodies/0/shape/radius", ""),
                (with_radius("1e999"), "/bodies/0/shape/radius", ""),
                (with_radius("-1"), "/bodies/0/shape/radius", ""),
                (spheres(-0.5), "/bodies", ""), (inside(), "/bodies", "inside"),
                (mesh_pair(id="0" * 64), "/bodies/0/shape/id", "POST /v1/meshes"),
                (mesh_pair(file=__file__), "/bodies/0/shape/file", "")]:
            for route in ("/v1/jobs", "/v1/estimate"):
                with self.subTest(job=job, route=route):
                    reply = service.request("POST", route, job)
                    self.assert_problem(reply, 400, word)
                    self.assertTrue(reply.json["pointer"].startswith(pointer), reply.text)
        for body in (b"", b"{", b"[]", b"\xff\x00", b"{} x"):
            self.assert_problem(service.request("POST", "/v1/jobs", body), 400)
            self.assert_problem(service.request("POST", "/v1/meshes", body), 400)
        self.assertEqual(service.get("/v1/jobs")["jobs"], [])
        self.assertEqual(service.compute(tasks(1))["stats"]["nodes_computed"], 1)

    def test_jobs_past_a_limit_are_refused_with_the_figures(self):
        service = self.serve("--memory", "1G")
        sweep = {"type": "gap", "body": "b", "direction": [1, 0, 0],
                 "values": {"from": 1, "to": 2, "count": 10 ** 9}}
        for job, figure in [(b"[" * 5000, "16"), ({"bodies": spheres()["bodies"] * 501}, "1000"),
                            (spheres(sweep=sweep), "10000"), (tasks(1, 1e-4), "GB")]:
            with self.subTest(figure):
                reply = service.request("POST", "/v1/jobs", job)
                self.assertEqual(reply.status, 413)
                self.assertIn(figure, reply.json["detail"].replace(",", ""))

    def test_large_bodies(self):
        service = self.serve("--max-upload", "1K")
        self.assert_problem(self.raw_reply(service, "POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\n"
                                           "Content-Length: 99999999999\r\n\r\n"),
                            413, "99999999999", str(16 << 20))
        self.assert_problem(service.request("POST", "/v1/meshes", bytes(8 << 20)), 413, "1024")
        self.assert_problem(service.request("POST", "/v1/meshes", iter([bytes(999)] * 9)), 413)
        self.assertEqual(service.request("POST", "/v1/meshes", iter([OCTAHEDRON])).status, 201)

    def test_a_full_queue(self):
        service = self.serve("--max-jobs", 1)
        job_id = service.submit(endless())
        reply = service.request("POST", "/v1/jobs", tasks(1))
        self.assert_problem(reply, 429, "--max-jobs")
        self.assertIn("Retry-After", reply.headers)
        service.request("DELETE", f"/v1/jobs/{job_id}")
        wait_for(lambda: service.request("POST", "/v1/jobs", tasks(1)).status == 201)

    def test_too_many_connections(self):
        service = self.serve("--max-connections", 3)
        held = [self.open_socket(service) for _ in range(3)]
        self.assert_problem(service.request("GET", "/healthz"), 503, "3 connections")
        for connection in held:
            connection.close()
        wait_for(lambda: service.request("GET", "/healthz").status == 200)

    def test_idle_and_slow_connections_end_but_a_waiting_one_does_not(self):
        service = self.serve("--request-seconds", 1, "--workers", 1)
        waiting = service.connect()
        self.addCleanup(waiting.close)
        waiting.request("GET", f"/v1/jobs/{service.submit(endless())}/result?wait=2")
        idle = self.open_socket(service)
        start = "POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\n"
        slow = [self.open_socket(service, start + "X-Slow: "),
                self.open_socket(service, start + "Content-Length: 999999\r\n\r\n")]
        wait_for(lambda: not [connection for connection in slow if self.takes_a_byte(connection)])
        self.assertEqual(idle.recv(1), b"")
        self.assertEqual(waiting.getresponse().status, 409)

    def test_a_client_that_stops_waiting_frees_its_connection(self):
        service = self.serve("--workers", 1)
        job_id = service.submit(endless())
        clients = [self.open_socket(service, f"GET /v1/jobs/{job_id}{tail}?wait=3600 HTTP/1.1\r\n"
                                    "Host: localhost\r\n\r\n") for tail in ("", "/result")]
        service.await_workers("busy", 1)
        for client in clients:
            client.close()
        wait_for(lambda: service.metric("http_connections") == 1)
        self.assertEqual(service.summary(job_id)["status"], "running")

    @staticmethod
    def takes_a_byte(connection):
        try:
            return connection.send(b" ")
        except ConnectionError:
            return False

    def test_unknown_addresses_and_methods(self):
        service = self.serve()
        for target in ("/v2/jobs", "/v1/jobs/x/y", "/%2e%2e/data/casimir.db", "/casimir.db",
                       "/v1/jobs/" + "a" * 300, "/migrations/0001_jobs.sql"):
            self.assert_problem(service.request("GET", target), 404)
        for method, target, allowed in [("PUT", "/v1/jobs", "POST, GET, HEAD"),
                                        ("POST", "/", "GET, HEAD"),
                                        ("PUT", "/v1/estimate", "POST")]:
            reply = service.request(method, target, b"{}")
            self.assertEqual((reply.status, reply.headers["Allow"]), (405, allowed))

    def test_a_target_in_absolute_form_is_served_and_guarded(self):
        service = self.serve(env={"CASIMIR_TOKEN": TOKEN})
        self.assertEqual(service.get(service.url + "/v1/jobs?limit=1")["jobs"], [])
        self.assertEqual(service.request("GET", service.url.upper()).status, 200)
        self.assert_problem(
            service.request("GET", service.url + "/v1/jobs", None, {"Authorization": None}), 401)
        self.assert_problem(self.raw_reply(service, "GET http://other.example/healthz HTTP/1.1\r\n"
                                           "Host: localhost\r\n\r\n"), 403, "Host")

    def test_a_problem_with_a_title_of_its_own_has_a_type(self):
        service = self.serve()
        plain, invalid = (service.request(*request).json
                          for request in [("GET", "/absent"), ("POST", "/v1/jobs", b"{}")])
        self.assertEqual((plain["type"], plain["title"]), ("about:blank", "Not Found"))
        self.assertEqual(invalid["title"], "Invalid input")
        document, anchor = invalid["type"].split("#")
        self.assertIn(f'"$anchor": "{anchor}"', service.request("GET", document).text)

    def test_a_job_past_its_time_limit_says_so_and_is_refused_only_by_choice(self):
        slow = {**endless(), "limits": {"seconds": 1}}
        service = self.serve("--workers", 1)
        replies = [service.request("POST", route, slow) for route in ("/v1/estimate", "/v1/jobs")]
        self.assertEqual([reply.status for reply in replies], [200, 201])
        service.kill()
        for warnings in (*(reply.json["warnings"] for reply in replies),
                         service.start().job(replies[1].json["id"])["warnings"]):
            self.assertRegex(warnings[-1], r"predicted to take \d.* limits.seconds is 1\.")
        service.stop()

        strict = self.serve("--max-job-seconds", 2, "--workers", 1)
        self.assert_problem(strict.request("POST", "/v1/jobs", endless()), 413, "--max-job-seconds")
        self.assertEqual(strict.get("/v1/jobs")["jobs"], [])
        self.assertNotIn("limits", str(strict.ending(strict.submit(tasks(1)))["warnings"]))

    def test_only_loopback_is_offered_without_a_token(self):
        self.assertEqual(self.serve().host, "127.0.0.1")
        for variables in ({}, {"CASIMIR_TOKEN": ""}):
            self.assert_refused("CASIMIR_TOKEN", "serve", "--host", "0.0.0.0", "--port", 0,
                                env=variables)

    def test_a_token_that_no_client_could_send_is_refused(self):
        for token in ("secret\r", "secret\n", " secret", "secret "):
            self.assert_refused("no client", "serve", "--port", 0, env={"CASIMIR_TOKEN": token})

    def test_a_port_in_use(self):
        process = casimir("serve", "--port", self.serve().port)
        self.assertEqual(process.returncode, 1)
        self.assertIn("--port", process.stderr)

    def test_the_token_guards_the_api_and_is_never_logged(self):
        service = self.serve(env={"CASIMIR_TOKEN": TOKEN})
        for offered in (None, "Bearer", f"Bearer {TOKEN[:-1]}", f"Bearer {TOKEN}x", TOKEN):
            for target in ("/v1/jobs", "/%761/jobs", "/v1/absent", "/metrics"):
                reply = service.request("GET", target, headers={"Authorization": offered})
                self.assertEqual((reply.status, reply.headers["WWW-Authenticate"]), (401, "Bearer"))
        for target in ("/", "/healthz", "/openapi.json"):
            self.assertEqual(service.request("GET", target, None, {"Authorization": None}).status,
                             200)
        self.assertTrue(service.get("/healthz")["token_required"])
        service.compute(tasks(1))
        self.assertNotIn(TOKEN[:-1], service.log)

    def test_pages_elsewhere_cannot_drive_the_service(self):
        service = self.serve("--allowed-hosts", "proxy.example, other.example")
        own = f"127.0.0.1:{service.port}"
        for host, origin, status in [
                (own, f"http://{own}", 200), ("localhost:9", "http://localhost:9", 200),
                ("[::1]:9", None, 200), ("Proxy.example", "https://proxy.example", 200),
                (own, "https://other.example", 200), ("rebound.example", None, 403),
                ("rebound.example", "http://rebound.example", 403),
                ("localhost.example", None, 403), ("127.0.0.1.example", None, 403),
                (own, "http://elsewhere.example", 403), (own, "http://127.0.0.1:1", 403),
                (own, "https://proxy.example.example", 403), (own, "null", 403)]:
            with self.subTest(host=host, origin=origin):
                reply = service.request("POST", "/v1/estimate", tasks(1),
                                        {"Host": host, "Origin": origin})
                self.assertEqual(reply.status, status)
                self.assertNotIn("Access-Control-Allow-Origin", reply.headers)
