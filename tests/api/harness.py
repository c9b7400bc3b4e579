"""Starts the real program, and talks to it on loopback.

    with Service("--workers", 1) as service:
        result = service.compute(spheres())
"""
import contextlib
import http.client
import json
import os
import re
import signal
import sqlite3
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

import contract

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.path.abspath(os.environ.get("CASIMIR_PROGRAM", ROOT / "build" / "casimir"))
PATIENCE = 120  # seconds; only a failing test waits this long
UNFINISHED = ("queued", "running")


def environment(variables=None):
    """This process's, without its settings for the program."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("CASIMIR_")}
    return {**kept, **(variables or {})}


def casimir(*arguments, job=None, env=None, **options):
    """Runs a command to its end, with the job on standard input."""
    return subprocess.run([PROGRAM, *map(str, arguments)], input=json.dumps(job) if job else "",
                          capture_output=True, encoding="utf-8", env=environment(env),
                          timeout=PATIENCE, **options)


def output(*arguments, **options):
    """What a command prints. It must succeed."""
    process = casimir(*arguments, **options)
    assert process.returncode == 0, process.stderr
    return process.stdout


def document(kind, *arguments, **options):
    """What a command prints, held to the schema of that kind."""
    value = json.loads(output(*arguments, **options))
    contract.check_document(kind, value)
    return value


def run(job, *arguments, **options):
    """The result of `casimir run`."""
    return document("result", "run", "-", *arguments, job=job, **options)


def wait_for(condition, what="the condition"):
    """Polls until the condition gives something true, and returns that."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"{what} never came"
        time.sleep(0.01)
    return value


def query(folder, sql, *parameters):
    """Runs one statement on the database of a data folder."""
    with contextlib.closing(sqlite3.connect(folder / "casimir.db")) as database, database:
        return database.execute(sql, parameters).fetchall()


def process_status(pid):
    """The fields of /proc/PID/stat from the state on; None once the process has ended."""
    try:
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return None
    return fields if fields and fields[0] not in "ZX" else None


def children(parent):
    return [int(pid) for pid in os.listdir("/proc")
            if pid.isdigit() and (status := process_status(pid)) and int(status[1]) == parent]


def wait_for_end_of(pids):
    wait_for(lambda: not any(map(process_status, pids)), "the end of the workers")


def signal_all(pids, number):
    for pid in pids:
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, number)


def spheres(gap=1.0, **fields):
    ball = {"type": "sphere", "radius": 1}
    return {"bodies": [{"name": "a", "shape": ball},
                       {"name": "b", "shape": ball, "position": [2 + gap, 0, 0]}],
            "discretization": {"type": "elements"}, **fields}


def tasks(count, size=0.7, **fields):
    """A job of exactly that many tasks, each brief at the default mesh size."""
    return spheres(discretization={"type": "uniform", "sizes": [size]},
                   wavenumbers=[2 * i / count for i in range(count)], **fields)


def gaps(*values):
    return {"type": "gap", "body": "b", "direction": [1, 0, 0], "values": list(values)}


def endless():
    """A job whose every task outlasts a test."""
    return tasks(8, 0.08, solver={"method": "dense"}, sweep=gaps(*(1 + i / 10 for i in range(16))))


def xi(result):
    return [node["value"] for point in result["points"] for node in point["xi"]]


class Reply:
    def __init__(self, response):
        self.status, self.headers, self.body = response.status, response.headers, response.read()

    @property
    def text(self):
        return self.body.decode()

    @property
    def json(self):
        return json.loads(self.text)


