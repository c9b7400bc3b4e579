"""Casimir energies and forces between bodies of any shape.

    result = casimir.run(job)              # by the installed program
    result = casimir.Client(url).run(job)  # by a service
    result.column("energy")

A job is a dict with the fields of its JSON, or the path of a JSON file.
"""
from .client import Client
from .errors import CasimirWarning, Error, Failed, Interrupted, Refused, Unreachable
from .program import estimate, run
from .result import Result

__all__ = ["CasimirWarning", "Client", "Error", "Failed", "Interrupted", "Refused", "Result",
           "Unreachable", "estimate", "run"]
