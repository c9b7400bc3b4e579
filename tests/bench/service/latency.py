"""The time of a status request with 50 clients, every worker busy, and large uploads arriving."""
import asyncio
import math
import random
import re
import statistics
import struct
import threading
import time

from harness import Service, gaps, spheres

CLIENTS, SECONDS, PAUSE = 50, 10, 0.05


def sheet_stl(cells):
    """A wavy sheet of 2 cells^2 triangles."""
    def corner(i, j):
        return i, j, math.sin(i / 9) * math.cos(j / 7)
    return struct.pack("<80xI", 2 * cells ** 2) + b"".join(
        struct.pack("<12x9f2x", *corner(i, j), *corner(*second), *corner(*third))
        for i in range(cells) for j in range(cells)
        for second, third in [((i + 1, j), (i + 1, j + 1)), ((i + 1, j + 1), (i, j + 1))])


async def poll(service, job_id, times):
    """A bare client, so that Python's own time counts little."""
    reader, writer = await asyncio.open_connection(service.host, service.port)
    deadline = time.monotonic() + SECONDS
    while time.monotonic() < deadline:
        await asyncio.sleep(random.uniform(0, 2 * PAUSE))
        start = time.perf_counter()
        writer.write(f"GET /v1/jobs/{job_id} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
        head = await reader.readuntil(b"\r\n\r\n")
        body = await reader.readexactly(int(re.search(rb"Content-Length: (\d+)", head)[1]))
        times.append(time.perf_counter() - start)
        assert b'"status":"running"' in body
    writer.close()


async def poll_with_all(service, job_id):
    times = []
    await asyncio.gather(*(poll(service, job_id, times) for _ in range(CLIENTS)))
    return times


def upload_until(service, content, finished):
    while not finished.is_set():
        service.request("DELETE", f"/v1/meshes/{service.upload(content)}")


def report(label, times):
    cuts = statistics.quantiles(times, n=100)
    print(f"  {label}: {len(times)} requests, median {1e3 * cuts[49]:.1f} ms, "
          f"99th percentile {1e3 * cuts[98]:.1f} ms")


def measure():
    content = sheet_stl(400)
    job = spheres(sweep=gaps(*(0.5 + i / 4 for i in range(11))),
                  discretization={"type": "uniform", "sizes": [0.06]},
                  quadrature={"type": "trapezoid", "nodes": 100, "cutoff": 10})
    with Service(checked=False) as service:
        job_id = service.submit(job)
        service.await_progress(job_id, 1)
        report("workers busy", asyncio.run(poll_with_all(service, job_id)))
        finished = threading.Event()
        uploader = threading.Thread(target=upload_until, args=(service, content, finished))
        uploader.start()
        try:
            report(f"and {len(content) / 1e6:.0f} MB uploads",
                   asyncio.run(poll_with_all(service, job_id)))
        finally:
            finished.set()
            uploader.join()
