"""What every solver returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Interpolant = Callable[[NDArray[np.float64]], NDArray[Any]]


@dataclass(kw_only=True, eq=False)
class Solution:
    """A solved problem, or the part of one that was solved before a failure.

    `y` has a row for each component and a column for each time in `t`. `nfev`, `njev` and `nlu` count every
    call of the right-hand side (those for finite differences too), every Jacobian and every factorisation.
    `result(t)` interpolates, anywhere in `solved_span`.
    """

    t: NDArray[np.float64]
    y: NDArray[Any]
    success: bool
    message: str
    nfev: int
    njev: int
    nlu: int
    # From t0 to the last time reached.
    solved_span: tuple[float, float]
    # Maps m times, in any order and all within `solved_span`, to an array with m columns.
    interpolant: Interpolant = field(repr=False)

    @property
    def status(self) -> int:
        """0 for success and -1 for failure, as in `solve_ivp`."""
        return 0 if self.success else -1

    @property
    def sol(self) -> "Solution":
        """The name that `solve_ivp` gives to the interpolant."""
        return self

    def __call__(self, t: ArrayLike) -> NDArray[Any]:
        """The state at a time, or a column for each of several times."""
        times = np.asarray(t)
        if times.dtype.kind not in "fiu":
            raise TypeError(f"t must be a real number or an array of them, not {t!r:.80}")
        flat = times.astype(np.float64).ravel()
        low, high = sorted(self.solved_span)
        outside = ~((flat >= low) & (flat <= high))
        if outside.any():
            raise ValueError(f"t = {flat[outside][0]} is outside the solved range [{low}, {high}]")
        values = self.interpolant(flat)
        return values.reshape(values.shape[:1] + times.shape)
