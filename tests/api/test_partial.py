"""A job that is running, cancelled, failed or interrupted gives what it knows."""
import csv
import json
import os
import signal
import subprocess
import sys

import contract
from harness import (PROGRAM, ServiceTest, children, endless, query, run, signal_all, tasks,
                     wait_for, xi)

JOB = tasks(30)
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
# Passes on the frames of a job and three tasks, and ends when the fourth comes.
RELAY = """import struct, sys
for _ in range(4):
    header = sys.stdin.buffer.read(16)
    sys.stdout.buffer.write(header + sys.stdin.buffer.read(struct.unpack("=8xQ", header)[0]))
    sys.stdout.flush()
sys.stdin.buffer.read(1)
"""


def known(result):
    return [value for value in xi(result) if value is not None]


class Partial(ServiceTest):
    @classmethod
    def setUpClass(cls):
        cls.expected = xi(run(JOB))

    def assert_part_of_the_whole(self, result, count):
        contract.check_document("result", result)
        pairs = [pair for pair in zip(xi(result), self.expected) if pair[0] is not None]
        self.assertTrue(result["provisional"])
        self.assertEqual(len(pairs), count)
        self.assert_close(*zip(*pairs))

    def assert_job_keeps_its_values(self, service, job_id):
        address = f"/v1/jobs/{job_id}/result"
        job = service.job(job_id)
        service.kill()
        self.assertEqual(service.start().get(address + "?partial=true"), job["result"])
        [(stored,)] = query(service.data, "SELECT count(*) FROM node_values")
        self.assert_part_of_the_whole(job["result"], stored)
        self.assertEqual(job["progress"]["done"], stored)
        sheet = service.request("GET", address + ".csv?partial=true").text
        self.assertEqual([(float(row["xi"]), row["provisional"])
                          for row in csv.DictReader(sheet.splitlines()) if row["xi"]],
                         [(value, "true") for value in known(job["result"])])
        for query_text in ("", "?partial=false"):
            self.assert_problem(service.request("GET", address + query_text), 409, "partial=true")
        self.assert_problem(service.request("GET", address + "?partial=yes"), 400)

    def test_a_cancelled_job_keeps_its_very_last_values(self):
        service = self.serve("--workers", 1)
        job_id = service.submit_and_hold(JOB, 3)
        self.assertTrue(service.get(f"/v1/jobs/{job_id}/result?partial=true")["provisional"])
        service.request("POST", f"/v1/jobs/{job_id}/cancel")
        self.assert_job_keeps_its_values(service, job_id)

    def test_a_failed_job_keeps_its_values(self):
        service = self.serve("--workers", 1, "--executor", "slurm", env=self.failing_cluster())
        job_id = service.submit(JOB)
        self.assertEqual(service.ending(job_id)["status"], "failed")
        self.assert_job_keeps_its_values(service, job_id)

    def failing_cluster(self):
        """Its first worker is cut off after three tasks, and there is no second."""
        folder = self.folder()
        (folder / "relay.py").write_text(RELAY)
        (folder / "srun").write_text(
            f'#!/bin/sh\nmkdir "{folder}/used" || exit 1\n'
            f'"{sys.executable}" "{folder}/relay.py" | "{PROGRAM}" worker\n')
        (folder / "srun").chmod(0o755)
        return {"PATH": f"{folder}:{os.environ['PATH']}"}

    def test_a_failed_run_prints_its_values(self):
        process = self.start_run(JOB, "--executor", "slurm", "--workers", 1,
                                 env=self.failing_cluster(), **PIPES)
        result = json.loads(process.communicate()[0])
        self.assertEqual(process.returncode, 1)
        self.assert_part_of_the_whole(result, 3)

    def test_an_interrupted_run_prints_its_values(self):
        job = {**endless(), "wavenumbers": [1e6, 1]}  # the first decays to nothing, at once
        for number in (signal.SIGINT, signal.SIGTERM):
            data = self.folder()
            run({**job, "wavenumbers": [1e6]}, "--data", data)
            process = self.start_run({**job, "limits": {"seconds": 0.1}}, "--workers", 1,
                                     "--data", data, **PIPES)
            self.assertIn("limits.seconds", process.stderr.readline())
            signal_all([process.pid] * 2, number)
            result = json.loads(process.communicate()[0])
            self.assertEqual(process.returncode, 128 + number)
            self.assertTrue(result["provisional"])
            self.assertEqual(len(known(result)), len(result["points"]))

    def test_a_redirected_run_reports_its_progress(self):
        process = self.start_run(endless(), "--workers", 1, **PIPES)
        signal_all(wait_for(lambda: children(process.pid)), signal.SIGSTOP)
        line = next(line for line in process.stderr if "warning" not in line)
        self.assertRegex(line, r"^casimir: 0/\d+ tasks done, .* left\n$")

    def test_as_process_1_a_command_stops(self):
        launcher = self.require("unshare", "--map-root-user", "--pid", "--kill-child")
        process = self.start_run({**endless(), "limits": {"seconds": 0.1}}, "--workers", 1,
                                 launcher=launcher, **PIPES)
        process.stderr.readline()
        signal_all(children(process.pid), signal.SIGTERM)
        self.assertTrue(json.loads(process.communicate()[0])["provisional"])
        self.assertEqual(process.returncode, 143)

        with subprocess.Popen([*launcher, PROGRAM, "estimate", "-"], stdin=subprocess.PIPE) as idle:
            wait_for(lambda: signal_all(children(idle.pid), signal.SIGINT) or idle.poll())
            self.assertEqual(idle.returncode, 130)
