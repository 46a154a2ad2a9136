"""Getting over a jump of f in time that the shortest step cannot resolve.

Rounding leaves the time of a jump uncertain, and so the solution by that much time times the jump. Where the
tolerance is below this, no step passes. The tolerance is then widened by it, for the next few blocks.
"""

from replicate.solvers.core.compiling import inlined
from replicate.solvers.core.jacobian import is_finite
from replicate.solvers.core.native import call
from replicate.solvers.stiff.state import F1, Y1, Run

# Where f is sampled, in shortest steps. Far and near agree on each side of a jump, but not of a pole.
PROBES = (-64.0, -8.0, 8.0, 64.0)
FLATNESS = 1e-3


@inlined
def allow_for_jump(run: Run, least: float) -> bool:
    """If f jumps at the present time, and that is not yet allowed for, widen the tolerance and say so."""
    s, vectors = run.state[0], run.vectors
    if s.jump_share > FLATNESS:
        return False
    for i in range(run.components.size):
        vectors[Y1, i] = run.components[i].z0
    jump, slope = 0.0, 0.0
    for k in range(len(PROBES)):
        t = min(max(s.t + PROBES[k] * least, min(s.t0, s.t_end)), max(s.t0, s.t_end))
        call(run.f, t, vectors[Y1], vectors[F1])
        if not is_finite(vectors[F1]):
            return False
        for i in range(run.components.size):
            c = run.components[i]
            change, c.p1 = abs(vectors[F1, i] - c.p1), vectors[F1, i]
            if k == 2:
                jump, c.jump_allowance = max(jump, change), PROBES[-1] * least * change
            elif k > 0:
                slope = max(slope, change)
    s.jump_share = 1.0
    return slope < FLATNESS * jump
