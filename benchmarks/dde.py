"""`solve_dde` against ddeint and jitcdde on y' = -y(t - 1), history 1, at equal achieved error.

The error is the largest at t = 1, ..., 10. Each solver takes the loosest setting, of a fine ladder, that
gets it under 1e-6. Times are of a whole warm solve; compiling is timed apart.
"""

import contextlib
import math
import tempfile
import time
import warnings
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

import numba
import numpy as np
from fixed_step_timing import Run, at_target_error

from replicate.methods import Multistep, adams_bashforth, bdf
from replicate.solvers import solve_dde

TIMES = np.arange(1.0, 11)
EXACT = [sum((j - 1 - t) ** j / math.factorial(j) for j in range(t + 1)) for t in range(1, 11)]
STEPS = [1 / round(4 * 1.15**j) for j in range(50)]


def plain(t: float, y: np.ndarray, y_lag: np.ndarray) -> np.ndarray:
    return -y_lag


def error_of(values: Any) -> float:
    return float(np.abs(np.ravel(values) - EXACT).max())


def ours(f: Any, method: Multistep) -> Run:
    def error_at(h: float) -> float:
        return error_of(solve_dde(f, (0, 10), 1.0, delay=1, h=h, method=method, t_eval=TIMES).y)

    return at_target_error(error_at, STEPS)


def with_ddeint() -> Run:
    """Its only setting is the output grid. The cost grows as its square, so the ladder ends."""
    from ddeint import ddeint

    def error_at(h: float) -> float:
        per_unit = round(1 / h)
        values = ddeint(lambda y, t: -y(t - 1), lambda t: 1.0, np.linspace(0, 10, 10 * per_unit + 1))
        return error_of([np.ravel(value)[0] for value in values[per_unit::per_unit]])

    return at_target_error(error_at, [1 / 250, 1 / 500, 1 / 1000, 1 / 2000])


def with_jitcdde() -> Run:
    from jitcdde import jitcdde, t, y

    began = time.perf_counter()
    equation = jitcdde([-y(0, t - 1)], delays=[1.0], max_delay=1.0, verbose=False)
    # Its build step would read the pyproject.toml of the working folder.
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        equation.compile_C(simplify=False)
    print(f"jitcdde compiles in {time.perf_counter() - began:.1f} s")

    def error_at(tolerance: float) -> float:
        equation.purge_past()
        equation.constant_past([1.0])
        equation.set_integration_parameters(atol=tolerance, rtol=tolerance)
        equation.adjust_diff(1e-9)
        return error_of([equation.integrate(time) for time in TIMES])

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return at_target_error(error_at, np.logspace(-4, -11, 29))


def compare(peer: str, run_peer: Callable[[], Run], label: str, f: Any, target: int) -> None:
    if find_spec(peer) is None:
        print(f"{peer} is not installed: skipped")
        return
    theirs = run_peer()
    print(f"{peer}: {theirs}")
    for method in (bdf(2), bdf(5), adams_bashforth(5)):
        run = ours(f, method)
        ratio = theirs.seconds / run.seconds
        print(f"  solve_dde, {label}, {method.name}: {run}: {ratio:.3g} times as fast (target: {target})")


def main() -> None:
    compiled = numba.njit(plain)
    for f, what in ((plain, "loads or compiles its kernel"), (compiled, "compiles f")):
        began = time.perf_counter()
        solve_dde(f, (0, 1), 1.0, delay=1, h=1)
        print(f"solve_dde {what} in {time.perf_counter() - began:.1f} s")
    compare("ddeint", with_ddeint, "plain f", plain, 3)
    compare("jitcdde", with_jitcdde, "compiled f", compiled, 1)


if __name__ == "__main__":
    main()
