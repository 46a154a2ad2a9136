"""The adaptive two-point block BDF of order 4.

formula        one block: its coefficients for any step ratio, prediction, Newton move, acceptance
corrector      solving its equations, and when to renew the Jacobian and its factors
control        the step controllers: error estimates, first and next step
jumps          getting over a jump of f, or a rise from zero, that no step can resolve
stalls         getting the step past the unstable lobe, after a lightly damped oscillation
stepping       the compiled loop that joins them
state          the memory that they share
stepper        that loop's Python side, under both `solve_stiff` and `BlockBDF`
interpolation  dense output
problems       standard stiff test problems
"""

from typing import TYPE_CHECKING

from replicate.solvers.core.lazy import lazy_attributes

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
__getattr__ = lazy_attributes(__name__, _HOMES)
