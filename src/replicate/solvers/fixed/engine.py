"""One run of the kernel: its data from a problem, a plan and a grid, and a result from what it leaves."""

import math
import warnings
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from replicate.solvers.core.callbacks import Callback
from replicate.solvers.core.jacobian import Jacobian
from replicate.solvers.core.linear import LinearSystem
from replicate.solvers.core.result import Solution
from replicate.solvers.fixed import layout
from replicate.solvers.fixed.failures import doubt_message, failure_message
from replicate.solvers.fixed.given import Given
from replicate.solvers.fixed.grid import Grid
from replicate.solvers.fixed.layout import Equations, Iteration, Memory, Run
from replicate.solvers.fixed.march import march
from replicate.solvers.fixed.past import Past
from replicate.solvers.fixed.problem import Problem
from replicate.solvers.fixed.scheme import Plan
from replicate.solvers.fixed.storage import (
    interpolate_whole,
    look_up_kept,
    new_past,
    power_of_two,
    require_memory,
)

# A change of v by more than this share of the state is reported as a completion, not as rounding.
COMPLETED = 1e-9
_NO_JACOBIAN = Jacobian(0)
_NO_SYSTEM = LinearSystem(_NO_JACOBIAN)


@dataclass(kw_only=True, eq=False)
class FixedStepSolution(Solution):
    """A `Solution` with Milne's estimate, if a predictor-corrector pair of equal orders made it.

    `error_estimate` is shaped like `y`: each step's local error, exact less computed, and NaN at the starting
    values. It is None for any other scheme, and with `t_eval`.
    """

    error_estimate: NDArray[Any] | None = None


def integrate(
    problem: Problem,
    plan: Plan,
    grid: Grid,
    t_eval: NDArray[np.float64] | None,
    given: Given | None,
) -> FixedStepSolution:
    """`given` maps the times of the starting values to a row for each, where the caller supplies them."""
    scheme, dtype = plan.scheme, problem.y0.dtype
    y0 = problem.y0.view(np.float64)
    reach = None if t_eval is None else max(problem.taps[:, 0].tolist(), default=0.0)
    past = new_past(grid, y0.size, plan.degree, problem.jump is not None, reach)
    if scheme.starter == layout.GIVEN and given is not None:
        values = given(_starting_times(grid, scheme.steps, scheme.impulse_rule == layout.RESTART))
        scheme = scheme._replace(starter_table=np.ascontiguousarray(values, dtype).view(np.float64))

    equations = _equations(problem, scheme.block)
    jacobian, system, iteration = _iteration(problem, plan, equations)
    work = np.zeros((layout.WORK_ROWS, y0.size))
    if isinstance(problem.history, np.ndarray):
        work[layout.CONSTANT_HISTORY] = problem.history.view(np.float64)
    state = layout.new_state()
    run, memory = Run(state, work, equations, past, iteration), _memory(plan, past, t_eval)
    memory.recent[0] = y0

    status = march(run, scheme, memory)

    if t_eval is None:
        count = past.first_rows[state["segment"]] + state["node"] + 1
        t, y = memory.times[:count], past.values[:count].view(dtype).T
        interpolant = partial(interpolate_whole, past, state["segment"], state["node"], dtype)
    else:
        t, y = t_eval[: state["outputs"]], memory.requested[: state["outputs"]].view(dtype).T
        interpolant = partial(look_up_kept, t, y)
    message = "Reached the end of the interval." if status == layout.SOLVED else failure_message(status, run)
    if state["doubt"] and (status == layout.SOLVED or state["doubt"] == layout.UNSTABLE):
        message += f" {doubt_message(state)}"
        # A failure speaks for itself, and a method that is not zero-stable has had its warning.
        if status == layout.SOLVED and plan.is_zero_stable:
            warnings.warn(doubt_message(state), RuntimeWarning, stacklevel=3)
    if state["rescues"]:
        message += f" The formula had no root at {state['rescues']} place(s), crossed by implicit Euler."
    if state["completion"] > COMPLETED:
        message += " The initial v was inconsistent with the constraint, and was completed by solving it."
    return FixedStepSolution(
        t=t,
        y=y,
        success=status == layout.SOLVED,
        message=message,
        nfev=problem.f.calls,
        njev=jacobian.evaluations,
        nlu=system.factorisations,
        solved_span=(float(grid.edges[0]), float(state["reached"])),
        interpolant=interpolant,
        error_estimate=memory.estimates[: t.size].view(dtype).T if memory.estimates.size else None,
    )


