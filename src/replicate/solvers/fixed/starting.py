"""Opening a segment in the kernel: the impulse, consistent algebraic values, and the starting values."""

from replicate.solvers.core.compiling import Matrix, inlined, jitable
from replicate.solvers.core.native import call, check_signals
from replicate.solvers.fixed.equations import copy, evaluate_apart, is_finite, refill_lags
from replicate.solvers.fixed.layout import (
    BACK_PART,
    BY_EXPLICIT_SWEEPS,
    BY_RUNGE_KUTTA,
    BY_STIFF_SWEEPS,
    GIVEN,
    ITERATE,
    JUMP_NOT_FINITE,
    KNOWN,
    LAGGED,
    LATEST,
    NOT_FINITE,
    PEAK,
    RESTART,
    SCALED,
    SINGULAR_CONSTRAINT,
    SOLVED,
    VALUE,
    Memory,
    Run,
    Scheme,
)
from replicate.solvers.fixed.nodes import accept, node_time
from replicate.solvers.fixed.past import interpolate_apart
from replicate.solvers.fixed.stage import OLD_JACOBIAN, solve_stage_apart

# Where dg/dv is singular at an edge, a residual this small beside the state passes as consistent.
CONSISTENT = 1e-13


@jitable
def open_segment(run: Run, scheme: Scheme, memory: Memory, segment: int) -> int:
    """Make node 0 of a segment from the last state."""
    state, work, past, equations = run.state, run.work, run.past, run.equations
    t, y, mask = past.edges[segment], work[ITERATE], memory.recent.shape[0] - 1
    state.t, state.c, state.share, state.one_leg, state.at_edge = t, 0.0, 0.0, 0, 1
    has_impulse = equations.jump != 0 and segment > 0
    if scheme.impulse_rule == RESTART:
        state.depth = 1
    if has_impulse:
        for age in range(min(state.depth, scheme.steps) if scheme.impulse_rule == SCALED else 1):
            back = memory.recent[(state.head - age) & mask]
            call(equations.jump, t, back, y)
            for i in range(y.size):
                back[i] += y[i]
            if not is_finite(back):
                return JUMP_NOT_FINITE
            if age and scheme.uses_slopes:
                then = max(t - age * past.sizes[segment], past.edges[0])
                evaluate_apart(run, then, back, memory.slopes[(state.head - age) & mask])
        state.row += 1
    newest, start = memory.recent[state.head & mask], past.starts[segment & past.start_mask]
    state.segment, state.node = segment, 0
    past.first_rows[segment] = state.row
    for i in range(y.size):
        y[i] = start[i] = work[LATEST, i] = work[KNOWN, i] = newest[i]
        work[PEAK, i] = max(work[PEAK, i], abs(y[i]))

    status = SOLVED
    if equations.g or scheme.uses_slopes:
        refill_lags(run)
        evaluate_apart(run, t, y, work[VALUE])
        if not is_finite(work[VALUE]) and not equations.g:
            status = NOT_FINITE
        elif equations.g:
            status = _make_consistent(run)
        if status == SOLVED:
            for i in range(y.size):
                start[i] = work[LATEST, i] = newest[i] = y[i]
            copy(work[VALUE], memory.slopes[state.head & mask])
    if has_impulse or segment == 0:
        copy(start, past.values[state.row & past.row_mask])
        if memory.keeps_all:
            memory.times[state.row] = t
    if status == SOLVED:
        state.at_edge = 0
    return status


@inlined
def _make_consistent(run: Run) -> int:
    """Solve the constraint for v, which may jump at an edge. dg/dv may be singular at the edge alone."""
    state, work = run.state, run.work
    residual = size = 0.0
    for i in range(run.equations.size):
        size += abs(work[ITERATE, i])
        if i >= run.equations.differential:
            residual += abs(work[VALUE, i])
    state.usual_sign = 0
    if residual == 0.0:
        return SOLVED
    status = solve_stage_apart(run, OLD_JACOBIAN)
    if state.segment == 0 or state.constraint_sign == 0:
        state.has_jacobian = 0
    state.factored = float("nan")
    if status == SINGULAR_CONSTRAINT and residual <= CONSISTENT * size:
        copy(work[KNOWN], work[ITERATE])
        evaluate_apart(run, state.t, work[ITERATE], work[VALUE])
        return SOLVED
    if status == SOLVED and state.segment == 0:
        for i in range(run.equations.size):
            moved = abs(work[ITERATE, i] - work[KNOWN, i])
            state.completion = max(state.completion, moved / (size + moved))
    return status


@inlined
def take_starting_steps(run: Run, scheme: Scheme, memory: Memory) -> int:
    """Add at least one starting value, by any starter but a formula of `Scheme.weights`."""
    state, work = run.state, run.work
    if scheme.starter != GIVEN and scheme.starter != BY_RUNGE_KUTTA:
        return _sweep_block(run, scheme, memory, False)
    t = node_time(run.past, state.segment, state.node + 1)
    status = SOLVED
    if scheme.starter == BY_RUNGE_KUTTA:
        status = _runge_kutta(run, scheme.starter_table, memory, t)
    else:
        copy(scheme.starter_table[state.given], work[ITERATE])
        state.given += 1
        if scheme.uses_slopes:
            state.t, state.share = t, 1.0
            refill_lags(run)
            evaluate_apart(run, t, work[ITERATE], work[VALUE])
            status = SOLVED if is_finite(work[VALUE]) else NOT_FINITE
    if status == SOLVED:
        accept(run, memory, t)
    return status


