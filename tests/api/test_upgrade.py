"""What a released program stored opens whole. releases/record.py wrote the databases."""
import gzip
import json
from pathlib import Path

from harness import UNFINISHED, Service, ServiceTest, query, run, tasks, xi

RELEASES = sorted(Path(__file__).resolve().parent.glob("releases/*.db.gz"))


class Upgrade(ServiceTest):
    def test_the_database_of_every_release_opens_whole(self):
        self.assertTrue(RELEASES)
        for release in RELEASES:
            with self.subTest(release.name):
                old, service = self.folder(), Service("--workers", 1)
                service.data.mkdir()
                for folder in (old, service.data):
                    (folder / "casimir.db").write_bytes(gzip.decompress(release.read_bytes()))
                with service:
                    self.check_ended_jobs(service, old)
                    self.check_meshes(service, old)
                    self.check_unfinished_jobs(service, old)
                    self.assertEqual(service.get("/healthz")["warnings"], [])
                    service.stop()
                    self.check_tables(service.data, old)

    def check_ended_jobs(self, service, old):
        rows = query(old, "SELECT id, name, status, error_message, s.json, r.json FROM jobs "
                          "JOIN job_specs s ON s.job = number "
                          "LEFT JOIN job_results r ON r.job = number WHERE finished_at")
        self.assertEqual({row[2] for row in rows}, {"done", "cancelled", "failed"})
        for job_id, name, status, message, spec, result in rows:
            job = service.job(job_id)
            self.assertEqual((job["name"], job["status"]), (name, status))
            self.assertEqual(job["spec"], json.loads(spec))
            self.assertEqual(job["error"] and job["error"]["detail"], message)
            if result:
                route = f"/v1/jobs/{job_id}/result{'' if status == 'done' else '?partial=true'}"
                self.assertEqual(service.request("GET", route).text, result)
            if status == "done":
                self.assertIn(repr(json.loads(result)["points"][0]["error_sources"]["solver"]),
                              service.request("GET", f"/v1/jobs/{job_id}/result.csv").text)
                service.get(f"/v1/jobs/{job_id}/geometry")
        repeat = service.request("POST", "/v1/jobs", tasks(2, name="keyed"),
                                 {"Idempotency-Key": "key"})
        self.assertIn((repeat.json["id"], "keyed"), [row[:2] for row in rows])

    def check_meshes(self, service, old):
        [(mesh_id, report)] = query(old, "SELECT id, report FROM meshes")
        self.assertEqual(service.request("GET", f"/v1/meshes/{mesh_id}").text, report)
        self.assertEqual(service.get("/v1/meshes")["meshes"], [json.loads(report)])

    def check_unfinished_jobs(self, service, old):
        rows = query(old, f"SELECT id, status FROM jobs WHERE status IN {UNFINISHED}")
        self.assertCountEqual([status for _, status in rows], UNFINISHED)
        for job_id, _ in rows:
            values = xi(service.result(job_id))
            self.assert_close(values, xi(run(service.job(job_id)["spec"], "--data",
                                             self.uploads_of(old))))

    def uploads_of(self, old):
        """A data folder with the same uploads, and nothing cached."""
        folder = self.folder()
        (folder / "casimir.db").write_bytes((old / "casimir.db").read_bytes())
        for table in ("node_values", "subspace_parts", "subspaces"):
            query(folder, f"DELETE FROM {table}")
        return folder

    def check_tables(self, new, old):
        self.assert_sound(new)
        self.assertEqual(query(new, "SELECT key FROM node_values WHERE checksum IS NULL"), [])
        for sql in ("SELECT job, json FROM job_specs", "SELECT job, json FROM job_results",
                    "SELECT mesh, content FROM mesh_files", "SELECT id, created_at FROM jobs",
                    "SELECT key, bytes FROM node_values"):
            self.assertLessEqual(set(query(old, sql)), set(query(new, sql)))
