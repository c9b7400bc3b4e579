"""Jobs as Python gives them, and the files that they name."""
from __future__ import annotations

import json
import math
import os
from pathlib import Path
from typing import Any, Dict, Iterator, Mapping, Union

from .errors import Refused

Document = Dict[str, Any]
Job = Union[Mapping[str, Any], str, "os.PathLike[str]"]

RADIANS_PER_SECOND_PER_EV = 2 * math.pi * 1.602176634e-19 / 6.62607015e-34


def below(pointer: str, key: object) -> str:
    return f"{pointer}/{str(key).replace('~', '~0').replace('/', '~1')}"


def plain(value: Any, pointer: str = "") -> Any:
    """A copy in JSON's own types. Arrays, tuples and ranges become lists, and paths text."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item, below(pointer, key)) for key, item in value.items()}
    if isinstance(value, (list, tuple, range)):
        return [plain(item, below(pointer, index)) for index, item in enumerate(value)]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, float) and not math.isfinite(value):
        raise Refused(f"A number must be finite, not {value}.", pointer)
    if value is None or isinstance(value, (str, int, float)):
        return value
    raise Refused(f"JSON has no {type(value).__name__}. Use numbers, text, lists and dicts.",
                  pointer)


def read_file(path: Path, field: str | None = None) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise Refused(f'Cannot read "{path}": {error.strerror}.', field) from None


def load(job: Job) -> tuple[Any, Path]:
    """A copy of the job, and the folder to which its files are relative."""
    if isinstance(job, Mapping):
        return plain(job), Path()
    path = Path(job)
    try:
        return plain(json.loads(read_file(path))), path.parent
    except ValueError as error:
        raise Refused(f'"{path}" is not JSON: {error}.') from None


def objects(value: Any, pointer: str = "") -> Iterator[tuple[Document, str]]:
    """Every object within a job, with its JSON Pointer."""
    if isinstance(value, dict):
        yield value, pointer
        for key, item in value.items():
            yield from objects(item, below(pointer, key))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            if isinstance(item, dict):
                yield from objects(item, below(pointer, index))


def names_mesh_file(part: Document) -> bool:
    return part.get("type") == "mesh" and isinstance(part.get("file"), str) and "id" not in part


def names_table_file(part: Document) -> bool:
    table = part.get("table")
    return isinstance(table, dict) and isinstance(table.get("file"), str) and "rows" not in table


def inline_table(material: Document, found: Document) -> None:
    """Puts what the service found in a table's file in the place of the file's name.

    That is rows or, for a Sellmeier formula, a constant and Lorentz terms in eV, which add to the
    material's own.
    """
    table = material["table"]
    material.setdefault("source", found["source"])
    del table["file"]
    table.pop("columns", None)
    table.update(found.get("table", {}))
    if not table:
        del material["table"]
    scale = RADIANS_PER_SECOND_PER_EV if material.get("unit") == "rad/s" else 1
    terms = [{**term, "resonance": scale * term["resonance"],
              "damping": scale * term.get("damping", 0)} for term in found.get("lorentz", [])]
    if terms and isinstance(material.setdefault("lorentz", []), list):
        material["lorentz"] += terms
    if "epsilon" in found and isinstance(material.setdefault("epsilon", 1), (int, float)):
        material["epsilon"] += found["epsilon"] - 1
