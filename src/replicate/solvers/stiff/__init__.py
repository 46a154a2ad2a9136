"""The adaptive two-point block BDF of order 4.

formula        one block: its coefficients for any step ratio, prediction, Newton move, acceptance
corrector      solving its equations, and when to renew the Jacobian and its factors
control        the step controllers: error estimates, first and next step
stepping       the compiled loop that joins them
state          the memory that they share
stepper        that loop's Python side, under both `solve_stiff` and `BlockBDF`
interpolation  dense output
problems       standard stiff test problems
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from replicate.solvers.stiff.control import RatioController
    from replicate.solvers.stiff.scipy_method import BlockBDF
    from replicate.solvers.stiff.solve import StiffSolution, solve_stiff

__all__ = ["BlockBDF", "RatioController", "StiffSolution", "solve_stiff"]

# Imported on first use: `BlockBDF` brings in scipy.integrate, the others Numba, and `problems` needs neither.
_HOMES = {
    "BlockBDF": "scipy_method",
    "RatioController": "control",
    "StiffSolution": "solve",
    "solve_stiff": "solve",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    return value
