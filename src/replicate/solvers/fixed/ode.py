"""`solve_ode`: any linear multistep formula on an ordinary differential equation."""

from collections.abc import Callable
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from replicate.methods import Multistep
from replicate.solvers.core.arguments import (
    check_args,
    check_positive,
    check_state,
    check_t_eval,
    check_t_span,
)
from replicate.solvers.core.callbacks import Callback
from replicate.solvers.fixed.engine import FixedStepSolution, integrate
from replicate.solvers.fixed.given import given_by_array, given_by_function
from replicate.solvers.fixed.grid import segmented_grid
from replicate.solvers.fixed.problem import Problem
from replicate.solvers.fixed.scheme import DEFAULT_METHOD, Recipe, check_method, plan, starter_name

# How nearly h must divide the interval for the caller's starting values to lie on the grid.
DIVIDES = 1e-9


def solve_ode(
    f: Callable[..., Any],
    t_span: ArrayLike,
    y0: ArrayLike,
    *,
    h: float,
    method: Multistep = DEFAULT_METHOD,
    args: tuple[Any, ...] | None = None,
    jac: Any = None,
    jac_sparsity: Any = None,
    t_eval: ArrayLike | None = None,
    start: str | Callable[..., Any] | ArrayLike = "auto",
    iteration: str = "newton",
    predictor: Multistep | None = None,
    corrections: int | None = None,
    final_evaluation: bool = True,
) -> FixedStepSolution:
    """Solve y' = f(t, y, *args) by sum(alpha y) = h sum(beta f), real or complex, forwards or backwards.

    h: the largest step. The steps are equal and land on the end.
    jac, jac_sparsity: df/dy as a matrix or a function `jac(t, y, *args)`, dense or sparse; or its pattern.
    t_eval: the only times to keep.
    start: where y_1 to y_{k-1} come from. "auto" keeps the order, and is stable wherever the formula is
        solved by Newton's iteration. Otherwise another of `STARTERS`, a function of t, or their rows.
    iteration: "newton" or "fixed_point". Either solves an implicit formula to rounding level.
    predictor: an explicit formula. `method` then corrects it `corrections` times (once by default), as
        P(EC)^m E, or P(EC)^m without `final_evaluation`. Equal orders give `result.error_estimate`.
    """
    t0, t_end = check_t_span(t_span)
    state, h, args = check_state(y0), check_positive(h, "h"), check_args(args)
    times = check_t_eval(t_eval, t0, t_end)
    if iteration not in ("newton", "fixed_point"):
        raise ValueError(f'iteration must be "newton" or "fixed_point", not {iteration!r}')
    passes = _check_pair(check_method(method), predictor, corrections, final_evaluation)
    stepping = plan(
        Recipe(method, starter_name(start), iteration == "newton", predictor, passes, bool(final_evaluation))
    )
    problem = ordinary_problem(f, state, args, jac, jac_sparsity)
    grid = segmented_grid(np.array([t0, t_end]), h, stepping.least_steps)
    if isinstance(start, str) or callable(start):
        given = given_by_function(start, problem)
    else:
        given = given_by_array(start, state, stepping.scheme.steps)
        if grid.steps[0] and abs(abs(grid.sizes[0]) - h) > DIVIDES * h and stepping.scheme.steps > 1:
            raise ValueError(
                f"start holds values h apart, but h = {h:g} does not divide t_span, "
                f"so the step would be {abs(grid.sizes[0]):g}"
            )
    return integrate(problem, stepping, grid, times, given)


def ordinary_problem(
    f: Callable[..., Any], y0: np.ndarray, args: tuple[Any, ...], jac: Any, jac_sparsity: Any
) -> Problem:
    shapes = [y0.shape]
    return Problem(
        y0=y0,
        differential=y0.size,
        f=Callback(f, "f", shapes, shapes, args, y0.dtype.kind == "c"),
        shapes=shapes,
        args=args,
        jac=jac,
        jac_sparsity=jac_sparsity,
    )


def _check_pair(corrector: Multistep, predictor: Any, corrections: Any, final_evaluation: Any) -> int:
    """The number of corrections; 0 without a predictor."""
    if predictor is None:
        if corrections is not None or not final_evaluation:
            raise ValueError("corrections and final_evaluation need a predictor")
        return 0
    if not check_method(predictor, "predictor").is_explicit:
        raise ValueError(f"predictor must be explicit, and {predictor.name} is not")
    if corrector.is_explicit:
        raise ValueError(f"method must be implicit to correct a predictor, and {corrector.name} is not")
    if corrections is None:
        return 1
    if not isinstance(corrections, Integral) or isinstance(corrections, bool):
        raise TypeError(f"corrections must be an integer, not {corrections!r}")
    if int(corrections) < 1:
        raise ValueError(f"corrections must be at least 1, not {corrections}")
    return int(corrections)
