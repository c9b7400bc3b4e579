"""Wall time and peak memory of a whole process with its children."""
import os
import resource
import subprocess
import tempfile
import threading
import time
from pathlib import Path
from typing import NamedTuple

SAMPLE_SECONDS = 0.02
# A run this long is steady enough, and too dear to repeat.
REPEAT_SECONDS = 20


class Timing(NamedTuple):
    seconds: float
    memory_bytes: float  # of all its processes together
    largest_bytes: float  # of the largest one
    output: str
    cpu_seconds: float  # of all its processes together


def resident_bytes(process):
    """Of a process and of each of its descendants."""
    folder = Path(f"/proc/{process}")
    try:
        own = int((folder / "statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
        children = (folder / f"task/{process}/children").read_text().split()
    except OSError:
        return [0]  # it has just ended
    return [own, *(size for child in children for size in resident_bytes(child))]


def time_process(command):
    samples, ended = [], threading.Event()

    def sample():
        while not ended.wait(SAMPLE_SECONDS):
            samples.append(resident_bytes(child.pid))

    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        child = subprocess.Popen(command, stdout=output, stderr=errors)
        threading.Thread(target=sample, daemon=True).start()
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - started
        ended.set()
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if child.returncode:
            raise subprocess.CalledProcessError(child.returncode, command, stderr=errors.read())
        # The kernel's peak is exact, but starts from this script's own.
        if not samples or usage.ru_maxrss > resource.getrusage(resource.RUSAGE_SELF).ru_maxrss:
            samples.append([1024 * usage.ru_maxrss])
        return Timing(seconds, max(map(sum, samples)), max(map(max, samples)), output.read(),
                      usage.ru_utime + usage.ru_stime)


def fastest(measure, repeats, seconds_of=lambda timing: timing.seconds):
    """The quickest of several calls: noise only ever adds time."""
    found = [measure()]
    while len(found) < repeats and seconds_of(found[0]) < REPEAT_SECONDS:
        found.append(measure())
    return min(found, key=seconds_of)
