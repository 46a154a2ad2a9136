"""Time against achieved error for `solve_stiff`, `BlockBDF` and their peers: `python benchmarks/stiff.py`.

Each solver runs warm, with no Jacobian given, over a ladder of tolerances that takes its largest relative
end error past 1e-6. A line fitted to log time against log error is read at 1e-6, so that no solver gains
from one lucky tolerance. Times are CPU times, the best of several runs.
"""

import contextlib
import io
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

import numba
import numpy as np
from scipy import sparse
from scipy.integrate import solve_ivp

from replicate.solvers import BlockBDF, solve_stiff
from replicate.solvers.stiff.problems import PROBLEMS, StiffProblem

TARGET = 1e-6
# Runs count towards the fit if their error is within this factor of the target.
WINDOW = 30
GRID_POINTS = 10_000

# Takes rtol and returns the end value.
Solver = Callable[[float], Any]

COMPILED, PLAIN, INSIDE_SCIPY = (
    "solve_stiff, compiled f",
    "solve_stiff, plain f",
    "solve_ivp(method=BlockBDF)",
)
ALLOCATING = "the same, f makes a new array"
BDF, RADAU, LSODA, CVODE, NUMBALSODA = "SciPy BDF", "SciPy Radau", "SciPy LSODA", "CVODE", "numbalsoda"
PEER_MODULES = {CVODE: "sksundae", NUMBALSODA: "numbalsoda"}
# Ours, the peers of which the faster counts, and the speed ratio to reach.
COMPARISONS = [
    (COMPILED, [NUMBALSODA], "1, aim 3"),
    (ALLOCATING, [NUMBALSODA], "1, aim 3"),
    (COMPILED, [BDF, RADAU], "50"),
    (PLAIN, [BDF, RADAU], "3"),
    (INSIDE_SCIPY, [BDF], "1"),
    (PLAIN, [LSODA], ""),
    (PLAIN, [CVODE], ""),
]


def cpu_time() -> float:
    """Seconds used by this process and its finished children. Other load on the machine adds little."""
    return time.process_time() + sum(os.times()[2:4])


def best_time(solver: Solver, rtol: float) -> tuple[float, Any]:
    best, spent, runs = np.inf, 0.0, 0
    while spent < 0.03 or (runs < 2 and spent < 0.3):
        began = time.process_time()
        y_end = solver(rtol)
        taken = time.process_time() - began
        best, spent, runs = min(best, taken), spent + taken, runs + 1
    return best, y_end


def times_at_target(
    solvers: dict[str, Solver], error_of: Callable[[Any], float], per_decade: int
) -> dict[str, float]:
    """Solvers take turns at each tolerance, so that a slow spell of the machine falls on all alike."""
    runs: dict[str, list[tuple[float, float]]] = {name: [] for name in solvers}
    for solver in solvers.values():
        solver(1e-2)
    for rtol in np.logspace(-2, -12, 10 * per_decade + 1).tolist():
        for name, solver in solvers.items():
            if len(runs[name]) < 2 or max(error for error, _ in runs[name][-2:]) > TARGET / 10:
                seconds, y_end = best_time(solver, rtol)
                runs[name].append((float(np.nan_to_num(error_of(y_end), nan=np.inf)), seconds))
    return {name: fitted_time(np.array(points)) for name, points in runs.items()}


def fitted_time(runs: np.ndarray) -> float:
    near = runs[(runs[:, 0] > TARGET / WINDOW) & (runs[:, 0] < TARGET * WINDOW)]
    if len(near) < 2:
        return np.nan
    return float(np.exp(np.polyfit(np.log(near[:, 0] / TARGET), np.log(near[:, 1]), 1)[1]))


def by_solve_stiff(f: Any, t_span: Any, y0: Any, scale: float, **options: Any) -> Solver:
    return lambda rtol: solve_stiff(f, t_span, y0, rtol, rtol * scale, **options).y[:, -1]


def by_solve_ivp(method: Any, f: Any, t_span: Any, y0: Any, scale: float, **options: Any) -> Solver:
    return lambda rtol: solve_ivp(f, t_span, y0, method, rtol=rtol, atol=rtol * scale, **options).y[:, -1]


def by_cvode(problem: StiffProblem) -> Solver:
    from sksundae.cvode import CVODE

    def in_place(t: float, y: np.ndarray, out: np.ndarray) -> None:
        out[:] = problem.f(t, y)

    def solve(rtol: float) -> Any:
        solver = CVODE(in_place, rtol=rtol, atol=rtol * problem.atol_per_rtol, max_num_steps=10**6)
        with contextlib.redirect_stdout(io.StringIO()):
            solver.init_step(problem.t_span[0], np.array(problem.y0))
            return solver.step(problem.t_span[1]).y

    return solve


