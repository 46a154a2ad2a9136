"""`solve_impulsive` against restarting `solve_ivp` at each of 1,000 impulses, at equal achieved error.

A drug is absorbed from the gut and cleared from the blood, with doses at uneven times. The error is the
largest just before a dose. `solve_ivp` gets the compiled f too, and the fastest of three methods counts.
"""

from functools import partial
from itertools import pairwise

import numba
import numpy as np
from fixed_step_timing import at_target_error, least_seconds
from scipy.integrate import solve_ivp
from scipy.linalg import expm

from replicate.methods import Multistep, adams_moulton, bdf
from replicate.solvers import solve_impulsive

TARGET = 20
EDGES = np.append(0, np.cumsum(np.random.default_rng(1).uniform(0.5, 1.5, 1001)))
RATES, DOSE = np.array([[-2.0, 0.0], [2.0, -0.5]]), np.array([1.0, 0.0])


@numba.njit
def f(t: float, y: np.ndarray) -> np.ndarray:
    return np.array([-2 * y[0], 2 * y[0] - 0.5 * y[1]])


@numba.njit
def jump(t: float, y: np.ndarray) -> tuple[float, float]:
    return 1.0, 0.0


def exact_values() -> np.ndarray:
    values = [np.zeros(2)]
    for length in np.diff(EDGES):
        values.append(expm(RATES * length) @ (values[-1] + DOSE))
    return np.transpose(values[1:])


EXACT = exact_values()


def our_error(method: Multistep, h: float) -> float:
    result = solve_impulsive(
        f, (0, EDGES[-1]), DOSE, times=EDGES[1:-1], jump=jump, h=h, method=method, t_eval=EDGES[1:]
    )
    return float(np.abs(result.y - EXACT).max())


def scipy_error(method: str, tolerance: float) -> float:
    values = [np.zeros(2)]
    for span in pairwise(EDGES):
        values.append(solve_ivp(f, span, values[-1] + DOSE, method, rtol=tolerance, atol=tolerance).y[:, -1])
    return float(np.abs(np.transpose(values[1:]) - EXACT).max())


def main() -> None:
    print(f"first call, compiling f and jump: {least_seconds(lambda: our_error(bdf(2), 1.0), 1):.1f} s")
    peers = []
    for name in ("RK45", "DOP853", "LSODA"):
        peers.append(at_target_error(partial(scipy_error, name), np.logspace(-4, -9, 11)))
        print(f"solve_ivp, {name}: {peers[-1]}")
    fastest = min(run.seconds for run in peers)
    for method in (bdf(5), adams_moulton(4)):
        run = at_target_error(partial(our_error, method), 0.2 / 1.1 ** np.arange(60))
        ratio = fastest / run.seconds
        print(f"solve_impulsive, {method.name}: {run}: {ratio:.0f} times as fast (target: {TARGET})")


if __name__ == "__main__":
    main()
