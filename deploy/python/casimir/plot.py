"""A result's curves, with Matplotlib."""
from __future__ import annotations

from typing import Any

import matplotlib.pyplot
import numpy as np
from numpy.typing import NDArray

from .result import Result

SWEEP_NAMES = {"gap": "Gap", "shift": "Shift", "rotation": "Angle", "poses": "Pose"}
TYPESET = {"um": "µm", "hbar*c": "ħc", "^2": "²", "^3": "³", "^4": "⁴", "^5": "⁵"}


def main_quantity(result: Result) -> str:
    """What the job asked for. Of a load, the largest component on the body that moves."""
    names = result.columns
    if "energy" not in names:
        return "xi" if "xi" in names else "spectral_shift"
    si = "si_" if "si_gap" in names else ""
    body = (result["axes"] and result["axes"][-1]["bodies"] or result["bodies"])[-1]
    for load in ("force", "torque"):
        if f"{load}_{body}_x" in names:
            return max((f"{si}{load}_{body}_{axis}" for axis in "xyz"),
                       key=lambda name: float(np.nansum(np.abs(result.column(name)))))
    return si + next(name for name in ("pressure", "force_gradient", "energy") if name in names)


def variables(result: Result) -> list[str]:
    """The columns that tell the rows apart, the one with the most values last."""
    names = [name for name in ("sweep", "sweep_1", "sweep_2", "k") if name in result.columns]
    return sorted(names, key=lambda name: len(set(result.column(name)))) or ["gap"]


def name_of(result: Result, column: str) -> str:
    if column.startswith("sweep"):
        return SWEEP_NAMES[result["axes"][column == "sweep_2"]["type"]]
    words = column.removeprefix("si_").replace("_", " ")
    return {"k": "k", "xi": "Ξ"}.get(words, words[0].upper() + words[1:])


def title_of(result: Result, column: str, form: str = "{}") -> str:
    unit = result.unit(column).replace("L", result["units"]["length"])
    for plain, typeset in TYPESET.items():
        unit = unit.replace(plain, typeset)
    return form.format(name_of(result, column)) + (f" ({unit})" if unit else "")


def make_logarithmic(axes: Any, xs: NDArray[Any], ys: NDArray[Any], errors: NDArray[Any]) -> None:
    """No point is lost: x stays linear if it reaches zero, and y keeps both of its signs."""
    if np.all(xs > 0):
        axes.set_xscale("log")
    if np.any(ys < 0):
        least = np.min(np.fmax(np.abs(ys), errors)[np.abs(ys) > 0])
        axes.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(least)))
    else:
        axes.set_yscale("log")


def draw(result: Result, y: str | None, x: str | None, axes: Any, log: bool,
         style: dict[str, Any]) -> Any:
    y, free = y or main_quantity(result), variables(result)
    x = x or free[-1]
    # A curve for each value of the other variables.
    others = [name for name in free if name != x] if x in free else free[:-1]
    xs, ys, errors = result.column(x), result.column(y), result.errors(y)
    keys = list(zip(*map(result.column, others))) or [()] * len(xs)
    form = "{}"
    if log and np.any(ys < 0) and not np.any(ys > 0):
        form, ys = "−{}", -ys
    axes = axes or matplotlib.pyplot.subplots()[1]
    for key in dict.fromkeys(keys):
        rows = np.array([other == key for other in keys])
        label = ", ".join(f"{name_of(result, name)} {value:g}" for name, value in zip(others, key))
        axes.errorbar(xs[rows], ys[rows], errors[rows] if np.any(errors[rows] > 0) else None, **{
            "marker": "o", "markersize": 4, "capsize": 3, "label": label or None, **style})
    axes.set(xlabel=title_of(result, x), ylabel=title_of(result, y, form))
    if log:
        make_logarithmic(axes, xs, ys, errors)
    if axes.get_legend_handles_labels()[1]:
        axes.legend()
    return axes
