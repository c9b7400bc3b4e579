"""The Slurm executor on a real cluster."""
import json
import os
import shutil
import tempfile
import unittest
from pathlib import Path

from cluster import NODES, Cluster, command, isolate, queue, set_partition, tasks_on
from harness import (PROGRAM, ROOT, ServiceTest, casimir, endless, run, spheres, tasks, wait_for,
                     xi)

SLURM = ("--executor", "slurm", "--workers", 2)
# Only the test's own step may empty the queue.
NEVER_IDLE = ("--idle-seconds", 3600)
TASK_COUNT = 40
SPREAD_JOB = tasks(TASK_COUNT, 0.35, tolerance=1e-4)


def wait_for_empty_queue():
    wait_for(lambda: not queue(), "an empty queue")


class SlurmTest(ServiceTest):
    @classmethod
    def setUpClass(cls):
        folder = Path(tempfile.mkdtemp())
        cls.addClassCleanup(shutil.rmtree, folder)
        cls.cluster = Cluster(folder)
        cls.addClassCleanup(cls.cluster.stop)

    def setUp(self):
        command("scancel", "--me")
        set_partition("main", "UP")
        self.cluster.start_nodes()

    def test_run_gives_the_local_energy(self):
        job = spheres(tolerance=1e-3)
        self.assert_close([run(job, *SLURM)["points"][0]["energy"]],
                          [run(job)["points"][0]["energy"]])
        wait_for_empty_queue()

    def test_job_on_two_nodes_outlives_one(self):
        service = self.serve(*SLURM, *NEVER_IDLE)
        set_partition("main", "DOWN")
        job = service.submit(SPREAD_JOB)
        wait_for(lambda: queue() == ["PENDING"] * 2, "two requests")
        set_partition("main", "UP")
        service.await_workers("busy", 2)
        self.assertCountEqual(queue("%N"), NODES)
        service.await_progress(job, TASK_COUNT // 2)
        self.cluster.kill_node("n2")
        result = service.result(job)
        self.assertIn("state=lost", service.log)
        self.assertEqual(result["stats"]["nodes_computed"], TASK_COUNT)
        self.assert_close(xi(result), xi(run(SPREAD_JOB)), 1e-4)

    def test_preempted_worker_is_replaced(self):
        service = self.serve(*SLURM)
        job = service.submit(endless())
        service.await_workers("busy", 2)
        victim = queue("%i")[0]
        command("scancel", victim)
        wait_for(lambda: victim not in queue("%i") and queue() == ["RUNNING"] * 2, "a new worker")
        service.await_workers("busy", 2)
        self.assertEqual(service.summary(job)["status"], "running")

    def test_queued_allocations_show_as_waiting_with_their_settings(self):
        set_partition("other", "DOWN")
        service = self.serve(*SLURM, *NEVER_IDLE, "--slurm-partition", "other",
                             "--slurm-memory", "3G", "--slurm-time", "7:00",
                             "--slurm-options", "--comment=mine")
        job = service.submit(tasks(4))
        wait_for(lambda: len(queue()) == 2, "two requests")
        self.assertEqual(queue("%T,%j,%P,%C,%m,%l,%k"),
                         ["PENDING,casimir,other,1,3G,7:00,mine"] * 2)
        self.assertEqual(service.job(job)["progress"]["waiting_workers"], 2)
        set_partition("other", "UP")
        self.assertEqual(service.ending(job)["status"], "done")

    def serve_with_running_and_pending_workers(self):
        service = self.serve("--executor", "slurm", "--workers", 3, *NEVER_IDLE)
        job = service.submit(endless())
        service.await_workers("busy", 2)
        wait_for(lambda: sorted(queue()) == ["PENDING", "RUNNING", "RUNNING"], "three allocations")
        return service, job

    def assert_cluster_empties(self):
        wait_for_empty_queue()
        wait_for(lambda: not any(any(tasks_on(node)) for node in NODES), "the end of the workers")

    def test_cancelling_leaves_nothing_queued(self):
        service, job = self.serve_with_running_and_pending_workers()
        service.request("POST", f"/v1/jobs/{job}/cancel")
        self.assert_cluster_empties()

    def test_stopping_leaves_nothing_queued(self):
        self.serve_with_running_and_pending_workers()[0].stop()
        self.assert_cluster_empties()

    def test_killed_service_leaves_nothing_queued(self):
        self.serve_with_running_and_pending_workers()[0].kill()
        self.assert_cluster_empties()

    def test_idle_workers_give_their_allocations_back(self):
        service = self.serve(*SLURM, "--idle-seconds", 0.5)
        service.compute(tasks(4))
        self.assert_cluster_empties()
        self.assertEqual(len(xi(service.compute(tasks(3)))), 3)

    def test_worker_of_another_version_is_refused(self):
        version = casimir("--version").stdout.split()[1]
        other = self.folder() / "casimir"
        other.write_bytes(Path(PROGRAM).read_bytes().replace(f"{version}\0".encode(),
                                                             f"0{version[1:]}\0".encode()))
        other.chmod(0o755)
        process = casimir("run", "-", *SLURM, "--slurm-program", other, job=tasks(1))
        self.assertEqual((process.returncode, process.stdout), (1, ""))
        self.assertIn(f"refused, because it has version 0{version[1:]}", process.stderr)
        wait_for_empty_queue()

    def test_refused_request_fails_with_slurms_reason(self):
        process = casimir("run", "-", *SLURM, "--slurm-partition", "absent", job=tasks(1))
        self.assertEqual(process.returncode, 1)
        self.assertIn("Invalid partition name", process.stderr)

    def test_example_batch_script(self):
        folder = self.folder()
        (folder / "job.json").write_text(json.dumps(tasks(2)))
        command("env", "--chdir", folder, f"PATH={Path(PROGRAM).parent}:{os.environ['PATH']}",
                "CASIMIR_SLURM_CORES=1", "sbatch", ROOT / "deploy/slurm.sbatch", "job.json",
                "result.json")
        wait_for_empty_queue()
        self.assert_close(xi(json.loads((folder / "result.json").read_text())), xi(run(tasks(2))))


if __name__ == "__main__":
    isolate()
    unittest.main()
