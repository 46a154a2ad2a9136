"""`BlockBDF` inside `solve_ivp`."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import sparse
from scipy.integrate import solve_ivp

from replicate.solvers import BlockBDF, solve_stiff
from replicate.solvers.stiff.problems import PROBLEMS


def spring(t, y):
    return np.array([y[1], -y[0]])


@pytest.mark.parametrize("problem", PROBLEMS, ids=lambda problem: problem.name)
def test_it_takes_the_steps_of_solve_stiff(problem):
    case, tolerances = (
        (problem.f, problem.t_span, problem.y0),
        {"rtol": 1e-5, "atol": 1e-5 * problem.atol_per_rtol},
    )
    inside, alone = (
        solve_ivp(*case, BlockBDF, dense_output=True, **tolerances),
        solve_stiff(*case, **tolerances),
    )
    assert problem.error(inside.y[:, -1]) < 1e-5
    np.testing.assert_array_equal(inside.t, alone.t)
    np.testing.assert_array_equal(inside.y, alone.y)
    assert (inside.nfev, inside.njev, inside.nlu) == (alone.nfev, alone.njev, alone.nlu)
    middles = (alone.t[1:] + alone.t[:-1]) / 2
    np.testing.assert_array_equal(inside.sol(middles), alone(middles))


@pytest.mark.parametrize("end", [20, -20, np.inf, -np.inf])
def test_events_in_either_direction_and_without_an_end(end):
    def crossing(t, y):
        return y[0]

    crossing.terminal = 3
    result = solve_ivp(spring, (0, end), [1, 0], BlockBDF, events=crossing, rtol=1e-8, atol=1e-10)
    assert result.status == 1
    np.testing.assert_allclose(
        result.t_events[0], np.sign(end) * np.pi * np.array([0.5, 1.5, 2.5]), rtol=1e-7
    )


@pytest.mark.parametrize(
    "options",
    [
        {"vectorized": True},
        {"jac": [[0, 1], [-1, 0]]},
        {"jac": lambda t, y: sparse.csr_array([[0, 1], [-1, 0]])},
        {"jac_sparsity": [[0, 1], [1, 0]]},
        {"first_step": 0.5, "max_step": 0.5},
    ],
)
@pytest.mark.parametrize("unit", [1, 1j])
def test_scipys_options(options, unit):
    times = np.linspace(0, 3, 7)
    result = solve_ivp(spring, (0, 3), [unit, 0], BlockBDF, times, rtol=1e-7, atol=1e-9, **options)
    np.testing.assert_allclose(result.y[0], unit * np.cos(times), atol=1e-6)


def test_an_unknown_option_is_warned_of():
    with pytest.warns(UserWarning, match="lband"):
        solve_ivp(spring, (0, 1), [1, 0], BlockBDF, lband=1)


@pytest.mark.parametrize(("t_span", "y0"), [((1, 1), [2.0]), ((0, 1), []), ((1, 1 + 2**-52), [2.0])])
def test_next_to_nothing_to_solve(t_span, y0):
    result = solve_ivp(lambda t, y: -y, t_span, y0, BlockBDF, dense_output=True)
    assert result.success
    np.testing.assert_allclose(result.sol(t_span[1]), y0)


@pytest.mark.parametrize(
    ("f", "end", "options", "cause"),
    [
        (lambda t, y: y * np.nan, 9, {"t_eval": [8]}, "not finite"),
        (lambda t, y: y**2, 9, {"dense_output": True}, "blow up"),
        (lambda t, y: -y, 9, {"max_step": 1e-20}, "step size is less"),
        (lambda t, y: 0 * y, np.inf, {}, "no event"),
    ],
)
def test_failures_are_reported_not_raised(f, end, options, cause):
    result = solve_ivp(f, (5, end), [1.0], BlockBDF, **options)
    assert result.status == -1
    assert cause in result.message


def test_each_use_imports_only_what_it_needs():
    code = """
import sys
import replicate.solvers.stiff.problems
assert "numba" not in sys.modules
from replicate.solvers import solve_stiff
assert solve_stiff(lambda t, y: -y, (0, 1), [1])(0.5) < 1
assert not {"scipy.integrate", "scipy.sparse", "scipy.linalg", "sympy"} & set(sys.modules)
"""
    assert solve_stiff(spring, (0, 1), [1, 0], t_eval=[1]).success  # so that the child has nothing to compile
    subprocess.run([sys.executable, "-c", code], check=True)
