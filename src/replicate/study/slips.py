"""The usual slips in a convergence study, each computed in full for the compare step to try.

They are computed with the table, before any printed value is read. So a solve job stays blind to the
paper's numbers, and editing one of those reruns no solver.
"""

import inspect
import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from replicate.study.convergence import Columns, Convergence, Measured
from replicate.study.measures import Error

# Longer runs are not repeated for diagnosis.
MOST_STEPS = 200_000

STARTS = {
    "euler": "explicit Euler",
    "implicit_euler": "implicit Euler",
    "trapezoidal": "the trapezoidal rule",
    "midpoint": "the midpoint method",
    "heun": "Heun's method",
    "rk4": "the classical Runge-Kutta method",
    "ladder": "formulas of rising order",
    "auto": "the solver's own high-order method",
}
TIME_NORMS = {
    "end": "the error is taken at the end",
    "max": "the error is the largest on the grid",
    "l2": "the error is the discrete L2 norm on the grid",
    "rms": "the error is the root mean square on the grid",
    "mean": "the error is the mean on the grid",
}
COMPONENT_NORMS = {
    "max": "maximum norm",
    "euclidean": "Euclidean norm",
    "rms": "root mean square",
    "sum": "1-norm",
}
SCALES = {"absolute": "absolute", "relative": "relative", "mixed": "mixed, |e| / (1 + |y|)"}


def slip_tables(study: Convergence) -> dict[str, Columns]:
    """The study's table under each slip that can be computed, by the slip in words."""
    measured: dict[str, dict[str, Measured]] = {}
    starting_with = cache(lambda solve, start: partial(solve, start=start))
    length = abs(study.t_span[1] - study.t_span[0])
    for row, h in enumerate(study.h):
        if length > MOST_STEPS * h:
            continue
        runs: dict[tuple[int, int], Any] = {}
        for column, error in study.errors.items():
            for words, slipped, time_kept in _slips(error, starting_with):
                cells = measured.setdefault(words, {}).setdefault(column, [(math.nan,) * 2] * len(study.h))
                cells[row] = _attempt(slipped, time_kept, study.t_span, h, runs)
    return {words: study.lay_out(columns) for words, columns in measured.items()}


def _slips(error: Error, starting_with: Callable[..., Any]) -> Iterator[tuple[str, Error, bool]]:
    """Each slip in words, its error, and whether the exact solution is still taken at the printed time."""
    for shift, when in ((-1, "early"), (1, "late")):
        shifted = replace(error, shift=error.shift + shift)
        yield f"the error is taken one step {when}", shifted, False
        if error.over == "end":
            yield f"the value one step {when} is held against the exact solution at the end", shifted, True
    for over, words in TIME_NORMS.items():
        yield words, replace(error, over=over), False
    for norm, words in COMPONENT_NORMS.items():
        yield (
            f"the error is the {words} over the components",
            replace(error, norm=norm, component=None),
            False,
        )
    for scale, words in SCALES.items():
        yield f"the error is {words}", replace(error, scale=scale), False
    if _takes_start(error.solve):
        for start, words in [(error.exact, "the exact solution"), *STARTS.items()]:
            restarted = replace(error, solve=starting_with(error.solve, start))
            yield f"the starting values come from {words}", restarted, False


def _takes_start(solve: Callable[..., Any]) -> bool:
    parameters = inspect.signature(solve).parameters.values()
    return any(
        parameter.name == "start" or parameter.kind is parameter.VAR_KEYWORD for parameter in parameters
    )


def _attempt(
    error: Error, time_kept: bool, t_span: tuple[float, float], h: float, runs: dict[tuple[int, int], Any]
) -> tuple[float, float]:
    key = (id(error.solve), max(error.shift, 0))
    try:
        with warnings.catch_warnings(action="ignore"):
            if key not in runs:
                runs[key] = error.run(t_span, h)
            run = runs[key]
            if time_kept:
                run = SimpleNamespace(t=np.full(len(run.t), t_span[1]), y=run.y)
            return error.measure(run, h)
    except Exception:
        # A slip that this problem does not allow (an unstable start, a step past its domain) is no candidate.
        return math.nan, math.nan
