"""What the delay solvers work out before a run: the delays, the state at t0, and how lags are read."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from replicate.methods import Multistep
from replicate.solvers.core.arguments import check_positive, check_state, check_vector
from replicate.solvers.core.callbacks import Shape, as_result
from replicate.solvers.core.jacobian import SMALL_SYSTEM
from replicate.solvers.fixed.given import as_pair
from replicate.solvers.fixed.grid import Grid
from replicate.solvers.fixed.problem import Problem

# The relative change by which g is probed, and where in the interval.
NUDGE = 1e-4
PROBED_SHARES = (0.0, 0.382, 0.854)


def check_delays(delay: Any) -> tuple[NDArray[np.float64], Shape]:
    """The delays, and the axis that lagged values have for them: none for a lone number."""
    if not isinstance(delay, list | tuple | range) and not getattr(delay, "ndim", 0):
        return np.array([check_positive(delay, "delay")]), ()
    delays = check_vector(delay, "delay")
    if not delays.size or delays.min() <= 0:
        raise ValueError(f"delay must hold one or more positive numbers, not {delay!r:.80}")
    return delays, delays.shape


def initial_state(history: Any, t0: float, args: tuple[Any, ...]) -> NDArray[Any]:
    value = as_result(history(t0, *args), "history", None, True, t0) if callable(history) else history
    return check_state(value, "history")


def initial_pair(history: Any, t0: float, args: tuple[Any, ...]) -> tuple[NDArray[Any], NDArray[Any]]:
    u, v = as_pair(history(t0, *args) if callable(history) else history, "history", None, None, True, t0)
    return check_state(u, "history's u"), check_state(v, "history's v")


def delay_taps(delays: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.array([(delay, 1.0, row) for row, delay in enumerate(delays.tolist())])


def one_leg_taps(
    method: Multistep, delays: NDArray[np.float64], grid: Grid, is_averaged: bool
) -> NDArray[np.float64]:
    """Taps from the stage's time. Averaged ones fall on nodes, also those of the history before t0."""
    h = float(grid.sizes[0])
    if not is_averaged or not h:
        return delay_taps(delays)
    sigma = np.array([float(b / sum(method.beta)) for b in method.beta])
    stage = sigma @ np.arange(sigma.size)
    taps = []
    for row, delay in enumerate(delays.tolist()):
        m = math.ceil((delay - grid.same_time) / h)
        delta = max(m - delay / h, 0.0)
        for j, weight in enumerate(np.convolve(sigma, [1 - delta, delta])):
            if weight:
                taps.append(((stage + m - j) * h, weight, row))
    return np.array(taps)


def usable_jac(jac: Any, size: int, delays: NDArray[np.float64], grid: Grid) -> Any:
    """A delay inside the step makes y_lag depend on y. `jac` omits that, so a small system is differenced."""
    if jac is None or size > SMALL_SYSTEM:
        return jac
    return None if delays.min() + grid.same_time < grid.sizes.max() else jac


def constraint_reads_lagged_v(g: Callable[..., Any], problem: Problem, t0: float, t_end: float) -> bool:
    """Whether g changes with v_lag, at a few times and a state near the initial one."""
    nu = problem.differential
    spread = 1 + np.arange(1, problem.y0.size + 1) / problem.y0.size
    nudge = NUDGE * spread * np.where(problem.y0 == 0, 1.0, problem.y0)
    near = problem.y0 + nudge
    u, u_lag, v, v_lag = (
        np.broadcast_to(part, shape)
        for part, shape in zip((near[:nu], near[:nu], near[nu:], near[nu:]), problem.shapes, strict=True)
    )
    moved = v_lag + nudge[nu:] * (1 + np.arange(v_lag.size).reshape(v_lag.shape))
    for share in PROBED_SHARES:
        t = t0 + share * (t_end - t0)
        before, after = (
            as_result(
                g(t, *(a.copy() for a in (u, u_lag, v, lag)), *problem.args), "g", v.shape, True, t
            ).copy()
            for lag in (v_lag, moved)
        )
        if (before != after).any():
            return True
    return False
