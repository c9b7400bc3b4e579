"""Has a released program fill a data folder, and keeps its database for test_upgrade.py.

usage: CASIMIR_PROGRAM=RELEASED_PROGRAM /usr/bin/python3 -B tests/api/releases/record.py
"""
import gzip
import os
import signal
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent))

from harness import Service, endless, gaps, output, spheres, tasks, wait_for  # noqa: E402
from shapes import OCTAHEDRON, mesh_pair  # noqa: E402


def add_ended_jobs(service):
    service.compute(spheres(name="energy", tolerance=0.03, length_unit="um", sweep=gaps(1, 2),
                            outputs=["force"]))
    service.compute({**mesh_pair(id=service.upload(OCTAHEDRON)), "name": "upload"})
    keyed = service.request("POST", "/v1/jobs", tasks(2, name="keyed"), {"Idempotency-Key": "key"})
    service.result(keyed.json["id"])
    cancelled = service.submit({**endless(), "name": "cancelled"})
    service.request("POST", f"/v1/jobs/{cancelled}/cancel")
    service.await_workers("busy", 0)
    failed = service.submit({**endless(), "name": "failed"})
    for losses in (1, 2, 3):
        service.await_workers("busy", 1)
        for worker in service.workers():
            os.kill(worker, signal.SIGKILL)
        wait_for(lambda: service.metric("tasks_lost_total") == losses)
    service.ending(failed)


def add_queued_job(service):
    """Its only worker never leaves a cluster's queue."""
    srun = Path(service.scratch.name, "srun")
    srun.write_text("#!/bin/sh\nexec cat >/dev/null\n")
    srun.chmod(0o755)
    service.env = {"PATH": f"{srun.parent}:{os.environ['PATH']}", "CASIMIR_EXECUTOR": "slurm"}
    job = mesh_pair(id=service.start().upload(OCTAHEDRON))
    service.submit({**job, "name": "queued", "wavenumbers": [0, 0.5, 1]})


with Service("--workers", 1, checked=False) as released:
    add_ended_jobs(released)
    released.stop()
    released.start().submit_and_hold(tasks(30, 1.0, name="running"), 3)
    released.stop()
    add_queued_job(released)
    released.stop()
    content = (released.data / "casimir.db").read_bytes()
(HERE / f"{output('--version').split()[1]}.db.gz").write_bytes(gzip.compress(content, mtime=0))
