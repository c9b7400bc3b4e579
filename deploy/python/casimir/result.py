"""A result, as its document and as a table with the columns of the CSV."""
from __future__ import annotations

import difflib
import re
from functools import cached_property
from typing import Any, Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

NODE_LISTS = ("xi", "spectral_shift")
NOT_QUANTITIES = (*NODE_LISTS, "sweep", "si", "settings", "error_sources", "errors_left_out",
                  "matsubara_terms", "force_errors", "torque_errors")
# The key of `units` for the columns that match. The first match counts.
UNIT_KEYS = ((r"gap$", "length"), (r"k$", "wavenumber"), (r"xi(_error)?$", "xi"),
             (r"force_gradient(_error)?$", "force_gradient"), (r"force_|proximity_force", "force"),
             (r"torque_", "torque"), (r"trace", "trace"), (r"pressure", "pressure"),
             (r"energy_per_length", "energy_per_length"), (r"energy_per_area", "energy_per_area"),
             (r"energy|error|proximity_energy", "energy"))


def quantities(values: Mapping[str, Any], bodies: list[str]) -> Iterator[tuple[str, Any]]:
    """The cells of a point, or of its `si`."""
    for key, value in values.items():
        if key in ("forces", "torques"):
            load, errors = key[:-1], values[f"{key[:-1]}_errors"] or {}
            for body in bodies:
                for axis, entry in zip("xyz", value[body] if value else [None] * 3):
                    yield f"{load}_{body}_{axis}", entry
                yield f"{load}_{body}_error", errors.get(body)
        elif key == "proximity":
            yield from ((f"proximity_{name}", entry) for name, entry in value.items())
        elif key not in NOT_QUANTITIES:
            yield key, value


def rows_of(point: Mapping[str, Any], bodies: list[str], by_node: bool) -> Iterator[dict[str, Any]]:
    sweep = point["sweep"]
    row = dict(zip(["sweep"] if len(sweep) == 1 else ["sweep_1", "sweep_2"], sweep))
    row.update(quantities(point, bodies))
    row.update((f"si_{name}", value) for name, value in quantities(point.get("si", {}), bodies))
    row.update((f"error_{source}", value) for source, value in point["error_sources"].items())
    key = next((key for key in NODE_LISTS if by_node and point.get(key)), None)
    if key is None:
        yield row
        return
    for node in point[key]:
        yield {**row, "k": node["k"], key: node["value"], f"{key}_error": node.get("error"),
               "subspace_dimension": node.get("subspace_dimension"),
               **{f"eigenvalue_{rank}": value
                  for rank, value in enumerate(node.get("eigenvalues", []), 1)}}


class Result(Mapping[str, Any]):
    """`result["points"]` reads the JSON document, and `result.column(name)` the table.

    The table has a row for each point or, with listed wavenumbers or eigenvalues, for each node.
    """

    def __init__(self, document: Mapping[str, Any], job_id: str | None = None) -> None:
        self.document, self.job_id = dict(document), job_id

    def __getitem__(self, key: str) -> Any:
        return self.document[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self.document)

    def __len__(self) -> int:
        return len(self.document)

    def __repr__(self) -> str:
        state = ("provisional" if self["provisional"]
                 else "converged" if self["converged"] else "not converged")
        return f"<Result {self['name']!r}: {len(self['points'])} points, {state}>"

    @cached_property
    def _rows(self) -> list[dict[str, Any]]:
        by_node = "energy" not in self["points"][0] or bool(self["settings"].get("eigenvalues"))
        return [row for point in self["points"] for row in rows_of(point, self["bodies"], by_node)]

    @cached_property
    def columns(self) -> list[str]:
        """The names that `column` takes."""
        return list(dict.fromkeys(name for row in self._rows for name in row))

    def column(self, name: str) -> NDArray[Any]:
        """Such as "gap", "energy", "error" or "si_force_ball_z". What is not known is NaN."""
        if name not in self.columns:
            near = difflib.get_close_matches(name, self.columns, cutoff=0.5) or self.columns
            raise KeyError(f"There is no column {name!r}. Try {', '.join(near)}.")
        cells = [row.get(name) for row in self._rows]
        if name == "label":
            return np.array([cell or "" for cell in cells])
        return np.array(cells, dtype=bool if name in ("converged", "provisional") else float)

    def errors(self, name: str) -> NDArray[Any]:
        """The estimated errors of a column, or NaN where it has none."""
        unknown = np.full(len(self.column(name)), np.nan)
        if name in ("energy", "si_energy"):
            return self.column(name.replace("energy", "error"))
        error = re.sub(r"_[xyz]$", "", name) + "_error"
        return self.column(error) if error in self.columns else unknown

    def unit(self, name: str) -> str:
        """Of a column; empty for a pure number."""
        self.column(name)
        if name.startswith("sweep"):
            return str(self["axes"][name == "sweep_2"]["unit"])
        units = self["units"]["si"] if name.startswith("si_") else self["units"]
        key = next((key for pattern, key in UNIT_KEYS
                    if re.match(pattern, name.removeprefix("si_"))), "")
        if name.startswith("error") and "energy" not in self.columns:
            key = "xi"
        elif name.startswith("error_") and "pressure" in units:
            key = "energy_per_area"
        return str(units.get(key, ""))

    def to_dataframe(self) -> Any:
        """The table as a pandas.DataFrame, with the units in its `attrs["units"]`."""
        import pandas
        frame = pandas.DataFrame({name: self.column(name) for name in self.columns})
        frame.attrs["units"] = {name: self.unit(name) for name in self.columns}
        return frame

    def plot(self, y: str | None = None, x: str | None = None, *, ax: Any = None,
             log: bool = False, **style: Any) -> Any:
        """Draws a column with its error bars, and returns Matplotlib's Axes.

        By default that is what the job asked for against the sweep, in SI units if the job has
        them. With `log` both axes are logarithmic, on either side of zero if the sign changes.
        `style` goes to Axes.errorbar.
        """
        from .plot import draw
        return draw(self, y, x, ax, log, style)
