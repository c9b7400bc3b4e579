"""The Slurm executor, with a script in the place of srun."""
import os
import signal
import struct

from harness import ServiceTest, casimir, endless, run, tasks, wait_for, wait_for_end_of, xi

# Notes its arguments, waits while the file `queue` exists, and runs the command.
SRUN = """#!/bin/sh
here=$(dirname "$0")
echo "$* token=$CASIMIR_TOKEN" >> "$here/calls"
while [ -e "$here/queue" ]; do sleep 0.02; done
while [ "${1#-}" != "$1" ]; do shift; done
exec "$@"
"""


class Srun(ServiceTest):
    def setUp(self):
        self.cluster = self.folder()
        self.script("srun", SRUN)
        self.env = {"PATH": f"{self.cluster}:{os.environ['PATH']}", "CASIMIR_EXECUTOR": "slurm"}

    def script(self, name, text):
        (self.cluster / name).write_text(text)
        (self.cluster / name).chmod(0o755)
        return self.cluster / name

    def test_run_passes_the_settings_and_gets_the_local_result(self):
        result = run(tasks(4), "--workers", 2, "--slurm-partition", "short", "--slurm-cores", 2,
                     "--slurm-memory", "1G", "--slurm-time", "1:00", "--slurm-options",
                     "--account=lab  --qos=low", env={**self.env, "CASIMIR_TOKEN": "secret"})
        self.assert_close(xi(result), xi(run(tasks(4))))
        calls = (self.cluster / "calls").read_text().splitlines()
        self.assertLessEqual(len(calls), 2)
        self.assertRegex(calls[0], "--cpus-per-task=2 --mem=1024M --partition=short --time=1:00 "
                                   "--account=lab --qos=low /.*casimir worker token=$")

    def test_queued_allocations_show_as_waiting_and_idle_ones_are_given_back(self):
        (self.cluster / "queue").touch()
        service = self.serve("--workers", 3, "--idle-seconds", 0.2, env=self.env)
        job_id = service.submit(tasks(2))
        wait_for(lambda: service.job(job_id)["progress"]["waiting_workers"] == 2)
        self.assertEqual(service.job(job_id)["status"], "queued")
        (self.cluster / "queue").unlink()
        service.result(job_id)
        wait_for(lambda: not service.workers())

    def test_nothing_stays_in_the_queue(self):
        (self.cluster / "queue").touch()
        service = self.serve("--workers", 2, "--idle-seconds", 1000, env=self.env)
        for end in (lambda: service.request("POST", f"/v1/jobs/{job_id}/cancel"), service.stop,
                    service.kill):
            if service.process.poll() is not None:
                service.start()
            job_id = service.submit(endless())
            service.await_workers("waiting", 2)
            requests = service.workers()
            end()
            wait_for_end_of(requests)

    def test_a_lost_allocation_costs_only_its_task(self):
        service = self.serve("--workers", 2, env=self.env)
        job_id = service.submit(tasks(40))
        service.await_progress(job_id, 1)
        os.kill(service.workers()[0], signal.SIGKILL)
        self.assertEqual(service.result(job_id)["stats"]["nodes_computed"], 40)

    def test_a_worker_of_another_version_is_refused(self):
        field = struct.pack("=Q", 5) + b"0.0.1\n"
        (self.cluster / "hello").write_bytes(b"CSMR" + struct.pack("=IQ", 0, len(field)) + field)
        old = self.script("old", f"#!/bin/sh\ncat {self.cluster}/hello\nexec cat >/dev/null\n")
        process = casimir("run", "-", "--slurm-program", old, job=tasks(1), env=self.env)
        self.assertEqual(process.returncode, 1)
        self.assertIn("version 0.0.1", process.stderr)

    def test_the_job_fails_with_what_srun_said(self):
        self.script("srun", "#!/bin/sh\necho 'srun: error: invalid partition' >&2\nexit 1\n")
        service = self.serve(env=self.env)
        job = service.ending(service.submit(tasks(9)))
        self.assertIn("invalid partition", job["error"]["detail"])
