"""What can go wrong."""
from __future__ import annotations

import warnings
from typing import Iterable

from .result import Result


class Error(Exception):
    """The base of this package's errors."""


class Refused(Error):
    """The job or the request was not accepted.

    `field` is the JSON Pointer of the part at fault, such as "/bodies/1/shape/radius", or None.
    `status` is that of HTTP, if a service refused.
    """

    def __init__(self, message: str, field: str | None = None, status: int | None = None) -> None:
        super().__init__(f"{field}: {message}" if field else message)
        self.message, self.field, self.status = message, field, status


class Failed(Error):
    """The job failed, or was cancelled from elsewhere. `result` is what is known, or None."""

    def __init__(self, message: str, result: Result | None = None) -> None:
        super().__init__(message)
        self.result = result


class Unreachable(Error, ConnectionError):
    """The service did not answer, however often it was asked."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C has cancelled the job. `result` is what is known, or None."""

    def __init__(self, result: Result | None = None) -> None:
        super().__init__("The job was cancelled. This exception's `result` is what is known.")
        self.result = result


class CasimirWarning(UserWarning):
    """Something that may be wrong with a result, such as a tolerance that was not met."""


def warn_of(texts: Iterable[str]) -> None:
    """Unlike warnings.warn, it keeps no registry, so a second job with the same fault warns too."""
    for text in texts:
        warnings.warn_explicit(text, CasimirWarning, "casimir", 0)
