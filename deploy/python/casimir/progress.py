"""One line that shows how far a job has come."""
from __future__ import annotations

import sys
from typing import Any, Mapping

BAR_WIDTH = 30
CLEAR_LINE = "\r\033[K"


def in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def duration(seconds: float) -> str:
    for name, length in (("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.0f} {name}"
    return f"{max(seconds, 2):.0f} seconds"


def progress_text(job: Mapping[str, Any]) -> str:
    """For a job of a service, in the form that the program prints."""
    progress = job["progress"]
    done, total, left = progress["done"], progress["total"], progress["eta_seconds"]
    bar = "#" * (BAR_WIDTH * done // max(total, 1))
    notes = [job["status"] == "queued" and "queued",
             left is not None and f"{duration(left)} left",
             progress.get("waiting_workers") and f"{progress['waiting_workers']} waiting for Slurm",
             progress.get("waiting_for_disk") and "paused: the disk is full or failing"]
    return f"[{bar:-<{BAR_WIDTH}}] {done}/{total}" + "".join(f", {note}" for note in notes if note)


class ProgressLine:
    """It is rewritten in place, and gone at the end. By default it stays out of files and pipes."""

    def __init__(self, wanted: bool | None) -> None:
        self._notebook = in_notebook()
        self._terminal = sys.stderr is not None and sys.stderr.isatty()
        self._wanted = (self._notebook or self._terminal) if wanted is None else wanted
        self._text = ""
        self._output: Any = None

    def __enter__(self) -> ProgressLine:
        return self

    def __exit__(self, *_: object) -> None:
        self.show("")

    def show(self, text: str) -> None:
        if not self._wanted or text == self._text:
            return
        self._text = text
        if self._output:
            self._output.update({"text/plain": text}, raw=True)
        elif self._notebook:
            from IPython.display import display
            self._output = display({"text/plain": text}, raw=True, display_id=True)
        elif self._terminal:
            print(CLEAR_LINE + text, end="", file=sys.stderr, flush=True)
        elif text:
            print(text, file=sys.stderr, flush=True)
