"""Plots that any paper can use."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray

from replicate.compare.columns import ALLOWANCE
from replicate.files import is_number
from replicate.report.style import COLOURS, GREY, MARKERS, new_figure
from replicate.study import Results

__all__ = ["convergence_plot", "reference_slope"]

MOST_PANELS_ACROSS = 3


def convergence_plot(results: Results) -> Figure:
    """A log-log panel for each error column: the recipe, each variant, the printed values and a slope."""
    computed = results.computed()
    printed = results.printed() if results.item in results.printed_files else None
    names = computed.dtype.names or ()
    step = "h" if "h" in names else names[0]
    columns = _error_columns(computed, printed, step)
    across = min(len(columns), MOST_PANELS_ACROSS)
    figure, grid = new_figure(-(-len(columns) // across), across)
    panels = list(np.ravel(grid))
    for axes in panels[len(columns) :]:
        axes.remove()
    for axes, column in zip(panels, columns, strict=False):
        x, y = _points(computed[step], computed[column])
        axes.loglog(x, y, marker=MARKERS[0], label="recipe as printed" if printed is not None else "computed")
        for index, variant in enumerate(results.variants(), start=1):
            other = results.computed(variant=variant)
            points = _points(other[step], other[column])
            if points[0].size and not np.array_equal(points[1], y):
                style: dict[str, Any] = {"color": COLOURS[index % 6], "marker": MARKERS[index % len(MARKERS)]}
                axes.loglog(*points, linestyle="--", label=f"variant: {variant.replace('_', ' ')}", **style)
        if printed is not None and column in (printed.dtype.names or ()):
            points = _points(_printed_steps(printed, computed, step), printed[column])
            axes.loglog(*points, "o", color="black", fillstyle="none", markersize=10, label="printed")
        if x.size > 1:
            # The median is not misled by a rounding floor or a pre-asymptotic start.
            reference_slope(axes, x, y, round(float(np.median(np.diff(np.log(y)) / np.diff(np.log(x))))))
        axes.set(xlabel="step size h" if step == "h" else step, ylabel=column)
        axes.legend()
    return figure


def reference_slope(axes: Axes, h: ArrayLike, errors: ArrayLike, order: float) -> None:
    """A dotted line of slope `order` a little below the errors."""
    x, y = np.asarray(h, float), np.asarray(errors, float)
    ends = np.array([x.min(), x.max()])
    constant = np.median(y / x**order) / 3
    dots = (0, (1, 1 + abs(order)))
    axes.loglog(ends, constant * ends**order, color=GREY, linestyle=dots, label=f"slope {order:g}")


def _error_columns(computed: NDArray[Any], printed: NDArray[Any] | None, step: str) -> list[str]:
    names = computed.dtype.names or ()
    if measured := [name for name in names if ALLOWANCE + name in names]:
        # A column of orders or ratios has nothing in its first row.
        return [name for name in measured if not np.isnan(computed[name][0])]
    shown = (printed.dtype.names or ())[1:] if printed is not None else names[1:]
    columns = [name for name in shown if name in names and name != step and computed[name].dtype == float]
    if not columns:
        raise ValueError("`plot: convergence` needs a column of step sizes and a column of errors")
    return [name for name in columns if not np.isnan(computed[name][0])] or columns


def _printed_steps(printed: NDArray[Any], computed: NDArray[Any], step: str) -> NDArray[Any]:
    """The step of each printed row, by way of the first label where the table prints no step."""
    names = printed.dtype.names or ()
    if step in names:
        return printed[step]
    label = next(name for name in names if name in (computed.dtype.names or ()))
    steps = dict(zip(_floats(computed[label]), _floats(computed[step]), strict=True))
    return np.array([steps.get(size, np.nan) for size in _floats(printed[label])])


def _points(x: NDArray[Any], y: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Those that a log-log plot can show."""
    x, y = _floats(x), np.abs(_floats(y))
    shown = (x > 0) & (y > 0) & np.isfinite(y)
    return x[shown], y[shown]


def _floats(column: NDArray[Any]) -> NDArray[Any]:
    return np.array([float(cell) if is_number(str(cell)) else np.nan for cell in column])
