"""Problems 1 to 3 of the paper, and the error measures."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

TOLERANCES = (1e-2, 1e-4, 1e-6)


@dataclass(frozen=True)
class Problem:
    """`stated` is the solution as the paper gives it, and `true` the one that solves the equation."""

    f: Callable[[Any, Array], Array]
    t_span: tuple[float, float]
    y0: tuple[float, ...]
    stated: Callable[[Any], Array]
    true: Callable[[Any], Array]

    def max_error(self, x: Array, y: Array, *, mixed: bool = False, unrounded: bool = False) -> float:
        """The largest |e| over all points and components; `mixed` divides each by 1 + |y|."""
        exact = self.true(x) if unrounded else self.stated(x)
        return float(np.max(np.abs(y - exact) / (1 + np.abs(exact) if mixed else 1)))


def _solution1(fast: float, slow: float) -> Callable[[Any], Array]:
    return lambda x: np.array([3 - fast * np.exp(-1000 * x) - slow * np.exp(-x)])


def _solution2(x: Any) -> Array:
    return np.array([np.exp(-1000 * x) + 1])


def _solution3(x: Any) -> Array:
    return np.array([2 * np.exp(-x) - np.exp(-1000 * x), -np.exp(-x) + np.exp(-1000 * x)])


PROBLEMS = {
    1: Problem(
        lambda x, y: -1000 * y + 3000 - 2000 * np.exp(-x),
        (0.0, 20.0),
        (0.0,),
        stated=_solution1(0.998, 2.002),
        true=_solution1(997 / 999, 2000 / 999),
    ),
    2: Problem(lambda x, y: -1000 * (y - 1), (0.0, 10.0), (2.0,), stated=_solution2, true=_solution2),
    3: Problem(
        lambda x, y: np.array([998 * y[0] + 1998 * y[1], -999 * y[0] - 1999 * y[1]]),
        (0.0, 20.0),
        (1.0, 0.0),
        stated=_solution3,
        true=_solution3,
    ),
}


@dataclass(frozen=True)
class Oscillation:
    """Ours: z' = λ (z - 1) from z = 0, as a real system."""

    eigenvalue: complex
    t_span: tuple[float, float] = (0.0, 50.0)
    y0: tuple[float, float] = (0.0, 0.0)

    def f(self, x: float, y: Array) -> tuple[float, float]:
        slope = self.eigenvalue * complex(y[0] - 1, y[1])
        return slope.real, slope.imag

    def max_error(self, x: Array, y: Array) -> float:
        return float(np.abs(y[0] + 1j * y[1] - 1 + np.exp(self.eigenvalue * x)).max())
