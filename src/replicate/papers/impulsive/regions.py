"""Where in (a, b) each scheme is stable, from the matrix that advances its back values by unit time."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from replicate.methods import Multistep, bdf

Array = NDArray[Any]


def growth(scheme: str, method: Multistep, a: Array, b: Array, m: int) -> Array:
    """That matrix's spectral radius, for each pair of a and b."""
    rate = a + np.log(1 + b + 0j) if scheme == "transformed" else a
    rows = np.array(method.alpha, float) - np.outer(rate / m, np.array(method.beta, float))
    step = np.tile(np.eye(method.steps, k=1, dtype=complex), (a.size, 1, 1))
    step[:, -1] = -rows[:, :-1] / rows[:, -1:]
    unit_time = np.linalg.matrix_power(step, m)
    jumping = {"classical": slice(-1, None), "scaled": slice(None), "transformed": slice(0)}[scheme]
    unit_time[:, jumping] *= (1 + b)[:, None, None]
    return np.abs(np.linalg.eigvals(unit_time)).max(axis=1)


def stability_map() -> dict[str, Array]:
    # The regions narrow towards b = -1, so the grid does too.
    jumps = np.geomspace(0.03, 12, 26)
    a, b = (grid.ravel() for grid in np.meshgrid(np.linspace(-3.5, 2.5, 41), np.r_[-jumps[::-1], jumps] - 1))
    factors = {"true": np.exp(a) * np.abs(1 + b)} | {
        f"{scheme}: {formula}, m = {m}": growth(scheme, method, a, b, m)
        for formula, method, m in (("implicit Euler", bdf(1), 10), ("BDF2", bdf(2), 2))
        for scheme in ("classical", "scaled", "transformed")
    }
    return {"a": a, "b": b} | {name: factor.round(6) for name, factor in factors.items()}
