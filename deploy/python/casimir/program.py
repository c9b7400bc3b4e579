"""Jobs on this machine, by the installed program."""
from __future__ import annotations

import json
import os
import re
import shutil
import signal
import subprocess
import tempfile
from typing import IO, Callable, Iterator, Mapping

from .errors import Error, Failed, Interrupted, Refused, warn_of
from .jobs import Document, Job, plain
from .progress import CLEAR_LINE, ProgressLine
from .result import Result

BAD_INPUT = 2
PREFIX = "casimir: "


def run(job: Job, *, progress: bool | None = None, program: str | os.PathLike[str] | None = None,
        **options: object) -> Result:
    """Computes the job. Ctrl-C cancels it.

    The program is by default that of CASIMIR_PROGRAM, or `casimir` on the PATH. Further keywords
    are its options: `workers=4, data="cache"` stands for `--workers 4 --data cache`.
    """
    with ProgressLine(progress) as line:
        document = perform(command(program, "run", options), job, line.show)
    warn_of(document["warnings"])
    return Result(document)


def estimate(job: Job, *, program: str | os.PathLike[str] | None = None,
             **options: object) -> Document:
    """Checks the job, and predicts its `seconds`, `memory_bytes` and `unknowns`."""
    return perform(command(program, "estimate", options), job, lambda _: None)


def command(program: str | os.PathLike[str] | None, name: str,
            options: Mapping[str, object]) -> list[str]:
    wanted = os.fspath(program or os.environ.get("CASIMIR_PROGRAM") or "casimir")
    path = shutil.which(wanted)
    if not path:
        raise Error(f'There is no program "{wanted}". Install casimir, put its path in '
                    "CASIMIR_PROGRAM, or use a service through casimir.Client(url).")
    if "format" in options:
        raise Refused("There is no option `format` here. Use the result's to_dataframe().")
    return [path, name, *(f"--{key.replace('_', '-')}={value}" for key, value in options.items()
                          if value is not None)]


def adopt_terminal() -> None:
    """In the child, which then gets SIGHUP if this process dies, and so does not outlive it."""
    import fcntl
    import termios
    fcntl.ioctl(2, termios.TIOCSCTTY, 0)


def lines_of(terminal: int) -> Iterator[str]:
    """The messages and the successive progress bars, until the program has ended."""
    rest = b""
    while True:
        try:
            chunk = os.read(terminal, 4096)
        except OSError:  # how Linux ends a terminal's stream
            chunk = b""
        *lines, rest = re.split(b"\r\n|" + re.escape(CLEAR_LINE.encode()), rest + chunk)
        yield from (line.decode(errors="replace") for line in lines if line)
        if not chunk:
            return


def supervise(arguments: list[str], source: IO[bytes], output: IO[bytes],
              show: Callable[[str], None]) -> tuple[int | None, str]:
    """The exit status, or None after Ctrl-C, and the last message.

    The program draws its bar only on a terminal, so it gets one of its own.
    """
    terminal, its_end = os.openpty()
    message = ""
    with open(terminal, "rb"):
        with open(its_end, "wb") as errors:
            process = subprocess.Popen(arguments, stdin=source, stdout=output, stderr=errors,
                                       start_new_session=True, preexec_fn=adopt_terminal)
        try:
            for line in lines_of(terminal):
                if line.startswith("["):
                    show(line)
                elif line.startswith(f"{PREFIX}warning: "):
                    warn_of([line.partition("warning: ")[2]])
                else:
                    message = line.removeprefix(PREFIX)
            return process.wait(), message
        except KeyboardInterrupt:
            process.send_signal(signal.SIGINT)
            for message in lines_of(terminal):
                pass  # a program that is not read would block
            process.wait()
            return None, message
        finally:
            process.kill()
            process.wait()


def perform(arguments: list[str], job: Job, show: Callable[[str], None]) -> Document:
    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as output:
        if isinstance(job, Mapping):
            source.write(json.dumps(plain(job), separators=(",", ":")).encode())
            source.seek(0)
        operand = "-" if isinstance(job, Mapping) else os.fspath(job)
        status, message = supervise([*arguments, "--", operand], source, output, show)
        output.seek(0)
        try:
            document: Document = json.load(output)
        except ValueError:
            document = {}
    if status == 0 and document:
        return document
    known = Result(document) if "bodies" in document else None
    if status is None:
        raise Interrupted(known)
    if status == BAD_INPUT and known is None:
        field, _, rest = message.partition(": ")
        raise Refused(rest, field) if field.startswith("/") and rest else Refused(message)
    raise Failed(message or f"The program ended with status {status}.", known)
