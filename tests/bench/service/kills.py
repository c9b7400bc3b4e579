"""Kills the service at random moments while jobs arrive and run, and then checks every job."""
import contextlib
import http.client
import random
import sqlite3
import threading
import time

from harness import Service, spheres, wait_for_end_of

KILLS, TOLERANCE = 1000, 1e-3


def energy(result):
    return result["points"][0]["energy"]


def submit_until_killed(service, chance, accepted):
    """Keeps two jobs unfinished, so that kills meet submissions, tasks and endings."""
    with contextlib.suppress(OSError, http.client.HTTPException, ValueError):
        while True:
            jobs = service.get("/v1/jobs?limit=20")["jobs"]
            unfinished = [job["id"] for job in jobs if not job["finished_at"]]
            if len(unfinished) >= 2:
                service.ending(unfinished[-1])
            else:
                job = spheres(chance.uniform(0.5, 3), tolerance=TOLERANCE)
                accepted[service.submit(job)] = job


def measure():
    chance, accepted = random.Random(1), {}
    with Service(checked=False) as service:
        start = time.monotonic()
        service.compute(spheres(0.5, tolerance=TOLERANCE))
        one_job = time.monotonic() - start
        for _ in range(KILLS):
            killer = threading.Timer(chance.uniform(0, 1.5 * one_job), service.kill)
            workers = service.workers()
            killer.start()
            submit_until_killed(service, chance, accepted)
            killer.join()
            wait_for_end_of(workers)
            service.start()
        results = {job_id: service.result(job_id) for job_id in accepted}  # fails if one is lost
        service.stop()
        with contextlib.closing(sqlite3.connect(service.data / "casimir.db")) as database:
            assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert "cache state=" not in service.log and "status=failed" not in service.log
    with Service(checked=False) as undisturbed:
        worst = max(abs(energy(results[job_id]) / energy(undisturbed.compute(job)) - 1)
                    for job_id, job in accepted.items())
    resumed = sum(result["stats"]["nodes_cached"] > 0 for result in results.values())
    print(f"  {KILLS} kills; {len(accepted)} jobs accepted, all done, {resumed} of them resumed")
    print(f"  largest change against an undisturbed run: {worst:.1e} (tolerance {TOLERANCE})")
    assert worst <= TOLERANCE
