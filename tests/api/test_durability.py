"""Nothing is lost: kills, crashes, old and new databases, and backups."""
import contextlib
import fcntl
import shutil
import signal
import sqlite3

import contract
from harness import (Service, ServiceTest, casimir, endless, query, run, signal_all, tasks,
                     wait_for, wait_for_end_of, xi)
from shapes import OCTAHEDRON, mesh_pair

MIGRATIONS = sorted((contract.SCHEMAS / "migrations").iterdir())


def kill_workers(service):
    signal_all(service.workers(), signal.SIGKILL)


class Durability(ServiceTest):
    def test_a_job_survives_a_kill_straight_after_its_201(self):
        service = self.serve()
        job_id = service.submit(mesh_pair(id=service.upload(OCTAHEDRON)))
        service.kill()
        self.assertEqual(service.start().ending(job_id)["status"], "done")

    def test_a_job_resumes_from_its_stored_nodes(self):
        job = tasks(30)
        expected = xi(run(job))
        for end in (Service.kill, Service.stop):
            with self.subTest(end.__name__):
                service = self.serve("--workers", 1)
                job_id = service.submit_and_hold(job, 3)
                end(service)
                stored = query(service.data, "SELECT count(*) FROM node_values")[0][0]
                result = service.start().result(job_id)
                self.assertGreaterEqual(stored, 3)
                self.assertEqual(result["stats"]["nodes_cached"], stored)
                self.assertEqual(result["stats"]["nodes_computed"], 30 - stored)
                self.assert_close(xi(result), expected)

    def test_no_worker_outlives_the_daemon(self):
        for end in (Service.kill, Service.stop):
            service = self.serve("--workers", 2)
            service.submit(endless())
            service.await_workers("busy", 2)
            workers = service.workers()
            end(service)
            wait_for_end_of(workers)

    def test_a_second_process_on_the_folder_is_refused(self):
        service = self.serve()
        for command in (("serve", "--port", 0), ("run", "-")):
            process = casimir(*command, "--data", service.data, job=tasks(1))
            self.assertEqual((process.returncode, process.stdout), (1, ""))
            self.assertIn("in use", process.stderr)
        service.compute(tasks(1))

    def test_the_folder_has_a_lock_that_network_file_systems_pass_on(self):
        service = self.serve()
        with open(service.data / "casimir.lock", "r+") as lock:
            self.assertRaises(OSError, fcntl.lockf, lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            service.stop()
            fcntl.lockf(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)  # as a process on another node
            self.assertIn("in use", casimir("run", "-", "--data", service.data).stderr)

    def test_an_emptied_database_is_a_warning_and_its_log_is_kept(self):
        service = self.serve()
        self.assertEqual(service.get("/healthz")["warnings"], [])
        service.compute(tasks(1))
        service.kill()
        log = (service.data / "casimir.db-wal").read_bytes()
        (service.data / "casimir.db").write_bytes(b"")
        backup = casimir("backup", "--data", service.data, service.data / "copy.db")
        self.assertIn("is empty", backup.stderr)
        self.assertIn("found empty", service.start().log)
        self.assertIn("found empty", service.get("/healthz")["warnings"][0])
        self.assertEqual((service.data / "casimir.db-wal.saved").read_bytes(), log)
        service.stop()
        (service.data / "casimir.db").write_bytes(b"")
        process = casimir("run", "-", "--data", service.data, job=tasks(1))
        self.assertIn("found empty", process.stderr)

    def test_a_killed_worker_costs_one_task(self):
        service = self.serve("--workers", 1)
        job_id = service.submit_and_hold(tasks(30), 1)
        kill_workers(service)
        result = service.result(job_id)
        self.assertEqual(result["stats"]["nodes_computed"], 30)
        self.assertEqual(result["stats"]["tasks_retried"], 1)
        self.assertIn("state=lost", service.log)

    def test_a_task_that_keeps_losing_its_worker_fails_the_job_with_the_reason(self):
        service = self.serve("--workers", 1)
        job_id = service.submit(endless())
        for losses in (1, 2, 3):
            service.await_workers("busy", 1)
            kill_workers(service)
            wait_for(lambda: service.metric("tasks_lost_total") == losses)
        job = service.ending(job_id)
        self.assertEqual(job["status"], "failed")
        self.assertRegex(job["error"]["detail"], "3 times.*signal 9")
        self.assert_problem(service.request("GET", f"/v1/jobs/{job_id}/result"), 409, "signal 9")
        service.compute(tasks(1))

    def test_every_earlier_schema_is_migrated_with_its_jobs(self):
        current = self.serve()
        job_id = current.submit(tasks(1))
        result = current.result(job_id)
        current.stop()
        schema = "SELECT sql FROM sqlite_master ORDER BY name"
        for version in range(1, len(MIGRATIONS)):
            service = Service()
            service.data.mkdir()
            with contextlib.closing(sqlite3.connect(service.data / "casimir.db")) as old:
                old.executescript("".join(path.read_text() for path in MIGRATIONS[:version]))
                old.execute("ATTACH ? AS current", [str(current.data / "casimir.db")])
                for table in ("jobs", "job_specs", "job_results"):
                    columns = ",".join(row[1] for row in old.execute(f"PRAGMA table_info({table})"))
                    old.execute(f"INSERT INTO {table} SELECT {columns} FROM current.{table}")
                old.executescript(f"PRAGMA user_version = {version};"
                                  f"PRAGMA application_id = {int.from_bytes(b'CSMR')}")
            with service:
                self.assertEqual(service.result(job_id), result)
                service.compute(tasks(2))
                service.stop()
                self.assertEqual(query(service.data, schema), query(current.data, schema))
                self.assertEqual(query(service.data, "PRAGMA user_version"), [(len(MIGRATIONS),)])

    def test_a_newer_foreign_or_damaged_database_is_refused_and_left_alone(self):
        newer, foreign, damaged = self.folder(), self.folder(), self.folder()
        run(tasks(1), "--data", newer)
        query(newer, f"PRAGMA user_version = {len(MIGRATIONS) + 1}")
        query(foreign, "CREATE TABLE recipes (name)")
        (damaged / "casimir.db").write_text("not a database\n" * 100)
        for folder, word in [(newer, "newer"), (foreign, "another program"), (damaged, "database")]:
            before = (folder / "casimir.db").read_bytes()
            process = casimir("serve", "--port", 0, "--data", folder)
            self.assertEqual(process.returncode, 1)
            self.assertIn(word, process.stderr)
            self.assertEqual((folder / "casimir.db").read_bytes(), before)

    def test_a_backup_of_a_busy_service_can_be_restored(self):
        service, copy = self.serve("--workers", 1), self.folder() / "copy.db"
        finished = service.submit(mesh_pair(id=service.upload(OCTAHEDRON)))
        result = service.result(finished)
        running = service.submit_and_hold(tasks(30), 1)
        self.assertEqual(casimir("backup", "--data", service.data, copy).returncode, 0)
        self.assertIn("exists", casimir("backup", "--data", service.data, copy).stderr)
        service.stop()
        shutil.rmtree(service.data)
        service.data.mkdir()
        copy.rename(service.data / "casimir.db")
        self.assert_sound(service.data)
        self.assertEqual(service.start().result(finished), result)
        self.assertEqual(len(service.get("/v1/meshes")["meshes"]), 1)
        self.assertGreaterEqual(service.result(running)["stats"]["nodes_cached"], 1)