@jitable
def rescue(run: Run, scheme: Scheme, memory: Memory, failure: int) -> int:
    """Back values from an unresolved transient can leave a formula no root: cross it by Euler, and restart."""
    state = run.state
    if scheme.starter != BY_STIFF_SWEEPS or scheme.impulse_rule != RESTART or scheme.one_leg:
        return failure
    if failure == NOT_FINITE or failure == SINGULAR_CONSTRAINT:
        return failure
    failed_at = state.t
    if _sweep_block(run, scheme, memory, True) != SOLVED:
        state.t = failed_at
        return failure
    state.depth = 1
    state.rescues += 1
    return SOLVED


@jitable
def _solve_at(run: Run, t: float, c: float, share: float) -> int:
    run.state.t, run.state.c, run.state.share = t, c, share
    refill_lags(run)
    return solve_stage_apart(run, OLD_JACOBIAN)


@inlined
def _runge_kutta(run: Run, table: Matrix, memory: Memory, t_next: float) -> int:
    """An explicit method in which each stage uses only the slope before it. Rows are (node, weight)."""
    state, work = run.state, run.work
    t, h = node_time(run.past, state.segment, state.node), run.past.sizes[state.segment]
    total, stages = work[BACK_PART], table.shape[0]
    copy(memory.slopes[state.head & (memory.slopes.shape[0] - 1)], work[VALUE])
    copy(work[LATEST], total)
    copy(work[LATEST], work[ITERATE])
    for stage in range(1, stages + 1):
        is_last = stage == stages
        node = 1.0 if is_last else table[stage, 0]
        for i in range(total.size):
            total[i] += h * table[stage - 1, 1] * work[VALUE, i]
            work[KNOWN, i] = total[i] if is_last else work[LATEST, i] + node * h * work[VALUE, i]
        status = _solve_at(run, t_next if node == 1.0 else t + node * h, 0.0, 1.0 if is_last else 0.0)
        if status != SOLVED:
            return status
    return SOLVED


@jitable
def _sweep_block(run: Run, scheme: Scheme, memory: Memory, euler_only: bool) -> int:
    """Starting values by deferred correction: Euler sweeps over a block of steps, each an order better.

    A sweep adds to each Euler step the defect that the last sweep's interpolant shows there. Stiff sweeps
    damp stiff components as implicit Euler does. Each node meets the constraint. Lagged values inside
    the block are corrected in the same way, from linear interpolation, which needs no later node.
    """
    state, work, past, equations = run.state, run.work, run.past, run.equations
    base, h, mask = state.node, past.sizes[state.segment], memory.recent.shape[0] - 1
    count, needed = min(scheme.block, past.steps[state.segment] - base), scheme.steps - state.depth
    is_explicit = scheme.starter == BY_EXPLICIT_SWEEPS
    looks_inside = False
    for tap in range(equations.delays):
        looks_inside |= equations.taps[tap, 0] < (base + count) * h - 2 * past.same_time
    sweeps, sweep, status = 2 * count if looks_inside else count, 0, SOLVED
    if euler_only:
        sweeps, needed = 1, count

    while sweep < sweeps:
        check_signals()
        _rewind(run, memory, base)
        if sweep:
            _find_defects(scheme, memory, state.head, count, h)
            if looks_inside:
                _find_lag_fixes(run, count)
        for m in range(count):
            slot = state.head & mask
            for i in range(equations.size):
                work[KNOWN, i] = work[LATEST, i] + (
                    (h * memory.slopes[slot, i] if is_explicit else 0.0)
                    + (memory.defects[m, i] if sweep else 0.0)
                )
            copy(memory.recent[(slot + 1) & mask if sweep else slot], work[ITERATE])
            state.lag_fix = (m + 1) * equations.delays if looks_inside and sweep else 0
            t = node_time(past, state.segment, base + m + 1)
            status = _solve_at(run, t, 0.0 if is_explicit else h, 1.0)
            if status != SOLVED:
                break
            accept(run, memory, t)
        if status == SOLVED:
            sweep += 1
        elif sweep:
            # Corrections can leave the domain of f where the step is far from resolving the solution. No
            # order holds there, and Euler's values serve.
            sweep, sweeps = 0, 1
        else:
            break
    state.lag_fix = 0
    _rewind(run, memory, base + min(count, needed) if status == SOLVED else base)
    return status


@inlined
def _rewind(run: Run, memory: Memory, node: int) -> None:
    state, back = run.state, run.state.node - node
    state.node -= back
    state.row -= back
    state.head -= back
    state.depth -= back
    copy(memory.recent[state.head & (memory.recent.shape[0] - 1)], run.work[LATEST])


@inlined
def _find_defects(scheme: Scheme, memory: Memory, head: int, count: int, h: float) -> None:
    """See `scheme.sweep_matrices`."""
    mask = memory.recent.shape[0] - 1
    source, scale = (memory.recent, 1.0) if scheme.starter == BY_STIFF_SWEEPS else (memory.slopes, h)
    for m in range(count):
        weights = scheme.starter_table[count * (count - 1) // 2 + m]
        for i in range(source.shape[1]):
            total = 0.0
            for j in range(1, count + 1):
                total += weights[j] * (source[(head + j) & mask, i] - source[head & mask, i])
            memory.defects[m, i] = scale * total


@inlined
def _find_lag_fixes(run: Run, count: int) -> None:
    """What the last sweep's full interpolant adds to its linear one, at each lagged time in the segment."""
    state, past, equations = run.state, run.past, run.equations
    linear, last = run.work[LAGGED], state.node + count
    for m in range(1, count + 1):
        for tap in range(equations.delays):
            t = node_time(past, state.segment, state.node + m) - equations.taps[tap, 0]
            t = max(t, past.edges[state.segment])
            fix = equations.lag_fixes[m * equations.delays + tap]
            interpolate_apart(past, state.segment, t, last, count, fix)
            interpolate_apart(past, state.segment, t, last, 1, linear)
            for i in range(fix.size):
                fix[i] -= linear[i]