class Service:
    """A daemon on a free port, with a data folder of its own that outlasts stop() and kill().

    Every request and reply is held to the OpenAPI document, unless `checked` is false.
    """

    def __init__(self, *arguments, env=None, checked=True, launcher=(), **process_options):
        self.scratch = tempfile.TemporaryDirectory()
        self.data = Path(self.scratch.name, "data")
        self.log_file = Path(self.scratch.name, "log")
        self.arguments, self.env, self.checked = arguments, env or {}, checked
        self.process_options, self.process, self.launcher = process_options, None, launcher

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        with self.scratch:
            if self.process.poll() is None:
                self.stop()

    def start(self):
        with self.log_file.open("a") as log:
            self.process = subprocess.Popen(
                [*self.launcher, PROGRAM, "serve", "--port", "0", "--data", self.data,
                 *map(str, self.arguments)],
                stdout=subprocess.PIPE, stderr=log, text=True, env=environment(self.env),
                **self.process_options)
        with self.process.stdout as output:
            ready = re.fullmatch(r"listening on (http://(.+):(\d+))\n", output.readline())
        assert ready, self.log
        self.url, self.host, self.port = ready[1], ready[2], int(ready[3])
        return self

    def stop(self):
        self.process.send_signal(signal.SIGTERM)
        assert self.process.wait(PATIENCE) == 0, self.log[-3000:]
        assert not re.search("Sanitizer|runtime error", self.log), self.log[-3000:]

    def kill(self):
        self.process.kill()
        self.process.wait()

    @property
    def log(self):
        return self.log_file.read_text()

    def workers(self):
        return children(self.process.pid)

    def connect(self):
        return http.client.HTTPConnection(self.host, self.port, timeout=PATIENCE + 10)

    def request(self, method, target, body=None, headers=None):
        """A dictionary is sent as JSON. A header given as None is left out."""
        if isinstance(body, dict):
            body = json.dumps(body).encode()
        token = self.env.get("CASIMIR_TOKEN")
        headers = {"Authorization": token and f"Bearer {token}", **(headers or {})}
        connection = self.connect()
        try:
            connection.request(method, target, body,
                               {name: value for name, value in headers.items() if value})
            reply = Reply(connection.getresponse())
        finally:
            connection.close()
        if self.checked:
            contract.check(method, target, body, reply)
        return reply

    def get(self, target):
        reply = self.request("GET", target)
        assert reply.status == 200, reply.text
        return reply.json

    def submit(self, job):
        reply = self.request("POST", "/v1/jobs", job)
        assert reply.status == 201, reply.text
        return reply.json["id"]

    def upload(self, content):
        reply = self.request("POST", "/v1/meshes", content)
        assert reply.status in (200, 201), reply.text
        return reply.json["id"]

    def job(self, job_id):
        return self.get(f"/v1/jobs/{job_id}")

    def summary(self, job_id):
        """The job without its spec and result, which take long to validate when they are large."""
        return next(job for job in self.get("/v1/jobs?limit=1000")["jobs"] if job["id"] == job_id)

    def await_progress(self, job_id, done):
        wait_for(lambda: self.summary(job_id)["progress"]["done"] >= done, "progress")

    def submit_and_hold(self, job, done):
        """Lets the only worker run in short spurts until that many tasks are stored, and leaves it
        stopped. So the job is under way, however fast the machine is."""
        def only_worker():
            workers = self.workers()  # the last job's may still be ending beside it
            return len(workers) == 1 and workers
        [worker] = wait_for(only_worker)
        wait_for(lambda: f"pid={worker} state=ready" in self.log)
        os.kill(worker, signal.SIGSTOP)
        job_id = self.submit(job)

        def spurt():
            os.kill(worker, signal.SIGCONT)
            time.sleep(0.01)
            os.kill(worker, signal.SIGSTOP)
            return self.summary(job_id)["progress"]["done"] >= done
        wait_for(spurt, "progress")
        return job_id

    def ending(self, job_id):
        return self.get(f"/v1/jobs/{job_id}?wait={PATIENCE}")

    def result(self, job_id):
        return self.get(f"/v1/jobs/{job_id}/result?wait={PATIENCE}")

    def compute(self, job):
        return self.result(self.submit(job))

    def metric(self, name):
        lines = self.request("GET", "/metrics").text.splitlines()
        return float(dict(line.rsplit(" ", 1) for line in lines)[f"casimir_{name}"])

    def await_workers(self, state, count):
        wait_for(lambda: self.metric(f'workers{{state="{state}"}}') == count,
                 f"{count} {state} workers")


class ServiceTest(unittest.TestCase):
    def serve(self, *arguments, **options):
        return self.enterContext(Service(*arguments, **options))

    def folder(self):
        return Path(self.enterContext(tempfile.TemporaryDirectory()))

    def start_run(self, job, *arguments, launcher=(), env=None, **options):
        """`casimir run` in the background."""
        path = self.folder() / "job.json"
        path.write_text(json.dumps(job))
        process = self.enterContext(subprocess.Popen(
            [*launcher, PROGRAM, "run", path, *map(str, arguments)], env=environment(env),
            **options))
        self.addCleanup(process.kill)
        return process

    def require(self, *launcher):
        """Skips the test unless a command can be run behind these words. Returns them."""
        if subprocess.run([*launcher, "true"], capture_output=True).returncode:
            self.skipTest("namespaces are not allowed here")
        return launcher

    def assert_sound(self, folder):
        self.assertEqual(query(folder, "PRAGMA integrity_check"), [("ok",)])
        self.assertEqual(query(folder, "PRAGMA foreign_key_check"), [])

    def assert_close(self, values, expected, tolerance=1e-3):
        self.assertEqual(len(values), len(expected))
        for value, wanted in zip(values, expected):
            self.assertLessEqual(abs(value - wanted), tolerance * abs(wanted))

    def assert_refused(self, words, *arguments, **options):
        """The command takes its input for bad, and says these words."""
        process = casimir(*arguments, **options)
        self.assertEqual((process.returncode, process.stdout), (2, ""), process.stderr)
        self.assertIn(words, process.stderr)

    def assert_problem(self, reply, status, *words):
        self.assertEqual(reply.status, status, reply.text[:500])
        for word in words:
            self.assertIn(word, reply.json["detail"])
