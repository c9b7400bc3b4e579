"""The Slurm executor on a real cluster."""
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from cluster import NODES, SKIPPED, Cluster, command, isolate, queue, set_partition, tasks_on
from harness import (PROGRAM, ROOT, ServiceTest, casimir, endless, run, signal_all, spheres, tasks,
                     wait_for, xi)

SLURM = ("--executor", "slurm", "--workers", 2)
# Only the test's own step may empty the queue.
NEVER_IDLE = ("--idle-seconds", 3600)
TASK_COUNT = 40
SPREAD_JOB = tasks(TASK_COUNT, 0.35, tolerance=1e-4)


def wait_for_empty_queue():
    wait_for(lambda: not queue(), "an empty queue")


def past_workers():
    """The partition and the account of each worker that ran, oldest first."""
    return command("squeue", "--noheader", "--states=COMPLETED", "--name=casimir", "--sort=i",
                   "--format=%P,%a").split()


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
        self.assertTrue(self.cluster.start_nodes())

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

    def test_prologs_and_labels_do_no_harm(self):
        service = self.serve(*SLURM, env={"SLURM_LABELIO": "1", "SLURM_UNBUFFEREDIO": "1"})
        self.assertEqual(service.compute(tasks(4))["stats"]["tasks_retried"], 0)
        for text in ("Welcome to the cluster", "Loading modules on n"):
            self.assertIn(f'text="{text}', service.log)

    def test_memory_may_be_asked_for_by_the_core(self):
        service = self.serve(*SLURM, *NEVER_IDLE, "--slurm-options=--mem-per-cpu=1G")
        self.assertEqual(service.compute(tasks(1))["settings"]["limits"]["memory_bytes"],
                         int(0.85 * 2 ** 30))
        self.assertEqual(queue("%m"), ["1G"])

    def test_a_stalled_worker_loses_its_allocation_and_a_busy_one_does_not(self):
        service = self.serve(*SLURM, "--stall-seconds", 2)
        job = service.submit({**endless(), "wavenumbers": [1, 2]})
        service.await_workers("busy", 2)
        allocations = dict(line.split(",") for line in queue("%N,%i"))
        signal_all([task for task, _ in tasks_on("n1")], signal.SIGSTOP)
        wait_for(lambda: allocations["n1"] not in queue("%i") and queue() == ["RUNNING"] * 2)
        self.assertIn(allocations["n2"], queue("%i"))
        self.assertEqual(service.metric("tasks_lost_total"), 1)
        self.assertIn("state=stalled", service.log)
        self.assertEqual(service.summary(job)["status"], "running")

    def test_one_scancel_of_all_workers_costs_one_try(self):
        service = self.serve(*SLURM, *NEVER_IDLE)
        set_partition("main", "DOWN")
        warm_up = service.submit(tasks(2))
        wait_for(lambda: len(queue()) == 2, "two requests")
        job = service.submit({**endless(), "wavenumbers": [1]})
        set_partition("main", "UP")
        service.result(warm_up)
        service.await_workers("idle", 1)
        command("scancel", "--name", "casimir")
        wait_for(lambda: service.log.count("state=lost") == 2, "two losses")
        service.await_workers("busy", 1)
        self.assertNotIn("losses=2", service.log)
        self.assertEqual(service.summary(job)["status"], "running")

    def run_inside_a_job(self, *words):
        """The words start a job of 2 GB in the other partition, whose workers take more."""
        folder = self.folder()
        (folder / "job.json").write_text(json.dumps(tasks(2)))
        before = len(past_workers())
        command("env", "--chdir", folder, f"PATH={Path(PROGRAM).parent}:{os.environ['PATH']}",
                "CASIMIR_SLURM_CORES=1", words[0], "--partition=other", "--account=lab", *words[1:])
        wait_for_empty_queue()
        self.assert_close(xi(json.loads((folder / "result.json").read_text())), xi(run(tasks(2))))
        self.assertEqual(set(past_workers()[before:]), {"other,lab"})

    def test_example_batch_script(self):
        self.run_inside_a_job("sbatch", ROOT / "deploy/slurm.sbatch", "job.json", "result.json")

    def test_run_inside_salloc(self):
        self.run_inside_a_job("salloc", "--quiet", "--mem-per-cpu=2G", "sh", "-c",
                              "casimir run job.json --executor slurm >result.json")

    def test_workers_may_be_steps_of_an_allocation(self):
        printed = command("salloc", "--quiet", "--ntasks=2", "--mem-per-cpu=1G", "sh", "-c",
                          f"echo '{json.dumps(tasks(4))}' | '{PROGRAM}' run - --executor slurm "
                          '--workers $SLURM_NTASKS --slurm-options "--jobid=$SLURM_JOB_ID --exact '
                          '--mem-per-cpu=1G"')
        self.assert_close(xi(json.loads(printed)), xi(run(tasks(4))))

    def test_where_slurmd_cannot_start_these_tests_are_skipped(self):
        """As on a host with cgroup v2, without root and systemd."""
        slurmd = self.folder() / "slurmd"
        slurmd.write_text("#!/bin/sh\necho cannot create cgroup context\nexit 1\n")
        slurmd.chmod(0o755)
        process = subprocess.run(
            [sys.executable, "-B", __file__, "-v", "SlurmTest.test_run_gives_the_local_energy"],
            env={**os.environ, "PATH": f"{slurmd.parent}:{os.environ['PATH']}"},
            capture_output=True, text=True)
        self.assertEqual(process.returncode, SKIPPED, process.stderr)
        self.assertIn("cannot create cgroup context", process.stderr)


if __name__ == "__main__":
    isolate()
    result = unittest.main(exit=False).result
    sys.exit(1 if not result.wasSuccessful() else 0 if result.testsRun else SKIPPED)
