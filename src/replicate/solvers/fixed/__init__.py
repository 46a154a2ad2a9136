"""Fixed-step linear multistep solvers. One kernel serves all four.

In Python                                    In the kernel
ode, impulsive, delay   the solvers          march       the main loop
problem, lags, given    their input          starting    edges and starting values
grid                    segments of steps    stage       the implicit equations
scheme                  formulas as tables   matrices    their Newton matrix
storage                 room, interpolants   equations   f, g and the lagged values
engine, failures        a run, its result    nodes, past back values and interpolation
                                             layout      the data of all these
"""

from replicate.solvers.fixed.delay import solve_ddae, solve_dde
from replicate.solvers.fixed.impulsive import solve_impulsive
from replicate.solvers.fixed.ode import solve_ode
from replicate.solvers.fixed.scheme import STARTERS

__all__ = ["STARTERS", "solve_ddae", "solve_dde", "solve_impulsive", "solve_ode"]