def _starting_times(grid: Grid, k: int, restarts: bool) -> NDArray[np.float64]:
    times: list[float] = []
    for first, last, steps in zip(grid.edges[:-1], grid.edges[1:], grid.steps, strict=True):
        count = min(steps, k - 1 if restarts else k - 1 - len(times))
        times += [last if j == steps else first + j * ((last - first) / steps) for j in range(1, count + 1)]
    return np.array(times)


def _handle(callback: object) -> int:
    return callback.handle if isinstance(callback, Callback) else 0


def _equations(problem: Problem, block: int) -> Equations:
    width = 2 if problem.is_complex else 1
    size = width * problem.y0.size
    return Equations(
        f=problem.f.handle,
        g=_handle(problem.g),
        history=_handle(problem.history),
        jump=_handle(problem.jump),
        size=size,
        differential=width * problem.differential,
        delays=problem.delays,
        arguments=np.zeros(size * (1 + problem.delays)),
        taps=problem.taps,
        cursors=np.zeros(len(problem.taps), np.int64),
        lag_fixes=np.empty(((block + 1) * problem.delays, size)),
    )


def _iteration(
    problem: Problem, plan: Plan, equations: Equations
) -> tuple[Jacobian, LinearSystem, Iteration]:
    """The kernel's data comes with the objects that must outlive the run."""
    size, weights = equations.size, plan.scheme.weights
    if not plan.needs_newton and problem.g is None:
        unused = _NO_SYSTEM.data._replace(vector=np.empty(size))
        return _NO_JACOBIAN, _NO_SYSTEM, Iteration(False, False, 0, _NO_JACOBIAN.data, unused)
    is_differenced = problem.jac is None and problem.jac_sparsity is None
    if is_differenced:
        require_memory(
            3.0 * size * size, f"the Jacobian of {size} unknowns is dense; give jac_sparsity or jac"
        )
    jacobian = problem.jacobian(equations.arguments)
    mass = None if problem.g is None else (np.arange(size) < equations.differential).astype(np.float64)
    system = LinearSystem(jacobian, mass)
    is_forward_implicit = bool(weights[plan.scheme.steps - 1, layout.NEW_SLOPE] >= 0)
    cost = 3 + 2 * size if is_differenced else 3 + 2 * min(size, 8)
    return jacobian, system, Iteration(True, is_forward_implicit, cost, jacobian.data, system.data)


def _memory(plan: Plan, past: Past, t_eval: NDArray[np.float64] | None) -> Memory:
    scheme, (rows, size) = plan.scheme, past.values.shape
    ring = power_of_two(max(scheme.steps, plan.degree + 1) + scheme.block)
    has_estimates = t_eval is None and not math.isnan(scheme.milne_factor)
    requested = 0 if t_eval is None else t_eval.size
    require_memory(float(requested) * size, f"t_eval asks for {requested:.3g} times")
    return Memory(
        recent=np.zeros((ring, size)),
        slopes=np.zeros((ring, size)),
        defects=np.empty((scheme.block, size)),
        times=np.empty(rows) if t_eval is None else t_eval,
        requested=np.empty((requested, size)),
        keeps_all=t_eval is None,
        estimates=np.full((rows, size), np.nan) if has_estimates else np.empty((0, size)),
    )
