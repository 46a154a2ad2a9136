"""HIRES, ROBER and VDPOL, with the end values published in the Bari test set for IVP solvers.

Each right-hand side returns a tuple, and works as it is and under `numba.njit`.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["HIRES", "PROBLEMS", "ROBER", "VDPOL", "StiffProblem"]

State = NDArray[np.float64]
Rates = tuple[float, ...]


@dataclass(frozen=True)
class StiffProblem:
    name: str
    f: Callable[[float, State], Rates]
    t_span: tuple[float, float]
    y0: tuple[float, ...]
    y_end: tuple[float, ...]
    # atol = rtol * atol_per_rtol keeps the smallest end value under relative control.
    atol_per_rtol: float

    def error(self, y_end: ArrayLike) -> float:
        """The largest relative error of a component at the end."""
        return float(np.max(np.abs(np.asarray(y_end) / self.y_end - 1)))


def _hires(t: float, y: State) -> Rates:
    binding = 280.0 * y[5] * y[7]
    return (
        -1.71 * y[0] + 0.43 * y[1] + 8.32 * y[2] + 0.0007,
        1.71 * y[0] - 8.75 * y[1],
        -10.03 * y[2] + 0.43 * y[3] + 0.035 * y[4],
        8.32 * y[1] + 1.71 * y[2] - 1.12 * y[3],
        -1.745 * y[4] + 0.43 * y[5] + 0.43 * y[6],
        -binding + 0.69 * y[3] + 1.71 * y[4] - 0.43 * y[5] + 0.69 * y[6],
        binding - 1.81 * y[6],
        1.81 * y[6] - binding,
    )


def _rober(t: float, y: State) -> Rates:
    first = -0.04 * y[0] + 1e4 * y[1] * y[2]
    third = 3e7 * y[1] * y[1]
    return first, -first - third, third


def _vdpol(t: float, y: State) -> Rates:
    return y[1], ((1.0 - y[0] * y[0]) * y[1] - y[0]) * 1e6


HIRES = StiffProblem(
    "HIRES",
    _hires,
    (0.0, 321.8122),
    (1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0057),
    (
        0.7371312573325668e-3,
        0.1442485726316185e-3,
        0.5888729740967575e-4,
        0.1175651343283149e-2,
        0.2386356198831331e-2,
        0.6238968252742796e-2,
        0.2849998395185769e-2,
        0.2850001604814231e-2,
    ),
    atol_per_rtol=1e-4,
)
ROBER = StiffProblem(
    "ROBER",
    _rober,
    (0.0, 1e11),
    (1.0, 0.0, 0.0),
    (0.2083340149701255e-7, 0.8333360770334713e-13, 0.9999999791665050),
    atol_per_rtol=1e-10,
)
VDPOL = StiffProblem(
    "VDPOL", _vdpol, (0.0, 2.0), (2.0, 0.0), (1.706167732170483, -0.8928097010247975), atol_per_rtol=1.0
)

PROBLEMS = (HIRES, ROBER, VDPOL)
