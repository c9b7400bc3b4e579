"""The Slurm executor, with a script in the place of srun."""
import os
import signal
import struct

from harness import (PROGRAM, ServiceTest, casimir, endless, run, signal_all, tasks, wait_for,
                     wait_for_end_of, xi)

# Notes its arguments, waits while the file `queue` exists, and runs the command.
SRUN = """#!/bin/sh
here=$(dirname "$0")
echo "$* token=$CASIMIR_TOKEN" >> "$here/calls"
while [ -e "$here/queue" ]; do sleep 0.02; done
while [ "${1#-}" != "$1" ]; do shift; done
[ ! -e "$here/prolog" ] || cat "$here/prolog"
env | grep ^SLURM_ > "$here/variables"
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

    def test_memory_in_the_options_takes_the_place_of_the_setting(self):
        for option in ("--mem-per-cpu=500", "--mem-per-cpu 500M", "--mem=1000M"):
            # The stand-in for srun would take a value apart from its option for the command.
            self.script("srun", SRUN.replace('"${1#-}"', '"${1#[-5]}"'))
            result = run(tasks(1), "--slurm-cores", 2, f"--slurm-options={option}", env=self.env)
            call = (self.cluster / "calls").read_text().splitlines()[-1]
            self.assertEqual(call.count("--mem"), 1)
            self.assertEqual(result["settings"]["limits"]["memory_bytes"], 850 << 20)

    def test_inside_a_job_workers_keep_its_account_and_lose_its_shape(self):
        kept = {"SLURM_CONF": "/site.conf", "SLURM_CONSTRAINT": "avx2"}
        run(tasks(1), "--slurm-partition", "chosen", env={
            **self.env, **kept, "SLURM_JOB_ID": "7", "SLURM_NTASKS": "4", "SLURM_MEM_PER_CPU": "1",
            "SLURM_JOB_PARTITION": "other", "SLURM_JOB_ACCOUNT": "lab", "SLURM_JOB_QOS": "low"})
        self.assertRegex((self.cluster / "calls").read_text(),
                         "--partition=other --account=lab --qos=low .*--partition=chosen")
        self.assertCountEqual((self.cluster / "variables").read_text().split(),
                              [f"{name}={value}" for name, value in kept.items()])

    def test_text_before_the_greeting_is_logged_and_skipped(self):
        (self.cluster / "prolog").write_text("Welcome to CSMR\n" + "x" * 500 + "\nno line end, CSM")
        service = self.serve(env=self.env)
        self.assertEqual(service.compute(tasks(1))["stats"]["tasks_retried"], 0)
        self.assertIn('text="Welcome to CSMR', service.log)
        self.assertIn('text="no line end, CSM"', service.log)

    def test_text_after_the_greeting_is_quoted_in_the_failure(self):
        noisy = self.script("noisy", f'#!/bin/sh\n{PROGRAM} worker </dev/null\n'
                                     'sleep 0.2; echo "quota of /scratch exceeded"; exec cat\n')
        process = casimir("run", "-", "--slurm-program", noisy, job=tasks(1), env=self.env)
        self.assertEqual(process.returncode, 1)
        self.assertIn("quota of /scr", process.stderr)

    def test_workers_that_end_one_after_another_cost_a_task_one_try(self):
        (self.cluster / "queue").touch()
        service = self.serve("--workers", 4, env=self.env)
        warm_up = service.submit(tasks(4))
        service.await_workers("waiting", 4)
        blocker = service.submit({**endless(), "wavenumbers": [1]})
        (self.cluster / "queue").unlink()
        service.result(warm_up)
        service.await_workers("idle", 3)
        doomed = service.workers()
        signal_all(doomed, signal.SIGSTOP)
        job_id = service.submit(tasks(1, gap=2))
        service.await_workers("busy", 2)
        for worker in doomed:
            os.kill(worker, signal.SIGKILL)
            wait_for(lambda: f"pid={worker} state=lost" in service.log)
        self.assertEqual(service.ending(job_id)["status"], "done")
        self.assertEqual(service.summary(blocker)["status"], "running")
        self.assertGreaterEqual(service.metric("tasks_lost_total"), 4)
        self.assertNotIn("losses=2", service.log)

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
