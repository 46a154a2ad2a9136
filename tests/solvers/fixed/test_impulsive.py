import math

import numba
import numpy as np
import pytest

from replicate.methods import adams_bashforth, adams_moulton, bdf, nystrom
from replicate.solvers import solve_impulsive, solve_ode

METHODS = [*(bdf(k) for k in range(1, 6)), adams_moulton(1), adams_moulton(4), adams_bashforth(5)]
TIMES = [2.3456, 0.3, 1.0, 1.0 + 1e-3, 1.0 + 2e-3, math.pi / 2]


def logistic(t, y):
    return 4 * y * (1 - y)


def harvest(t, y):
    return -0.8 * y**2 - 0.01 * t


def harvested(t):
    y, since = 0.1, 0.0
    for until in [*sorted(time for time in TIMES if time < t), t]:
        y = 1 / (1 + (1 / y - 1) * math.exp(-4 * (until - since)))
        y, since = y + (harvest(until, y) if until < t else 0), until
    return y


@pytest.mark.parametrize("method", METHODS, ids=str)
def test_any_impulses_keep_the_order(method, measured_order):
    times = np.concatenate((np.linspace(0, 3, 101), TIMES, [1.0005]))
    exact = [harvested(t) for t in times]

    def error_at(h):
        result = solve_impulsive(logistic, (0, 3), 0.1, times=TIMES, jump=harvest, h=h, method=method)
        assert np.diff(result.t).max() <= h * (1 + 1e-12)
        return np.abs(result(times)[0] - exact).max()

    assert measured_order(error_at, [1 / 80, 1 / 160, 1 / 320]) == pytest.approx(method.order, abs=0.3)


@pytest.mark.parametrize(
    "times",
    [[0.3, 0.6, 0.7], [0.7, 0, 0.3], [0.3, 0.1 + 0.2], np.arange(10) * 0.1, [1 - 1e-16], [1e-300], []],
    ids=str,
)
@pytest.mark.parametrize("method", [bdf(1), bdf(4), adams_bashforth(3)], ids=str)
def test_each_impulse_acts_once_at_its_own_time(times, method):
    seen = []

    def jump(t, y):
        seen.append(t)
        return 1

    result = solve_impulsive(
        lambda t, y: 1, (0, 1), 0, times=[*times, -1, 1, 2], jump=jump, h=0.1, method=method
    )
    assert seen == sorted(times)
    assert result.y[0, -1] == pytest.approx(1 + len(times))
    for count, t in enumerate(seen):
        assert result.y[0, result.t == t] == pytest.approx([t + count, t + count + 1])
        assert result(t) == pytest.approx([t + count])


def test_t_eval_is_left_continuous():
    problem = {"times": [0, *TIMES], "jump": harvest, "h": 0.01, "method": bdf(4)}
    times = np.sort([0, 3, 1.0005, 0.77, *TIMES])
    kept = solve_impulsive(logistic, (0, 3), 0.1, t_eval=times, **problem)
    assert (kept.y == solve_impulsive(logistic, (0, 3), 0.1, **problem)(times)).all()


@pytest.mark.parametrize("jump", [lambda t, y: 2, lambda t, y, rate, dose: dose], ids=["without", "with"])
def test_jump_gets_args_if_it_takes_them(jump):
    result = solve_impulsive(
        lambda t, y, rate, dose: rate, (0, 1), 0, times=0.5, jump=jump, h=0.1, args=(1, 2)
    )
    assert result.y[0, -1] == pytest.approx(3)


def test_a_thousand_compiled_impulses():
    f, jump = numba.njit(lambda t, y: -y), numba.njit(lambda t, y: (1.0,))
    result = solve_impulsive(f, (0, 500), 0, times=np.arange(1000) / 2, jump=jump, h=0.02, method=bdf(5))
    assert result.y[0, -1] == pytest.approx(1 / (math.exp(0.5) - 1), rel=1e-8)


def linear(scheme, method, m, a=1.0, b=2.0):
    """x' = a x with x -> (1 + b) x at the integers, to t = 5, from exact starting values."""
    return solve_impulsive(
        lambda t, x: a * x,
        (0, 5),
        2 + 0 * b,
        times=range(1, 5),
        jump=lambda t, x: b * x,
        h=1 / m,
        method=method,
        scheme=scheme,
        start=lambda t: 2 * math.exp(a * t) * (1 + b) ** (math.ceil(t) - 1),
    ).y[0, -1]


# Liu, Song and Liu (2012), doi:10.1155/2012/652928, Tables 2 to 5, first column, m = 10.
@pytest.mark.parametrize(
    ("scheme", "method", "printed"),
    [
        ("classical", nystrom(2), 1.734606333614340e4),
        ("classical", bdf(2), 4.051557443305367e4),
        ("scaled", nystrom(2), 1.964613490354896e2),
        ("scaled", bdf(2), 3.675982365982200e2),
    ],
)
@pytest.mark.filterwarnings("ignore:The method looks unstable")
def test_the_published_schemes(scheme, method, printed):
    assert abs(linear(scheme, method, 10) - 2 * math.exp(5) * 81) == pytest.approx(printed, rel=1e-11)


@pytest.mark.parametrize("m", [1, 2, 7])
@pytest.mark.parametrize("method", [bdf(4), adams_moulton(3)], ids=str)
def test_the_scaled_scheme_is_the_plain_recurrence_times_the_jumps(m, method):
    b = -1.5 + 1j
    plain = solve_ode(lambda t, x: -x, (0, 5), 2, h=1 / m, method=method, start=lambda t: 2 * math.exp(-t))
    assert linear("scaled", method, m, -1.0, b) == pytest.approx(plain.y[0, -1] * (1 + b) ** 4, rel=1e-12)
