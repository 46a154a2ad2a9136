"""Time stepping for ordinary, stiff, impulsive, delay and delay-algebraic equations.

A name is imported when it is first used, so a process pays only for the solver that it calls.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from replicate.solvers.core.result import Solution
    from replicate.solvers.fixed import solve_ddae, solve_dde, solve_impulsive, solve_ode
    from replicate.solvers.stiff import BlockBDF, RatioController, solve_stiff

__all__ = [
    "BlockBDF",
    "RatioController",
    "Solution",
    "solve_ddae",
    "solve_dde",
    "solve_impulsive",
    "solve_ode",
    "solve_stiff",
]

_HOMES = {
    "BlockBDF": "stiff",
    "RatioController": "stiff",
    "Solution": "core.result",
    "solve_ddae": "fixed",
    "solve_dde": "fixed",
    "solve_impulsive": "fixed",
    "solve_ode": "fixed",
    "solve_stiff": "stiff",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return list(__all__)
