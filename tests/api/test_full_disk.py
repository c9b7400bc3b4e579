"""A full disk pauses the work, and fails none of it."""
import contextlib
import json
import resource
import signal
import subprocess
from pathlib import Path

from harness import PROGRAM, Service, ServiceTest, run, signal_all, tasks, wait_for, xi
from shapes import OCTAHEDRON


def limit_file_size(service, size):
    """To the service, as with a quota, the disk is full wherever a file would pass this size."""
    resource.prlimit(service.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))


def is_paused(service):
    return any(job["progress"]["waiting_for_disk"] for job in service.get("/v1/jobs")["jobs"])


class FullDisk(ServiceTest):
    def mount_disk(self, size):
        """Gives its folder, and the words that start a command where it is mounted."""
        disk = self.folder()
        mount = self.require("unshare", "--map-root-user", "--mount", "sh", "-ec",
                             f'mount -t tmpfs -o size={size} none "$0"; exec "$@"', disk)
        keeper = self.enterContext(subprocess.Popen(
            [*mount, "sh", "-c", "echo; exec cat"], stdin=subprocess.PIPE, stdout=subprocess.PIPE))
        keeper.stdout.readline()
        self.filler = Path(f"/proc/{keeper.pid}/root{disk}/filler")
        return disk, ("nsenter", f"--target={keeper.pid}", "--user", "--mount",
                      "--preserve-credentials")

    def serve_on_disk(self, size):
        disk, launcher = self.mount_disk(size)
        service = Service("--workers", 1, launcher=launcher, checked=False)
        service.data = disk / "data"
        return self.enterContext(service)

    def fill(self):
        with contextlib.suppress(OSError), open(self.filler, "ab", buffering=0) as filler:
            while True:
                filler.write(bytes(1 << 16))

    def assert_health(self, service, status, disk):
        health = service.get("/healthz")
        self.assertEqual((health["status"], health["disk"]), (status, disk))
        self.assertEqual(len(health["warnings"]), status != "ok")

    def test_jobs_wait_and_go_on_while_results_are_read_and_jobs_deleted(self):
        service = self.serve_on_disk("16m")
        finished = [service.submit(tasks(1, gap=gap)) for gap in (2, 3, 4)]
        result = service.result(finished[0])
        service.result(finished[-1])
        job = tasks(100)
        queued = [service.submit_and_hold(job, 1)]
        queued += [service.submit(tasks(40, gap=1 + i / 10)) for i in range(1, 5)]
        self.fill()
        signal_all(service.workers(), signal.SIGCONT)
        wait_for(lambda: is_paused(service))
        self.assert_health(service, "degraded", "full")
        self.assert_problem(service.request("POST", "/v1/meshes", OCTAHEDRON + b"\n" * 10 ** 6),
                            507, "disk is full")
        for end in (lambda: None, service.kill, service.stop):
            end()
            if service.process.poll() is not None:
                self.fill()
                service.start()
            self.fill()
            self.assertEqual(service.result(finished[0]), result)
            self.assertEqual(service.request("DELETE", f"/v1/jobs/{finished.pop()}").status, 204)
        self.assertEqual(service.request("POST", f"/v1/jobs/{queued.pop()}/cancel").status, 200)

        self.filler.unlink()
        self.assertEqual([service.ending(job_id)["status"] for job_id in queued], ["done"] * 4)
        self.assert_close(xi(service.result(queued[0])), xi(run(job)))
        self.assert_health(service, "ok", "ok")
        self.assertNotIn("status=failed", service.log)

    def test_with_no_space_and_no_reserve_the_service_starts_to_be_read(self):
        service = self.serve_on_disk("4m")
        job_id = service.submit(tasks(1))
        result = service.result(job_id)
        service.stop()
        (self.filler.parent / "data" / "casimir.reserve").unlink()
        self.fill()
        self.assertEqual(service.start().result(job_id), result)
        self.assert_health(service, "degraded", "full")
        self.filler.unlink()
        service.compute(tasks(2))

    def test_subspaces_give_their_space_to_results(self):
        service = self.serve_on_disk("80m")
        service.compute(tasks(12, 0.3))
        cached = service.metric("cache_bytes")
        self.fill()
        for mesh in range(3):
            service.upload(OCTAHEDRON + b"\n" * (int(cached) // 6 + mesh))
        self.assertLess(service.metric("cache_bytes"), cached)

    def test_a_nearly_full_disk_is_kept_for_results(self):
        disk, launcher = self.mount_disk("1m")
        process = subprocess.run([*launcher, PROGRAM, "run", "-", "--data", disk], text=True,
                                 input=json.dumps(tasks(30, 0.4)), capture_output=True, timeout=120)
        self.assertEqual(process.returncode, 0, process.stderr)

    def test_a_run_on_a_full_disk_says_so_and_goes_on_or_can_be_interrupted(self):
        for interrupted in (False, True):
            disk, launcher = self.mount_disk("4m")
            subprocess.run([*launcher, PROGRAM, "run", "-", "--data", disk], text=True, check=True,
                           input=json.dumps(tasks(1)), capture_output=True, timeout=120)
            self.fill()
            process = self.start_run(tasks(4), "--data", disk, launcher=launcher, text=True,
                                     stdout=subprocess.PIPE, stderr=subprocess.PIPE)
            self.assertTrue(any("the disk is full" in line for line in process.stderr))
            if interrupted:
                process.terminate()
            else:
                self.filler.unlink()
            values = xi(json.loads(process.communicate(timeout=120)[0]))
            self.assertEqual(process.returncode, 143 if interrupted else 0)
            self.assertEqual((values[0] is None, None in values), (False, interrupted))

    def test_a_quota_pauses_a_job_too(self):
        service = self.serve("--workers", 1)
        running = service.submit_and_hold(tasks(30), 2)
        limit_file_size(service, 16000)  # less than one page of the database
        signal_all(service.workers(), signal.SIGCONT)
        wait_for(lambda: is_paused(service))
        self.assert_health(service, "degraded", "full")
        self.assert_problem(service.request("POST", "/v1/jobs", tasks(2)), 507, "disk is full")
        limit_file_size(service, resource.RLIM_INFINITY)
        self.assertEqual(service.result(running)["stats"]["nodes_computed"], 30)
        self.assert_health(service, "ok", "ok")
        service.stop()
        self.assert_sound(service.data)

    def test_a_quota_too_small_for_subspaces_still_takes_results(self):
        service = self.serve()
        limit_file_size(service, 600_000)
        self.assertEqual(service.compute(tasks(12, 0.3))["stats"]["nodes_computed"], 12)
