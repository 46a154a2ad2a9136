import math

import numba
import numpy as np
import pytest
from scipy import sparse

from replicate.methods import adams_bashforth, adams_moulton, bdf
from replicate.solvers import solve_ddae

METHODS = [*(bdf(k) for k in range(1, 6)), adams_moulton(1), adams_moulton(4), adams_bashforth(5)]


def smooth(t):
    return np.array([np.sin(2 * t), np.cos(t)]), np.array([2 + np.cos(3 * t)])


def coupled(delay):
    """Nonlinear, with lagged u and v in both equations, and sources that make `smooth` the solution."""

    def parts(u, u_lag, v, v_lag):
        rates = np.array([v[0] * u_lag[1] - u[0] ** 3 - u[0], np.sin(v_lag[0]) - u[1] * v[0]])
        return rates, v + v**3 / 10 - u[0] * u_lag[0] - v_lag / 2

    def on_solution(t):
        (u, v), (u_lag, v_lag) = smooth(t), smooth(t - delay)
        return parts(u, u_lag, v, v_lag)

    def f(t, *state):
        return parts(*state)[0] - on_solution(t)[0] + [2 * math.cos(2 * t), -math.sin(t)]

    return f, lambda t, *state: parts(*state)[1] - on_solution(t)[1]


@pytest.mark.parametrize("method", METHODS, ids=str)
def test_u_and_v_keep_the_order(method, measured_order):
    def error_at(h):
        result = solve_ddae(*coupled(0.75), (0, 2), smooth, delay=0.75, h=h, method=method)
        assert result.success and "completed" not in result.message
        return np.abs(result.y - np.vstack(smooth(result.t))).max()

    assert measured_order(error_at, [1 / 40, 1 / 80]) == pytest.approx(method.order, abs=0.35)


@pytest.mark.parametrize("start", ["ladder", "euler", "trapezoidal", "rk4"])
def test_every_starter_meets_the_constraint(start):
    def g(t, u, u_lag, v, v_lag):
        return v**3 + v - u

    result = solve_ddae(
        lambda t, u, a, v, b: -b, g, (0, 2), (2, 1), delay=1, h=0.1, method=bdf(3), start=start
    )
    assert result.y[1] ** 3 + result.y[1] == pytest.approx(result.y[0], abs=1e-14)
    assert result(1)[0] == pytest.approx(1)


def echoes(t, delays, weights):
    """v = cos t + sum(weight v_lag) with history 0, left-continuous, and its integral."""
    if t <= 1e-12:
        return np.zeros(2)
    earlier = sum(w * echoes(t - d, delays, weights) for d, w in zip(delays, weights, strict=True))
    return np.array([math.sin(t), math.cos(t)]) + earlier


@pytest.mark.parametrize("method", [bdf(2), bdf(4), adams_moulton(2), adams_bashforth(3)], ids=str)
@pytest.mark.parametrize(
    ("delays", "weights"), [([0.3], [-0.9]), ([1.0, math.sqrt(0.5)], [0.5, -0.4])], ids=str
)
def test_jumps_that_never_smooth_out(method, delays, weights, measured_order):
    times = np.concatenate((np.linspace(0.01, 5, 31), [0.6, 1.0, 3.0, 4.5]))
    exact = np.transpose([echoes(t, delays, weights) for t in times])

    def error_at(h):
        def g(t, u, u_lag, v, v_lag):
            return math.cos(t) + np.dot(weights, v_lag) - v

        result = solve_ddae(lambda t, u, a, v, b: v, g, (0, 5), (0, 0), delay=delays, h=h, method=method)
        assert result.y[1, 0] == pytest.approx(1) and "completed" in result.message
        assert (np.diff(result.t) > 0).all()
        return np.abs(result(times) - exact).max()

    assert measured_order(error_at, [1 / 50, 1 / 100, 1 / 200]) > method.order - 0.35


def test_a_neutral_delay_under_the_step_is_followed_to_the_end():
    def g(t, u, u_lag, v, v_lag):
        return math.cos(t) - v_lag - v

    result = solve_ddae(lambda t, u, a, v, b: v, g, (0, 1), (0, 0), delay=0.007, h=0.1, t_eval=[0.5, 1])
    assert pytest.approx(np.array([echoes(t, [0.007], [-1]) for t in (0.5, 1)]), abs=1e-4) == result.y.T


def test_a_tiny_delay_costs_no_tiny_steps_where_jumps_smooth_out():
    f, g = lambda t, u, u_lag, v, v_lag: -v_lag, lambda t, u, u_lag, v, v_lag: v - u_lag
    result = solve_ddae(f, g, (0, 1), (1, 1), delay=1e-9, h=0.01, method=bdf(4))
    assert result.t.size < 200 and result.y[:, -1] == pytest.approx(math.exp(-1), rel=1e-7)


@pytest.mark.parametrize(("m", "printed"), [(100, 4.22e-4), (1000, 4.39e-6)])
def test_suns_table_3(m, printed):
    """Sun (2016), doi:10.1186/s40064-016-2422-z, Example 3, compiled."""
    result = solve_ddae(
        *SUN_3, (0, 4), sun_3_solution, delay=2, h=2 / m, start=sun_3_solution, breaking_points=False
    )
    assert np.abs(result.y[0] - np.exp(-3 * result.t)).max() == pytest.approx(printed, rel=2e-3)


