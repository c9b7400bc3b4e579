"""Jobs on a service."""
from __future__ import annotations

import hashlib
import json
import os
import time
import uuid
from pathlib import Path
from urllib.parse import quote, urlencode

from . import jobs
from .connection import Connection
from .errors import Failed, Interrupted, Refused, Unreachable, warn_of
from .jobs import Document, Job
from .progress import ProgressLine, progress_text
from .result import Result

UNNAMED_SOURCE = "the posted table"  # the service's words for a file that cites nothing


def job_path(job_id: str) -> str:
    return f"/v1/jobs/{quote(job_id, safe='')}"


def result_of(job: Document) -> Result | None:
    return Result(job["result"], job["id"]) if job["result"] else None


class Client:
    """The service at `url`. The token is by default that of CASIMIR_TOKEN.

    A request whose connection is lost is repeated for up to `retry_seconds`.
    """

    def __init__(self, url: str, token: str | None = None, *, retry_seconds: float = 600) -> None:
        self._connection = Connection(url, token or os.environ.get("CASIMIR_TOKEN"), retry_seconds)
        self._warned: dict[str, list[str]] = {}  # by job id, what `submit` has issued

    def __repr__(self) -> str:
        return f"Client({self._connection.url!r})"

    def run(self, job: Job, *, progress: bool | None = None) -> Result:
        """Submits the job and waits for its result. Ctrl-C cancels it."""
        return self.wait(self.submit(job), progress=progress)

    def estimate(self, job: Job) -> Document:
        """Checks the job, and predicts its `seconds`, `memory_bytes` and `unknowns`."""
        return dict(self._connection.call("/v1/estimate", self._prepare(job)))

    def submit(self, job: Job) -> str:
        """Queues the job, and returns its id."""
        request = "/v1/jobs", self._prepare(job), {"Idempotency-Key": uuid.uuid4().hex}
        try:
            accepted = self._connection.call(*request)
        except KeyboardInterrupt:
            # The job may have arrived, and only the same request can tell its id.
            with self._connection.hurried():
                raise Interrupted(self.cancel(self._connection.call(*request)["id"])) from None
            raise
        self._warned[accepted["id"]] = accepted.get("warnings", [])
        warn_of(self._warned[accepted["id"]])
        return str(accepted["id"])

    def status(self, job_id: str) -> Document:
        """The job as the service describes it, with its `status` and `progress`."""
        return dict(self._connection.call(job_path(job_id)))

    def wait(self, job_id: str, *, timeout: float | None = None, progress: bool | None = None,
             cancel_on_interrupt: bool = True) -> Result:
        """The job's result. After `timeout` seconds it raises TimeoutError, and the job goes on."""
        try:
            job = self._follow(job_id, timeout, progress)
        except Unreachable as error:
            raise Unreachable(f"{error} The job goes on: wait({job_id!r}) follows it.") from None
        except KeyboardInterrupt:
            if cancel_on_interrupt:
                with self._connection.hurried():
                    raise Interrupted(self.cancel(job_id)) from None
            raise
        result = result_of(job)
        if job["status"] != "done" or result is None:
            raise Failed(job["error"]["detail"] if job["error"] else "The job was cancelled.",
                         result)
        warned = self._warned.pop(job_id, [])
        warn_of(text for text in result["warnings"] if text not in warned)
        return result

    def cancel(self, job_id: str) -> Result | None:
        """Stops the job unless it has ended, and returns what is known of its result."""
        try:
            return result_of(self._connection.call(f"{job_path(job_id)}/cancel", b""))
        except Refused as error:
            if error.status != 409:
                raise
        return result_of(self.status(job_id))

    def _follow(self, job_id: str, timeout: float | None, progress: bool | None) -> Document:
        start = time.monotonic()
        with ProgressLine(progress) as line:
            while True:
                has_time = timeout is None or time.monotonic() - start < timeout
                job: Document = self._connection.call(f"{job_path(job_id)}?wait={int(has_time)}",
                                                      report=line.show)
                if job["status"] not in ("queued", "running"):
                    return job
                if not has_time:
                    raise TimeoutError(f"Job {job_id} is still {job['status']}.")
                line.show(progress_text(job))

    def _prepare(self, job: Job) -> bytes:
        """The service reads no files, so meshes are uploaded and tables are written out."""
        document, folder = jobs.load(job)
        uploads: dict[Path, str] = {}
        for part, pointer in list(jobs.objects(document)):
            if jobs.names_mesh_file(part):
                path = folder / part.pop("file")
                part["id"] = uploads[path] = uploads.get(path) or self._upload(path, pointer)
            elif jobs.names_table_file(part):
                jobs.inline_table(part, self._read_table(part["table"], folder, pointer))
        return json.dumps(document, separators=(",", ":")).encode()

    def _post_file(self, target: str, path: Path, content: bytes, field: str) -> Document:
        try:
            return dict(self._connection.call(target, content))
        except Refused as error:
            if error.status not in (400, 413):
                raise
            raise Refused(f'"{path}": {error.message}', field, error.status) from None

    def _upload(self, path: Path, shape: str) -> str:
        content = jobs.read_file(path, f"{shape}/file")
        try:
            report = self._connection.call(f"/v1/meshes/{hashlib.sha256(content).hexdigest()}")
        except Refused as error:
            if error.status != 404:
                raise
            target = f"/v1/meshes?{urlencode({'name': path.name})}"
            report = self._post_file(target, path, content, f"{shape}/file")
        return str(report["id"])

    def _read_table(self, table: Document, folder: Path, material: str) -> Document:
        path, field, columns = folder / table["file"], f"{material}/table", table.get("columns", [])
        if not isinstance(columns, list):
            raise Refused('Give a list, such as ["nm", "n", "k"].', f"{field}/columns")
        query = f"?{urlencode({'columns': ','.join(map(str, columns))})}" if columns else ""
        report = self._post_file(f"/v1/materials/evaluate{query}", path,
                                 jobs.read_file(path, f"{field}/file"), f"{field}/file")
        found: Document = report["material"]
        if "table" not in found:  # a job repeats the warnings of rows, but not those of a formula
            warn_of(report["warnings"])
        is_cited = report["source"] != UNNAMED_SOURCE
        return {**found, "source": report["source"] if is_cited else table["file"]}