def by_numbalsoda(problem: StiffProblem) -> Solver:
    from numbalsoda import lsoda, lsoda_sig

    rates, n = numba.njit(problem.f, inline="always"), len(problem.y0)

    @numba.cfunc(lsoda_sig)
    def in_place(t: float, y: Any, out: Any, _data: Any) -> None:
        values = rates(t, numba.carray(y, n))
        for i in range(n):
            out[i] = values[i]

    y0, t_span, scale = np.array(problem.y0), np.array(problem.t_span), problem.atol_per_rtol
    return lambda rtol: lsoda(in_place.address, y0, t_span, rtol=rtol, atol=rtol * scale, mxstep=10**6)[0][-1]


def small_system_times(problem: StiffProblem, missing: list[str]) -> dict[str, float]:
    case = problem.t_span, np.array(problem.y0), problem.atol_per_rtol
    f = numba.njit(problem.f)
    compiled = {
        COMPILED: by_solve_stiff(f, *case),
        ALLOCATING: by_solve_stiff(numba.njit(lambda t, y: np.array(f(t, y))), *case),
    }
    plain = {
        PLAIN: by_solve_stiff(problem.f, *case),
        INSIDE_SCIPY: by_solve_ivp(BlockBDF, problem.f, *case),
        BDF: by_solve_ivp("BDF", problem.f, *case),
        RADAU: by_solve_ivp("Radau", problem.f, *case),
        LSODA: by_solve_ivp("LSODA", problem.f, *case),
    }
    if NUMBALSODA not in missing:
        compiled[NUMBALSODA] = by_numbalsoda(problem)
    if CVODE not in missing:
        plain[CVODE] = by_cvode(problem)
    return times_at_target(compiled, problem.error, per_decade=6) | times_at_target(
        plain, problem.error, per_decade=2
    )


def reaction_diffusion_times() -> dict[str, float]:
    """Fisher's equation u_t = u_xx / 1000 + 5 u (1 - u) between insulated ends, given only its pattern."""
    n = GRID_POINTS

    def f(t: float, u: np.ndarray) -> np.ndarray:
        return 1e-3 * n**2 * np.diff(u, 2, prepend=u[0], append=u[-1]) + 5 * u * (1 - u)

    y0 = 0.001 + np.exp(-200 * (np.linspace(0, 1, n) - 0.5) ** 2)
    pattern = sparse.diags_array([1.0, 1.0, 1.0], offsets=[-1, 0, 1], shape=(n, n))
    case = f, (0.0, 2.0), y0, 1e-2
    reference = by_solve_ivp("Radau", *case, jac_sparsity=pattern)(1e-8)
    solvers = {
        PLAIN: by_solve_stiff(*case, jac_sparsity=pattern),
        INSIDE_SCIPY: by_solve_ivp(BlockBDF, *case, jac_sparsity=pattern),
        BDF: by_solve_ivp("BDF", *case, jac_sparsity=pattern),
    }
    return times_at_target(solvers, lambda y: np.max(np.abs(y / reference - 1)), per_decade=1)


def print_compile_times() -> None:
    solve = "from replicate.solvers import solve_stiff; solve_stiff(lambda t, y: -y, (0, 1), [1.0])"
    print("\nCompiling and starting, CPU seconds")
    with tempfile.TemporaryDirectory() as empty_cache:
        for label, code in [
            ("first process, which compiles the solver", solve),
            ("later process", solve),
            ("process that only imports Numba", "import numba"),
        ]:
            began = cpu_time()
            subprocess.run(
                [sys.executable, "-c", code], env=os.environ | {"NUMBA_CACHE_DIR": empty_cache}, check=True
            )
            print(f"  {label:<44}{cpu_time() - began:6.2f}")
    for problem in PROBLEMS:
        began = cpu_time()
        solve_stiff(numba.njit(problem.f), problem.t_span, problem.y0)
        print(f"  {f'compiling f of {problem.name}':<44}{cpu_time() - began:6.2f}")


def print_row(label: str, cells: list[Any]) -> None:
    print(
        f"  {label:<60}"
        + "".join(f"{cell:>10}" if isinstance(cell, str) else f"{cell:10.3g}" for cell in cells)
    )


def main() -> None:
    missing = [name for name, module in PEER_MODULES.items() if find_spec(module) is None]
    for name in missing:
        print(f"{name} is not installed, and is skipped.")
    times = [small_system_times(problem, missing) for problem in PROBLEMS]
    names = [problem.name for problem in PROBLEMS]

    print(f"Milliseconds to a relative error of {TARGET:g}")
    print_row("", names)
    for solver in times[0]:
        print_row(solver, [1e3 * column[solver] for column in times])
    print("\nHow many times as fast as the peer")
    print_row("", [*names, "needed"])
    for ours, peers, needed in COMPARISONS:
        if not set(peers) & set(missing):
            ratios = [np.nanmin([column[peer] for peer in peers]) / column[ours] for column in times]
            print_row(f"{ours} against {' or '.join(peers)}", [*ratios, needed])

    large = reaction_diffusion_times()
    print(f"\nReaction-diffusion at {GRID_POINTS:,} points, sparse")
    print_row("", ["seconds", "as fast", "needed"])
    for solver, seconds in large.items():
        print_row(solver, [seconds] if solver == BDF else [seconds, large[BDF] / seconds, "1"])
    print_compile_times()


if __name__ == "__main__":
    main()