SUN_3 = (
    numba.njit(lambda t, x, x_lag, y, y_lag: -3 * x[0] + math.exp(-6) * (x[0] * y_lag[0] - x_lag[0] * y[0])),
    numba.njit(lambda t, x, x_lag, y, y_lag: x[0] - 2 * y[0]),
)
sun_3_solution = numba.njit(lambda t: (math.exp(-3 * t), math.exp(-3 * t) / 2))


@pytest.mark.parametrize("method", [bdf(1), bdf(2), bdf(5), adams_moulton(2), adams_bashforth(2)], ids=str)
def test_a_constraint_that_is_singular_only_at_t0(method, measured_order):
    """Sun's Example 4."""

    def f(t, x, x_lag, y, y_lag):
        gap = x_lag[1] - math.sin(t - 1)
        return (
            (1 + x[1] - math.sin(t)) * y[0] + math.cos(t) + math.sin(t) - gap**2,
            math.cos(t) + gap,
            y[0] + gap**2,
        )

    def g(t, x, x_lag, y, y_lag):
        return (x[0] - math.sin(t)) * (y[0] - math.exp(t))

    def error_at(h):
        result = solve_ddae(f, g, (0, 2), lambda t: ((0, math.sin(t), 1), 1), delay=1, h=h, method=method)
        assert result.success, result.message
        t = result.t
        assert result.y[3] == pytest.approx(np.exp(t), abs=1e-11)
        return np.abs(result.y - [np.sin(t) - np.cos(t) + np.exp(t), np.sin(t), np.exp(t), np.exp(t)]).max()

    assert measured_order(error_at, [1 / 40, 1 / 80, 1 / 160]) == pytest.approx(method.order, abs=0.25)


@pytest.mark.parametrize("method", [bdf(2), adams_bashforth(2)], ids=str)
@pytest.mark.parametrize(
    ("g", "v0", "last"),
    [
        (lambda t, u, a, v, b: u - math.sin(t), [1], 0),
        (lambda t, u, a, v, b: u - 1, [1], 0),
        (
            lambda t, u, a, v, b: (0.3 * v[0] + 0.7 * v[1] - 1 - t, 0.9 * v[0] + 2.1 * v[1] - 3 - 3 * t),
            [1, 1],
            0,
        ),
        (lambda t, u, a, v, b: u[0] - math.sin(t) + np.append(0, v[1:] - 1), [1] * 60, 0),
        (lambda t, u, a, v, b: v**2 + t - 0.55, [1], 0.5),
        (lambda t, u, a, v, b: v - 1 if t < 0.55 else u - t**2, [1], 0.5),
    ],
    ids=["index 2", "inconsistent", "dependent", "large", "impasse", "later"],
)
def test_a_singular_constraint_is_named(method, g, v0, last):
    result = solve_ddae(lambda t, u, a, v, b: v[0], g, (0, 1), (0, v0), delay=1, h=0.1, method=method)
    assert not result.success and "singular" in result.message and "dg/dv" in result.message
    assert result.t[-1] == pytest.approx(last)


@pytest.mark.parametrize(("guess", "root"), [(0, 2), (50, 2), (0, 1e9), (1e-9, 2)])
def test_a_poor_guess_of_v_is_completed(guess, root):
    def g(t, u, u_lag, v, v_lag):
        return v**3 + v - root**3 - root if root == 2 else v - root

    result = solve_ddae(lambda t, u, a, v, b: 0, g, (0, 1), (1, guess), delay=1, h=0.5)
    assert result.success and result.y[1] == pytest.approx(root, rel=1e-14)


def test_a_guess_at_the_one_singular_point_is_completed():
    result = solve_ddae(
        lambda t, u, a, v, b: 0, lambda t, u, a, v, b: v**3 - u, (0, 1), (8, 0), delay=1, h=0.5
    )
    assert result.success and result.y[1] == pytest.approx(2)


@pytest.mark.parametrize("method", [bdf(2), adams_bashforth(2)], ids=str)
def test_the_constraint_holds_down_to_tiny_values(method):
    f, g = lambda t, u, a, v, b: -6 * v, lambda t, u, a, v, b: u - 2 * v
    u, v = solve_ddae(f, g, (0, 220), (1, 0.5), delay=2, h=0.05, method=method).y
    assert u[-1] < 1e-280 and v == pytest.approx(u / 2, rel=1e-13, abs=0)


def test_a_constraint_with_no_root_fails_at_once():
    result = solve_ddae(
        lambda t, u, a, v, b: v, lambda t, u, a, v, b: v**2 + 1, (0, 1), (1, 1), delay=1, h=0.1
    )
    assert not result.success and "consistent" in result.message and result.t.tolist() == [0]


@pytest.mark.parametrize("method", [bdf(4), adams_bashforth(4)], ids=str)
@pytest.mark.parametrize("size", [1, 40])
@pytest.mark.parametrize("form", ["jac", "jac_sparsity"])
def test_given_jacobians_u0_and_complex_states(method, size, form):
    matrix = sparse.kron([[0, 1j], [1, -1]], sparse.eye_array(size))
    f, g = lambda t, u, u_lag, v, v_lag: 1j * v + v_lag, lambda t, u, u_lag, v, v_lag: u - v
    options = (
        {"jac": lambda t, u, u_lag, v, v_lag: matrix} if form == "jac" else {"jac_sparsity": abs(matrix)}
    )
    rest = np.zeros(size, complex)
    result = solve_ddae(f, g, (0, 2), (rest, rest), u0=rest + 1, delay=1, h=0.01, method=method, **options)
    assert result.y[:, -1] == pytest.approx(np.exp(2j) + np.exp(1j), abs=1e-7)
