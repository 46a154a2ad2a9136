"""The convergence study: errors against step size, as a table."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from replicate.compare.columns import ALLOWANCE
from replicate.study.measures import Error

Columns = dict[str, list[Any]]
Measured = list[tuple[float, float]]


@dataclass(frozen=True)
class Convergence:
    """Errors on `t_span` for a list of step sizes.

    `sizes` holds the table's label columns, one of them `h`; `errors` its error columns. `orders` adds
    columns of observed orders and `ratios` of error ratios, each as {its name: the error column}.
    `ratio_row` is the label of a last row that holds the ratio of the last two errors.
    """

    t_span: tuple[float, float]
    sizes: Mapping[str, ArrayLike]
    errors: Mapping[str, Error]
    _: KW_ONLY
    orders: Mapping[str, str] = field(default_factory=dict)
    ratios: Mapping[str, str] = field(default_factory=dict)
    ratio_row: str | None = None

    def __post_init__(self) -> None:
        if np.shape(self.t_span) != (2,):
            raise ValueError("t_span is a pair, (start, end)")
        if not isinstance(self.errors, Mapping) or not all(
            isinstance(e, Error) for e in self.errors.values()
        ):
            raise TypeError("errors is a dict of {heading: Error(solve, exact)}")
        if not isinstance(self.sizes, Mapping) or np.ndim(self.sizes.get("h", 0)) != 1:
            raise ValueError("sizes needs a column 'h' with the step sizes")
        if len({np.shape(column) for column in self.sizes.values()}) != 1:
            raise ValueError("the columns of sizes differ in length")
        if not all(0 < h < math.inf for h in self.h):
            raise ValueError(f"the step sizes h must be positive, not {self.h}")
        if self.orders and any(coarse == fine for coarse, fine in pairwise(self.h)):
            raise ValueError("there is no order between two rows with the same h")
        headings = [*self.sizes, *self.errors, *self.orders, *self.ratios]
        if twice := [name for name in headings if headings.count(name) > 1]:
            raise ValueError(f"two columns are called {twice[0]!r}")
        for name in (*self.orders.values(), *self.ratios.values()):
            if name not in self.errors:
                raise ValueError(f"orders and ratios must name a column of errors, and {name!r} is none")

    @property
    def h(self) -> list[float]:
        return np.asarray(self.sizes["h"], dtype=float).tolist()

    def table(self) -> Columns:
        """Run the study. Columns that share a `solve` share its runs."""
        measured: dict[str, Measured] = {name: [] for name in self.errors}
        for h in self.h:
            runs: dict[tuple[int, int], Any] = {}
            for name, error in self.errors.items():
                key = (id(error.solve), max(error.shift, 0))
                if key not in runs:
                    runs[key] = error.run(self.t_span, h)
                measured[name].append(error.measure(runs[key], h))
        return self.lay_out(measured)

    def lay_out(self, measured: Mapping[str, Measured]) -> Columns:
        """The table for given (error, rounding allowance) pairs, with the ratios and orders they imply."""
        cells = {name: list(column) for name, column in measured.items()}
        for name, source in self.ratios.items():
            if source in measured:
                cells[name] = _ratios(measured[source])
        for name, source in self.orders.items():
            if source in measured:
                cells[name] = _orders(self.h, measured[source])
        labels = {name: np.asarray(column).tolist() for name, column in self.sizes.items()}
        if self.ratio_row is not None:
            for index, column in enumerate(labels.values()):
                column.append(None if index else self.ratio_row)
            for name, column in cells.items():
                column.append(_ratios(column)[-1] if name in measured else (math.nan, math.nan))
        values = {name: [value for value, _ in column] for name, column in cells.items()}
        allowances = {ALLOWANCE + name: [allowed for _, allowed in column] for name, column in cells.items()}
        return labels | values | allowances


def _ratios(errors: Measured) -> Measured:
    ratios = [(math.nan, math.nan)]
    for (coarse, coarse_noise), (fine, fine_noise) in pairwise(errors):
        if coarse > 0 and fine > 0:
            ratios.append((coarse / fine, coarse / fine * (coarse_noise / coarse + fine_noise / fine)))
        else:
            ratios.append((math.nan, math.nan))
    return ratios


def _orders(h: list[float], errors: Measured) -> Measured:
    orders = [(math.nan, math.nan)]
    for (ratio, noise), coarse, fine in zip(_ratios(errors)[1:], h, h[1:], strict=False):
        refinement = math.log(coarse / fine)
        orders.append((math.log(ratio) / refinement, noise / ratio / abs(refinement)))
    return orders


def observed_order(h: ArrayLike, errors: ArrayLike) -> float:
    """The least-squares slope of log error against log h.

    >>> round(observed_order([0.1, 0.05, 0.01], [3e-2, 7.5e-3, 3e-4]), 12)
    2.0
    """
    return float(np.polyfit(np.log(np.asarray(h, float)), np.log(np.asarray(errors, float)), 1)[0])
